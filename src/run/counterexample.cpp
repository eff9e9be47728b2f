// A run's choices as exact text, by position in the source, and back.
#include <algorithm>
#include <charconv>
#include <unordered_map>
#include <utility>

#include "run/folding.hpp"
#include "run/trace.hpp"

namespace ellcone::run {
namespace {

using Place = std::pair<int, int>;

/// Sites that share a position are told apart by their order.
std::map<Place, std::vector<syntax::SiteId>> sites_by_place(const syntax::Program& program) {
  std::map<Place, std::vector<syntax::SiteId>> sites;
  for (syntax::SiteId site = 0; site < program.sites.size(); ++site) {
    sites[{program.sites[site].line, program.sites[site].column}].push_back(site);
  }
  for (syntax::SymbolId id = 0; id < program.symbols.size(); ++id) {
    const syntax::Symbol& symbol = program.symbols[id];
    if (symbol.implicit)
      sites[{symbol.position.line, symbol.position.column}].push_back(initial_site(program, id));
  }
  return sites;
}

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

std::optional<long> parse_exponent(std::string_view text) {
  constexpr long limit = 100'000;
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  long value = 0;
  if (!all_digits(text) || std::from_chars(text.begin(), text.end(), value).ec != std::errc() ||
      value > limit) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<Rational> parse_magnitude(const std::string& text) {
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    const std::string above = text.substr(0, slash);
    const std::string below = text.substr(slash + 1);
    if (!all_digits(above) || !all_digits(below) || Integer(below, 10) == 0) return std::nullopt;
    return fraction(Integer(above, 10), Integer(below, 10));
  }
  const std::size_t mark = text.find_first_of("eE");
  const std::optional<long> written = mark == std::string::npos ? 0 : parse_exponent(text.substr(mark + 1));
  if (!written) return std::nullopt;
  long exponent = *written;
  std::string digits = text.substr(0, mark);
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (!all_digits(digits)) return std::nullopt;
  const Rational scale =
      power(exponent < 0 ? fraction(1, 10) : Rational(10), static_cast<unsigned>(std::abs(exponent)));
  return Rational(Integer(digits, 10) * scale);
}

std::vector<Rational> parse_values(const std::vector<std::string>& texts, Position position) {
  std::vector<Rational> values;
  values.reserve(texts.size());
  for (const std::string& text : texts) values.push_back(parse_value(text, position));
  return values;
}

/// Numbers the distinct values of a log, so that a long run is compared and folded as integers.
class ValueTexts {
 public:
  explicit ValueTexts(const ChoiceLog& log) : log_(log) {}

  std::uint32_t number_of(std::size_t choice) {
    const auto [entry, is_new_entry] = by_entry_.try_emplace(&log_[choice]);
    if (is_new_entry) {
      const auto [text, is_new] = by_text_.try_emplace(to_text(log_[choice].value), texts_.size());
      if (is_new) texts_.push_back(text->first);
      entry->second = text->second;
    }
    return entry->second;
  }

  const std::vector<std::string>& all() const { return texts_; }

 private:
  const ChoiceLog& log_;
  std::unordered_map<const ChoiceMade*, std::uint32_t> by_entry_;
  std::unordered_map<std::string, std::uint32_t> by_text_;
  std::vector<std::string> texts_;
};

}  // namespace

Rational parse_value(const std::string& text, Position position) {
  const bool negative = text.starts_with('-');
  const std::optional<Rational> magnitude = parse_magnitude(text.substr(negative ? 1 : 0));
  if (!magnitude) {
    throw InputError(position, "the counterexample has a value here that is not a number",
                     "write a decimal such as -0.25, or a fraction such as 1/3");
  }
  return negative ? Rational(-*magnitude) : *magnitude;
}

SiteChoices site_choices(Position position, std::span<const std::uint32_t> values,
                         const std::vector<std::string>& texts, bool folded) {
  SiteChoices choices{position};
  for (const Fold& part : folded ? fold(values) : std::vector<Fold>{{values, 1}}) {
    std::vector<std::string> pattern;
    for (const std::uint32_t number : part.pattern) pattern.push_back(texts[number]);
    if (part.times == 1 && choices.repeats.empty()) {
      choices.values = std::move(pattern);
    } else {
      choices.repeats.push_back({std::move(pattern), part.times});
    }
  }
  return choices;
}

std::vector<SiteChoices> choices_between(const syntax::Program& program, const ChoiceLog& log,
                                         std::size_t first, std::size_t end, bool folded) {
  ValueTexts texts(log);
  std::map<syntax::SiteId, std::vector<std::uint32_t>> values;
  for (std::size_t k = first; k < end; ++k) values[log[k].site].push_back(texts.number_of(k));
  // An initial value of zero is the default, and is mostly never read.
  std::erase_if(values, [&](const auto& entry) {
    return entry.first >= program.sites.size() &&
           std::ranges::all_of(entry.second,
                               [&](std::uint32_t number) { return texts.all()[number] == "0"; });
  });
  std::vector<SiteChoices> result;
  for (auto& [place, sites] : sites_by_place(program)) {
    while (!sites.empty() && !values.contains(sites.back())) sites.pop_back();
    for (const syntax::SiteId site : sites) {
      result.push_back(site_choices({place.first, place.second}, values[site], texts.all(), folded));
    }
  }
  return result;
}

Counterexample counterexample_of(const syntax::Program& program, const Outcome& outcome,
                                 const Failure& failure) {
  return {failure.iterations, choices_between(program, outcome.choices, 0, failure.choices,
                                              failure.iterations >= shortest_folded_run)};
}

ScriptedChoices script_of(const syntax::Program& program, const Counterexample& counterexample) {
  auto sites = sites_by_place(program);
  Stretches script;
  for (const SiteChoices& choices : counterexample.choices) {
    std::vector<syntax::SiteId>& here = sites[{choices.position.line, choices.position.column}];
    if (here.empty()) {
      throw InputError(choices.position, "the counterexample has values for a choice that is not here",
                       "analyse the program again if it has changed");
    }
    std::vector<Stretch>& stretches = script[here.front()];
    here.erase(here.begin());
    stretches.push_back({parse_values(choices.values, choices.position), 1});
    for (const Repeat& repeat : choices.repeats)
      stretches.push_back({parse_values(repeat.values, choices.position), repeat.times});
  }
  return ScriptedChoices({}, std::move(script));
}

}  // namespace ellcone::run
