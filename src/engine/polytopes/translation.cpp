#include "engine/polytopes/translation.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/prover.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The invariant's padding has room for rounding to this many digits.
constexpr int kept_digits = 11;

double scale_of(const Range& range) {
  const double size =
      std::max(2 * to_double(range.half_width()), 1e-6 * to_double(range.magnitude().value()));
  return size > 0 ? std::exp2(std::round(std::log2(size))) : 1;
}

Rational short_decimal(double value, Rounding rounding) {
  return round_decimal(Rational(value), kept_digits, rounding);
}

}  // namespace

class Translation::TransferBuilder {
 public:
  TransferBuilder(const Translation& owner, TransitionId id, std::size_t to)
      : owner_(owner), context_(owner.store_.context(id)), source_{id} {
    transfer_.to = to;
    const auto from = owner.cells_.find(context_.transition().from);
    if (from == owner.cells_.end()) return;
    transfer_.from = from->second;
    for (std::size_t i = 0; i < owner.variables_.size(); ++i)
      add_column(owner.variables_[i], owner.scales_[i]);
    state_ = scales_.size();
  }

  std::optional<std::pair<polytope::Transfer, Source>> build(const std::vector<LinearForm>& outputs) && {
    const std::vector<std::pair<proof::Hypothesis, LinearForm>> hypotheses = choose_hypotheses();
    transfer_.columns = scales_.size();
    for (std::size_t column = state_; column < scales_.size(); ++column) add_range(column);
    transfer_.first_invariant = transfer_.limits.size();
    for (const auto& [name, form] : hypotheses) {
      add_hypothesis(name, form);
      if (name.kind != proof::Hypothesis::Kind::Constraint)
        transfer_.first_invariant = transfer_.limits.size();
    }
    std::map<Var, polytope::Vector> generators;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      if (!add_output(i, outputs[i], generators)) return std::nullopt;
    }
    for (auto& [var, generator] : generators) transfer_.generators.push_back(std::move(generator));
    return std::pair(std::move(transfer_), std::move(source_));
  }

 private:
  void add_column(Var var, double scale) {
    columns_[var] = scales_.size();
    variables_.push_back(var);
    scales_.push_back(scale);
    transfer_.magnitude =
        std::max(transfer_.magnitude, to_double(context_.range(var).magnitude().value()) / scale);
  }

  /// A variable that hardly moves a form is left to its range.
  bool matters(const Entry& term, double size) const {
    return std::abs(to_double(term.value * context_.range(term.index).half_width())) > 1e-4 * size;
  }

  /// Those whose variables all have ranges. The variables that they tie become columns. The state's own
  /// ranges are left to the facets, since a row that stood in for them would hide what the transfer asks of
  /// its source.
  std::vector<std::pair<proof::Hypothesis, LinearForm>> choose_hypotheses() {
    using Kind = proof::Hypothesis::Kind;
    std::vector<proof::Hypothesis> names;
    for (std::uint32_t k = 0; k < context_.transition().guards.size(); ++k) names.push_back({Kind::Guard, k});
    for (const auto& [local, enclosure] : owner_.store_.proof().transitions[context_.id()].enclosures) {
      if (!enclosure.slopes.empty())
        names.insert(names.end(), {{Kind::ValueLow, local}, {Kind::ValueHigh, local}});
    }
    for (const auto& [form, id] : owner_.store_.at(context_.transition().from).constraints) {
      if (form.size() > 1 && owner_.store_.in_force(id) && names.size() < tuning::most_programme_rows)
        names.push_back({Kind::Constraint, id});
    }
    std::vector<std::pair<proof::Hypothesis, LinearForm>> chosen;
    for (const proof::Hypothesis name : names) {
      const std::optional<cfg::Guard> known = context_.hypothesis(name);
      if (known && !known->form.is_constant() &&
          (known->form.terms.size() > 1 || !cfg::is_local(known->form.terms.front().index)) &&
          admit(known->form, known->form.terms.size() > 1 && (name.kind == Kind::Guard || !transfer_.from)))
        chosen.emplace_back(name, known->form);
    }
    return chosen;
  }

  bool admit(const LinearForm& form, bool may_add_columns) {
    double size = 0;
    for (const Entry& term : form.terms) {
      const Range range = context_.range(term.index);
      if (!range.bounded() || range.empty()) return false;
      size += std::abs(to_double(term.value * range.half_width()));
    }
    for (const Entry& term : form.terms) {
      if (may_add_columns && !columns_.contains(term.index) && scales_.size() < polytope::most_columns &&
          matters(term, size))
        add_column(term.index, scale_of(hull(context_.range(term.index), Range::point(0))));
    }
    return std::ranges::any_of(form.terms, [&](const Entry& term) { return columns_.contains(term.index); });
  }

  void add_row(const polytope::Vector& row, double limit, Row origin) {
    transfer_.rows.insert(transfer_.rows.end(), row.begin(), row.end());
    transfer_.limits.push_back(limit);
    source_.rows.push_back(origin);
  }

  void add_range(std::size_t column) {
    const Range range = context_.range(variables_[column]);
    for (const bool upper : {true, false}) {
      polytope::Vector row(scales_.size());
      row[column] = upper ? 1 : -1;
      add_row(row, row[column] * to_double(upper ? range.high.value() : range.low.value()) / scales_[column],
              {});
    }
  }

  void add_hypothesis(proof::Hypothesis name, const LinearForm& form) {
    polytope::Vector row(scales_.size());
    Rational limit = -form.constant;
    double largest = 0;
    for (const auto& [var, value] : form.terms) {
      if (const auto column = columns_.find(var); column != columns_.end()) {
        row[column->second] = to_double(value) * scales_[column->second];
        largest = std::max(largest, std::abs(row[column->second]));
      } else {
        limit -= value * *context_.limit(var, value < 0);
      }
    }
    for (double& entry : row) entry /= largest;
    add_row(row, to_double(limit) / largest, {name, 1 / largest});
  }

  bool add_output(std::size_t index, const LinearForm& form, std::map<Var, polytope::Vector>& generators) {
    polytope::Vector& row = transfer_.matrix.emplace_back(scales_.size());
    Rational offset = form.constant;
    for (const auto& [var, value] : form.terms) {
      if (const auto column = columns_.find(var); column != columns_.end()) {
        row[column->second] = to_double(value) * scales_[column->second];
        continue;
      }
      const Range range = context_.range(var);
      if (!range.bounded()) return false;
      offset += value * range.middle();
      if (range.low != range.high)
        generators.try_emplace(var, owner_.variables_.size()).first->second[index] =
            to_double(value * range.half_width());
    }
    transfer_.offset.push_back(to_double(offset));
    return std::isfinite(transfer_.offset.back());
  }

  const Translation& owner_;
  const certify::TransitionContext& context_;
  polytope::Transfer transfer_;
  Source source_;
  std::map<Var, std::size_t> columns_;
  std::vector<Var> variables_;
  std::vector<double> scales_;
  std::size_t state_ = 0;
};

