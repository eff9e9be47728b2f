// The only file that knows CSDP. It solves: minimise a'y subject to sum y_i A_i - C semidefinite.
// Its arrays count from 1.
//
// CSDP 6.2 calls exit in three cases, and each is ruled out before it runs:
// - Malformed input. `Input` builds only symmetric dense blocks, entries that are in the upper triangle and
//   distinct, and one or more constraints, none of them empty.
// - A Cholesky factor with a zero on its diagonal. It inverts only factors that LAPACK has accepted.
// - A failed allocation. `require_memory` fails first, with an exception.
#include <csdp/declarations.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <deque>
#include <map>
#include <mutex>
#include <new>

#include "sdp/problem.hpp"

/// Overrides the library's own, which reads param.csdp from the working directory and turns printing on.
extern "C" __attribute__((visibility("default"))) void initparams(paramstruc* params, int* pprintlevel) {
  *params = {.axtol = 1e-8,
             .atytol = 1e-8,
             .objtol = 1e-8,
             .pinftol = 1e8,
             .dinftol = 1e8,
             .maxiter = 60,
             .minstepfrac = 0.9,
             .maxstepfrac = 0.97,
             .minstepp = 1e-8,
             .minstepd = 1e-8,
             .usexzgap = 1,
             .tweakgap = 0,
             .affine = 0,
             .perturbobj = 1,
             .fastmode = 0};
  *pprintlevel = 0;
}

namespace ellcone::sdp {
namespace {

// Within these, CSDP's arithmetic does not overflow and its allocations are modest.
constexpr double largest_number = 1e30;
constexpr double smallest_coefficient = 1e-30;
constexpr std::size_t most_unknowns = 2000;
constexpr std::size_t most_entries = 2'000'000;

bool is_moderate(double value) {
  return std::abs(value) <= largest_number;
}

bool is_well_formed(const Affine& expression, std::size_t unknowns) {
  return is_moderate(expression.constant) && std::ranges::all_of(expression.terms, [&](const Term& term) {
           return term.unknown < unknowns && is_moderate(term.coefficient);
         });
}

bool is_well_formed(const Problem& problem) {
  std::size_t entries = 0;
  for (const Block& block : problem.blocks()) {
    entries += block.size() * block.size();
    for (std::size_t column = 0; column < block.size(); ++column) {
      for (std::size_t row = 0; row <= column; ++row) {
        if (!is_well_formed(block(row, column), problem.unknowns())) return false;
      }
    }
  }
  return entries <= most_entries && problem.unknowns() <= most_unknowns &&
         is_well_formed(problem.objective(), problem.unknowns());
}

/// Each unknown's coefficient, once, without those that vanish.
std::map<std::size_t, double> coefficients(const Affine& expression) {
  std::map<std::size_t, double> sums;
  for (const Term& term : expression.terms) sums[term.unknown] += term.coefficient;
  std::erase_if(sums, [](const auto& sum) { return std::abs(sum.second) < smallest_coefficient; });
  return sums;
}

/// Throws std::bad_alloc unless the heap can supply all that CSDP allocates for a problem of this size.
void require_memory(const blockmatrix& constant, std::size_t constraints) {
  // These round up what CSDP holds at once: 10 full and 4 packed matrices and a sparse pattern, 31 Lanczos
  // vectors and 15 others, and the Schur complement. A heap that is nearly full spends a page on each array.
  constexpr std::size_t matrices = 20;
  constexpr std::size_t vectors = 64;
  constexpr std::size_t page = 4096;
  constexpr std::size_t heap_padding = 1 << 20;
  std::size_t bytes = heap_padding + (constraints + 1) * (constraints + 1 + vectors) * sizeof(double);
  for (int block = 1; block <= constant.nblocks; ++block) {
    const auto size = static_cast<std::size_t>(constant.blocks[block].blocksize);
    bytes += size * (matrices * size + vectors) * sizeof(double) + matrices * page;
  }
  // Volatile, or the compiler would drop the allocation.
  void* volatile const room = std::malloc(bytes);
  if (room == nullptr) throw std::bad_alloc();
  std::free(room);
}

/// The upper triangle of one unknown's matrix within one block.
struct Triangle {
  sparseblock header{};
  std::vector<int> rows{0};
  std::vector<int> columns{0};
  std::vector<double> values{0};
};

struct Outcome {
  /// CSDP's code: 0 solved, 1 unbounded, 2 infeasible, 3 nearly solved, and from 4 on the ways to stall.
  int status = 0;
  std::vector<double> values;

  /// The last iterate of a stall is often good enough. An unbounded or infeasible problem yields a ray.
  bool is_point() const { return status != 1 && status != 2; }
  bool has_stalled() const { return status > 3; }
};

/// Owns the arrays that CSDP reads.
class Input {
 public:
  explicit Input(const Problem& problem) : triangles_(problem.unknowns()) {
    for (const Block& block : problem.blocks()) add_block(block);
  }

