// Finds the multipliers that bound a form during one step.
#pragma once

#include "engine/knowledge.hpp"
#include "engine/linear/simplex.hpp"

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
  Prover(const Knowledge& knowledge, const certify::StepContext& context);
  Prover(const Knowledge& knowledge, StepId id) : Prover(knowledge, knowledge.context(id)) {}

  /// Whether the step has more to offer than ranges and its source's facts.
  bool has_constraints() const { return !own_.empty(); }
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

  const Row& row(proof::Hypothesis name);
  const Problem& problem(const std::vector<Var>& seeds);
  void fill_programme(Problem& problem);
  SimplexResult solve(const Problem& problem, const std::vector<double>& objective);
  std::pair<const Problem*, SimplexResult> solve(const SparseVector& objective);
  proof::LinearProof exact_weights(const Problem& problem, const SimplexResult& result,
                                   const SparseVector& objective);

  const Knowledge& knowledge_;
  const certify::StepContext& context_;
  std::vector<proof::Hypothesis> own_;  ///< The step's own hypotheses of several variables.
  std::multimap<Var, proof::Hypothesis> own_by_variable_;
  std::map<proof::Hypothesis, Row> rows_;
  std::map<std::vector<Var>, Problem> problems_;
};

/// first_weight * first + second, which bounds that sum of the forms that the two bound.
proof::LinearProof combined(const Rational& first_weight, const proof::LinearProof& first,
                            proof::LinearProof second);

}  // namespace ellcone::engine