Translation::Translation(Store& store, const Region& loop, std::vector<Var> variables,
                         const std::set<ConstraintId>& guessed, const std::vector<TransitionId>& failures)
    : store_(store), variables_(std::move(variables)), system_{variables_.size()} {
  std::ranges::copy_if(loop.locations, std::back_inserter(locations_),
                       [&](LocationId id) { return store.at(id).reached; });
  for (const Var var : variables_) {
    Range whole = store.at(locations_.front()).range(var);
    for (const LocationId location : locations_) whole = hull(whole, store.at(location).range(var));
    scales_.push_back(scale_of(whole));
  }
  for (const LocationId location : locations_) {
    cells_[location] = system_.cells.size();
    polytope::Cell& cell = system_.cells.emplace_back();
    for (std::size_t side = 0; side < 2 * variables_.size(); ++side) {
      const ConstraintId id =
          store.declare(location, SparseVector::unit(variables_[side / 2], side % 2 == 0 ? 1 : -1));
      cell.sides.push_back(
          {to_double(store.constraint(id).bound) / scales_[side / 2], !guessed.contains(id)});
    }
  }
  for (const TransitionId id : loop.transitions()) {
    if (!store.is_live(id) || !cells_.contains(store.transition(id).to)) continue;
    std::vector<LinearForm> outputs;
    for (std::size_t i = 0; i < variables_.size(); ++i)
      outputs.push_back(
          store.transition(id).after(LinearForm::variable(variables_[i], Rational(1 / scales_[i]))));
    add_transfer(id, cells_[store.transition(id).to], outputs);
  }
  for (const TransitionId id : failures) {
    if (!store.is_live(id)) continue;
    const LinearForm margin = -store.transition(id).guards.back().form;
    const Range range = Prover(store, id).range(margin).range;
    if (!range.bounded() || range.empty()) continue;
    std::vector<LinearForm> outputs(variables_.size());
    outputs[0] = (margin_factors_[sources_.size()] = 1 / scale_of(range)) * margin;
    system_.cells.emplace_back();
    add_transfer(id, system_.cells.size() - 1, outputs);
  }
}

