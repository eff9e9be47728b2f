// Tells the engine's steps in plain sentences.
#include <fmt/format.h>

#include <algorithm>

#include "engine/cones/claims.hpp"
#include "query/cone_report.hpp"
#include "query/results.hpp"

namespace ellcone::query {
namespace {

using TraceKind = TraceStep::Kind;

constexpr std::size_t most_steps = 400;

std::string subject(const std::vector<Var>& variables, const Names& names, const Reasons& reasons) {
  if (const auto array = names.array(variables)) return reasons.in_prose(*array);
  std::vector<std::string> listed;
  listed.reserve(variables.size());
  for (const Var var : variables) listed.push_back(reasons.in_prose(names(var)));
  if (listed.size() > 4) return fmt::format("{} and {} more", listed.front(), listed.size() - 1);
  return fmt::format("{}", fmt::join(listed, ", "));
}

bool grows(const domain::Cone& cone, Var counter) {
  const auto axis = std::ranges::find(cone.axes, counter, &domain::Axis::counter);
  return axis != cone.axes.end() && (axis->slope != 0 || !axis->drift.empty());
}

std::string sentence(const engine::TraceEvent& event, const Names& names, Var own_counter,
                     const Reasons& reasons) {
  const std::string what = subject(event.variables, names, reasons);
  const std::string counter = reasons.in_prose(names(own_counter));
  switch (event.kind) {
    case TraceKind::Base:
      return fmt::format("The base holds every value of {} as the loop starts.", what);
    case TraceKind::CounterAdded:
      return fmt::format("The counter {} is added. So far the cone has only its first value.", counter);
    case TraceKind::Image:
      return fmt::format(
          "One more iteration of the loop takes {} into this image, which the cone does not hold.", what);
    case TraceKind::Helper:
      return "The helper cone has the old base, and leans and opens just enough to pass through the image.";
    case TraceKind::Widened:
      if (grows(event.cone.value(), own_counter))
        return "The widened cone holds the old cone, the helper and the image.";
      return "No slope is needed: the base is enlarged to the radius at which an iteration shrinks it as "
             "much as it adds.";
    case TraceKind::Stable:
      if (grows(event.cone.value(), own_counter)) {
        return fmt::format("An iteration now takes the cone into itself, so it holds for every value of {}.",
                           counter);
      }
      return fmt::format(
          "An iteration takes this base into itself, so it holds {} however long the loop runs.", what);
    case TraceKind::CounterRemoved:
      return fmt::format("The loop ends and {} is removed: this covers the cone at each value it can end on.",
                         counter);
    case TraceKind::LyapunovShape:
      return fmt::format(
          "A semidefinite program finds a shape Q for {} such that Q - A'QA is semidefinite "
          "for each matrix A of the loop.",
          what);
    case TraceKind::IteratedShape:
      return fmt::format(
          "The loop only shifts {}. A semidefinite program finds the ellipsoid of least volume "
          "round its first iterates, and the cone takes that shape.",
          what);
    case TraceKind::GaveUp:
      break;
  }
  return fmt::format("No cone was found for {}.", what);
}

bool was_accepted(const Analysis& analysis, const engine::TraceEvent& event) {
  proof::ConeClaim claim{.variables = event.variables};
  engine::state_cone(event.cone.value(), claim);
  return std::ranges::any_of(analysis.certified.cones_at(event.head), [&](proof::ConeId id) {
    const proof::ConeClaim& cone = analysis.certified.proof().cones[id];
    return cone.variables == claim.variables && cone.centre == claim.centre && cone.radius == claim.radius &&
           cone.shape->matrix == *event.cone->shape;
  });
}

}  // namespace

std::vector<TraceStep> describe_trace(const Analysis& analysis) {
  const std::map<cfg::LocationId, std::size_t> loops = loops_by_location(analysis.graph);
  std::map<std::size_t, std::size_t> packs;
  std::set<std::pair<cfg::LocationId, Var>> in_wider_pack;  // whose story would only be told again
  for (const engine::TraceEvent& event : analysis.findings.trace) {
    if (event.variables.size() < 2 || event.kind != TraceKind::Stable) continue;
    for (const Var var : event.variables) in_wider_pack.insert({event.head, var});
  }
  std::vector<TraceStep> steps;
  for (const engine::TraceEvent& event : analysis.findings.trace) {
    if (!loops.contains(event.head) || (steps.size() >= most_steps && !packs.contains(event.pack))) continue;
    const Names names(analysis, analysis.graph.loops[loops.at(event.head)], event.head);
    const Var first = event.variables.front();
    if (event.variables.size() == 1 &&
        (names.stands_for_counter(first) || in_wider_pack.contains({event.head, first})))
      continue;
    const Var counter = analysis.graph.locations[event.head].counters.back().var;
    std::vector<Var> mentioned = event.variables;
    mentioned.push_back(counter);
    for (std::size_t k = 0; event.cone && k < event.cone->axes.size(); ++k)
      mentioned.push_back(event.cone->axes[k].counter);
    if (!names.has_all(mentioned)) continue;
    TraceStep& step = steps.emplace_back(TraceStep{event.kind, loops.at(event.head),
                                                   packs.try_emplace(event.pack, packs.size()).first->second,
                                                   sentence(event, names, counter, analysis.reasons)});
    if (event.kind == TraceKind::GaveUp) {
      if (const auto why = analysis.reasons.why_unbounded(event.head, first))
        step.sentence += " The likely cause: " + why->reason + ".";
    }
    if (event.cone) step.cone = describe_cone(event.variables, *event.cone, names);
    if (event.kind == TraceKind::Image && event.gain) {
      step.certified =
          "No transition stretches this shape by more than a factor of " + to_text(*event.gain) + ".";
    }
    if (event.kind == TraceKind::Stable && was_accepted(analysis, event)) {
      step.certified = "Every transition into the loop's head ends inside this cone.";
    }
  }
  // A shape names no counter, so it can outlast a story whose cones have one that is out of scope.
  std::map<std::size_t, std::size_t> lengths;
  for (const TraceStep& step : steps) ++lengths[step.pack];
  std::erase_if(steps, [&](const TraceStep& step) {
    const bool is_shape = step.kind == TraceKind::LyapunovShape || step.kind == TraceKind::IteratedShape;
    return is_shape && lengths[step.pack] == 1;
  });
  return steps;
}

}  // namespace ellcone::query
