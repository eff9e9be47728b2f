#include "engine/linear/equalities.hpp"

#include <algorithm>

#include "engine/fixpoint/worklist.hpp"
#include "engine/tuning.hpp"
#include "numeric/echelon.hpp"

namespace ellcone::engine {
namespace {

/// States are vectors with a one at this index, so that an affine hull is a span.
constexpr Index one = cfg::first_local - 1;

SparseVector homogeneous(const LinearForm& form) {
  return form.terms + SparseVector::unit(one, form.constant);
}

/// Adds the images of a span. `known` holds the indices that the span speaks of; any other has any value,
/// unless the transition's ranges fix it.
void add_images(const certify::TransitionContext& context, const std::vector<SparseVector>& span,
                const std::set<Var>& known, const std::set<Var>& variables, Echelon& target) {
  std::map<Index, SparseVector> columns{{one, SparseVector::unit(one)}};
  for (const Var var : variables) {
    for (const auto& [source, coefficient] :
         homogeneous(context.transition().after(LinearForm::variable(var)))) {
      const Range range = source == one || known.contains(source) ? Range{} : context.range(source);
      if (range.bounded() && range.low == range.high) {
        columns[one].add(var, coefficient * range.low.value());
      } else {
        columns[source].add(var, coefficient);
      }
    }
  }

  const auto add = [&](const SparseVector& image) {
    target.insert(image);
    // Numbers that have grown this long are of no use in an equality.
    for (const Entry& entry : image) {
      if (bit_size(entry.value) > tuning::most_equality_bits) target.insert(SparseVector::unit(entry.index));
    }
  };
  for (const auto& [source, column] : columns) {
    if (source != one && !known.contains(source)) add(column);
  }
  for (const SparseVector& state : span) {
    SparseVector image;
    for (const auto& [source, value] : state) {
      if (const auto found = columns.find(source); found != columns.end())
        image.add_scaled(found->second, value);
    }
    add(image);
  }
}

std::vector<Index> columns_of(const std::set<Var>& variables) {
  std::vector<Index> columns(variables.begin(), variables.end());
  columns.push_back(one);
  return columns;
}

void enter(const Store& store, TransitionId id, const std::set<Var>& variables, Echelon& target) {
  const certify::TransitionContext& context = store.context(id);
  Echelon equalities;
  std::set<Var> known;
  for (const LinearForm& equality : equalities_at(store, context.transition().from)) {
    equalities.insert(homogeneous(equality));
    for (const Entry& term : equality.terms) known.insert(term.index);
  }
  for (const LinearForm& equality : guard_equalities(store, id)) {
    equalities.insert(homogeneous(equality));
    for (const Entry& term : equality.terms) known.insert(term.index);
  }
  for (const Var var : known) {
    const Range range = context.range(var);
    if (range.bounded() && range.low == range.high)
      equalities.insert(homogeneous({SparseVector::unit(var), -*range.low}));
  }
  add_images(context, equalities.null_space(columns_of(known)), known, variables, target);
}

/// The states of a span at which the form is zero.
void intersect(std::vector<SparseVector>& span, const SparseVector& form) {
  const auto off =
      std::ranges::find_if(span, [&](const SparseVector& state) { return dot(state, form) != 0; });
  if (off == span.end()) return;
  const SparseVector pivot = Rational(1 / dot(*off, form)) * *off;
  span.erase(off);
  for (SparseVector& state : span) state.add_scaled(pivot, -dot(state, form));
}

/// Whether a constraint at the source says the opposite of a guard, as for the broken premises of a lift.
bool is_plainly_dead(const Store& store, TransitionId id) {
  const auto& constraints = store.at(store.transition(id).from).constraints;
  return std::ranges::any_of(store.transition(id).guards, [&](const cfg::Guard& guard) {
    const auto found = constraints.find(Rational(-1) * guard.form.terms);
    if (found == constraints.end() || !store.in_force(found->second)) return false;
    const Rational least = guard.form.constant - store.constraint(found->second).bound;
    return least > 0 || (least == 0 && guard.strict);
  });
}

/// Each abstract value is an affine hull. Its dimension can rise only so often, so it needs no widening.
class AffineDomain : public Domain {
 public:
  AffineDomain(const Store& store, const Region& region, const std::set<Var>& variables)
      : store_(store), region_(region), variables_(variables) {}