void Translation::add_transfer(TransitionId id, std::size_t to, const std::vector<LinearForm>& outputs) {
  auto built = TransferBuilder(*this, id, to).build(outputs);
  store_.budget().spend(20'000.0 * static_cast<double>(variables_.size()));
  is_whole_ = is_whole_ && built;
  if (!built) return;
  system_.transfers.push_back(std::move(built->first));
  sources_.push_back(std::move(built->second));
}

ConstraintId Translation::declare_facet(const polytope::Invariant& invariant, std::size_t cell,
                                        std::size_t facet) {
  const double bound = invariant.parts()[cell].polytope.bounds[facet];
  if (facet < 2 * variables_.size()) {
    const ConstraintId id =
        store_.declare(locations_[cell], SparseVector::unit(variables_[facet / 2], facet % 2 == 0 ? 1 : -1));
    const polytope::Side& side = system_.cells[cell].sides[facet];
    const Rational exact = short_decimal(bound * scales_[facet / 2], Rounding::Up);
    if (!side.is_proved || (bound < side.bound && exact < store_.constraint(id).bound)) {
      before_[id] = side.is_proved ? Limit(store_.constraint(id).bound) : std::nullopt;
      store_.set_bound(id, std::min(exact, store_.constraint(id).bound));
    }
    return id;
  }
  SparseVector form;
  const std::span<const double> normal = invariant.normal(cell, facet);
  const Integer steps = std::lround(1 / polytope::normal_step);
  for (std::size_t i = 0; i < normal.size(); ++i)
    form.add(variables_[i],
             fraction(std::lround(normal[i] / polytope::normal_step), steps) / Rational(scales_[i]));
  const ConstraintId id = store_.declare_unlisted(locations_[cell], std::move(form));
  before_[id] = std::nullopt;
  store_.set_bound(id, short_decimal(bound, Rounding::Up));
  return id;
}

proof::LinearProof Translation::proof_of(std::size_t transfer, const polytope::Basis& basis,
                                         double scale) const {
  proof::LinearProof proof;
  for (std::uint32_t i = 0; i < basis.size; ++i) {
    Row row;
    if (basis.rows[i] < basis.first_facet) {
      row = sources_[transfer].rows[basis.rows[i]];
    } else if (const std::size_t facet = basis.rows[i] - basis.first_facet;
               facet >= 2 * variables_.size() && basis.weights[i] > 0) {
      row.hypothesis = {proof::Hypothesis::Kind::Constraint,
                        constraints_[system_.transfers[transfer].from.value()][facet]};
    }
    const double weight = basis.weights[i] * row.factor * scale;
    if (row.hypothesis && basis.weights[i] > 0 && std::isfinite(weight))
      proof.push_back({*row.hypothesis, short_decimal(weight, Rounding::Nearest)});
  }
  return proof;
}

bool Translation::state_facet(const polytope::Invariant& invariant, std::size_t cell, std::size_t facet) {
  const ConstraintId id = constraints_[cell][facet];
  const auto before = before_.find(id);
  if (before == before_.end()) return true;
  const polytope::Invariant::Part& part = invariant.parts()[cell];
  const Rational bound = store_.constraint(id).bound;
  proof::ByInduction reason;
  for (std::size_t k = 0; k < part.into.size(); ++k) {
    if (!invariant.is_live(part.into[k])) continue;
    const polytope::Basis& basis = part.facets[facet].bases[k];
    const TransitionId transition = sources_[part.into[k]].transition;
    proof::LinearProof proof = proof_of(part.into[k], basis, facet < part.fixed ? scales_[facet / 2] : 1);
    // Only a copy has no padding, and the sides matter most, so these are not left to the final pass.
    if ((facet < part.fixed || polytope::is_copy(basis)) &&
        !store_.context(transition)
             .proves_at_most(store_.transition(transition).after({store_.constraint(id).form, 0}), bound,
                             proof))
      return false;
    if (!proof.empty()) reason.transitions[transition] = std::move(proof);
    store_.budget().spend(10'000.0 * basis.size);
  }
  store_.set_bound(id, before->second);
  store_.improve(id, bound, std::move(reason));
  return true;
}

void Translation::state_refutations(const polytope::Invariant& invariant) {
  for (std::size_t id = 0; id < sources_.size(); ++id) {
    const polytope::Transfer& transfer = system_.transfers[id];
    const TransitionId transition = sources_[id].transition;
    if (transfer.from && !invariant.parts()[*transfer.from].is_reached) continue;
    std::optional<proof::LinearProof> proof;
    if (const std::optional<polytope::Basis>& ray = invariant.contradiction(id)) {
      proof = proof_of(id, *ray, 1);
    } else if (invariant.is_live(id) && system_.cells[transfer.to].is_failure()) {
      const std::vector<cfg::Guard>& guards = store_.transition(transition).guards;
      const proof::Hypothesis guard{proof::Hypothesis::Kind::Guard,
                                    static_cast<std::uint32_t>(guards.size() - 1)};
      proof = combined(margin_factors_.at(id), {{guard, 1}},
                       proof_of(id, invariant.parts()[transfer.to].facets[0].bases[0], 1));
    }
    if (proof && store_.context(transition).is_refuted_by(*proof)) {
      store_.set_refutation(transition, std::move(proof));
    } else if (proof && !system_.cells[transfer.to].is_failure()) {
      // The ranges alone may leave nothing, which a linear proof cannot say without a guard.
      store_.set_refutation(transition, Prover(store_, transition).refutation());
      is_whole_ = is_whole_ && !store_.is_live(transition);
    }
  }
}

bool Translation::state(const polytope::Invariant& invariant) {
  // A range as wide as the doubles themselves overflows them, and no rational can hold the result.
  const double widest = scales_.empty() ? 1 : std::max(std::ranges::max(scales_), 1.0);
  for (const polytope::Invariant::Part& part : invariant.parts()) {
    const auto is_finite = [&](double bound) { return std::isfinite(bound * widest); };
    if (part.is_reached && !std::ranges::all_of(part.polytope.bounds, is_finite)) return false;
  }
  for (std::size_t cell = 0; cell < locations_.size(); ++cell) {
    std::vector<ConstraintId>& ids = constraints_.emplace_back();
    if (!invariant.parts()[cell].is_reached) store_.set_reached(locations_[cell], false);
    for (std::size_t facet = 0;
         invariant.parts()[cell].is_reached && facet < invariant.parts()[cell].facets.size(); ++facet)
      ids.push_back(declare_facet(invariant, cell, facet));
  }
  state_refutations(invariant);
  for (std::size_t cell = 0; cell < locations_.size() && is_whole_; ++cell) {
    for (std::size_t facet = 0; facet < constraints_[cell].size() && is_whole_; ++facet)
      is_whole_ = state_facet(invariant, cell, facet);
  }
  return is_whole_;
}

}  // namespace ellcone::engine
