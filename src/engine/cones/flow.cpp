#include "engine/cones/flow.hpp"

#include <algorithm>

#include "certify/norm.hpp"
#include "engine/cones/claims.hpp"
#include "engine/cones/columns.hpp"
#include "engine/cones/reference.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

bool has(const std::vector<cfg::Counter>& counters, Var var) {
  return std::ranges::find(counters, var, &cfg::Counter::var) != counters.end();
}

class FlowBuilder {
 public:
  FlowBuilder(const Store& store, const Region& region, const FlowOptions& options)
      : store_(store), region_(region), options_(options) {}

  std::optional<Flow> build(const std::vector<Var>& variables) {
    flow_.variables = variables;
    for (const LocationId location : region_.locations) {
      proof::ConeClaim claim{location};
      std::ranges::copy_if(variables, std::back_inserter(claim.variables),
                           [&](Var var) { return store_.at(location).has_in_scope(var); });
      claim.centre.resize(claim.variables.size());
      if (!claim.variables.empty() && store_.at(location).reached)
        flow_.claims.emplace(location, std::move(claim));
    }
    const std::vector<TransitionId> transitions = region_.transitions();
    flow_.transfers.reserve(transitions.size());
    for (const TransitionId id : transitions) {
      if (!store_.is_live(id) || !flow_.claims.contains(store_.transition(id).to)) continue;
      if (!add_transfer(id)) return std::nullopt;
    }
    add_loop_limits();
    for (Transfer& transfer : flow_.transfers) plan_counters(transfer);
    return std::move(flow_);
  }

 private:
  const std::vector<cfg::Counter>& counters_at(LocationId location) const {
    return store_.graph().locations[location].counters;
  }

  /// A variable that the region never changes, and that has a floor, serves as one more counter.
  bool make_parameter(Var var) {
    if (has(parameters_, var)) return true;
    const auto changes = [&](TransitionId id) { return store_.transition(id).update(var) != nullptr; };
    if (cfg::is_local(var) || parameters_.size() == tuning::most_parameters ||
        std::ranges::binary_search(flow_.variables, var) ||
        std::ranges::any_of(region_.transitions(), changes)) {
      return false;
    }
    std::optional<Range> range;
    for (const auto& [location, claim] : flow_.claims) {
      range = range ? hull(*range, store_.at(location).range(var)) : store_.at(location).range(var);
    }
    if (!range || !range->low) return false;
    parameters_.push_back({var, *range->low});
    return true;
  }

  bool make_axis(Transfer& transfer, Var var) {
    // The counter of an earlier loop of unknown length lives on, unchanged.
    if (transfer.enters && !store_.context(transfer.transition).range(var).bounded() && make_parameter(var))
      return true;
    if (!has(counters_at(transfer.from), var) && !has(transfer.start_axes, var)) {
      const Range range = store_.context(transfer.transition).range(var);
      if (!transfer.enters || !range.bounded()) return make_parameter(var);
      transfer.start_axes.push_back({var, store_.at(transfer.from).range(var).low.value_or(*range.low)});
    }
    return true;
  }

  bool take_upstream(Transfer& transfer, certify::FormVector& vector, ConeId id) {
    const proof::ConeClaim& cone = store_.proof().cones[id];
    if (!std::ranges::all_of(axes_of(cone), [&](Var var) { return make_axis(transfer, var); })) return false;
    transfer.upstream.emplace_back(id, vector.take(cone).value_or(identity_matrix(cone.variables.size())));
    return true;
  }

