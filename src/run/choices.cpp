#include "run/choices.hpp"

namespace ellcone::run {
namespace {

// The standard distributions differ between libraries, and a seed must mean the same run everywhere.

/// One of 0 .. count - 1.
Integer below(const Integer& count, std::mt19937_64& random) {
  Integer value = random();
  for (std::size_t limb = 0; limb < mpz_size(count.get_mpz_t()); ++limb) value = (value << 64) + random();
  return value % count;
}

Rational any_value(bool integer, std::uint64_t bits) {
  const Rational digits = static_cast<long>(bits % 2001) - 1000;
  const Rational value = digits * power(10, static_cast<unsigned>(bits / 2001 % 4)) / 1000;
  return integer ? floor_of(value) : value;
}

}  // namespace

Rational Request::nearest(const Rational& value) const {
  if (range.low && value < *range.low) return *range.low;
  if (range.high && value > *range.high) return *range.high;
  return integer && !is_integer(value) ? floor_of(value + fraction(1, 2)) : value;
}

syntax::SiteId initial_site(const syntax::Program& program, syntax::SymbolId symbol) {
  return static_cast<syntax::SiteId>(program.sites.size()) + symbol;
}

Rational RandomChoices::choose(const Request& request) {
  if (!request.range.low || !request.range.high) return any_value(request.integer, random_());
  const Rational width = *request.range.high - *request.range.low;
  if (request.integer) return *request.range.low + below(width.get_num() + 1, random_);
  constexpr unsigned long parts = 10'000;
  return *request.range.low + width * (random_() % (parts + 1)) / parts;
}

Rational ExtremeChoices::choose(const Request& request) {
  const auto [place, fresh] = held_.try_emplace(request.site);
  if (fresh || random_() % patience_ == 0) place->second = random_();
  const std::uint64_t bits = place->second;
  if (!request.range.low || !request.range.high) return any_value(request.integer, bits);
  // Each of a few integers may be a branch of its own, so none is less extreme than another.
  const Rational count = *request.range.high - *request.range.low + 1;
  if (request.integer && count <= 16) return *request.range.low + bits % count.get_num().get_ui();
  return bits % 2 == 0 ? *request.range.low : *request.range.high;
}

ScriptedChoices::ScriptedChoices(Script script, Stretches stretches) : stretches_(std::move(stretches)) {
  for (auto& entry : script) {
    std::vector<Stretch>& all = stretches_[entry.first];
    all.insert(all.begin(), {std::move(entry.second), 1});
  }
}

Rational ScriptedChoices::choose(const Request& request) {
  const std::vector<Stretch>& all = stretches_[request.site];
  for (Cursor& cursor = cursors_[request.site]; cursor.stretch < all.size(); cursor = {cursor.stretch + 1}) {
    const auto& [values, times] = all[cursor.stretch];
    if (!values.empty() && cursor.used / values.size() < times) return values[cursor.used++ % values.size()];
  }
  return request.nearest(0);
}

}  // namespace ellcone::run
