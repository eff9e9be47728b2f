// Prints doubles so that the decimal itself, read exactly, is still a bound.
#pragma once

#include <optional>
#include <string>

#include "ellcone/report.hpp"

namespace ellcone::report {

enum class Side { Below, Above };

/// At most `digits` significant digits, on the given side of `value` or equal to it. Whole numbers below
/// 10^9 are printed in full.
std::string decimal(double value, Side side, int digits = 6);
/// The same for a proved bound. That is a decimal of at most fifteen digits, moved outward to a double, and
/// no two such decimals share a double: so a bound of 0.1 can be printed as that.
std::string proved_decimal(double bound, Side side, int digits);
/// The digits that show a range's width as well as its ends.
int digits_for(const VariableBound& bound);

/// The shortest decimal that reads back as `value`.
std::string shortest(double value);
/// The double nearest to `value` whose shortest decimal is on the given side of `value` or equal to it.
/// None if that is not finite.
std::optional<double> safe_to_print(std::optional<double> value, Side side);

}  // namespace ellcone::report
