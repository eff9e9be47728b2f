// The certificate format's number, and its words for each enumeration, in the enumeration's order.
#pragma once

#include <array>
#include <string_view>

namespace ellcone::proof {

constexpr unsigned certificate_format = 1;

constexpr std::array<std::string_view, 3> arithmetic_words{"real", "double", "float"};
constexpr std::array<std::string_view, 4> verdict_words{"proved", "unreachable", "unknown", "violated"};
constexpr std::array<std::string_view, 5> hypothesis_words{"fact", "guard", "low", "high", "norm"};

}  // namespace ellcone::proof
