// Follows a loop's counter back through a search, so that the search takes no more iterations than a run can.
#pragma once

#include <limits>

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// The values that the innermost counter of a location can have. Finite ends are exact integers.
struct Window {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  void cover(const Window& other);
};

/// Whether a transition goes from a location to itself and changes none of a search's variables. A search
/// leaves such a transition out, and opens the window at its location, since the counter may have moved on by
/// any amount.
bool is_idle(const LinearTransition& transition, const std::vector<Var>& variables);

/// What one transition does to the innermost counters at its two ends.
class WindowTransition {
 public:
  WindowTransition(const cfg::Graph& graph, const TransitionContext& context);

  /// The window at the source; nothing if the transition cannot end within `after`.
  std::optional<Window> before(const Window& after) const;

 private:
  Window source_;
  std::optional<double> start_;  ///< The constant that the target's counter is set to.
  std::optional<double> shift_;  ///< What is added to it, if it is also the source's.
};

}  // namespace ellcone::certify
