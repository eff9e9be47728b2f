// Seeded random programs.
#pragma once

#include <cstdint>
#include <string>

#include "ellcone/options.hpp"

namespace ellcone::soundness {

struct Sample {
  std::uint64_t seed = 0;  ///< Also seeds the runs.
  std::string source;      ///< One statement or brace to a line.
  Arithmetic real_as = Arithmetic::Real;
};

/// Whether the seed's program has sized integers and their operations, and perhaps functions and ring
/// buffers.
constexpr bool has_machine_arithmetic(std::uint64_t seed) {
  return seed % 6 == 3;
}

/// Most of its assertions have a constant close to the worst value that the sample's runs reach.
Sample generate(std::uint64_t seed);

}  // namespace ellcone::soundness
