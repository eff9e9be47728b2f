#include "cfg/intervals.hpp"

#include "cfg/integer_terms.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::cfg {
namespace {

/// Products of products would make ends grow without limit, and ones this long spare nothing.
constexpr std::size_t longest_end_bits = 512;

Range without_long_ends(Range range) {
  for (Limit* end : {&range.low, &range.high}) {
    if (*end && bit_size(**end) > longest_end_bits) end->reset();
  }
  return range;
}

}  // namespace

Range range_of(const syntax::IntegerType& type) {
  return {Rational(type.lowest()), Rational(type.highest())};
}

Range Intervals::of(const LinearForm& form, Trail trail) {
  budget_.spend(form);
  Range sum = Range::point(0);
  for (const auto& [var, coefficient] : form.terms)
    sum = sum + coefficient * meet(of(var), trails_.range_along(trail, SparseVector::unit(var)));
  if (form.terms.size() > 1) sum = meet(sum, trails_.range_along(trail, form.terms));
  return sum + Range::point(form.constant);
}

Range Intervals::of(const LinearForm& form) {
  budget_.spend(form);
  Range sum = Range::point(form.constant);
  for (const auto& [var, coefficient] : form.terms) sum = sum + coefficient * of(var);
  return sum;
}

/// A program reads a sized variable only after a store, and no run goes on past a store that does not fit.
Range Intervals::of(Var var) {
  if (!is_local(var)) {
    if (layout_.is_auxiliary(var) || layout_.is_tally(var)) return {};
    const std::optional<syntax::IntegerType>& type = program_.symbols[layout_.owner(var)].sized;
    return type ? range_of(*type) : Range{};
  }
  if (!known_.contains(var)) learn(var);
  return known_.at(var);
}

/// One statement can make a chain of locals as long as an array, which is too deep for recursion. Arguments
/// have lower numbers, so the missing locals are found downwards, and evaluated upwards.
void Intervals::learn(Var local) {
  std::set<Var, std::greater<>> missing{local};
  for (const Var var : missing) {
    if (locals_[var].kind == Local::Kind::Error) continue;
    for (const LinearForm& argument : locals_[var].arguments) {
      for (const Entry& term : argument.terms) {
        if (is_local(term.index) && !known_.contains(term.index)) missing.insert(term.index);
      }
    }
  }
  for (auto var = missing.rbegin(); var != missing.rend(); ++var)
    known_[*var] = meet(locals_[*var].range, without_long_ends(of(locals_[*var])));
}

Range Intervals::of(const Local& local) {
  using Kind = Local::Kind;
  if (local.arguments.empty() || local.kind == Kind::Error) return {};
  const Range a = of(local.arguments.front());
  const Range b = local.arguments.size() > 1 ? of(local.arguments.back()) : a;
  if (is_integer_term(local.kind)) return integer_range(local, {a, b});
  if (local.kind == Kind::Product || (local.kind == Kind::Power && local.exponent == 2)) return a * b;
  if (local.kind == Kind::Quotient) return b.contains(Rational(0)) ? Range{} : a * reciprocals(b);
  if (local.kind == Kind::Modulo) return b.contains(Rational(0)) ? Range{} : hull(a, Range::point(0));
  if (local.kind == Kind::Element) return hull(a, of(local.arguments[1]));
  if (local.kind == Kind::Max) return {meet(a, b).low, hull(a, b).high};
  return {};
}

}  // namespace ellcone::cfg
