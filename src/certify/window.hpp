// Follows a loop's counter back through a search, so that the search takes no more turns than a run can.
#pragma once

#include <limits>

#include "certify/step_context.hpp"

namespace ellcone::certify {

/// The values that the innermost counter of a location can have. Finite ends are exact integers.
struct Window {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  void cover(const Window& other);
};

/// Whether a step goes from a location to itself and changes none of a search's variables. A search leaves
/// such a step out, and opens the window at its location, since the counter may have moved on by any amount.
bool is_idle(const LinearStep& step, const std::vector<Var>& variables);

/// What one step does to the innermost counters at its two ends.
class WindowStep {
 public:
  WindowStep(const cfg::Graph& graph, const StepContext& context);

  /// The window at the source; nothing if the step cannot end within `after`.
  std::optional<Window> before(const Window& after) const;

 private:
  Window source_;
  std::optional<double> start_;  ///< The constant that the target's counter is set to.
  std::optional<double> shift_;  ///< What is added to it, if it is also the source's.
};

}  // namespace ellcone::certify
