// Interval branch and bound (Skelboe, 1974; Moore, 1976) on one transition. The piece with the highest bound
// is split until that bound is near a value that is attained. Guards enter by Lagrange multipliers, and a
// piece on which the form is monotone is centred at its corner (after Baumann, 1988), where the slopes cost
// nothing. The result is a proof::Subdivision.
#pragma once

#include <cmath>
#include <optional>

#include "certify/slopes.hpp"
#include "engine/store.hpp"

namespace ellcone::engine {

class BranchAndBound {
 public:
  /// The form is in the graph's own locals. Without one, the aim is to show that no run takes the transition.
  BranchAndBound(const Store& store, TransitionId id, const std::optional<LinearForm>& form);

  struct Limits {
    double enough = -HUGE_VAL;  ///< No lower bound is sought.
    double tolerance = 0;       ///< As a share of the form's width.
    std::size_t pieces = 0;
    double work = HUGE_VAL;  ///< What the budget may have spent in all.
  };
  struct Result {
    double bound = HUGE_VAL;  ///< Minus infinity if no run takes the transition.
    double gap = 0;           ///< How much of it may be too much.
  };
  /// Call it once.
  Result run(const Limits& limits);
  proof::Subdivision proof() const;

 private:
  using Box = std::vector<certify::Interval>;
  /// A Lagrangian: a weight for each form, of which the first is the one to bound.
  using Weights = std::vector<double>;
  struct Node {
    Box box;
    std::size_t depth = 0;
    proof::Subdivision::Piece piece;
    double bound = HUGE_VAL;     ///< On the Lagrangian.
    double central = -HUGE_VAL;  ///< Its value at the centre.
    bool is_honest = false;      ///< Each hypothesis that the centre breaks has a multiplier.
    proof::Subdivision::Split split;
    std::size_t low_child = 0;  ///< The other follows it. Zero for a piece.
  };

  std::set<Var> gather_hypotheses(TransitionId id, std::vector<LinearForm>& forms);
  bool choose_roots(TransitionId id, const std::vector<LinearForm>& forms, const std::set<Var>& roots);
  void evaluate(const Box& box, const std::vector<double>& centre);
  certify::Sloped lagrangian(const Weights& weights) const;
  void tune(Weights& weights, std::size_t fixed, const Box& box) const;
  void record(Node& node, const Weights& weights, const std::vector<double>& centre) const;
  void assess(Node& node);
  proof::Subdivision::Split choose_split(const Box& box, const certify::Sloped& value) const;

  const Store& store_;
  bool refutes_;
  std::vector<proof::Subdivision::Root> roots_;
  std::size_t axes_ = 0;
  std::vector<proof::Hypothesis> names_;  ///< By form, but for the first.
  std::vector<bool> strict_;
  std::optional<certify::SlopeEvaluator>
      evaluator_;  ///< Nothing if it is hopeless, or a root's range is empty.
  std::vector<Node> nodes_;
  double attained_ = -HUGE_VAL;  ///< The form's greatest and least values where the hypotheses may hold.
  double least_ = HUGE_VAL;
};

}  // namespace ellcone::engine
