#include "engine/checks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "certify/norm.hpp"
#include "engine/cones/claims.hpp"

#include "engine/cones/norm_bound.hpp"
#include "engine/cones/variable_gain.hpp"
#include "engine/linear/equalities.hpp"
#include "engine/linear/narrowing.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class Refuter {
 public:
  Refuter(Store& store, SupportRefiner& refiner, TransitionId id)
      : store_(store), refiner_(refiner), id_(id), transition_(store.transition(id)) {}

  void run() {
    narrow_transition(store_, id_);
    if (store_.proof().transitions[id_].refutation) return;
    const std::size_t count = std::min(transition_.guards.size(), tuning::own_guards);
    const std::span<const cfg::Guard> guards = std::span(transition_.guards).last(count);
    for (const cfg::Guard& guard : guards)
      add_tangents(store_, transition_.from, state_part((-guard.form).terms));
    if (refute()) return;
    for (std::uint32_t local = 0; local < transition_.locals.size(); ++local) {
      if (transition_.locals[local].kind == cfg::Local::Kind::Norm &&
          (refute_by_cones(local) || refute_by_polygon(local)))
        return;
    }
    for (std::size_t k = count; k-- > 0;) {
      if (refute_by_search(-guards[k].form)) return;
    }
  }

 private:
  bool refute() {
    store_.set_refutation(id_, Prover(store_, id_).refutation());
    return store_.proof().transitions[id_].refutation.has_value();
  }

  /// The guard fails if `margin` is always negative.
  bool refute_by_search(const LinearForm& margin) {
    const SparseVector state = state_part(margin.terms);
    const auto rest = store_.context(id_).upper_bound(margin - LinearForm{state, 0});
    if (!rest) return false;
    refiner_.refine_form(transition_.from, in_ghosts(store_, transition_.from, state),
                         Rational(-rest->value));
    return refute();
  }

  /// The first bound stays even if it is not enough alone, since a check may add up several norms.
  bool refute_with(std::optional<proof::NormBound> bound) {
    if (!bound || store_.budget().exhausted()) return false;
    const std::vector<proof::NormBound>& norms = store_.proof().transitions[id_].norms;
    const bool is_first = norms.empty() || norms.back().local != bound->local;
    Transaction attempt(store_);
    store_.edit(id_, [&](proof::TransitionProof& own) { own.norms.push_back(std::move(*bound)); });
    const bool is_refuted = refute();
    if (is_refuted || is_first) attempt.commit();
    return is_refuted;
  }

  bool refute_by_cones(std::uint32_t local) {
    const std::map<Var, SparseVector> columns =
        certify::FormVector(transition_.locals[local].arguments).columns();
    std::vector<std::vector<ConeId>> choices;
    std::vector<ConeId> gauges;
    const std::vector<ConeId>& cones = store_.at(transition_.from).cones;
    if (std::ranges::any_of(
            cones, [&](ConeId id) { return refute_with(bound_rotated_norm(store_, id_, local, id)); }))
      return true;
    for (const ConeId id :
         std::vector(cones.rbegin(), cones.rend())) {  // those made for assertions came last
      const std::vector<Var>& variables = store_.proof().cones[id].variables;
      if (std::ranges::none_of(variables, [&](Var var) { return columns.contains(var); })) continue;
      if (variables.size() == 1) {
        gauges.push_back(id);
      } else if (choices.size() < tuning::most_cones_tried) {
        choices.push_back({id});
      }
    }
    if (!gauges.empty()) choices.push_back(gauges);
    choices.emplace_back();
    return std::ranges::any_of(choices, [&](const std::vector<ConeId>& choice) {
      return refute_with(bound_norm(store_, id_, local, choice, true)) ||
             refute_with(bound_norm(store_, id_, local, choice, false));
    });
  }

  /// In the plane, tight linear bounds in enough directions give a tight bound on the norm.
  bool refute_by_polygon(std::uint32_t local) {
    const cfg::Local& norm = transition_.locals[local];
    if (norm.arguments.size() != 2) return false;
    for (const int count : tuning::polygon_sides) {
      proof::PolygonProof sides;
      for (int k = 0; k < count; ++k) {
        const double angle = 2 * std::numbers::pi * k / count;
        const auto part = [&](double share, const Rational& weight) -> Rational {
          return fraction(std::lround(1000 * share), 1000) * sqrt_up(weight, 3);
        };
        proof::PolygonSide side{part(std::cos(angle), norm.weights[0]),
                                part(std::sin(angle), norm.weights[1])};
        const LinearForm form = side.first * norm.arguments[0] + side.second * norm.arguments[1];
        if (!store_.context(id_).upper_bound(form)) return false;
        refiner_.refine_form(transition_.from, state_part(form.terms), std::nullopt,
                             tuning::side_search_share);
        auto proved = Prover(store_, id_).upper_bound(form).value();
        side.bound = shortened(proved.bound.value);
        side.proof = std::move(proved.proof);
        sides.push_back(std::move(side));
      }
      const auto reach = certify::squared_reach(sides, norm.weights);
      if (!reach) return false;
      if (refute_with(proof::NormBound{local, LinearForm::number(sqrt_up(*reach)), std::move(sides)}))
        return true;
      // More sides can gain a few percent at most.
      const auto least = Prover(store_, id_).range(transition_.values[local]).range.low;
      if (!least || 10 * power(*least, 2) < 9 * *reach) return false;
    }
    return false;
  }

  Store& store_;
  SupportRefiner& refiner_;
  TransitionId id_;
  const certify::LinearTransition& transition_;
};

}  // namespace

void refute_transition(Store& store, SupportRefiner& refiner, TransitionId id) {
  Refuter(store, refiner, id).run();
}

}  // namespace ellcone::engine
