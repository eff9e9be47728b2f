#include "report/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "report/escape.hpp"
#include "report/names.hpp"

namespace ellcone::report {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string location(std::string_view path, Position position) {
  if (position.line <= 0) return printable(path);
  return fmt::format("{}:{}:{}", printable(path), position.line, std::max(position.column, 1));
}

std::string claim(const CheckReport& check) {
  constexpr auto prefixes =
      std::to_array<const char*>({"", "no division by zero in ", "no remainder by zero in ",
                                  "no root of a negative number in ", "no overflow in "});
  return prefixes.at(static_cast<std::size_t>(check.kind)) + check.text;
}

std::string explanation(const CheckReport& check) {
  if (!check.counterexample) return is_settled(check.verdict) ? "" : check.reason;
  constexpr std::size_t most_values = 8;
  const auto& state = check.counterexample->state;
  const std::size_t turns = check.counterexample->turns;
  std::string text = turns == 0 ? "fails before any loop" : "fails after " + counted(turns, "turn");
  for (std::size_t i = 0; i < std::min(state.size(), most_values); ++i) {
    text += fmt::format(", {}{} = {:.9g}", i == 0 ? "with " : "", state[i].first, state[i].second);
  }
  if (state.size() > most_values) text += fmt::format(" and {} more", state.size() - most_values);
  return text;
}

std::string finding(const CheckReport& check) {
  const std::string detail = explanation(check);
  return fmt::format("{}: {}{}", name_of(check.verdict), claim(check),
                     detail.empty() ? "" : " (" + detail + ")");
}

}  // namespace ellcone::report
