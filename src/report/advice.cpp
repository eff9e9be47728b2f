#include "report/advice.hpp"

#include <fmt/core.h>

#include "report/choices.hpp"
#include "report/words.hpp"

namespace ellcone::report {

std::string Advice::reference(const Mention& first, const std::string& place) {
  return "as for " + first.label + (first.place == place ? "" : " at " + first.place);
}

RangeLine Advice::range(const RangeRow& row, int line, const std::string& file) {
  constexpr std::size_t longest_aside = 60;
  RangeLine result{row.label + " " + row.range};
  const Mention mention{row.label, line_in(file, line), row.first};
  if (row.first.divergence) result.notes.push_back(divergence_text(*row.first.divergence));
  if (!row.first.reason.empty()) {
    const auto [first, is_new] = reasons_.try_emplace(row.first.reason, mention);
    const std::string reason = is_new ? row.first.reason : reference(first->second, mention.place);
    if (is_new && reason.size() > longest_aside) {
      result.notes.push_back((row.lacking.empty() ? "why" : row.lacking) + ": " + reason);
    } else {
      result.aside = fmt::format(" ({}{}{})", row.lacking, row.lacking.empty() ? "" : ": ", reason);
    }
    if (!is_new && have_like_hints(first->second.bound, row.first)) return result;
  }
  if (!row.first.hint.empty()) {
    const auto [first, is_new] = hints_.try_emplace(row.first.hint, mention);
    result.notes.push_back("hint: " + (is_new ? row.first.hint : reference(first->second, mention.place)));
  }
  return result;
}

std::string Advice::hint(const CheckReport& check) {
  if (check.verdict != Verdict::Unknown || check.hint.empty()) return "";
  const auto [first, is_new] = check_hints_.try_emplace(check.hint, line_in(check.file, check.position.line));
  return is_new ? "hint: " + check.hint : "hint: as for " + first->second;
}

}  // namespace ellcone::report
