#include "report/advice.hpp"

#include <fmt/core.h>

#include "report/choices.hpp"
#include "report/words.hpp"

namespace ellcone::report {

std::string Advice::reference(const Mention& first, int line) {
  return "as for " + first.label + (first.line == line ? "" : fmt::format(" at line {}", first.line));
}

RangeLine Advice::range(const RangeRow& row, int line) {
  constexpr std::size_t longest_aside = 60;
  RangeLine result{row.label + " " + row.range};
  const Mention mention{row.label, line, row.first};
  if (row.first.divergence) result.notes.push_back(divergence_text(*row.first.divergence));
  if (!row.first.reason.empty()) {
    const auto [first, is_new] = reasons_.try_emplace(row.first.reason, mention);
    const std::string reason = is_new ? row.first.reason : reference(first->second, line);
    if (is_new && reason.size() > longest_aside) {
      result.notes.push_back((row.lacking.empty() ? "why" : row.lacking) + ": " + reason);
    } else {
      result.aside = fmt::format(" ({}{}{})", row.lacking, row.lacking.empty() ? "" : ": ", reason);
    }
    if (!is_new && have_like_hints(first->second.bound, row.first)) return result;
  }
  if (!row.first.hint.empty()) {
    const auto [first, is_new] = hints_.try_emplace(row.first.hint, mention);
    result.notes.push_back("hint: " + (is_new ? row.first.hint : reference(first->second, line)));
  }
  return result;
}

std::string Advice::hint(const CheckReport& check) {
  if (check.verdict != Verdict::Unknown || check.hint.empty()) return "";
  const auto [first, is_new] = check_hints_.try_emplace(check.hint, check.position.line);
  return is_new ? "hint: " + check.hint : fmt::format("hint: as for line {}", first->second);
}

}  // namespace ellcone::report
