// Decides whether a run is worth following further. It watches each comparison that has so far always come
// out the same way, takes its nearest miss in windows of doubling length, and extrapolates: along a line, a
// power or an exponential. The run goes on only while some miss should close within the work that is left.
#pragma once

#include <optional>
#include <unordered_map>

#include "ellcone/report.hpp"
#include "run/interpreter.hpp"

namespace ellcone::witness {

class Trend : public run::Gauge {
 public:
  /// In the interpreter's units.
  struct Allowance {
    double free = 0;    ///< Whatever the run does.
    double branch = 0;  ///< While it nears a branch that it has not taken, or the end of a loop.
    double check = 0;   ///< While it nears the failure of a check.
  };

  /// It is after the checks that are unknown.
  Trend(const syntax::Program& program, const std::vector<CheckReport>& checks, Allowance allowance);

  void read(const void* place, double left, double right) override;
  bool wants_more(const run::Outcome& outcome) override;
  /// The narrowest miss of each comparison in those checks, in an order that is the same for every run.
  std::vector<double> misses() const;
  /// Whether some check comes after a loop whose end it watches.
  bool awaits_an_exit() const;
  /// The end of an outermost loop is not worth waiting for if it comes before this many iterations.
  void ignore_exits_before(double iterations) { earliest_exit_ = iterations; }
  bool neared_a_check() const { return neared_a_check_; }

 private:
  /// The sides are kept apart, since a gain on one would be lost beside a huge other.
  struct Miss {
    double low = 0;
    double high = 0;
    double gain_on(const Miss& earlier) const { return (low - earlier.low) - (high - earlier.high); }
  };
  struct Watch {
    std::optional<syntax::CheckId> check;
    int side = 0;  ///< The sign of left - right, once that has not been zero.
    bool crossed = false;
    bool is_exit = false;         ///< Of an outermost loop.
    std::optional<Miss> nearest;  ///< In the current window.
    std::vector<Miss> windows;
  };

  void watch(const void* place, std::optional<syntax::CheckId> check);
  void watch_all(const syntax::Expr& expr);
  void watch_all(const syntax::Condition& condition, std::optional<syntax::CheckId> check, bool matters);
  void watch_all(const syntax::Stmt& stmt, bool in_loop);
  bool is_wanted(std::optional<syntax::CheckId> check) const { return check && wanted_[*check]; }
  /// Whether the miss should close by the time that the run is `growth` times as long.
  static bool closes(const std::vector<Miss>& windows, double growth);
  void judge(const run::Outcome& outcome);

  const syntax::Program& program_;
  Allowance allowance_;
  std::vector<bool> wanted_;
  std::vector<Watch> watches_;
  std::unordered_map<const void*, std::size_t> numbers_;
  std::size_t window_end_ = 8;
  std::size_t failures_ = 0;
  double allowed_;
  double earliest_exit_ = 0;
  bool took_new_branch_ = false;
  bool neared_a_check_ = false;
};

}  // namespace ellcone::witness
