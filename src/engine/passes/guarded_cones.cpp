// An ellipsoid at each location for a pack whose stability rests on its guards, as under a saturation or in a
// piecewise-linear loop. shape/guarded.hpp finds the shapes and multipliers, and this pass turns them into
// proofs by the S-procedure. It runs only for packs that every cheaper pass has left without a bound.
#include <algorithm>
#include <cmath>

#include "certify/norm.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"
#include "shape/guarded.hpp"

namespace ellcone::engine {
namespace {

Rational short_decimal(double value) {
  return round_decimal(Rational(value), 12, Rounding::Nearest);
}

/// What the columns and the guards of a shape::GuardedMode stand for.
struct Legend {
  TransitionId transition = 0;
  std::map<Var, Range> inputs;
  std::vector<std::uint32_t> guards;
};

class GuardedPack {
 public:
  GuardedPack(Task& task, const std::vector<Var>& variables)
      : task_(task), store_(task.store), variables_(variables), system_{variables.size()} {}

  /// False if the pack does not suit the method.
  bool read() {
    for (const LocationId location : task_.region.locations) {
      const Place& place = store_.at(location);
      if (!place.reached) continue;
      if (!std::ranges::all_of(variables_, [&](Var var) { return place.has_in_scope(var); })) return false;
      numbers_.emplace(location, system_.locations++);
    }
    std::vector<TransitionId> transitions = task_.region.transitions();
    std::erase_if(transitions, [&](TransitionId id) {
      return !store_.is_live(id) || !numbers_.contains(store_.transition(id).to);
    });
    return transitions.size() <= tuning::most_guarded_transitions &&
           std::ranges::all_of(transitions, [&](TransitionId id) { return add_mode(id); }) && guards_matter();
  }

  /// False, with the store left alone, unless the certifier accepts all the cones.
  bool solve() {
    double work = 0;
    const std::optional<shape::GuardedInvariant> found = shape::propose_guarded(system_, work);
    store_.budget().spend(work);
    Transaction transaction(store_);
    if (!found || !add_cones(*found)) return false;
    certify::NormChecker checker(store_.proof());
    for (const auto& [location, number] : numbers_) {
      const proof::ConeClaim& cone = store_.proof().cones[cone_at(location)];
      for (const auto& [id, proof] : cone.transitions) {
        if (!checker.checks_transition(store_.context(id), cone, proof)) return false;
      }
    }
    transaction.commit();
    return true;
  }

 private:
  bool is_state(Var var) const { return std::ranges::binary_search(variables_, var); }
  ConeId cone_at(LocationId location) const {
    return static_cast<ConeId>(first_cone_ + numbers_.at(location));
  }

  /// Guards cannot help unless they choose between different matrices.
  bool guards_matter() const {
    std::set<shape::Vector> matrices;
    for (const shape::GuardedMode& mode : system_.modes) {
      if (mode.guards.rows() > 0) matrices.insert(column_range(mode.map, 0, variables_.size()).entries());
    }
    return matrices.size() + (idle_.empty() ? 0 : 1) > 1;
  }

  bool add_mode(TransitionId id) {
    const certify::LinearTransition& transition = store_.transition(id);
    const certify::TransitionContext& context = store_.context(id);
    const bool enters = !numbers_.contains(transition.from);
    if (transition.from == transition.to &&
        std::ranges::none_of(variables_, [&](Var var) { return transition.update(var) != nullptr; })) {
      idle_.push_back(id);
      return true;
    }
    Legend legend{id};
    const auto is_input = [&](const Entry& term) { return enters || !is_state(term.index); };
    const auto add_inputs = [&](const LinearForm& form) {
      const auto is_free = [&](const Entry& term) {
        return is_input(term) && !context.range(term.index).bounded();
      };
      if (std::ranges::any_of(form.terms, is_free)) return false;
      for (const Entry& term : form.terms) {
        if (is_input(term)) legend.inputs.emplace(term.index, with_width(context.range(term.index)));
      }
      return true;
    };
    std::vector<LinearForm> rows;
    for (const Var var : variables_) {
      if (!add_inputs(rows.emplace_back(transition.after(LinearForm::variable(var))))) return false;
    }
    std::vector<LinearForm> guards;
    for (std::uint32_t k = 0; k < transition.guards.size() && guards.size() < tuning::most_guard_factors;
         ++k) {
      const LinearForm& form = transition.guards[k].form;
      if (std::ranges::all_of(form.terms, is_input) || !add_inputs(form)) continue;
      guards.push_back(form);
      legend.guards.push_back(k);
    }
    const std::size_t states = enters ? 0 : variables_.size();
    if (states + legend.inputs.size() > tuning::most_guarded_columns) return false;
    system_.modes.push_back({enters ? std::nullopt : std::optional(numbers_.at(transition.from)),
                             numbers_.at(transition.to), dense(rows, states, legend),
                             dense(guards, states, legend)});
    legends_.push_back(std::move(legend));
    const shape::GuardedMode& mode = system_.modes.back();
    return frobenius_norm(mode.map) + frobenius_norm(mode.guards) < 1e30;
  }

