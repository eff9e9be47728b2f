#include "certify/definite.hpp"

#include <algorithm>
#include <utility>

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

bool& intervals_come_first() {
  thread_local bool first = false;
  return first;
}

bool is_semidefinite_block(const SparseMatrix& block) {
  LmiCounts& counts = running_counts();
  if (!intervals_come_first() && (is_diagonally_dominant(block) || is_definite_in_doubles(block))) {
    ++counts.blocks_by_shortcut;
    return true;
  }
  Definiteness answer = Definiteness::Undecided;
  const auto try_intervals = [&](long precision) {
    if (answer != Definiteness::Undecided) return;
    answer = decide_in_intervals(block, precision);
    if (answer != Definiteness::Undecided) ++counts.blocks_in_intervals;
  };
  if (intervals_come_first() || block.size() > tiny_size) {
    for (const long precision : {192, 768}) try_intervals(precision);
  }
  if (answer == Definiteness::Undecided) {
    answer = decide_in_rationals(block, exact_budget);
    if (answer != Definiteness::Undecided) ++counts.blocks_in_rationals;
  }
  if (block.size() <= last_resort_size) try_intervals(last_resort_precision);
  return answer == Definiteness::Semidefinite;
}

}  // namespace

bool is_semidefinite(const SparseMatrix& matrix) {
  const auto holds_on = [&](const std::vector<Index>& block) {
    if (block.size() == 1 && !intervals_come_first()) return matrix[block.front()][block.front()] >= 0;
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

ScopedIntervalsFirst::ScopedIntervalsFirst() : previous_(std::exchange(intervals_come_first(), true)) {}

ScopedIntervalsFirst::~ScopedIntervalsFirst() {
  intervals_come_first() = previous_;
}

}  // namespace ellcone::certify
