// The widening policy for the bound of one template constraint. It knows nothing of control flow.
//
// The standard widening drops a bound as soon as it rises. This one first lets it rise as it is, then
// extrapolates by ever larger jumps, and drops it only after those. Small jumps let coupled variables settle,
// and huge ones get past any guard. Policy iteration takes back the excess.
#pragma once

#include "engine/store.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {

class BoundWidening {
 public:
  /// Notes a value that the bound takes. Jumps are measured from the first.
  void note(const Rational& value) {
    if (!first_) first_ = value;
  }

  /// The bound to try once an iteration has raised it to `value`; nothing if it is given up.
  Limit widen(const Rational& value) {
    if (rises_ == tuning::overshoots.size()) return std::nullopt;
    const Rational overshoot(tuning::overshoots.at(rises_++));
    return shortened(value + overshoot * (value - first_.value_or(value)));
  }

 private:
  Limit first_;
  std::size_t rises_ = 0;
};

}  // namespace ellcone::engine
