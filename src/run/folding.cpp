#include "run/folding.hpp"

namespace ellcone::run {
namespace {

/// Shorter repetitions read better in full.
constexpr std::size_t least_saving = 8;

/// The repetition at the start of `sequence` that saves the most, or one value if none is worth it.
Fold leading_fold(std::span<const std::uint32_t> sequence, std::size_t longest_period) {
  Fold best{sequence.first(1), 1};
  std::size_t saved = least_saving - 1;
  std::vector<std::uint32_t> borders{0};
  for (std::size_t length = 2; length <= sequence.size(); ++length) {
    std::uint32_t border = borders.back();
    while (border > 0 && sequence[border] != sequence[length - 1]) border = borders[border - 1];
    if (sequence[border] == sequence[length - 1]) ++border;
    borders.push_back(border);
    const std::size_t period = length - border;
    if (period > longest_period) break;
    // A longer pattern is stored in full, so it has to save much more than the one that it would replace.
    const std::size_t to_beat = best.times > 1 && period != best.pattern.size() ? 4 * saved : saved;
    if (length % period == 0 && border > to_beat) {
      saved = border;
      best = {sequence.first(period), length / period};
    }
  }
  return best;
}

}  // namespace

std::vector<Fold> fold(std::span<const std::uint32_t> sequence) {
  std::vector<Fold> folds;
  while (!sequence.empty()) {
    // Long periods are only sought early on, so that a sequence without any takes linear time.
    const bool in_noise = !folds.empty() && folds.back().times == 1 && folds.back().pattern.size() > 256;
    const Fold next = leading_fold(sequence, in_noise || folds.size() > 256 ? 16 : 8192);
    sequence = sequence.subspan(next.pattern.size() * next.times);
    if (next.times == 1 && !folds.empty() && folds.back().times == 1) {
      folds.back().pattern = {folds.back().pattern.data(), folds.back().pattern.size() + 1};
    } else {
      folds.push_back(next);
    }
  }
  return folds;
}

}  // namespace ellcone::run
