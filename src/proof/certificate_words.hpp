// The certificate format's number, and its words for each enumeration, in the enumeration's order.
#pragma once

#include <array>
#include <string_view>

namespace ellcone::proof {

/// The one that is written. The checker also reads the earlier ones.
constexpr unsigned certificate_format = 2;

constexpr std::array<std::string_view, 3> arithmetic_words{"real", "double", "float"};
constexpr std::array<std::string_view, 4> verdict_words{"proved", "unreachable", "unknown", "violated"};
constexpr std::array<std::string_view, 9> hypothesis_words{
    "fact", "guard", "low", "high", "norm", "computed_low", "computed_high", "step_low", "step_high"};

}  // namespace ellcone::proof