  void take_growing_inputs(Transfer& transfer, certify::FormVector& vector) {
    const certify::TransitionContext& context = store_.context(transfer.transition);
    std::vector<ConeId> cones = store_.at(transfer.from).cones;
    const auto cone_of = [&](ConeId id) -> const proof::ConeClaim& { return store_.proof().cones[id]; };
    const auto is_same = [&](ConeId id) {
      return cone_of(id).variables == flow_.claims[transfer.to].variables;
    };
    if (const auto same = std::ranges::find_if(cones, is_same);
        transfer.enters && options_.continues && same != cones.end()) {
      take_upstream(transfer, vector, *same);
    }
    std::set<Var> growing;
    for (const auto& [var, column] : vector.columns()) {
      if (!context.range(var).bounded() && !has(counters_at(transfer.from), var)) growing.insert(var);
    }
    if (growing.empty()) return;
    std::ranges::stable_sort(cones, {}, [&](ConeId id) { return cone_of(id).variables.size(); });
    for (const ConeId id : cones) {
      const std::vector<Var>& variables = cone_of(id).variables;
      if (std::ranges::any_of(variables, [&](Var var) { return growing.contains(var); }) &&
          take_upstream(transfer, vector, id)) {
        for (const Var var : variables) growing.erase(var);
      }
    }
  }

  void take_whole_inputs(Transfer& transfer, certify::FormVector& vector) const {
    std::map<Var, SparseVector> columns = vector.columns();
    std::erase_if(columns, [&](const auto& column) {
      return has(counters_at(transfer.from), column.first) || follows_upstream(transfer, column.first);
    });
    for (const auto& [along, form] : parallel_columns(columns)) {
      if (form.terms.size() < 2) continue;
      if (const SparseVector state = state_part(form.terms); state.size() > 1)
        options_.refine_input(transfer.from, state);
      ProvedRange proved = Prover(store_, transfer.transition).range(form);
      if (!proved.range.bounded() || proved.range.empty() ||
          (proved.proof.low.empty() && proved.proof.high.empty()))
        continue;
      const proof::Band& band = transfer.bands.emplace_back(band_of(along, form, std::move(proved)));
      vector.take(band.along, band.value);
    }
  }

  /// False if the transition reads a variable that nothing bounds.
  bool add_transfer(TransitionId id) {
    const certify::TransitionContext& context = store_.context(id);
    const certify::LinearTransition& transition = context.transition();
    Transfer& transfer = flow_.transfers.emplace_back(
        Transfer{id, transition.from, transition.to, !flow_.claims.contains(transition.from)});
    certify::FormVector vector(flow_.claims[transition.to], transition);
    if (options_.reference != nullptr && transition.from == transition.to &&
        options_.reference->size() == flow_.claims[transition.to].variables.size()) {
      transfer.bands = bands_to_reference(store_, id, flow_.claims[transition.to], *options_.reference);
      for (const proof::Band& band : transfer.bands) vector.take(band.along, band.value);
    }
    if (!transfer.enters) transfer.matrix = vector.take(flow_.claims[transition.from]);
    if (transfer.matrix) note_matrix(transfer);
    take_growing_inputs(transfer, vector);
    if (options_.refine_input) take_whole_inputs(transfer, vector);

    transfer.shift.offset = vector.constants();
    for (auto& [var, column] : vector.columns()) {
      const Range range = context.range(var);
      if (range.bounded() && !follows_upstream(transfer, var)) {
        transfer.shift.offset.add_scaled(column, range.middle());
        if (range.half_width() != 0) transfer.shift.generators.push_back(range.half_width() * column);
        if (!cfg::is_local(var)) transfer.boxed_counters[var] = std::move(column);
      } else if (make_axis(transfer, var)) {
        transfer.shift.counter_columns.emplace_back(var, std::move(column));
      } else {
        return false;
      }
    }
    store_.budget().spend(20'000 + 20.0 * static_cast<double>(flow_.variables.size()));
    return true;
  }

  bool follows_upstream(const Transfer& transfer, Var var) const {
    return std::ranges::any_of(transfer.upstream, [&](const auto& use) {
      return std::ranges::binary_search(axes_of(store_.proof().cones[use.first]), var);
    });
  }

  void note_matrix(const Transfer& transfer) {
    const std::vector<Var>& rows = flow_.claims[transfer.to].variables;
    const std::vector<Var>& columns = flow_.claims[transfer.from].variables;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (const auto& [place, value] : transfer.matrix.value()[i]) {
        if (columns[place] != rows[i] || value != 1) flow_.translates = false;
      }
    }
  }

