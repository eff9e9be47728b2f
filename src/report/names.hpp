// The words that reports use for each enumeration. Scripts and baselines rely on them.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "report/document.hpp"

namespace ellcone::report {

constexpr auto names(Verdict /*tag*/) {
  return std::to_array<std::string_view>({"proved", "unreachable", "unknown", "violated"});
}
constexpr auto names(CheckKind /*tag*/) {
  return std::to_array<std::string_view>({"assertion", "division", "modulo", "sqrt", "overflow", "index",
                                          "shift", "log", "tan", "conversion", "domain", "null-pointer",
                                          "uninitialised", "finite"});
}
constexpr auto names(Severity /*tag*/) {
  return std::to_array<std::string_view>({"error", "warning", "note"});
}
constexpr auto names(Status /*tag*/) {
  return std::to_array<std::string_view>({"analysed", "bad-input", "fault"});
}
constexpr auto names(Arithmetic /*tag*/) {
  return std::to_array<std::string_view>({"real", "double", "float"});
}
constexpr auto names(Language /*tag*/) {
  return std::to_array<std::string_view>({"imp", "c"});
}
constexpr auto names(Method /*tag*/) {
  return std::to_array<std::string_view>({"refined", "paper"});
}
constexpr auto names(Change::Kind /*tag*/) {
  return std::to_array<std::string_view>({"regression", "improvement", "note"});
}
constexpr auto names(TraceStep::Kind /*tag*/) {
  return std::to_array<std::string_view>({"base", "counter added", "image", "helper", "widened", "stable",
                                          "counter removed", "gave up", "lyapunov shape", "iterated shape"});
}

template <typename Enum>
std::string_view name_of(Enum value) {
  return names(value).at(static_cast<std::size_t>(value));
}

template <typename Enum>
std::optional<Enum> from_name(std::string_view name) {
  constexpr auto all = names(Enum{});
  const auto found = std::ranges::find(all, name);
  if (found == all.end()) return std::nullopt;
  return static_cast<Enum>(found - all.begin());
}

}  // namespace ellcone::report
