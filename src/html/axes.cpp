#include "html/axes.hpp"

#include <set>

namespace ellcone::html {
namespace {

/// The names in assertions that are narrow enough to be drawn in a plane.
std::vector<std::string> asserted_names(const FileReport& file, std::size_t loop) {
  std::vector<std::string> names;
  for (const CheckReport& check : file.checks) {
    for (const Boundary& boundary : check.boundaries) {
      constexpr std::size_t two_variables_and_a_counter = 3;
      if (boundary.loop != loop || boundary.linear.terms.size() > two_variables_and_a_counter) continue;
      for (const auto& [name, coefficient] : boundary.linear.terms) names.push_back(name);
    }
  }
  return names;
}

}  // namespace

Axes::Axes(const FileReport& file, std::size_t loop) {
  const LoopReport& report = file.loops.at(loop);
  add(report.counter);
  std::vector<std::string> variables;
  for (const VariableBound& bound : report.bounds) variables.push_back(bound.name);
  for (const ConeReport& cone : report.cones) {
    for (const ConeCounter& counter : cone.counters) add(counter.name);
    variables.insert(variables.end(), cone.variables.begin(), cone.variables.end());
  }
  counters_ = names_.size();

  std::set<std::string> chosen;
  for (const std::vector<std::string>& candidates : {asserted_names(file, loop), variables}) {
    for (const std::string& name : candidates) {
      if (chosen.size() < most_drawn_variables && !find(name)) chosen.insert(name);
    }
  }
  std::set<std::string> left_out;
  for (const std::string& name : variables) {
    if (chosen.contains(name)) add(name);
    if (!find(name)) left_out.insert(name);
  }
  left_out_ = left_out.size();
}

std::optional<std::size_t> Axes::find(const std::string& name) const {
  const auto place = places_.find(name);
  return place == places_.end() ? std::nullopt : std::optional(place->second);
}

void Axes::add(const std::string& name) {
  if (places_.emplace(name, names_.size()).second) names_.push_back(name);
}

}  // namespace ellcone::html
