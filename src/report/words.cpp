#include "report/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "report/choices.hpp"
#include "report/decimal.hpp"
#include "report/escape.hpp"
#include "report/names.hpp"

namespace ellcone::report {
namespace {

std::string state_value(const Counterexample& run, const std::string& name, double nearest) {
  constexpr int digits = 9;
  for (const auto& [other, text] : run.decimal_state) {
    if (other == name) return shortened(text, std::nullopt, digits);
  }
  return nearest_decimal(nearest, digits);
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string location(std::string_view path, Position position) {
  if (position.line <= 0) return printable(path);
  return fmt::format("{}:{}:{}", printable(path), position.line, std::max(position.column, 1));
}

std::string line_in(const std::string& file, int line) {
  return fmt::format("line {}{}{}", line, file.empty() ? "" : " of ", file);
}

std::string place_in(const std::string& file, Position position) {
  return fmt::format("{}{}{}:{}", file, file.empty() ? "" : ":", position.line, position.column);
}

std::string loop_place(const FileReport& file, std::size_t loop) {
  const LoopReport& own = file.loops.at(loop);
  std::size_t number = 0;
  std::size_t copies = 0;
  for (const LoopReport& other : file.loops) {
    if (other.file == own.file && other.position.line == own.position.line &&
        other.position.column == own.position.column)
      ++copies;
    if (&other == &own) number = copies;
  }
  const bool is_numbered = file.language == Language::C && copies > 1;
  return line_in(own.file, own.position.line) +
         (is_numbered ? fmt::format(" (copy {} of {})", number, copies) : "");
}

std::string claim(const CheckReport& check) {
  constexpr auto prefixes = std::to_array<const char*>(
      {"", "no division by zero in ", "no remainder by zero in ", "no root of a negative number in ",
       "no overflow in ", "no index out of range in ", "no shift count out of range in ",
       "a positive argument in ", "no pole in ", "a value that fits the integer type in ",
       "arguments within the domain in ", "no null pointer in ", "no uninitialised value in ",
       "no infinity or NaN in "});
  return prefixes.at(static_cast<std::size_t>(check.kind)) + check.text;
}

std::string explanation(const CheckReport& check) {
  if (!check.counterexample) return is_settled(check.verdict) ? "" : check.reason;
  constexpr std::size_t most_values = 8;
  const auto& state = check.counterexample->state;
  const std::size_t iterations = check.counterexample->turns;
  std::string text =
      iterations == 0 ? "fails before any loop" : "fails after " + counted(iterations, "iteration");
  for (std::size_t i = 0; i < std::min(state.size(), most_values); ++i) {
    const auto& [name, nearest] = state[i];
    text += fmt::format(", {}{} = {}", i == 0 ? "with " : "", name,
                        state_value(*check.counterexample, name, nearest));
  }
  if (state.size() > most_values) text += fmt::format(" and {} more", state.size() - most_values);
  return text;
}

std::string finding(const CheckReport& check) {
  std::string detail = explanation(check);
  if (const std::string repeated = repeated_choices(check); !repeated.empty()) detail += "; " + repeated;
  return fmt::format("{}: {}{}", name_of(check.verdict), claim(check),
                     detail.empty() ? "" : " (" + detail + ")");
}

std::string coded_message(const Diagnostic& diagnostic) {
  return diagnostic.message + (diagnostic.code.empty() ? "" : " [" + diagnostic.code + "]");
}

bool have_like_hints(const VariableBound& a, const VariableBound& b) {
  std::string_view left = a.hint;
  std::string_view right = b.hint;
  while (left != right && !left.empty() && !right.empty()) {
    const bool at_names = !a.name.empty() && left.starts_with(a.name) && right.starts_with(b.name);
    if (!at_names && left.front() != right.front()) return false;
    left.remove_prefix(at_names ? a.name.size() : 1);
    right.remove_prefix(at_names ? b.name.size() : 1);
  }
  return left == right;
}

bool is_routine(const CheckReport& check) {
  return check.kind != CheckKind::Assertion && check.verdict == Verdict::Proved;
}

std::string routine_checks(const FileReport& file) {
  std::map<CheckKind, std::size_t> counts;
  for (const CheckReport& check : file.checks) {
    if (is_routine(check)) ++counts[check.kind];
  }
  std::size_t total = 0;
  std::string kinds;
  for (const auto& [kind, count] : counts) {
    kinds += fmt::format("{}{} {}", total == 0 ? "" : ", ", count, name_of(kind));
    total += count;
  }
  return total == 0 ? "" : fmt::format("{} ({})", counted(total, "implicit check"), kinds);
}

}  // namespace ellcone::report
