#include "engine/cones/variable_gain.hpp"

#include <algorithm>

#include "certify/variable_gain.hpp"
#include "engine/dependence.hpp"

namespace ellcone::engine {
namespace {

/// By bisection, to a thousandth of its distance from one.
std::optional<Rational> least_gain(const certify::Stretch& stretch, const SparseMatrix& shape) {
  constexpr long one = 1'000'000'000;
  const auto holds = [&](long gain) { return stretch.is_within(shape, fraction(gain, one)); };
  const bool contracts = holds(one - 1);
  if (!contracts && holds(one)) return 1;
  long low = contracts ? 0 : one;
  long high = contracts ? one - 1 : one + one / 100;
  if (!holds(high)) return std::nullopt;
  while (1000 * (high - low) > std::max(std::abs(high - one), 1000L)) {
    const long middle = (low + high) / 2;
    (holds(middle) ? high : low) = middle;
  }
  return fraction(high, one);
}

}  // namespace

std::optional<proof::VariableGain> take_variable_gain(const Store& store, TransitionId id,
                                                      const std::vector<LinearForm>& rows,
                                                      const SparseMatrix& shape, const proof::ConeClaim& cone,
                                                      certify::FormVector& vector) {
  proof::VariableGain use;
  for (const LinearForm& row : rows) {
    LinearForm& part = use.rows.emplace_back();
    for (const auto& [var, coefficient] : row.terms) {
      const std::set<Var> roots = roots_of(store.graph().transitions[id], LinearForm::variable(var));
      if (std::ranges::find_first_of(cone.variables, roots) != cone.variables.end())
        part.terms.add(var, coefficient);
    }
  }
  store.budget().spend(1e6);
  const auto stretch = certify::Stretch::of(store.context(id), use.rows, cone.variables, shape);
  const std::optional<Rational> gain = stretch ? least_gain(*stretch, cone.shape->matrix) : std::nullopt;
  if (!gain) return std::nullopt;
  use.gain = *gain;
  for (Index row = 0; row < rows.size(); ++row)
    vector.take(SparseVector::unit(row), store.transition(id).rewritten(use.rows[row]));
  return use;
}

bool has_variable_gain(const proof::ConeClaim& cone) {
  return std::ranges::any_of(cone.transitions,
                             [](const auto& entry) { return !entry.second.variable_gains.empty(); });
}

std::optional<proof::NormBound> bound_rotated_norm(const Store& store, TransitionId id, std::uint32_t local,
                                                   ConeId cone) {
  const proof::ConeClaim& claim = store.proof().cones[cone];
  const cfg::Local& norm = store.graph().transitions[id].locals[local];
  if (!has_variable_gain(claim) || norm.weights.empty()) return std::nullopt;
  // The weights hold the check's own radius, and the gain is sought near one.
  const Rational scale = norm.weights.front();
  SparseMatrix shape = certify::diagonal_shape(norm.weights);
  for (SparseVector& row : shape) row *= 1 / scale;
  certify::FormVector vector(store.transition(id).locals[local].arguments);
  std::optional<proof::VariableGain> use =
      take_variable_gain(store, id, norm.arguments, shape, claim, vector);
  const std::optional<Rational> spread = use ? vector.squared_spread(shape, store.context(id)) : std::nullopt;
  if (!use || !spread) return std::nullopt;
  use->cone = cone;
  use->gain *= sqrt_up(scale);
  const LinearForm radius = use->gain * claim.radius + LinearForm::number(sqrt_up(scale * *spread));
  const proof::NormBound bound{local, radius, proof::NormProof{.variable_gains = {std::move(*use)}}};
  return certify::NormChecker(store.proof()).checks_bound(store.context(id), bound) ? std::optional(bound)
                                                                                    : std::nullopt;
}

}  // namespace ellcone::engine