  /// An input is scaled by its width, so a point is taken as a short range.
  static Range with_width(const Range& range) {
    const Rational half = std::max<Rational>(range.half_width(), (abs(range.middle()) + 1) / 1'000'000'000);
    return {Rational(range.middle() - half), Rational(range.middle() + half)};
  }

  shape::Matrix dense(const std::vector<LinearForm>& forms, std::size_t states, const Legend& legend) const {
    shape::Matrix result(forms.size(), states + legend.inputs.size() + 1);
    for (std::size_t i = 0; i < forms.size(); ++i) {
      std::size_t column = 0;
      for (; column < states; ++column) result(i, column) = to_double(forms[i].terms[variables_[column]]);
      Rational constant = forms[i].constant;
      for (const auto& [var, range] : legend.inputs) {
        result(i, column++) = to_double(forms[i].terms[var] * range.half_width());
        constant += forms[i].terms[var] * range.middle();
      }
      result(i, column) = to_double(constant);
    }
    return result;
  }

  bool add_cones(const shape::GuardedInvariant& found) {
    first_cone_ = store_.proof().cones.size();
    for (const double coordinate : found.centre)
      centre_.push_back(LinearForm::number(short_decimal(coordinate)));
    std::map<LocationId, proof::ConeClaim> claims;
    for (const auto& [location, number] : numbers_) {
      const std::optional<SparseMatrix> matrix = shape::shape_of_extent(found.extents[number]);
      auto shape = matrix ? task_.workspace.shapes.intern(*matrix) : nullptr;
      if (!shape) return false;
      claims[location] = {location, variables_, centre_, std::move(shape), LinearForm::number(1)};
    }
    for (const TransitionId id : idle_) {
      const LocationId location = store_.transition(id).to;
      claims[location].transitions[id] = {.cones = {{cone_at(location), 1}}};
    }
    for (std::size_t k = 0; k < legends_.size(); ++k) {
      const TransitionId id = legends_[k].transition;
      claims[store_.transition(id).to].transitions[id].quadratic =
          proof_of(legends_[k], found.multipliers[k]);
    }
    for (auto& [location, claim] : claims) add_with_tangents(store_, std::move(claim));
    for (const auto& [cone, direction] : tangents_) add_tangent(store_, cone, direction);
    return true;
  }

  proof::QuadraticProof proof_of(const Legend& legend, const shape::Multipliers& weights) {
    const certify::LinearTransition& transition = store_.transition(legend.transition);
    proof::QuadraticProof proof;
    if (numbers_.contains(transition.from))
      proof.slacks.push_back({cone_at(transition.from), short_decimal(weights.source)});
    const auto add_factor = [&](proof::Factor factor) {
      proof.factors.push_back(std::move(factor));
      return static_cast<std::uint32_t>(proof.factors.size() - 1);
    };
    for (const std::uint32_t guard : legend.guards)
      add_factor({transition.guards[guard].form, {{{proof::Hypothesis::Kind::Guard, guard}, 1}}});
    for (std::uint32_t k = 0; k < legend.guards.size(); ++k) {
      for (std::uint32_t other = 0; other < k; ++other)
        proof.products.push_back({k, other, short_decimal(weights.pairs(k, other))});
      proof.products.push_back({k, add_factor(sector(transition.from, weights.sectors, k)), 1});
    }
    auto weight = weights.inputs.begin();
    for (const auto& [var, range] : legend.inputs) {
      const LinearForm offset = LinearForm::variable(var) - LinearForm::number(range.middle());
      const LinearForm half = LinearForm::number(range.half_width());
      proof.products.push_back(
          {add_factor({offset - half}), add_factor({-offset - half}),
           round_decimal(Rational(*weight++) / power(half.constant, 2), 12, Rounding::Nearest)});
    }
    return proof;
  }

  /// It follows from a tangent of the source's cone, which is added once that cone is.
  proof::Factor sector(LocationId source, const shape::Matrix& sectors, std::size_t row) {
    proof::Factor factor{LinearForm::number(-short_decimal(sectors(row, variables_.size())))};
    SparseVector direction;
    for (Index i = 0; i < variables_.size(); ++i) {
      direction.add(i, -short_decimal(sectors(row, i)));
      factor.form.add_scaled(LinearForm::variable(variables_[i]) - centre_[i], direction[i]);
    }
    if (direction.empty()) return factor;
    const SparseVector form = normalised(store_.graph(), factor.form.terms);
    factor.proof.push_back({{proof::Hypothesis::Kind::Constraint, store_.declare(source, form)},
                            factor.form.terms.front().value / form.front().value});
    tangents_.emplace_back(cone_at(source), std::move(direction));
    return factor;
  }

  Task& task_;
  Store& store_;
  const std::vector<Var>& variables_;
  shape::GuardedSystem system_;
  std::map<LocationId, std::size_t> numbers_;
  std::vector<Legend> legends_;     ///< By mode.
  std::vector<TransitionId> idle_;  ///< From a location to itself, with no change to the pack.
  std::size_t first_cone_ = 0;
  std::vector<LinearForm> centre_;
  std::vector<std::pair<ConeId, SparseVector>> tangents_;
};

void find_guarded_cones(Task& task) {
  if (!has_guards(task.store, task.region.inside)) return;
  for (const Pack& pack : packs_of(task.store, task.region)) {
    const auto is_bounded = [&](Var var) { return is_bounded_in(task.store, task.region, var); };
    if (pack.variables.size() < 2 || task.packs_with_cone.contains(pack.variables) ||
        std::ranges::all_of(pack.variables, is_bounded) || task.store.budget().exhausted())
      continue;
    GuardedPack guarded(task, pack.variables);
    if (!guarded.read() || !guarded.solve()) continue;
    task.packs_with_cone.insert(pack.variables);
    task.news |= Ellipsoids | RetryTemplates;
  }
}

}  // namespace

const Pass passes::guarded_cones{"guarded-cones", find_guarded_cones};

}  // namespace ellcone::engine
