// Reads back the affine formulas that a report prints.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace ellcone::soundness {

struct Estimate {
  double value = 0;
  double magnitude = 0;  ///< The sum of its terms' magnitudes, which scales its rounding error.
};

using Valuation = std::function<std::optional<double>(const std::string& name)>;

/// The value of a text such as "-1/3 + 2.5*(y - x[0])". Nothing if it has another form or an unknown name.
std::optional<Estimate> evaluate_affine(std::string_view text, const Valuation& value_of);

}  // namespace ellcone::soundness
