// Ranges at loop heads and at the exit.
#include <algorithm>
#include <cmath>
#include <limits>

#include "query/results.hpp"

namespace ellcone::query {
namespace {

/// Writes one end of a range, rounded outward, as a double and where that may not do as a decimal.
/// Returns the tightest number that is written.
Limit write_end(const Limit& end, bool integer, Rounding outward, std::optional<double>& number,
                std::string& decimal) {
  if (!end) return std::nullopt;
  // Fifteen digits survive the trip through a double, so a bound of 0.1 can be printed as that.
  Rational rounded = round_decimal(*end, std::numeric_limits<double>::digits10, outward);
  const Rational whole = outward == Rounding::Down ? ceil_of(*end) : floor_of(*end);
  if (integer) {
    decimal = whole.get_str();
    if (is_integer(*end) && abs(*end) <= 0x1p53) rounded = *end;
  } else if (rounded != 0 && !std::isnormal(to_double(rounded))) {
    decimal = to_text(rounded);
  }
  if (const double value = to_double(rounded, outward); std::isfinite(value)) number = value;
  return integer ? whole : rounded;
}

std::vector<cfg::LocationId> reached(const Analysis& analysis, const cfg::View& view) {
  std::vector<cfg::LocationId> locations = view.locations;
  std::erase_if(locations, [&](cfg::LocationId id) { return !analysis.certified.reaches(id); });
  return locations;
}

std::vector<VariableBound> bounds_of(const Analysis& analysis, const cfg::View& view,
                                     const std::set<std::string>& unchanged, proof::ViewClaim& claim) {
  const std::vector<cfg::LocationId> locations = reached(analysis, view);
  std::vector<VariableBound> bounds;
  claim.reachable = !locations.empty();
  if (locations.empty()) return bounds;
  for (const Var var : view.variables) {
    VariableBound& bound = bounds.emplace_back(VariableBound{analysis.graph.variables[var].name});
    Range range = range_at(analysis.certified, locations.front(), var);
    for (const cfg::LocationId location : locations)
      range = hull(range, range_at(analysis.certified, location, var));
    bound.integer = analysis.graph.variables[var].integer && !analysis.graph.variables[var].whole_float;
    bound.unchanged = unchanged.contains(bound.name.substr(0, bound.name.find('[')));
    claim.bounds.push_back(write_range(range, bound));
  }
  return bounds;
}

/// A variable that has a growth formula needs no excuse.
void add_reasons(const Analysis& analysis, const cfg::View& view, std::vector<VariableBound>& bounds) {
  const std::vector<cfg::LocationId> locations = reached(analysis, view);
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    VariableBound& bound = bounds[k];
    if (!bound.low_formula.empty() || !bound.high_formula.empty()) continue;
    for (const cfg::LocationId location : locations) {
      std::optional<Explanation> why = analysis.reasons.why_unbounded(location, view.variables[k]);
      if (!why) continue;
      bound.reason = std::move(why->reason);
      bound.hint = std::move(why->hint);
      break;
    }
  }
}

}  // namespace

proof::BoundClaim write_range(const Range& range, VariableBound& bound) {
  return {bound.name, write_end(range.low, bound.integer, Rounding::Down, bound.low, bound.decimals.low),
          write_end(range.high, bound.integer, Rounding::Up, bound.high, bound.decimals.high)};
}

Range range_at(const certify::Certified& certified, cfg::LocationId location, Var var) {
  const auto found = certified.box(location).find(var);
  return found == certified.box(location).end() ? Range{} : found->second;
}

LoopReport describe_loop(const Analysis& analysis, syntax::LoopId id, proof::ViewClaim& claim) {
  const cfg::View& view = analysis.graph.loops[id];
  const std::vector<cfg::LocationId> locations = reached(analysis, view);
  const auto is_sample = [&](cfg::LocationId location) {
    return analysis.graph.locations[location].kind == cfg::Location::Kind::Sample;
  };
  LoopReport report{.position = analysis.program.loops[id].position,
                    .text = analysis.program.loops[id].text,
                    .reachable = !locations.empty(),
                    .unrolled = !locations.empty() && std::ranges::all_of(locations, is_sample),
                    .bounds = bounds_of(analysis, view, analysis.nest.unchanged_by(id), claim)};
  // Each copy of a loop has an invariant of its own, and none of them holds for the others.
  if (locations.size() == 1 && !report.unrolled) {
    claim.invariants.push_back(add_invariant(analysis, view, locations.front(), report));
    claim.modes = add_modes(analysis, view, locations.front(), report);
  }
  add_reasons(analysis, view, report.bounds);
  return report;
}

ExitReport describe_exit(const Analysis& analysis, proof::ViewClaim& claim) {
  const cfg::View& view = analysis.graph.exit;
  ExitReport report{!reached(analysis, view).empty(),
                    bounds_of(analysis, view, analysis.nest.unchanged_at_exit(), claim)};
  add_reasons(analysis, view, report.bounds);
  return report;
}

std::map<cfg::LocationId, std::size_t> loops_by_location(const cfg::Graph& graph) {
  std::map<cfg::LocationId, std::size_t> loops;
  for (std::size_t id = 0; id < graph.loops.size(); ++id) {
    for (const cfg::LocationId location : graph.loops[id].locations) loops[location] = id;
  }
  return loops;
}

}  // namespace ellcone::query
