// Replays a counterexample on the translation, and notes what the C program takes in on the way. A report
// lists the values of each line of the translation, but one call in the C may be many of those lines, and
// only a run shows their order.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "c_map/translation.hpp"
#include "ellcone/report.hpp"

namespace ellcone::c {

/// The values that one input function gives for one range, in order. Calls with different ranges do not share
/// a stream, so it does not matter which of two a compiler makes first.
struct InputStream {
  std::string function;  ///< Empty for the reads of volatiles that take `bytes`.
  unsigned bytes = 0;
  /// Absent if the function has none, and for the one stream that takes the rest when it has very many.
  std::optional<std::pair<double, double>> range;
  std::vector<std::string> texts;     ///< The distinct values, as initialisers of the C file's union.
  std::vector<std::uint32_t> values;  ///< Places in `texts`.
};

struct Recording {
  CheckOrigin check;
  std::vector<InputStream> streams;
  std::size_t false_assertions = 0;  ///< Those that come before the failure, and that GCC compiles.
  bool has_nan = false;
  bool has_bit_field = false;  ///< A volatile one is read.

  bool reads_volatiles() const;
};

/// The arguments are those of write_replay, and it throws in the same cases.
Recording record_inputs(const Translation& translation, const FileReport& report, std::size_t check);

}  // namespace ellcone::c
