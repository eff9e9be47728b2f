// What is known of a rounding error beyond its size. Rounding to nearest is monotone, and it leaves a number
// of the format as it is. So it never crosses one, and it at most doubles the distance from one. That holds
// for each operation, whether it rounds to the format, to a wider one, to both in turn or not at all.
#pragma once

#include "proof/proof.hpp"

namespace ellcone::certify {

// These three take an Error local and the ranges of its arguments.

Range error_range(const cfg::Local& error, const std::vector<Range>& arguments);
/// Holds the error plus its summands, which is the computed sum.
Range computed_range(const cfg::Local& error, const std::vector<Range>& arguments);
/// Holds the error plus its increments, which is how far the computed sum is from the number that it adds to.
Range step_range(const cfg::Local& error, const std::vector<Range>& arguments);

/// Whether the enclosure's `computed` and `step` follow from its arguments. The local may be of any kind.
bool checks_order(const cfg::Local& local, const proof::Enclosure& enclosure);

}  // namespace ellcone::certify
