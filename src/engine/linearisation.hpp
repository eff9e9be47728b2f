// Picks the affine part of a non-affine term, for the linearisation of terms.hpp. A curve gets the slope of
// its chord, and a product the middles of its factors, which leave about the narrowest remainder.
#pragma once

#include "proof/proof.hpp"

namespace ellcone::engine {

/// An enclosure over the arguments' ranges, with no proofs yet. It has slopes only where they pay.
proof::Enclosure linearised(const cfg::Local& term, std::vector<Range> arguments);

/// With ends of at most `digits` digits. One beyond every floating format is dropped, and one that close to
/// zero is moved out, so that repeated powers cannot make numbers grow without limit.
Range rounded_out(const Range& range, int digits);
/// The same, with more digits for a range so narrow that `digits` would widen it, such as a constant's.
Range shortened(const Range& range, int digits);

}  // namespace ellcone::engine
