#include "engine/linear/equalities.hpp"

#include "numeric/echelon.hpp"

namespace ellcone::engine {
namespace {

/// States are vectors with a one at this index, so that an affine hull is a span.
constexpr Index one = cfg::first_local - 1;
constexpr std::size_t most_bits = 2000;

SparseVector homogeneous(const LinearForm& form) {
  return form.terms + SparseVector::unit(one, form.constant);
}

/// Adds the images of a span. `known` holds the indices that the span speaks of; any other has any value,
/// unless the transition's ranges fix it.
bool add_images(const certify::TransitionContext& context, const std::vector<SparseVector>& span,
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
  bool grew = false;
  const auto add = [&](const SparseVector& image) {
    grew = target.insert(image) || grew;
    // Numbers that have grown this long are of no use in an equality.
    for (const Entry& entry : image) {
      if (bit_size(entry.value) > most_bits) grew = target.insert(SparseVector::unit(entry.index)) || grew;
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
  return grew;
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
  for (const Var var : known) {
    const Range range = context.range(var);
    if (range.bounded() && range.low == range.high)
      equalities.insert(homogeneous({SparseVector::unit(var), -*range.low}));
  }
  add_images(context, equalities.null_space(columns_of(known)), known, variables, target);
}

}  // namespace

std::map<LocationId, std::vector<SparseVector>> constant_forms(const Store& store, const Region& region,
                                                               const std::set<Var>& variables) {
  std::map<LocationId, Echelon> spans;
  std::set<LocationId> worklist;
  for (const TransitionId id : region.entering) {
    if (!store.is_live(id)) continue;
    enter(store, id, variables, spans[store.transition(id).to]);
    worklist.insert(store.transition(id).to);
  }
  while (!worklist.empty()) {
    if (store.budget().exhausted()) return {};
    const LocationId source = worklist.extract(worklist.begin()).value();
    std::vector<SparseVector> span;
    for (const auto& [pivot, row] : spans[source].rows()) span.push_back(row);
    for (const TransitionId id : store.transitions_from(source)) {
      const LocationId target = store.transition(id).to;
      if (!region.contains(target) || !store.is_live(id) || spans[target].rows().size() > variables.size())
        continue;
      store.budget().spend(1000.0 * static_cast<double>(variables.size() * (span.size() + 1)));
      if (add_images(store.context(id), span, variables, variables, spans[target])) worklist.insert(target);
    }
  }
  std::map<LocationId, std::vector<SparseVector>> forms;
  for (const auto& [location, span] : spans) {
    Echelon basis;
    for (const SparseVector& equality : span.null_space(columns_of(variables))) basis.insert(equality);
    for (auto [pivot, form] : basis.rows()) {
      form.add(one, -form[one]);
      if (form.size() > 1) forms[location].push_back(std::move(form));
    }
  }
  return forms;
}

std::vector<LinearForm> equalities_at(const Store& store, LocationId location) {
  std::vector<LinearForm> equalities;
  const auto& constraints = store.constraints_at(location);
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

}  // namespace ellcone::engine
