// The meaning of the locals that machine integers need: their exact values, and their ranges by interval
// arithmetic. The graph's builder folds constants and spares checks with these, and the certifier encloses
// the locals with them.
#pragma once

#include <optional>

#include "cfg/graph.hpp"

namespace ellcone::cfg {

/// No power of two is computed beyond this exponent.
constexpr unsigned largest_shift = 4096;

/// Whether it is one of the kinds from Floor on.
constexpr bool is_integer_term(Local::Kind kind) {
  return kind >= Local::Kind::Floor;
}

/// Floor, Trunc or Round.
constexpr bool rounds_to_integer(Local::Kind kind) {
  return Local::Kind::Floor <= kind && kind <= Local::Kind::Round;
}

/// How many integers a Wrap's range holds.
Rational modulus_of(const Local& wrap);
/// A number of which an integer term's arguments are whole multiples, or zero if none is known.
Rational step_of(const Local& term);
/// With its ends moved in to whole multiples of the step. It stays as it is if it holds none.
Range multiples_in(const Range& range, const Rational& step);

/// For each integer in the range, a Wrap subtracts its modulus a number of times that lies in the result.
Range wrap_counts(const Local& wrap, const Range& argument);
/// Holds an integer term's value whenever its arguments lie in these ranges.
Range integer_range(const Local& term, const std::vector<Range>& arguments);
/// The value of an integer term whose arguments are constants, unless it is too long to compute.
std::optional<Rational> integer_value(const Local& term);

}  // namespace ellcone::cfg
