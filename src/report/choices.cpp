#include "report/choices.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/words.hpp"

namespace ellcone::report {
namespace {

constexpr std::size_t most_choices = 8;

std::string listed(const std::vector<std::string>& values, bool verbose) {
  const std::size_t count = verbose ? values.size() : std::min(values.size(), most_choices);
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += (i == 0 ? "" : ", ") + values[i];
  return count < values.size() ? text + fmt::format(", ... ({} in all)", values.size()) : text;
}

std::string pattern_text(const std::vector<std::string>& values, bool verbose) {
  return values.size() == 1 ? values.front() : "(" + listed(values, verbose) + ")";
}

}  // namespace

std::string chosen_at(const SiteChoices& site, bool verbose) {
  std::vector<std::string> parts;
  if (!site.values.empty()) parts.push_back(listed(site.values, verbose));
  for (const auto& [values, times] : site.repeats) {
    parts.push_back(times == 1 ? listed(values, verbose)
                               : fmt::format("{} repeated {} times", pattern_text(values, verbose), times));
  }
  if (parts.empty()) return "";
  return fmt::format("chosen at {}: {}", place_in(site.file, site.position), listed(parts, verbose));
}

std::string repeated_choices(const CheckReport& check) {
  if (!check.counterexample) return "";
  const std::vector<SiteChoices>& sites = check.counterexample->choices;
  if (std::ranges::all_of(sites, [](const SiteChoices& site) { return site.repeats.empty(); })) return "";
  std::string text;
  for (std::size_t k = 0; k < std::min(sites.size(), most_sites); ++k) {
    const std::string part = chosen_at(sites[k], false);
    if (!part.empty()) text += (text.empty() ? "" : "; ") + part;
  }
  return sites.size() > most_sites ? text + "; ..." : text;
}

std::string divergence_text(const Divergence& divergence) {
  const bool falls = divergence.step.starts_with('-');
  std::string text = fmt::format(
      "{} without limit: by {}{} in {}", falls ? "falls" : "grows", divergence.accelerates ? "at least " : "",
      divergence.step.substr(falls ? 1 : 0),
      divergence.period == 1 ? "each iteration" : "every " + counted(divergence.period, "iteration"));
  if (divergence.start > 0) text += " after the first " + std::to_string(divergence.start);
  std::size_t shown = 0;
  for (const SiteChoices& site : divergence.cycle) {
    if (site.values.empty()) continue;
    if (shown == most_sites) return text + " and more";
    text += fmt::format("{} {} at {}", shown++ == 0 ? ", repeating" : " and",
                        pattern_text(site.values, false), place_in(site.file, site.position));
  }
  return text;
}

}  // namespace ellcone::report
