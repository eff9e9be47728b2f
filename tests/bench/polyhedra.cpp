// The benchmark's peer: the paper's two families analysed with convex polyhedra, from the Parma Polyhedra
// Library. The last dimension is the loop's counter, and every run starts at the origin.
#include <fstream>
#include <iostream>
#include <ppl.hh>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

namespace ppl = Parma_Polyhedra_Library;
using Polyhedron = ppl::C_Polyhedron;

/// x <- (rows * (x, 1)) / denominator
struct Mode {
  std::vector<std::vector<mpz_class>> rows;
};

struct SwitchedSystem {
  std::size_t size = 0;
  mpz_class denominator;
  std::vector<Mode> modes;
};

void translate(Polyhedron& set, std::size_t dimension, int amount) {
  const ppl::Variable variable(dimension);
  set.affine_image(variable, variable + amount);
}

/// Moves one polyhedron from each image to the next, which spares a copy of its 2^n facets for each.
Polyhedron walk_image(Polyhedron set, std::size_t size) {
  Polyhedron image(size + 1, ppl::EMPTY);
  translate(set, size, 1);
  for (std::size_t i = 0; i < size; ++i) {
    for (const int amount : {1, -2}) {
      translate(set, i, amount);
      image.poly_hull_assign(set);
    }
    translate(set, i, 1);
  }
  return image;
}

ppl::Generator mapped(const ppl::Generator& generator, const Mode& mode, const SwitchedSystem& system) {
  const mpz_class weight = generator.is_point() ? generator.divisor() : mpz_class(0);
  const ppl::Variable counter(system.size);
  ppl::Linear_Expression image =
      mpz_class((generator.coefficient(counter) + weight) * system.denominator) * counter;
  for (std::size_t i = 0; i < system.size; ++i) {
    mpz_class sum = mode.rows[i].back() * weight;
    for (std::size_t j = 0; j < system.size; ++j)
      sum += mode.rows[i][j] * generator.coefficient(ppl::Variable(j));
    image += sum * ppl::Variable(i);
  }
  if (generator.is_point()) return ppl::point(image, weight * system.denominator);
  // PPL has no zero ray. The counter's own direction stands in, since the counter has no bound anyway.
  if (image.all_homogeneous_terms_are_zero()) return ppl::ray(counter);
  return generator.is_ray() ? ppl::ray(image) : ppl::line(image);
}

/// Maps the generators directly, which needs no extra dimensions for the simultaneous assignment.
Polyhedron switched_image(const Polyhedron& set, const SwitchedSystem& system) {
  ppl::Generator_System images;
  for (const ppl::Generator& generator : set.minimized_generators()) {
    for (const Mode& mode : system.modes) images.insert(mapped(generator, mode, system));
  }
  return Polyhedron(images);
}

/// One exact iteration, then the standard widening until the set is stable.
Polyhedron invariant(std::size_t size, const auto& image_of) {
  Polyhedron set(size + 1, ppl::EMPTY);
  set.add_generator(ppl::point(0 * ppl::Variable(size)));
  set.poly_hull_assign(image_of(set));
  while (true) {
    Polyhedron next = image_of(set);
    if (set.contains(next)) return set;
    next.poly_hull_assign(set);
    next.H79_widening_assign(set);
    swap(set, next);
  }
}

/// How far the invariant limits the variables: not at all, for each value of the counter, or outright.
std::string strength(const Polyhedron& set, std::size_t size) {
  bool grows = false;
  for (const ppl::Generator& generator : set.generators()) {
    if (generator.is_point()) continue;
    for (std::size_t i = 0; i < size; ++i) {
      if (generator.coefficient(ppl::Variable(i)) == 0) continue;
      if (generator.is_line() || generator.coefficient(ppl::Variable(size)) <= 0) return "no bound";
      grows = true;
    }
  }
  return grows ? "grows with the counter" : "bounded";
}

SwitchedSystem read_system(std::istream& input) {
  SwitchedSystem system;
  std::size_t modes = 0;
  input >> system.size >> modes >> system.denominator;
  system.modes.assign(modes, {{system.size, std::vector<mpz_class>(system.size + 1)}});
  for (Mode& mode : system.modes) {
    for (std::vector<mpz_class>& row : mode.rows) {
      for (mpz_class& entry : row) input >> entry;
    }
  }
  if (!input || modes == 0 || system.denominator <= 0) throw std::runtime_error("cannot read the system");
  return system;
}

std::string analyse(const std::string& family, const std::string& argument) {
  if (family == "walk") {
    const std::size_t size = std::stoul(argument);
    return strength(invariant(size, [&](const Polyhedron& set) { return walk_image(set, size); }), size);
  }
  if (family != "switched") throw std::runtime_error("unknown family: " + family);
  std::ifstream file(argument);
  const SwitchedSystem system = read_system(file);
  const auto image_of = [&](const Polyhedron& set) { return switched_image(set, system); };
  return strength(invariant(system.size, image_of), system.size);
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 3) {
    std::cerr << "usage: bench_polyhedra walk N | switched FILE\n"
                 "FILE holds integers: the dimension, the number of modes, a common denominator, and then\n"
                 "the numerators of each mode's rows of [A b].\n";
    return 2;
  }
  try {
    std::cout << analyse(arguments[1], arguments[2]) << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "bench_polyhedra: " << error.what() << '\n';
    return 2;
  }
}