  const std::map<LocationId, Echelon>& spans() const { return spans_; }

  Outcome join(LocationId location, Transitions changed) override {
    Echelon& target = spans_[location];
    const std::size_t rank = target.rows().size();
    for (const TransitionId id : changed) {
      if (store_.budget().exhausted()) return Outcome::Failed;
      if (target.rows().size() <= variables_.size()) apply(id, target);
    }
    return target.rows().size() > rank ? Outcome::Changed : Outcome::Stable;
  }
  Outcome widen(LocationId head, Transitions changed) override { return join(head, changed); }

 private:
  void apply(TransitionId id, Echelon& target) {
    const LocationId source = store_.transition(id).from;
    if (!region_.contains(source)) return enter(store_, id, variables_, target);
    std::vector<SparseVector> span;
    for (const auto& [pivot, row] : spans_[source].rows()) span.push_back(row);
    const auto is_related = [&](const Entry& term) { return variables_.contains(term.index); };
    for (const LinearForm& equality : guard_equalities(store_, id)) {
      if (std::ranges::all_of(equality.terms, is_related)) intersect(span, homogeneous(equality));
    }
    // A span with no weight on `one` holds directions, but no state.
    if (std::ranges::all_of(span, [](const SparseVector& state) { return state[one] == 0; })) return;
    store_.budget().spend(1000.0 * static_cast<double>(variables_.size() * (span.size() + 1)));
    add_images(store_.context(id), span, variables_, variables_, target);
  }

  const Store& store_;
  const Region& region_;
  const std::set<Var>& variables_;
  std::map<LocationId, Echelon> spans_;
};

}  // namespace

std::map<LocationId, std::vector<SparseVector>> constant_forms(const Store& store, const Region& region,
                                                               const std::set<Var>& variables) {
  std::vector<TransitionId> live = region.transitions();
  std::erase_if(live, [&](TransitionId id) { return !store.is_live(id) || is_plainly_dead(store, id); });
  AffineDomain domain(store, region, variables);
  if (!iterate({store.graph(), region.locations, live}, domain)) return {};
  std::map<LocationId, std::vector<SparseVector>> forms;
  for (const auto& [location, span] : domain.spans()) {
    Echelon basis;
    for (const SparseVector& equality : span.null_space(columns_of(variables))) basis.insert(equality);
    for (auto [pivot, form] : basis.rows()) {
      form.add(one, -form[one]);
      if (form.size() > 1) forms[location].push_back(std::move(form));
    }
  }
  return forms;
}

std::vector<LinearForm> guard_equalities(const Store& store, TransitionId id) {
  const std::vector<cfg::Guard>& guards = store.transition(id).guards;
  std::vector<LinearForm> equalities;
  for (const cfg::Guard& guard : guards) {
    const SparseVector& terms = guard.form.terms;
    if (terms.empty() || terms.front().value < 0 || cfg::is_local(terms.back().index)) continue;
    if (std::ranges::count(guards, -guard.form, &cfg::Guard::form) > 0) equalities.push_back(guard.form);
  }
  return equalities;
}

std::vector<LinearForm> equalities_at(const Store& store, LocationId location) {
  std::vector<LinearForm> equalities;
  const auto& constraints = store.at(location).constraints;
  for (const auto& [form, id] : constraints) {
    if (!store.in_force(id) || form.size() < 2 || form.front().value < 0) continue;
    const auto opposite = constraints.find(Rational(-1) * form);
    if (opposite != constraints.end() && store.in_force(opposite->second) &&
        store.constraint(opposite->second).bound == -store.constraint(id).bound) {
      equalities.push_back({form, -store.constraint(id).bound});
    }
  }
  return equalities;
}

SparseVector in_ghosts(const Store& store, LocationId location, const SparseVector& form) {
  if (store.proof().ghosts.empty()) return form;
  Echelon ties;  // ghosts have the highest numbers, so the pivots are the program's variables
  for (const LinearForm& equality : equalities_at(store, location)) {
    if (equality.terms.back().index >= store.graph().variables.size()) ties.insert(equality.terms);
  }
  return ties.reduce(form);
}

}  // namespace ellcone::engine
