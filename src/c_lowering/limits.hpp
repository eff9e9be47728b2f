// The translator's limits. All are counts, so that one program always has one translation.
#pragma once

#include <cstddef>

namespace ellcone::c::limits {

// Past these a program is refused.

/// A step is about one operation translated or one line written, also in a draft that is thrown away.
constexpr std::size_t steps = 3'000'000;
constexpr std::size_t slots_in_step = 16;
constexpr std::size_t characters_in_step = 64;
/// Of blocks, branches and calls. .imp allows 500 levels, but many of these are not printed.
constexpr std::size_t depth = 600;
/// In one object. .imp takes fewer, but an array that is never touched at run time is left out.
constexpr std::size_t elements = std::size_t{1} << 26U;

// Past these a loop stays a loop.

/// Of a loop that only computes constants.
constexpr std::size_t constant_turns = 5'000;
/// Beyond the length of the longest array that the loop walks along.
constexpr std::size_t extra_turns = 64;
/// Of a loop that has a loop left inside it.
constexpr std::size_t outer_turns = 8;
/// The turns in which a run may leave the loop or go on.
constexpr std::size_t forks = 32;
constexpr std::size_t unrolled_lines = 6'000;

/// A vector is split into rows only if it has so few, and they are so long.
constexpr std::size_t rows = 64;
constexpr std::size_t shortest_row = 4;

/// A longer array of computed coefficients is left out if only their estimates are used.
constexpr std::size_t reported_estimates = 16;

/// A longer term is stored, so that no statement passes .imp's limit on nesting.
constexpr std::size_t term_characters = 1'000;

}  // namespace ellcone::c::limits
