// Writes a long sequence as a few repeated patterns. The periods come from the failure function of Knuth,
// Morris and Pratt, which gives the shortest period of every prefix in linear time. It keeps a stored
// counterexample of millions of choices to a few lines.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ellcone::run {

struct Fold {
  std::span<const std::uint32_t> pattern;  ///< A part of the sequence.
  std::size_t times = 1;
};

/// In order, they make up the sequence. No two neighbours are both taken only once.
std::vector<Fold> fold(std::span<const std::uint32_t> sequence);

}  // namespace ellcone::run
