// Bounds a linear form during one transition, by Farkas' lemma: the bound is a non-negative combination of
// the guards and the constraints at the source, with the ranges taking whatever is left. The multipliers are
// the proof, which the certifier checks by one exact sum. Every pass that needs a linear bound asks this
// class.
#pragma once

#include <limits>

#include "engine/linear/simplex.hpp"
#include "engine/store.hpp"

namespace ellcone::engine {

struct ProvedBound {
  certify::UpperBound bound;
  proof::LinearProof proof;
};

struct ProvedRange {
  Range range;
  proof::RangeProof proof;
};

/// The simplex method picks the hypotheses, and exact elimination gives their weights. It remembers the
/// bounds that it has read, so make a new one to see later changes.
class Prover {
 public:
  /// It leaves out the guards that mention a non-affine local from `first_open` on, as those may yet be
  /// rewritten.
  Prover(const Store& store, const certify::TransitionContext& context,
         std::size_t first_open = std::numeric_limits<std::size_t>::max());
  Prover(const Store& store, TransitionId id) : Prover(store, store.context(id)) {}
  /// For proofs that must outlast the enclosure of the transition's terms, if that is yet to come.
  static Prover lasting(const Store& store, TransitionId id) {
    const bool is_open = store.proof().transitions[id].enclosures.empty();
    return {store, store.context(id), is_open ? 0 : std::numeric_limits<std::size_t>::max()};
  }

  /// Whether one of the transition's own hypotheses ties the variable to another.
  bool constrains(Var var) const { return own_by_variable_.contains(var) || ordered_.contains(var); }
  std::optional<ProvedBound> upper_bound(const LinearForm& form);
  ProvedRange range(const LinearForm& form);
  std::optional<proof::LinearProof> refutation();
  /// The best multipliers for an objective in doubles; none where they are of no use.
  std::vector<proof::Multiplier<double>> suggest(const std::vector<Var>& variables,
                                                 const std::vector<double>& objective);

 private:
  struct Row {
    LinearForm form;
    std::vector<double> coefficients;
    double limit = 0;
  };
  /// The hypotheses that are connected to some variables.
  struct Problem {
    std::map<Var, std::size_t> places;
    std::vector<Var> variables;
    std::vector<proof::Hypothesis> rows;
    LinearProgramme programme;
  };

  std::optional<ProvedBound> by_order(const LinearForm& form, int& eliminations);
  std::optional<ProvedBound> by_simplex(const LinearForm& form);
  const Row& row(proof::Hypothesis name);
  const Problem& problem(const std::vector<Var>& seeds);
  bool can_bound(const proof::Constraint& constraint, Var var) const;
  void fill_programme(Problem& problem);
  SimplexResult solve(const Problem& problem, const std::vector<double>& objective);
  std::pair<const Problem*, SimplexResult> solve(const SparseVector& objective);
  proof::LinearProof exact_weights(const Problem& problem, const SimplexResult& result,
                                   const SparseVector& objective);

  const Store& store_;
  const certify::TransitionContext& context_;
  std::multimap<Var, proof::Hypothesis> own_by_variable_;
  std::set<Var> ordered_;  ///< The rounding errors whose enclosures say more than their size.
  std::map<proof::Hypothesis, Row> rows_;
  std::map<std::vector<Var>, Problem> problems_;
};

/// first_weight * first + second, which bounds that sum of the forms that the two bound.
proof::LinearProof combined(const Rational& first_weight, const proof::LinearProof& first,
                            proof::LinearProof second);

}  // namespace ellcone::engine
