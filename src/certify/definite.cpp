#include "certify/definite.hpp"

#include <algorithm>

#include "certify/definite_blocks.hpp"
#include "certify/definite_tiers.hpp"

namespace ellcone::certify {
namespace {

constexpr std::size_t tiny_size = 3;
constexpr std::size_t exact_budget = 8'000'000;
/// The last precision is for small blocks whose numbers are too long for exact elimination.
constexpr std::size_t last_resort_size = 64;
constexpr long last_resort_precision = 4096;

LmiCounts& running_counts() {
  thread_local LmiCounts counts;
  return counts;
}

bool is_semidefinite_block(const SparseMatrix& block) {
  if (is_diagonally_dominant(block) || is_definite_in_doubles(block)) return true;
  Definiteness answer = Definiteness::Undecided;
  for (const long precision : {192, 768}) {
    if (answer == Definiteness::Undecided && block.size() > tiny_size) {
      answer = decide_in_intervals(block, precision);
    }
  }
  if (answer == Definiteness::Undecided) answer = decide_in_rationals(block, exact_budget);
  if (answer == Definiteness::Undecided && block.size() <= last_resort_size) {
    answer = decide_in_intervals(block, last_resort_precision);
  }
  return answer == Definiteness::Semidefinite;
}

}  // namespace

bool is_semidefinite(const SparseMatrix& matrix) {
  const auto holds_on = [&](const std::vector<Index>& block) {
    if (block.size() == 1) return matrix[block.front()][block.front()] >= 0;
    if (block.size() == matrix.size()) return is_semidefinite_block(matrix);
    return is_semidefinite_block(principal_part(matrix, block));
  };
  const bool holds = is_symmetric(matrix) && std::ranges::all_of(connected_blocks(matrix), holds_on);
  ++(holds ? running_counts().certified : running_counts().refused);
  return holds;
}

LmiCounts lmi_counts() {
  return running_counts();
}

}  // namespace ellcone::certify
