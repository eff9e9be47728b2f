// Reads a report off a certified proof.
#pragma once

#include "certify/certifier.hpp"
#include "engine/findings.hpp"
#include "proof/claims.hpp"
#include "query/loop_nest.hpp"
#include "query/reasons.hpp"

namespace ellcone::query {

struct Analysis {
  const syntax::Program& program;
  const cfg::Graph& graph;
  const certify::Certified& certified;
  const engine::Findings& findings;  ///< Only for the trace.
  Method method = Method::Refined;
  bool quote_names = false;
  mutable Reasons reasons{graph, certified, method, quote_names};
  LoopNest nest{program, graph};
};

/// These two also put what they report into `claim`, exactly, for the certificate.
LoopReport describe_loop(const Analysis& analysis, syntax::LoopId id, proof::ViewClaim& claim);
ExitReport describe_exit(const Analysis& analysis, proof::ViewClaim& claim);
std::vector<CheckReport> describe_checks(const Analysis& analysis);
std::vector<TraceStep> describe_trace(const Analysis& analysis);

/// For a loop with one head, whose bounds `report` already holds. Returns what it added, as a claim.
proof::InvariantClaim add_invariant(const Analysis& analysis, const cfg::View& view, cfg::LocationId head,
                                    LoopReport& report);
/// Likewise, what the lemmas show under a condition on flags or parameters.
std::vector<proof::ModeClaim> add_modes(const Analysis& analysis, const cfg::View& view, cfg::LocationId head,
                                        LoopReport& report);
/// Writes the range into `bound`, rounded outward, and returns the tightest numbers that are written.
proof::BoundClaim write_range(const Range& range, VariableBound& bound);
Range range_at(const certify::Certified& certified, cfg::LocationId location, Var var);
/// For each location of a loop's view, that loop.
std::map<cfg::LocationId, std::size_t> loops_by_location(const cfg::Graph& graph);

}  // namespace ellcone::query
