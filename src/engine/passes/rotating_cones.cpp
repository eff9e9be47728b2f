// A ball for a vector that the loop rotates by an angle that may change, perhaps with damping and inputs. Any
// enclosure of such a step has a gain above one, so its gain is shown by algebra, as proof::VariableGain
// says. Where the gain is not below one, the ball grows with the count of iterations.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "certify/norm.hpp"
#include "engine/cones/variable_gain.hpp"
#include "engine/dependence.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The variables that are computed from products of each other.
std::vector<Var> rotated_variables(const Store& store, const Region& loop) {
  const std::set<Var> bent = bent_by(store, loop.inside);
  std::set<Var> found;
  for (const TransitionId id : loop.inside) {
    const cfg::Transition& transition = store.graph().transitions[id];
    for (const auto& [var, form] : transition.updates) {
      if (!bent.contains(var)) continue;
      std::ranges::set_intersection(curved_roots_of(transition, form), bent,
                                    std::inserter(found, found.end()));
    }
  }
  return {found.begin(), found.end()};
}

/// A radius r with start <= r at first, and gain * r + push <= r after each iteration.
std::optional<LinearForm> kept_radius(const Store& store, LocationId head, const Rational& start,
                                      const Rational& gain, const Rational& push) {
  const auto up = [](const Rational& value) { return round_decimal(value, 9, Rounding::Up); };
  if (gain < 1) return LinearForm::number(up(std::max<Rational>(start, push / (1 - gain))));
  const cfg::Counter& counter = store.graph().locations[head].counters.back();
  const Limit last = store.at(head).range(counter.var).high;
  if (gain > 1 && !last) return std::nullopt;
  const Rational growth = (gain - 1) * (last.value_or(0) - counter.base_level);
  if (to_double(growth) > tuning::most_rotation_growth) return std::nullopt;
  const Rational slope = up((push + (gain - 1) * start) / (1 - growth));
  return LinearForm{Rational(slope) * SparseVector::unit(counter.var), start - slope * counter.base_level};
}

void find_rotating_cones(Task& task) {
  Store& store = task.store;
  const LocationId head = task.region.locations.front();
  if (task.region.locations.size() > 1 || store.graph().locations[head].counters.empty()) return;
  const std::vector<Var> variables = rotated_variables(store, task.region);
  if (variables.size() < 2 || variables.size() > proof::VariableGain::most_rows) return;
  const SparseMatrix identity = identity_matrix(variables.size());
  proof::ConeClaim cone{head, variables, std::vector<LinearForm>(variables.size()),
                        task.workspace.shapes.intern(identity)};
  const auto own = static_cast<ConeId>(store.proof().cones.size());
  Rational start;
  Rational gain;
  Rational push;
  for (const TransitionId id : store.at(head).into) {
    if (!store.is_live(id)) continue;
    const certify::LinearTransition& transition = store.transition(id);
    certify::FormVector vector(cone, transition);
    proof::NormProof& proof = cone.transitions[id];
    if (transition.from == head) {
      std::vector<LinearForm> updates;
      updates.reserve(variables.size());
      for (const Var var : variables)
        updates.push_back(certify::after(*transition.original, LinearForm::variable(var)));
      std::optional<proof::VariableGain> use = take_variable_gain(store, id, updates, identity, cone, vector);
      if (!use) return;
      use->cone = own;
      gain = std::max(gain, use->gain);
      proof.variable_gains.push_back(std::move(*use));
    }
    const std::optional<Rational> square = vector.squared_spread(identity, store.context(id));
    if (!square) return;
    Rational& most = transition.from == head ? push : start;
    most = std::max(most, sqrt_up(*square, 9));
  }
  const std::optional<LinearForm> radius = kept_radius(store, head, start, gain, push);
  if (!radius) return;
  cone.radius = *radius;
  // A gain below the greatest leaves a multiple of the counter, which its range must bound.
  certify::NormChecker checker(store.proof());
  Transaction attempt(store);
  add_with_tangents(store, cone);
  const auto is_kept = [&](const auto& entry) {
    return checker.checks_transition(store.context(entry.first), cone, entry.second);
  };
  if (!std::ranges::all_of(cone.transitions, is_kept)) return;
  attempt.commit();
  // A check on the vector after a rotation is taken by subdivision, which reads no cones.
  for (int k = 0; variables.size() == 2 && k < tuning::rotation_tangents; ++k) {
    const double angle = 2 * std::numbers::pi * k / tuning::rotation_tangents;
    const auto part = [](double value) { return fraction(std::lround(1000 * value), 1000); };
    add_tangent(store, own, SparseVector({{0, part(std::cos(angle))}, {1, part(std::sin(angle))}}));
  }
  task.news |= Ellipsoids | RetryTemplates;
}

}  // namespace

const Pass passes::rotating_cones{"rotating-cones", find_rotating_cones};

}  // namespace ellcone::engine
