// How to turn a program's graph into another that is better to reason about, as plain data. A proof carries
// its recipes, so the choice of moves needs no trust: each move keeps every run (see refined_graph.hpp).
// A move names locations and transitions by their numbers in the graph that the moves before it made.
#pragma once

#include <variant>
#include <vector>

#include "cfg/graph.hpp"

namespace ellcone::refinement {

/// Keeps the entry, these locations and the transitions into them. Any other source of such a transition
/// stays as a boundary: a Join that the entry leads to with no guard or update, so its state is arbitrary.
struct Excerpt {
  std::vector<cfg::LocationId> locations;  ///< Increasing, with no Sample.
};

/// Forgets all other variables, with their updates and the guards that read them. No update of a kept
/// variable may read a forgotten one, and the counters of every location but a boundary must be kept.
struct Slice {
  std::vector<Var> variables;  ///< Increasing, and none forgotten before.
};

/// Splits a Head or a Join into the cells form <= t1, t1 < form <= t2, ..., form > tk, in that order.
/// Transitions into a cell end with its condition as guards, and those out of it start with them.
struct SplitByCondition {
  cfg::LocationId location = 0;
  SparseVector form;                 ///< Over kept variables, and not empty.
  std::vector<Rational> thresholds;  ///< Increasing, and not empty.
};

/// Splits a Head or a Join by the transition that entered it. Cell k is entered by those of class k.
struct SplitByEntry {
  cfg::LocationId location = 0;
  /// One for each transition into the location, in their order, and each less than their count.
  std::vector<std::uint32_t> classes;
};

/// Composes each transition into a Join with each transition out of it, and removes the Join.
struct Bypass {
  cfg::LocationId location = 0;
};

/// A product of variables, which are in order and may repeat.
using Monomial = std::vector<Var>;

/// Adds a variable for each monomial, numbered after the program's and not kept. It equals the product at
/// each Head and Join that has all its factors in scope, and there it replaces the locals that compute the
/// same. Transitions gain the equalities on monomials that their guards imply. No move may follow this one.
struct Lift {
  std::vector<Monomial> monomials;  ///< Distinct, of kept variables, and of degree two or more.
  /// Forms in kept variables. A listed transition becomes one for each form, under form > 0, and then one
  /// under form <= 0 for them all, which also gains the inequalities of consequences.hpp.
  std::map<cfg::TransitionId, std::vector<LinearForm>> premises;
};

/// Makes a copy of some Heads and Joins for each class. A run enters the copy of its transition's class, and
/// stays in that copy for as long as it stays among these locations.
struct Duplicate {
  std::vector<cfg::LocationId> locations;
  /// One for each transition into them from elsewhere, in their order, and each less than their count.
  std::vector<std::uint32_t> classes;
};

struct Cut {
  cfg::TransitionId transition = 0;
  SparseVector form;                 ///< Over kept variables and the transition's locals, and not empty.
  std::vector<Rational> thresholds;  ///< Increasing, and not empty.
};

/// Replaces each transition by pieces with the guards form <= t1, t1 < form <= t2, ..., form > tk.
struct SplitTransitions {
  std::vector<Cut> cuts;  ///< By increasing transition.
};

/// Each cut's form is one variable or local, the factor, and its two thresholds are the ends of a range. The
/// transition stays as it is for factors outside that range. It also gets a copy for each end, in which the
/// updates of real variables have that end in place of the factor, where they read it or multiply by it.
/// A transition with no updates has its last guard changed instead. Only SplitTransitions and Corners may
/// follow.
struct Corners {
  std::vector<Cut> cuts;  ///< By increasing transition.
  /// By transition, the variables and locals that move with the factor, each with its slope s. A product
  /// reads such a z as s * factor + (z - s * factor), and the end takes the place of the first part's factor.
  std::map<cfg::TransitionId, SparseVector> slopes;
};

/// Adds a coordinate for each variable, numbered after the program's and not kept, such that variables =
/// lower * coordinates at each Head and Join that has all the variables in scope and is no boundary. The
/// transitions from there read the coordinates in place of the variables. No move may follow this one.
struct ChangeBasis {
  std::vector<Var> variables;  ///< Increasing, and kept.
  SparseMatrix lower;          ///< Triangular, with no zero on its diagonal.
};

/// Lets integer variables differ from the program's by multiples of the modulus, so that their updates need
/// no wraps. They are no longer kept. Only their own updates may read them, and wraps by a divisor of the
/// modulus.
struct Unwrap {
  std::vector<Var> variables;  ///< Increasing, and kept.
  Rational modulus;            ///< An integer above one.
};

/// Splits every Head and Join by what is known of the residues of some integer variables, with a cell for
/// each tuple that the transitions can bring there. Guards, wraps and remainders are narrowed to those
/// residues.
struct SplitByResidue {
  std::vector<Var> variables;  ///< Increasing, and kept.
  Rational modulus;            ///< An integer above one.
};

using Move = std::variant<Excerpt, Slice, SplitByCondition, SplitByEntry, Bypass, Duplicate, SplitTransitions,
                          Corners, Lift, ChangeBasis, Unwrap, SplitByResidue>;
using Recipe = std::vector<Move>;

}  // namespace ellcone::refinement
