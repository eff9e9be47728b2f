// The ends of one variable's range as people read them, and the integer type that holds it.
#pragma once

#include <optional>
#include <string>

#include "report/decimal.hpp"

namespace ellcone::report {

/// The constant bound on that side, rounded outward; empty if there is none.
std::string proved_end(const VariableBound& bound, Side side);
/// The extreme that runs attain on that side, rounded inward; empty if there is none.
std::string reached_end(const VariableBound& bound, Side side);
/// The one value that both reached extremes round to, if they cannot be told apart; else empty.
std::string reached_point(const VariableBound& bound);

struct Width {
  std::size_t bits = 0;
  bool is_signed = false;  ///< In two's complement, and the sign is one of the bits.
};
/// The narrowest type for an integer with both bounds. It is unsigned unless the range goes below zero.
std::optional<Width> width_of(const VariableBound& bound);

}  // namespace ellcone::report
