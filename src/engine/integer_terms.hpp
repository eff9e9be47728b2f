// How the engine encloses the terms of machine integers. Unlike a curve, such a term does not gain from each
// narrowing of its argument: a shift is affine but for a remainder below one, wherever its argument lies, and
// a wrap is affine or not at all. So their ranges are never rounded, and seldom searched for.
#pragma once

#include "engine/linear/prover.hpp"
#include "engine/workspace.hpp"

namespace ellcone::engine {

/// One of cfg/integer_terms.hpp, or a remainder by a constant.
bool is_stepwise(const cfg::Local& term);

/// A wrap, or a remainder by a constant other than zero. It is affine on each of its periods.
bool is_periodic(const cfg::Local& term);
Rational period_length(const cfg::Local& term);
/// The numbers of the periods that a range of its argument meets. Period 0 is where it equals its argument.
Range periods_of(const cfg::Local& term, const Range& argument);
/// The integers of one period.
Range period(const cfg::Local& term, const Rational& number);

/// An enclosure of a stepwise local over its arguments' ranges, with no proofs yet.
proof::Enclosure stepwise_enclosure(const cfg::Transition& transition, std::uint32_t local,
                                    std::vector<Range> arguments);

/// The ranges of a local's arguments, from the enclosures before it that the context has admitted.
std::vector<ProvedRange> prove_arguments(const Store& store, const certify::TransitionContext& context,
                                         std::uint32_t local);

/// For a transition whose source has been analysed, and whose earlier terms have been enclosed.
void enclose_stepwise(Workspace& workspace, TransitionId id, std::uint32_t local);

}  // namespace ellcone::engine
