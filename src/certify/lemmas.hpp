// The two rules that carry constraints between the main proof and its lemmas. proof.hpp says why they hold.
#pragma once

#include "certify/certifier.hpp"

namespace ellcone::certify {

/// Nothing if the lemma has a bad recipe, lemmas of its own, or a proof for another graph.
std::optional<refinement::RefinedGraph> graph_of(const cfg::Graph& graph, const proof::Lemma& lemma);

/// Whether the constraint is Inherited or ByCases.
bool is_link(const proof::Constraint& constraint);

/// Adds each such constraint that does not follow to `refusals`. `graphs` has one for each lemma.
void check_links(const proof::Proof& proof, const std::vector<refinement::RefinedGraph>& graphs,
                 Refusals& refusals);

}  // namespace ellcone::certify
