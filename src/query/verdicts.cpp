// Verdicts, and what can be said of those that are unknown.
#include <algorithm>
#include <cmath>

#include "query/names.hpp"
#include "query/results.hpp"

namespace ellcone::query {
namespace {

constexpr std::size_t most_boundaries = 4;
constexpr std::size_t most_rows = 64;

Boundary::Form drawn(const LinearForm& form, const Names& names, double scale) {
  Boundary::Form result{{}, scale * to_double(form.constant)};
  for (const auto& [var, value] : form.terms) result.terms.emplace_back(names(var), scale * to_double(value));
  return result;
}

/// For a failure that one guard on the state at a head describes, with at most a norm in it.
std::optional<Boundary> boundary_of(const Analysis& analysis, const cfg::Transition& transition,
                                    std::size_t loop) {
  const bool has_norm =
      transition.locals.size() == 1 && transition.locals.front().kind == cfg::Local::Kind::Norm;
  if (transition.guards.empty() || (!transition.locals.empty() && !has_norm)) return std::nullopt;
  const Names names(analysis.graph, analysis.certified, analysis.graph.loops[loop], transition.from);
  LinearForm excess = -transition.guards.back().form;
  Boundary boundary{.loop = loop, .weight = to_double(excess.terms[cfg::first_local])};
  excess.terms.add(cfg::first_local, -excess.terms[cfg::first_local]);
  if (!names.has_all(excess.terms)) return std::nullopt;
  boundary.linear = drawn(excess, names, 1);
  if (!has_norm) return boundary;
  const cfg::Local& norm = transition.locals.front();
  if (norm.arguments.size() > most_rows ||
      !std::ranges::all_of(norm.arguments, [&](const LinearForm& row) { return names.has_all(row.terms); }))
    return std::nullopt;
  for (std::size_t i = 0; i < norm.arguments.size(); ++i) {
    boundary.rows.push_back(drawn(norm.arguments[i], names, std::sqrt(to_double(norm.weights[i]))));
  }
  return boundary;
}

}  // namespace

std::vector<CheckReport> describe_checks(const Analysis& analysis) {
  const cfg::Graph& graph = analysis.graph;
  std::vector<CheckReport> reports;
  std::map<cfg::LocationId, std::size_t> by_failure;
  for (std::size_t id = 0; id < graph.checks.size(); ++id) {
    const syntax::Check& check = analysis.program.checks[id];
    CheckReport& report =
        reports.emplace_back(CheckReport{check.kind, check.position, check.end, check.text});
    if (!analysis.certified.reaches(graph.checks[id].failed)) {
      report.verdict =
          analysis.certified.reaches(graph.checks[id].reached) ? Verdict::Proved : Verdict::Unreachable;
    }
    by_failure[graph.checks[id].failed] = id;
  }
  const std::map<cfg::LocationId, std::size_t> loops = loops_by_location(graph);
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    const cfg::Transition& transition = graph.transitions[id];
    if (!by_failure.contains(transition.to) || !analysis.certified.reaches(transition.from)) continue;
    CheckReport& report = reports[by_failure[transition.to]];
    if (report.verdict == Verdict::Unknown && report.reason.empty() &&
        !analysis.certified.proof().transitions[id].refutation) {
      Explanation why = analysis.reasons.why_unrefuted(id);
      report.reason = std::move(why.reason);
      report.hint = std::move(why.hint);
    }
    if (report.kind != CheckKind::Assertion || report.boundaries.size() == most_boundaries ||
        !loops.contains(transition.from))
      continue;
    if (auto boundary = boundary_of(analysis, transition, loops.at(transition.from)))
      report.boundaries.push_back(std::move(*boundary));
  }
  return reports;
}

}  // namespace ellcone::query
