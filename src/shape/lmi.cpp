#include "shape/lmi.hpp"

namespace ellcone::shape {

void add_congruence(sdp::Block& block, double factor, const sdp::Block& inner, const Matrix& map) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      sdp::Affine& entry = block(i, j);
      for (std::size_t k = 0; k < inner.size(); ++k) {
        if (map(k, i) == 0 && map(k, j) == 0) continue;
        for (std::size_t l = 0; l <= k; ++l) {
          const double weight = map(k, i) * map(l, j) + (l < k ? map(l, i) * map(k, j) : 0);
          if (weight != 0) entry.add_scaled(inner(k, l), factor * weight);
        }
      }
    }
  }
}

void add_multiple(sdp::Block& block, const sdp::Affine& factor, const Matrix& symmetric) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (symmetric(i, j) != 0) block(i, j).add_scaled(factor, symmetric(i, j));
    }
  }
}

void require_between(sdp::Problem& problem, const sdp::Block& block, double low, double high) {
  sdp::Block above = block;
  sdp::Block below(block.size());
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) below(i, j) = -block(i, j);
    above(i, i).constant -= low;
    below(i, i).constant += high;
  }
  problem.require_semidefinite(std::move(above));
  problem.require_semidefinite(std::move(below));
}

Matrix value_of(const sdp::Block& block, const sdp::Solution& solution) {
  Matrix result(block.size(), block.size());
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j < block.size(); ++j) result(i, j) = solution(block(i, j));
  }
  return result;
}

}  // namespace ellcone::shape
