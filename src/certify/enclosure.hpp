// The rule for proof::Enclosure: the range of a non-affine term, less an affine part. It is interval
// arithmetic, with a curve bounded piece by piece from its chords and its second derivative.
#pragma once

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// Contains local - sum slopes[i] * arguments[i] whenever the arguments lie in their ranges. No slopes
/// stands for all zero.
Range enclose(const cfg::Local& local, const std::vector<Rational>& slopes,
              const std::vector<Range>& arguments);

/// `local` is the graph's own, and the context has admitted the enclosures before it.
bool checks_enclosure(const TransitionContext& context, const cfg::Local& local, std::uint32_t index,
                      const proof::Enclosure& enclosure);

}  // namespace ellcone::certify
