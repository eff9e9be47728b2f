// Bounds the engine's work by a count, so that results repeat, and by the caller's timeout if there is one.
#pragma once

#include <chrono>
#include <optional>

#include "ellcone/options.hpp"

namespace ellcone::engine {

class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Budget(const Options& options) : effort_(options.effort), timeout_(options.timeout_seconds) {}

  double effort() const { return effort_; }
  /// One unit is about a nanosecond on a current machine.
  void spend(double work) { spent_ += work; }
  double spent() const { return spent_; }
  bool out_of_work() const;
  bool out_of_time() const {
    return timeout_ && std::chrono::duration<double>(Clock::now() - start_).count() > *timeout_;
  }
  /// Once this holds the engine stops looking, and what it has found goes to the final pass.
  bool exhausted() const { return out_of_work() || out_of_time(); }

 private:
  double effort_;
  std::optional<double> timeout_;
  Clock::time_point start_ = Clock::now();
  double spent_ = 0;
};

}  // namespace ellcone::engine
