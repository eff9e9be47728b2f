// The ranges of the locals that round to an integer, wrap, or work on bits.
#pragma once

#include "cfg/graph.hpp"

namespace ellcone::check {

/// Of a local of one of the kinds from Floor on.
Range integer_term_value(const cfg::Local& local, const std::vector<Range>& arguments);
/// Of such a local or of a Modulo, less its first argument.
Range integer_term_shift(const cfg::Local& local, const std::vector<Range>& arguments);

}  // namespace ellcone::check
