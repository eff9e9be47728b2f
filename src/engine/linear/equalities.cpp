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
/// unless the step's ranges fix it.
bool add_images(const certify::StepContext& context, const std::vector<SparseVector>& span,
                const std::set<Var>& known, const std::set<Var>& variables, Echelon& target) {
  std::map<Index, SparseVector> columns{{one, SparseVector::unit(one)}};
  for (const Var var : variables) {
    for (const auto& [source, coefficient] : homogeneous(context.step().after(LinearForm::variable(var)))) {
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

void enter(const Knowledge& knowledge, StepId id, const std::set<Var>& variables, Echelon& target) {
  const certify::StepContext& context = knowledge.context(id);
  Echelon equalities;
  std::set<Var> known;
  for (const LinearForm& equality : equalities_at(knowledge, context.step().from)) {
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

std::map<LocationId, std::vector<SparseVector>> constant_forms(const Knowledge& knowledge,
                                                               const Region& region,
                                                               const std::set<Var>& variables) {
  std::map<LocationId, Echelon> spans;
  std::set<LocationId> worklist;
  for (const StepId id : region.entering) {
    if (!knowledge.is_live(id)) continue;
    enter(knowledge, id, variables, spans[knowledge.step(id).to]);
    worklist.insert(knowledge.step(id).to);
  }
  while (!worklist.empty()) {
    if (knowledge.budget().exhausted()) return {};
    const LocationId source = worklist.extract(worklist.begin()).value();
    std::vector<SparseVector> span;
    for (const auto& [pivot, row] : spans[source].rows()) span.push_back(row);
    for (const StepId id : knowledge.steps_from(source)) {
      const LocationId target = knowledge.step(id).to;
      if (!region.contains(target) || !knowledge.is_live(id) ||
          spans[target].rows().size() > variables.size())
        continue;
      knowledge.budget().spend(1000.0 * static_cast<double>(variables.size() * (span.size() + 1)));
      if (add_images(knowledge.context(id), span, variables, variables, spans[target]))
        worklist.insert(target);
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

std::vector<LinearForm> equalities_at(const Knowledge& knowledge, LocationId location) {
  std::vector<LinearForm> equalities;
  const auto& facts = knowledge.facts_at(location);
  for (const auto& [form, id] : facts) {
    if (!knowledge.in_force(id) || form.size() < 2 || form.front().value < 0) continue;
    const auto opposite = facts.find(Rational(-1) * form);
    if (opposite != facts.end() && knowledge.in_force(opposite->second) &&
        knowledge.fact(opposite->second).bound == -knowledge.fact(id).bound) {
      equalities.push_back({form, -knowledge.fact(id).bound});
    }
  }
  return equalities;
}

}  // namespace ellcone::engine
