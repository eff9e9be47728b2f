#include "cfg/format1_calculator.hpp"

namespace ellcone::cfg {

Value Format1Calculator::add(std::vector<Value> terms) {
  if (terms.size() == 2) return Calculator::add(std::move(terms));
  LinearForm size = size_of(terms.front());
  Value total{std::move(terms.front().form), std::move(terms.front().error)};
  bool exact = is_format_constant(total);
  for (auto term = terms.begin() + 1; term != terms.end(); ++term) {
    accumulate(total, *term);
    size.add_scaled(size_of(*term), 1);
    exact = exact && is_format_constant(total);
  }
  if (!exact) add_roundings(total, size, terms.size() - 1);
  return total;
}

LinearForm Format1Calculator::store(Value value, syntax::Type type, Var target, const LinearForm* old) {
  if (value.is_exact() || old == nullptr) return Calculator::store(std::move(value), type, target, old);
  // An accumulator's earlier errors join the new one.
  for (const auto& [var, coefficient] : old->terms) {
    if (!locals_.is(var, Local::Kind::Error) || value.form.terms[var] != coefficient) continue;
    const Rational weight = abs(coefficient) + value.error.terms[var];
    value.form.terms.add(var, -coefficient);
    value.error.terms.add(var, -value.error.terms[var]);
    const Local& earlier = locals_[var];
    for (std::size_t i = 0; i < earlier.arguments.size(); ++i) {
      value.error.add_scaled(earlier.arguments[i], weight * earlier.weights[i]);
    }
  }
  return Calculator::store(std::move(value), type, target, old);
}

}  // namespace ellcone::cfg
