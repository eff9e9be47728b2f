// A run's choices as exact text, by position in the source, and back.
#include <algorithm>
#include <charconv>
#include <utility>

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

Rational parse_value(const std::string& text, Position position) {
  const bool negative = text.starts_with('-');
  const std::optional<Rational> magnitude = parse_magnitude(text.substr(negative ? 1 : 0));
  if (!magnitude) {
    throw InputError(position, "the counterexample has a value here that is not a number",
                     "write a decimal such as -0.25, or a fraction such as 1/3");
  }
  return negative ? Rational(-*magnitude) : *magnitude;
}

}  // namespace

Counterexample counterexample_of(const syntax::Program& program, const Outcome& outcome,
                                 const Failure& failure) {
  std::map<syntax::SiteId, std::vector<std::string>> values;
  for (std::size_t k = 0; k < failure.choices; ++k) {
    values[outcome.choices[k].site].push_back(to_text(outcome.choices[k].value));
  }
  // An initial value of zero is the default, and is mostly never read.
  std::erase_if(values, [&](const auto& entry) {
    return entry.first >= program.sites.size() &&
           std::ranges::all_of(entry.second, [](const std::string& text) { return text == "0"; });
  });
  Counterexample result;
  result.turns = failure.iterations;
  for (auto& [place, sites] : sites_by_place(program)) {
    while (!sites.empty() && !values.contains(sites.back())) sites.pop_back();
    for (const syntax::SiteId site : sites)
      result.choices.push_back({{place.first, place.second}, std::move(values[site])});
  }
  return result;
}

Script script_of(const syntax::Program& program, const Counterexample& counterexample) {
  auto sites = sites_by_place(program);
  Script script;
  for (const SiteChoices& choices : counterexample.choices) {
    std::vector<syntax::SiteId>& here = sites[{choices.position.line, choices.position.column}];
    if (here.empty()) {
      throw InputError(choices.position, "the counterexample has values for a choice that is not here",
                       "analyse the program again if it has changed");
    }
    std::vector<Rational>& values = script[here.front()];
    here.erase(here.begin());
    for (const std::string& text : choices.values) values.push_back(parse_value(text, choices.position));
  }
  return script;
}

}  // namespace ellcone::run
