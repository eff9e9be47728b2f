#include "shape/system.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace ellcone::shape {
namespace {

constexpr double noise_share = 1.0 / 64;
/// An entry set acts once, and an input at every iteration.
constexpr double entry_weight = 0.01;
/// Keeps the fourth power of a scale within doubles.
constexpr double scale_limit = 1e60;

bool is_zero(const SparseMatrix& matrix) {
  return std::ranges::all_of(matrix, &SparseVector::empty);
}

void append_vectors(const std::vector<Mode>& modes, SparseMatrix& columns) {
  for (const Mode& mode : modes) columns.push_back(mode.offset);
  for (const Mode& mode : modes)
    columns.insert(columns.end(), mode.generators.begin(), mode.generators.end());
}

Rational largest_magnitude(const SparseMatrix& matrix) {
  Rational most;
  for (const SparseVector& row : matrix) {
    for (const Entry& entry : row) most = std::max<Rational>(most, abs(entry.value));
  }
  return most;
}

/// Passes sizes along the dependencies, each variable taking the first that arrives.
Vector spread_scales(Vector scales, const std::vector<SparseMatrix>& matrices) {
  const std::size_t size = scales.size();
  Matrix links(size, size);
  for (const SparseMatrix& matrix : matrices) links = std::move(links) + absolute(to_dense(matrix, size));
  links = 1 / static_cast<double>(matrices.size()) * std::move(links);
  for (Vector before; before != scales;) {
    before = scales;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size && before[i] == 0; ++j) {
        scales[i] = std::clamp(links(i, j) * before[j], scales[i], scale_limit);
      }
    }
  }
  // A variable that nothing reaches stays zero, so it should weigh on no other.
  double least = 1;
  for (const double scale : scales) least = scale > 0 ? std::min(least, scale) : least;
  for (double& scale : scales) {
    scale = std::ldexp(1.0, std::ilogb(std::max(scale > 0 ? scale : least, 1 / scale_limit)));
  }
  return scales;
}

}  // namespace

bool fits_doubles(const std::vector<SparseMatrix>& matrices) {
  const Rational largest(1e60);
  for (const SparseMatrix& matrix : matrices) {
    for (const SparseVector& row : matrix) {
      if (std::ranges::any_of(row, [&](const Entry& entry) { return abs(entry.value) > largest; }))
        return false;
    }
  }
  return true;
}

std::vector<SparseMatrix> distinct_matrices(const Problem& problem) {
  std::set<SparseMatrix> seen;
  std::vector<SparseMatrix> matrices;
  for (const Mode& mode : problem.modes) {
    if (!is_zero(mode.matrix) && seen.insert(mode.matrix).second) matrices.push_back(mode.matrix);
  }
  if (matrices.empty()) matrices.emplace_back(problem.dimension);
  return matrices;
}

System::System(const Problem& problem, std::vector<SparseMatrix> distinct)
    : dimension(problem.dimension), matrices(std::move(distinct)), scales(dimension) {
  for (const Mode& mode : problem.modes) {
    matrix_of_mode.push_back(std::ranges::find(matrices, mode.matrix) - matrices.begin());
  }
  SparseMatrix columns;
  append_vectors(problem.modes, columns);
  first_entry_offset = columns.size();
  first_entry_generator = first_entry_offset + problem.entries.size();
  append_vectors(problem.entries, columns);
  first_noise = columns.size();

  unit = largest_magnitude(columns);
  if (unit == 0) unit = 1;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    columns[k] *= 1 / unit;
    const double weight = k < first_entry_offset ? 1 : entry_weight;
    for (const Entry& entry : columns[k]) {
      scales[entry.index] = std::max(scales[entry.index], weight * std::abs(to_double(entry.value)));
    }
  }
  scales = spread_scales(std::move(scales), matrices);
  for (Index i = 0; i < dimension; ++i) columns.push_back(SparseVector::unit(i, noise_share * scales[i]));
  vectors = transpose(columns, dimension);
}

Loads loads_of(const System& system, const std::vector<Matrix>& matrices, const Matrix& vectors) {
  const std::size_t size = system.dimension;
  const std::size_t modes = system.matrix_of_mode.size();
  Matrix summed_update = scaled_identity(size, static_cast<double>(modes));
  for (const std::size_t k : system.matrix_of_mode) {
    if (k < matrices.size()) summed_update = std::move(summed_update) - matrices[k];
  }
  Loads loads{.centre = solve(summed_update, column_range(vectors, 0, modes) * Matrix(modes, 1, 1)),
              .pushes = side_by_side(column_range(vectors, 0, system.first_entry_offset),
                                     column_range(vectors, system.first_noise, vectors.columns())),
              .starts = column_range(vectors, system.first_entry_offset, system.first_noise)};
  if (!std::isfinite(frobenius_norm(loads.centre))) loads.centre = Matrix(size, 1);
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const std::size_t k = system.matrix_of_mode[mode];
    const Matrix image = k < matrices.size() ? matrices[k] * loads.centre : Matrix(size, 1);
    for (std::size_t i = 0; i < size; ++i) loads.pushes(i, mode) += image(i, 0) - loads.centre(i, 0);
  }
  for (std::size_t entry = 0; entry < system.first_entry_generator - system.first_entry_offset; ++entry) {
    for (std::size_t i = 0; i < size; ++i) loads.starts(i, entry) -= loads.centre(i, 0);
  }
  return loads;
}

}  // namespace ellcone::shape
