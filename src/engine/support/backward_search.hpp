// One search of support-function refinement, which refiner.hpp introduces: branch and bound on the tree of
// paths that end at a location. Each node has a direction, and each leaf is bounded by the invariant at its
// location. The highest leaf is expanded next, so the frontier is an upper bound and the best path a lower
// one.
#pragma once

#include <deque>
#include <queue>

#include "engine/support/search_space.hpp"

namespace ellcone::engine {

class BackwardSearch {
 public:
  /// `steps` are those that the root must hold after. With `trusts_ranges`, the range of one variable before
  /// such a transition counts as attained. A transition with a failing guard starts from that guard's margin
  /// instead.
  BackwardSearch(SearchSpace& space, const std::vector<TransitionId>& transitions,
                 std::vector<double> direction, bool trusts_ranges,
                 std::map<TransitionId, std::uint32_t> failing_guards = {});

  /// The frontier's greatest value, and the greatest that some run would attain if no guard stopped it.
  double upper() const { return frontier_.empty() ? closed_ : std::max(closed_, frontier_.top().first); }
  double lower() const { return attained_; }
  bool is_finished() const { return frontier_.empty() || frontier_.top().first <= closed_; }
  std::size_t nodes() const { return nodes_.size(); }
  std::uint32_t depth() const { return depth_; }
  double work() const { return work_; }
  /// Whether the frontier has ever held several ways on, as it does for a switched system.
  bool branches() const { return branches_; }
  /// The most iterations that a loop of known length, met on the way, can take.
  double horizon() const { return horizon_; }
  std::size_t expansions() const { return expansions_; }
  bool met_guards() const { return met_guards_; }

  void expand();
  /// The part of the tree that lowers the bound.
  proof::BySearch proof() const;
  /// The transitions that lead to `lower`, in the order of a run.
  std::vector<TransitionId> best_path() const;

 private:
  static constexpr std::uint32_t none = 0;
  /// A direction at a location. It is a leaf until it is expanded.
  struct Node {
    LocationId location = 0;
    std::uint32_t parent = 0;
    TransitionId transition = 0;  ///< The one from here that gives `offset`.
    double offset = 0;            ///< What the transitions from here to the root add.
    double cap = 0;               ///< The least bound on the way from the root.
    std::size_t first_branch = 0;
    std::size_t last_branch = 0;
    certify::Window window;
    std::uint32_t multipliers = 0;
    /// A leaf of a wide tree has none: most are never expanded, and the parent's gives it again.
    std::vector<double> direction;
    std::uint32_t depth = 0;
    bool is_expanded = false;
  };
  struct Branch {
    TransitionId transition = 0;
    std::uint32_t child = none;
    double offset = 0;
    double closed = 0;  ///< The branch's value without its child.
    std::uint32_t child_multipliers = 0;
    std::uint32_t closing_multipliers = 0;
  };

  void add_branches(std::uint32_t index, const std::vector<TransitionId>& transitions);
  void add_branch(std::uint32_t index, TransitionId id, std::size_t first_child);
  std::uint32_t child_for(std::uint32_t parent, TransitionId id, std::size_t first_child, double offset,
                          double bound, const certify::Window& window, std::uint32_t multipliers);
  std::uint32_t keep(Multipliers multipliers);

  SearchSpace& space_;
  bool trusts_ranges_;
  std::map<TransitionId, std::uint32_t> failing_guards_;
  std::deque<Node> nodes_;
  std::deque<Branch> all_branches_;
  std::vector<double> siblings_;  ///< The directions of the children that are being made.
  std::vector<Multipliers> multipliers_{1};
  std::priority_queue<std::pair<double, std::uint32_t>> frontier_;
  std::vector<double> before_;
  double closed_;
  double attained_;
  std::pair<std::uint32_t, TransitionId> best_{};
  double work_ = 0;
  double horizon_ = 0;
  std::size_t expansions_ = 0;
  std::uint32_t depth_ = 0;
  bool branches_ = false;
  bool met_guards_ = false;
};

}  // namespace ellcone::engine
