#include "query/names.hpp"

#include <algorithm>

#include "cfg/format.hpp"

namespace ellcone::query {

Names::Names(const cfg::Graph& graph, const certify::Certified& certified, const cfg::View& view,
             cfg::LocationId head)
    : graph_(graph) {
  for (const Var var : view.variables) names_[var] = graph.variables[var].name;
  name_ghosts(certified, head);
}

Names::Names(const Analysis& analysis, const cfg::View& view, cfg::LocationId head)
    : Names(analysis.graph, analysis.certified, view, head) {
  name_counters(analysis, head);
}

void Names::name_counters(const Analysis& analysis, cfg::LocationId head) {
  const certify::Certified& certified = analysis.certified;
  for (const cfg::Counter& each : graph_.locations[head].counters) {
    const Var counter = each.var;
    if (!graph_.variables[counter].auxiliary) continue;
    const std::size_t depth = analysis.nest.depth_of_counter(counter);
    names_[counter] = depth == 1 ? "#turns" : "#turns" + std::to_string(depth);
    for (const proof::ConeId id : certified.cones_at(head)) {
      const proof::ConeClaim& cone = certified.proof().cones[id];
      const Var var = cone.variables.front();
      if (cone.variables.size() == 1 && var < graph_.variables.size() && has(var) &&
          cone.radius == LinearForm{} && cone.centre.front() == LinearForm::variable(counter)) {
        names_[counter] = names_[var];
        stand_ins_.insert(var);
        aliases_[counter] = LinearForm::variable(var);
        break;
      }
    }
  }
}

void Names::name_ghosts(const certify::Certified& certified, cfg::LocationId head) {
  std::set<SparseVector> at_most_zero;
  for (const proof::ConstraintId id : certified.constraints_at(head)) {
    const proof::Constraint& constraint = certified.proof().constraints[id];
    if (constraint.form.size() > 1 && constraint.form.back().index >= graph_.variables.size() &&
        constraint.bound <= 0)
      at_most_zero.insert(constraint.form);
  }
  for (const SparseVector& form : at_most_zero) {
    const auto& [ghost, coefficient] = form.back();
    const SparseVector value = SparseVector::unit(ghost) - Rational(1 / coefficient) * form;
    if (has(ghost) || !has_all(value) || !at_most_zero.contains(Rational(-1) * form)) continue;
    names_[ghost] = format({value, 0});
    aliases_[ghost] = {value, 0};
  }
}

bool Names::has_all(const std::vector<Var>& variables) const {
  return std::ranges::all_of(variables, [&](Var var) { return has(var); });
}

bool Names::has_all(const SparseVector& form) const {
  return std::ranges::all_of(form, [&](const Entry& term) { return has(term.index); });
}

std::string Names::operator()(Var var) const {
  return var < graph_.variables.size() ? bare(var) : "(" + bare(var) + ")";
}

std::string Names::format(const LinearForm& form) const {
  return cfg::format_form(form, [&](Var var) { return (*this)(var); });
}

std::optional<std::string> Names::array(const std::vector<Var>& variables) const {
  const std::string first = (*this)(variables.front());
  if (!first.ends_with("[0]")) return std::nullopt;
  const std::string name = first.substr(0, first.size() - 3);
  const auto is_element = [&](Var var, std::size_t index) {
    return var < graph_.variables.size() &&
           graph_.variables[var].name == name + "[" + std::to_string(index) + "]";
  };
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (!is_element(variables[i], i)) return std::nullopt;
  }
  if (is_element(variables.back() + 1, variables.size())) return std::nullopt;
  return name;
}

}  // namespace ellcone::query