  Answer solve(const Affine& objective) {
    std::map<std::size_t, double> costs = coefficients(objective);
    std::vector<std::size_t> used;
    std::vector<double> used_costs{0};
    std::vector<constraintmatrix> constraints(1);
    for (std::size_t unknown = 0; unknown < triangles_.size(); ++unknown) {
      if (triangles_[unknown].empty()) {
        if (costs.contains(unknown)) return std::nullopt;  // Nothing bounds it.
        continue;
      }
      used.push_back(unknown);
      used_costs.push_back(costs[unknown]);
      constraints.push_back({link(triangles_[unknown], static_cast<int>(used.size()))});
    }
    if (used.empty()) return std::nullopt;
    Outcome outcome = run(used_costs, constraints, 1);
    // CSDP now and then stalls well short of the optimum, and gets past that from another start.
    for (const double start_scale : {30.0, 0.1}) {
      if (!outcome.has_stalled()) break;
      Outcome again = run(used_costs, constraints, start_scale);
      if (again.is_point() && !again.has_stalled()) outcome = std::move(again);
    }
    if (!outcome.is_point()) return std::nullopt;
    std::vector<double> values(triangles_.size());
    for (std::size_t i = 0; i < used.size(); ++i) values[used[i]] = outcome.values[i];
    return values;
  }

 private:
  void add_block(const Block& block) {
    const std::size_t size = block.size();
    std::vector<double>& constant = constants_.emplace_back(size * size);
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = row; column < size; ++column) {
        constant[row * size + column] = constant[column * size + row] = -block(row, column).constant;
        for (const auto& [unknown, value] : coefficients(block(row, column))) {
          Triangle& triangle = open_triangle(unknown, static_cast<int>(size));
          triangle.rows.push_back(static_cast<int>(row + 1));
          triangle.columns.push_back(static_cast<int>(column + 1));
          triangle.values.push_back(value);
        }
      }
    }
    records_.push_back({{constant.data()}, MATRIX, static_cast<int>(size)});
    total_size_ += static_cast<int>(size);
  }

  /// The unknown's triangle in the block that is being added.
  Triangle& open_triangle(std::size_t unknown, int size) {
    const int number = static_cast<int>(records_.size());
    std::vector<Triangle>& triangles = triangles_[unknown];
    if (triangles.empty() || triangles.back().header.blocknum != number) {
      sparseblock& header = triangles.emplace_back().header;
      header.blocknum = number;
      header.blocksize = size;
    }
    return triangles.back();
  }

  static sparseblock* link(std::vector<Triangle>& triangles, int constraint) {
    sparseblock* first = nullptr;
    for (std::size_t i = triangles.size(); i-- > 0;) {
      sparseblock& header = triangles[i].header;
      header.next = first;
      header.entries = triangles[i].values.data();
      header.iindices = triangles[i].rows.data();
      header.jindices = triangles[i].columns.data();
      header.numentries = static_cast<int>(triangles[i].values.size() - 1);
      header.constraintnum = constraint;
      first = &header;
    }
    return first;
  }

  Outcome run(std::vector<double>& costs, std::vector<constraintmatrix>& constraints, double start_scale) {
    static std::mutex mutex;  // CSDP keeps a static work pointer.
    const std::scoped_lock lock(mutex);
    const blockmatrix constant{static_cast<int>(records_.size() - 1), records_.data()};
    const int count = static_cast<int>(costs.size() - 1);
    std::vector<double> values(costs.size() - 1);
    require_memory(constant, values.size());
    blockmatrix primal{};
    blockmatrix slack{};
    double* dual = nullptr;
    double primal_objective = 0;
    double dual_objective = 0;
    initsoln(total_size_, count, constant, costs.data(), constraints.data(), &primal, &dual, &slack);
    for (const blockmatrix& start : {primal, slack}) addscaledmat(start, start_scale - 1, start, start);
    const int status = easy_sdp(total_size_, count, constant, costs.data(), constraints.data(), 0, &primal,
                                &dual, &slack, &primal_objective, &dual_objective);
    std::copy_n(dual + 1, count, values.begin());
    free_mat(primal);
    free_mat(slack);
    std::free(dual);  // NOLINT(*-no-malloc,*-owning-memory): CSDP allocated it.
    return {status, std::move(values)};
  }

  std::vector<std::vector<Triangle>> triangles_;
  std::deque<std::vector<double>> constants_;
  std::vector<blockrec> records_ = std::vector<blockrec>(1);
  int total_size_ = 0;
};

}  // namespace

Answer solve_with_csdp(const Problem& problem) {
  if (!is_well_formed(problem)) return std::nullopt;
  return Input(problem).solve(problem.objective());
}

}  // namespace ellcone::sdp
