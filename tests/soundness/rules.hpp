// The grammar that random programs are drawn from.
#pragma once

#include <span>
#include <string_view>

namespace ellcone::soundness {

/// Each program draws a set of these, so that plain programs are common too.
enum Feature : unsigned {
  Plain = 0,
  Guards = 1U << 0U,
  Growth = 1U << 1U,
  NonAffine = 1U << 2U,
  Vectors = 1U << 3U,
  Integers = 1U << 4U,
  Floats = 1U << 5U,
  Nesting = 1U << 6U,
  Wild = 1U << 7U,     ///< What usually has no bound, or stops a run.
  Cases = 1U << 8U,    ///< A last loop that one convex invariant describes badly.
  Machine = 1U << 9U,  ///< Sized integers, bit operations, `bool`, `?:`, conversions and the other functions.
  Buffers = 1U << 10U,     ///< Indices that are computed at run time.
  Calls = 1U << 11U,       ///< The first functions have been defined.
  OuterCalls = 1U << 12U,  ///< So have those that call them.
};

/// One way to expand `$symbol`. The first rule for a symbol is plain and leads to no recursion.
/// Symbols without rules are filled in by the generator:
///   $T $S  two distinct variables, the same throughout one rule      $x $k  any variable, any integer
///   $I $R  a new integer or other name, in scope from the next line  $L     that name again
///   $B $D  the statements of a loop's body or of another block       $N $V  v's last index, a vector like v
///   $c $w  a contracting and a weak coefficient                      $n $p  a number, a positive number
///   $j $J  a small and a larger natural number          $Y  with Machine, the type of the variables
/// A line "@left@right" stands for an assertion that left <= right + a constant, which runs then settle.
struct Rule {
  char symbol;
  unsigned weight;
  unsigned needs;
  std::string_view text;
};

std::span<const Rule> rules();
/// More of them, each of which needs Machine or a feature that comes only with it.
std::span<const Rule> machine_rules();

}  // namespace ellcone::soundness
