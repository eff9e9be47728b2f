// Prints doubles so that the decimal itself, read exactly, is still a bound.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::report {

enum class Side { Below, Above };

/// At most `digits` significant digits, on the given side of `value` or equal to it. Whole numbers up to
/// 2^53 are printed in full.
std::string decimal(double value, Side side, int digits = 6);
/// The same for a proved bound. That is a decimal of at most fifteen digits, moved outward to a double, and
/// no two such decimals share a double: so a bound of 0.1 can be printed as that.
std::string proved_decimal(double bound, Side side, int digits);
/// The digits that show a range's width as well as its ends.
int digits_for(const VariableBound& bound);

/// Whether it has the form of a report's own decimals: an integer, or a number with an exponent.
bool is_decimal(std::string_view text);
/// One of a report's own decimals, for people: an integer exactly, and any other to `digits` digits, on the
/// given side or else the nearest.
std::string shortened(const std::string& text, std::optional<Side> side, int digits);
/// The nearest decimal of `digits` digits, or a whole number up to 2^53 in full.
std::string nearest_decimal(double value, int digits);

/// The shortest decimal that reads back as `value`.
std::string shortest(double value);
/// The double nearest to `value` whose shortest decimal is on the given side of `value` or equal to it.
/// None if that is not finite.
std::optional<double> safe_to_print(std::optional<double> value, Side side);

}  // namespace ellcone::report