  /// An inner loop may run up to a bound that is not known.
  void add_loop_limits() {
    for (const Transfer& transfer : flow_.transfers) {
      if (transfer.enters || counters_at(transfer.to).size() >= counters_at(transfer.from).size()) continue;
      for (const cfg::Guard& guard : store_.transition(transfer.transition).guards) {
        for (const Entry& term : guard.form.terms) {
          if (!store_.at(transfer.from).bounds(term.index)) make_parameter(term.index);
        }
      }
    }
  }

  void plan_counters(Transfer& transfer) const {
    const certify::LinearTransition& transition = store_.transition(transfer.transition);
    std::vector<cfg::Counter> before = counters_at(transfer.from);
    for (const auto* more : {&parameters_, static_cast<const decltype(before)*>(&transfer.start_axes)}) {
      std::ranges::copy_if(*more, std::back_inserter(before),
                           [&](const auto& axis) { return !has(before, axis.var); });
    }
    std::vector<cfg::Counter> kept;
    std::vector<cfg::Counter> dropped;
    for (const cfg::Counter& axis : before) {
      const LinearForm* update = transition.update(axis.var);
      const bool continues = update == nullptr || update->terms == SparseVector::unit(axis.var);
      const bool is_kept =
          continues && (has(counters_at(transfer.to), axis.var) || has(parameters_, axis.var));
      (is_kept ? kept : dropped).push_back(axis);
      if (is_kept && update != nullptr) transfer.increments.emplace_back(axis.var, update->constant);
    }
    for (const cfg::Counter& axis : dropped)
      transfer.removals.push_back(plan_removal(transfer.transition, axis, kept));
    for (const cfg::Counter& axis : counters_at(transfer.to)) {
      if (has(kept, axis.var)) continue;
      // A first iteration that was folded into the entering transition leaves the counter above its base
      // level.
      const LinearForm start = transition.after(LinearForm::variable(axis.var));
      transfer.additions.push_back({axis.var, start.is_constant() ? start.constant : axis.base_level});
    }
    transfer.start_axes = std::move(before);
  }

  Removal plan_removal(TransitionId id, const cfg::Counter& axis,
                       const std::vector<cfg::Counter>& kept) const {
    Prover prover(store_, id);
    const LinearForm counter = LinearForm::variable(axis.var);
    ProvedRange plain = prover.range(counter);
    Removal removal{
        axis.var, {LinearForm::number(plain.range.low.value_or(axis.base_level))}, std::move(plain.proof)};
    if (plain.range.high) {
      removal.bounds.high = LinearForm::number(*plain.range.high);
      return removal;
    }
    // Give the other counters ample weight, and see how much of it the multipliers really need.
    LinearForm ample = counter;
    for (const cfg::Counter& other : kept) ample.terms.add(other.var, -1'000'000);
    const auto loose = prover.upper_bound(ample);
    if (!loose) return removal;
    LinearForm rest = counter;
    for (const auto& [name, weight] : loose->proof) {
      rest.add_scaled(store_.context(id).hypothesis(name).value().form, -weight);
    }
    LinearForm slopes;
    for (const cfg::Counter& other : kept)
      slopes.terms.add(other.var, std::max<Rational>(rest.terms[other.var], 0));
    ProvedRange offset = prover.range(counter - slopes);
    if (!offset.range.high) return removal;
    removal.bounds.high = slopes + LinearForm::number(*offset.range.high);
    removal.proof.high = std::move(offset.proof.high);
    if (offset.range.low) {
      removal.bounds.low = slopes + LinearForm::number(*offset.range.low);
      removal.proof.low = std::move(offset.proof.low);
    }
    return removal;
  }

  const Store& store_;
  const Region& region_;
  const FlowOptions& options_;
  Flow flow_;
  std::vector<cfg::Counter> parameters_;
};

}  // namespace

std::optional<Flow> flow_of(const Store& store, const Region& region, const std::vector<Var>& variables,
                            const FlowOptions& options) {
  return FlowBuilder(store, region, options).build(variables);
}

}  // namespace ellcone::engine
