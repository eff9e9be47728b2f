#include "query/names.hpp"

#include <algorithm>

#include "cfg/format.hpp"

namespace ellcone::query {

Names::Names(const cfg::Graph& graph, const certify::Certified& certified, cfg::LocationId location)
    : graph_(graph), proof_(certified.proof()) {
  const std::vector<cfg::Counter>& counters = graph.locations[location].counters;
  for (std::size_t depth = 0; depth < counters.size(); ++depth) {
    const Var counter = counters[depth].var;
    if (!graph.variables[counter].ghost) continue;
    counters_[counter] = depth == 0 ? "#turns" : "#turns" + std::to_string(depth + 1);
    for (const proof::ConeId id : certified.cones_at(location)) {
      const proof::Cone& cone = proof_.cones[id];
      const Var var = cone.variables.front();
      if (cone.variables.size() == 1 && var < graph.variables.size() && !graph.variables[var].ghost &&
          cone.radius == LinearForm{} && cone.centre.front() == LinearForm::variable(counter)) {
        counters_[counter] = graph.variables[var].name;
        aliases_.insert(var);
        break;
      }
    }
  }
}

std::string Names::operator()(Var var) const {
  if (var >= graph_.variables.size()) return "(" + bare(var) + ")";
  const auto found = counters_.find(var);
  return found != counters_.end() ? found->second : graph_.variables[var].name;
}

std::string Names::bare(Var var) const {
  return var < graph_.variables.size() ? (*this)(var) : proof_.ghosts.at(var - graph_.variables.size()).name;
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
