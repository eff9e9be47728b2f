#include "domain/volume.hpp"

#include <bit>

namespace ellcone::domain {

void maximize_determinant(sdp::Problem& problem, const sdp::Block& matrix) {
  // [matrix, T; T', diag T] is semidefinite for a triangular T only if the product of diag T is at most det.
  const std::size_t size = matrix.size();
  sdp::Block factored(2 * size);
  std::vector<sdp::Affine> level(std::bit_ceil(size), 1.0);
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      factored(row, column) = matrix(row, column);
      factored(row, size + column) = problem.new_scalar();
    }
    level[row] = factored(size + row, size + row) = factored(row, size + row);
  }
  problem.require_semidefinite(std::move(factored));

  // Each node of a binary tree is at most the geometric mean of its children. One leaf is its own root.
  for (; level.size() > 1; level.resize(level.size() / 2)) {
    for (std::size_t node = 0; 2 * node < level.size(); ++node) {
      sdp::Block mean(2);
      mean(0, 0) = level[2 * node];
      mean(1, 1) = level[2 * node + 1];
      level[node] = mean(0, 1) = problem.new_scalar();
      problem.require_semidefinite(std::move(mean));
    }
  }
  problem.maximize(level.front());
}

void require_capped(sdp::Problem& problem, const sdp::Block& matrix, double cap) {
  sdp::Block room(matrix.size());
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      room(row, column) = (row == column ? cap : 0.0) - matrix(row, column);
    }
  }
  problem.require_semidefinite(std::move(room));
}

sdp::Block pulled_back(const sdp::Block& matrix, const SparseMatrix& map, std::size_t columns) {
  std::vector<std::vector<std::pair<Index, double>>> rows(map.size());
  for (std::size_t i = 0; i < map.size(); ++i) {
    for (const auto& [column, value] : map[i]) rows[i].emplace_back(column, to_double(value));
  }
  sdp::Block result(columns);
  for (std::size_t i = 0; i < map.size(); ++i) {
    for (std::size_t j = 0; j < map.size(); ++j) {
      for (const auto& [row, left] : rows[i]) {
        for (const auto& [column, right] : rows[j]) {
          if (column <= row) result(row, column).add_scaled(matrix(i, j), left * right);
        }
      }
    }
  }
  return result;
}

SparseMatrix value_of(const sdp::Block& matrix, const sdp::Solution& solution) {
  SparseMatrix value(matrix.size());
  for (Index row = 0; row < matrix.size(); ++row) {
    for (Index column = 0; column < matrix.size(); ++column)
      value[row].add(column, solution(matrix(row, column)));
  }
  return value;
}

}  // namespace ellcone::domain
