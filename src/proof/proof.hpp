// A proof about a cfg::Graph, as plain data. Nothing here is believed until a certifier has checked it.
// All constraints and cones are proved together, by induction on the length of a run: whatever is shown about
// a transition may assume every constraint and cone at its source. Nothing may be claimed at the entry.
//
// A lemma is a proof about a refined graph. Its claims speak of the runs that follow a run of the program's
// graph, in the sense of refinement/refined_graph.hpp, and they join the same induction. Suppose that all
// claims hold before state n of a run: the main proof's in its states, and each lemma's in the states of its
// followers that match them. Then they hold at n, in this order:
//
//  1. Whatever is proved from earlier states, in the main proof and in each lemma: that the last transition
//     is live, each cone, and each constraint ByInduction or BySearch; then those ByCone. These rules read
//     claims only at the sources of transitions, and a follower's earlier states match earlier states of the
//     run, or are at the entry, where nothing is claimed.
//  2. Each constraint ByCases. Some follower ends in a live cell, where step 1 has shown the constraint.
//  3. Each Inherited constraint. Steps 1 and 2 have shown all of the main proof at n.
//
// So a constraint may be ByCases of a lemma that inherits that very constraint.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "cfg/graph.hpp"
#include "refinement/recipe.hpp"

namespace ellcone::proof {

using cfg::LocationId;
using cfg::TransitionId;
using ConstraintId = std::uint32_t;
using ConeId = std::uint32_t;
using LemmaId = std::uint32_t;

/// Names an inequality "form <= 0" that holds during a transition.
struct Hypothesis {
  enum class Kind {
    Constraint,   ///< Constraint `index`, which is at the transition's source.
    Guard,        ///< The transition's guard `index`.
    ValueLow,     ///< Local `index` is at least the low end of its enclosure's value.
    ValueHigh,    ///< Likewise, at most the high end.
    NormBound,    ///< The transition's norm bound `index`, once that is checked.
    ComputedLow,  ///< The Error local `index` plus its summands is within its enclosure's `computed`.
    ComputedHigh,
    StepLow,  ///< The Error local `index` plus its increments is within its enclosure's `step`.
    StepHigh,
  };
  Kind kind = Kind::Constraint;
  std::uint32_t index = 0;
  auto operator<=>(const Hypothesis&) const = default;  // NOLINT(modernize-use-nullptr): misread
};

template <class Number>
struct Multiplier {
  Hypothesis hypothesis;
  Number weight{};  ///< Positive.
};

/// Bounds a form from above: subtract the weighted hypotheses, and bound the rest by the transition's ranges.
/// The bound is strict if a strict guard takes part.
using LinearProof = std::vector<Multiplier<Rational>>;

struct RangeProof {
  LinearProof low;   ///< Bounds -form.
  LinearProof high;  ///< Bounds form.
};

/// The norm |v| = sqrt(v' matrix v). With matrix symmetric, axes square and axes' matrix axes - I
/// semidefinite, the matrix is definite and u.v <= |axes' u|_2 |v| for all u and v.
struct Shape {
  SparseMatrix matrix;
  SparseMatrix axes;
};

/// Takes along * value out of a vector, at the price of length * radius.
struct Band {
  SparseVector along;
  Rational length;  ///< At least |along|.
  LinearForm value;
  LinearForm radius;
  LinearProof above;  ///< value - radius <= 0
  LinearProof below;  ///< -value - radius <= 0
};

/// Takes K (variables - centre) out of a vector, at the price of gain * the cone's radius. K holds the
/// vector's coefficients of the cone's variables, and gain^2 Q_cone - K' Q K must be semidefinite.
struct ConeUse {
  ConeId cone = 0;
  Rational gain;
};

/// Takes `rows` out of a vector, at the price of gain * the radius of a cone whose centre is zero. The rows
/// are in the graph's locals, before enclosures rewrite them. Multiplied out, they must be K times the cone's
/// variables, where the entries of K are polynomials. With 1 - sin^2 for each cos^2, gain^2 Q_cone - K' Q K
/// must be diagonally dominant by the transition's ranges. A square that divides a diagonal entry is not
/// negative.
struct VariableGain {
  static constexpr std::size_t most_rows = 8;  ///< Of the vector, and of the cone.
  ConeId cone = 0;
  Rational gain;
  std::vector<LinearForm> rows;
};

/// form <= 0 during the transition.
struct Factor {
  LinearForm form;
  LinearProof proof;
};

/// Two factors, by their places. Neither is positive, so their product is not negative.
struct FactorProduct {
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  Rational weight;  ///< Not negative.
};

/// A cone at the transition's source, whose radius^2 - |variables - centre|^2 is not negative.
struct ConeSlack {
  ConeId cone = 0;
  Rational weight;  ///< Not negative.
};

/// Shows |vector of forms|_Q <= radius, a constant that is not negative, by the S-procedure: radius^2 -
/// |vector|^2, less the weighted slacks and products, is semidefinite in the state, the locals and 1.
struct QuadraticProof {
  std::vector<ConeSlack> slacks;
  std::vector<Factor> factors;
  std::vector<FactorProduct> products;
};

/// Shows |vector of forms|_Q <= radius. Variable gains go first, then bands, then cones. What is left is g_0
/// + sum g_k w_k with |w_k| <= 1 by the transition's ranges, of squared norm at most S = sum |g_j' Q g_k|.
/// `closing` bounds prices - radius by some b, and the rule needs b <= 0 and b^2 >= S.
struct NormProof {
  std::vector<Band> bands;
  std::vector<ConeUse> cones;
  LinearProof closing;
  std::optional<QuadraticProof> quadratic;  ///< If present, it is the whole proof.
  std::vector<VariableGain> variable_gains;
};

/// Shows |(a, b)|_Q <= a constant radius. Each side bounds first * a + second * b. Each normal turns
/// strictly left to the next, the last to the first, and each corner lies within the radius.
struct PolygonSide {
  Rational first;
  Rational second;
  Rational bound;
  LinearProof proof;
};
using PolygonProof = std::vector<PolygonSide>;

/// |variables - centre|_shape <= radius, at a location that is not a Sample.
struct ConeClaim {
  LocationId location = 0;
  std::vector<Var> variables;  ///< Increasing.
  std::vector<LinearForm> centre;
  std::shared_ptr<const Shape> shape;
  LinearForm radius;
  std::map<TransitionId, NormProof> transitions;  ///< One for each live transition into the location.
};

/// Bounds a form without ghosts after a transition, as a function of its roots: the variables and inputs. It
/// uses the locals' definitions, not their enclosures. The box of the first few roots, the axes, is cut into
/// pieces, and on each one slope arithmetic bounds the form less the weighted hypotheses.
struct Subdivision {
  static constexpr std::size_t most_axes = 8;
  /// A variable that is not listed may have any value, and an input any of its own range.
  struct Root {
    Var var = 0;
    Range range;  ///< If it is empty, nothing more need be shown.
    RangeProof proof;
  };
  struct Split {
    std::uint32_t axis = 0;
    double at = 0;
  };
  /// A stack starts with the whole box, and must end empty. A piece takes the top one; each of its splits
  /// then puts the upper part back, and keeps the lower.
  struct Piece {
    std::vector<Split> splits;
    std::vector<double> centre;  ///< Any point will do, with a value for each axis.
    /// Of constraints, and of guards as the graph numbers them.
    std::vector<Multiplier<double>> multipliers;
    bool is_empty = false;  ///< If so, they bound the form 0 by a negative number, or strictly by zero.
  };
  std::vector<Root> roots;
  std::uint32_t axes = 0;
  std::vector<Piece> pieces;
};

/// For each live transition into the location, a bound of the constraint's form after it. A transition that
/// is not listed has the empty proof; one from the location to itself that updates none of the form's
/// variables needs none.
struct ByInduction {
  std::map<TransitionId, LinearProof> transitions;
  std::map<TransitionId, Subdivision> subdivisions;  ///< Each takes the place of a linear proof.
};

/// With u the form's coefficients of the cone's variables and length >= |axes' u|_2, the form is at most
/// form - u.(variables - centre) + length * radius, which must be a constant within the bound.
struct ByCone {
  ConeId cone = 0;
  Rational length;
};

/// A backward search. Node 0 is the constraint's location and form; a node's value is the greatest, over the
/// live transitions into its location, of a bound on its direction after the transition. That bound is found
/// by subtracting the branch's hypotheses, and splitting the rest: the part on `variables` goes to the child,
/// at the transition's source, and the remainder to the transition's ranges. The first branch to name a child
/// gives it its direction; later ones pay for their difference from it. Without a branch or a child, the part
/// on `variables` is closed by the transition's ranges and, where it is less, by the source's closing cones:
/// those of constant centre and radius, with two or more variables, all in `variables` and none in an earlier
/// closing cone. Each node also has a window for the innermost counter of its location, open at the root,
/// which moves back with each transition that shifts that counter; a transition that cannot end within the
/// window is left out. So is one from a location to itself that changes none of `variables`, which opens the
/// window there.
struct BySearch {
  static constexpr std::uint32_t no_child = 0;
  struct Branch {
    std::uint32_t node = 0;
    TransitionId transition = 0;
    std::uint32_t child = no_child;  ///< Above `node`, and named by that node's branches only.
    std::vector<Multiplier<double>> multipliers;
  };
  std::vector<Var> variables;  ///< Increasing, and includes the form's.
  std::vector<Branch>
      branches;  ///< Ordered by node, then by transition. Children are numbered as first named.
};

/// In a lemma only, and not at a Sample. The main proof's `constraint` is at this location's origin, with the
/// same form and a bound that is no larger. The form has only variables that the lemma keeps, and no ghosts.
struct Inherited {
  ConstraintId constraint = 0;
};

/// In the main proof only. The lemma's cells cover the location, and the form has only variables that the
/// lemma keeps, and no ghosts. Each live cell has a constraint that is not Inherited, and that either has the
/// same form and a bound that is no larger, or bounds the form 0 by a negative number.
struct ByCases {
  LemmaId lemma = 0;
};

/// form <= bound. A form with integer coefficients of integer variables may have its bound rounded down.
/// At a Sample the form has one variable, and only the transitions that update that variable count.
struct Constraint {
  LocationId location = 0;
  SparseVector form;
  Rational bound;
  std::variant<ByInduction, ByCone, BySearch, Inherited, ByCases> reason;
};

/// Rewrites a local as sum slopes[i] * arguments[i] + a remainder, which takes over the local's number.
/// The rewriting is always valid; the remainder has no range until the enclosure has been checked.
struct Enclosure {
  std::vector<Rational> slopes;  ///< One for each argument, or none for all zero.
  std::vector<Range> arguments;
  std::vector<RangeProof> proofs;  ///< One for each argument.
  Range remainder;
  Range value;
  Range computed;  ///< Holds a rounding error plus its summands.
  Range step;      ///< Holds a rounding error plus its increments.
};

/// form <= bound during the transition, where form is +var or -var. It narrows the transition's ranges.
struct RangeLemma {
  Var var = 0;
  bool upper = true;
  Rational bound;
  LinearProof proof;
};

/// A Norm local is at most `radius`.
struct NormBound {
  std::uint32_t local = 0;
  LinearForm radius;
  std::variant<NormProof, PolygonProof> proof;
};

/// The transition's ranges start from the one-variable constraints at its source, its locals' own ranges and
/// its one-variable guards. The parts below are then checked in order, each with what came before it.
struct TransitionProof {
  std::map<std::uint32_t, Enclosure> enclosures;  ///< By local.
  std::vector<RangeLemma> ranges;
  std::vector<NormBound> norms;
  /// Bounds the form 0 by a negative number, or strictly by zero: no run takes the transition.
  std::optional<LinearProof> refutation;
};

/// A real variable added to the graph's own, numbered after them. It cannot change what the program does.
struct Ghost {
  std::string name;
  std::map<TransitionId, LinearForm> updates;  ///< In the graph's locals, before enclosures rewrite them.
};

/// By local. Each rewrites a local that has no enclosure as its form plus a remainder, which takes over the
/// local's number and has no range but what guards give it. In the form, an earlier local stands for its
/// value, and a later one for what has its number; the local itself may not occur. So the remainders can
/// always be solved for, from the last to the first. The ends of these locals' own ranges become guards, in
/// order, low before high, and ahead of the transition's own.
using Offsets = std::map<std::uint32_t, LinearForm>;

struct Lemma;

/// A transition is live if it is not refuted and a path of such transitions leads to its source from the
/// entry. A check is proved if no live transition goes to its Failed location, or a constraint there bounds
/// the form 0 by a negative number. It is unreachable if no live transition goes to Reached either.
struct Proof {
  std::vector<Ghost> ghosts;
  std::vector<TransitionProof> transitions;  ///< One for each transition of the graph.
  std::vector<ConeClaim> cones;
  std::vector<Constraint> constraints;
  std::vector<Lemma> lemmas;  ///< A lemma's own proof has none.
  std::map<TransitionId, Offsets> offsets;
};

/// A proof about the graph that the recipe makes of the program's. Its ghosts, cones and constraints are
/// numbered apart from the main proof's.
struct Lemma {
  refinement::Recipe recipe;
  Proof proof;
};

}  // namespace ellcone::proof
