// Takes simulated paths through the interpreter, within a budget.
#pragma once

#include "witness/ledger.hpp"
#include "witness/path.hpp"

namespace ellcone::witness {

class Replayer {
 public:
  Replayer(const cfg::Graph& graph, const Model& model, Ledger& ledger, run::Intermediates intermediates);

  /// Lets the replays that follow do this much more work, in the interpreter's units.
  void allow(std::uint64_t work) { left_ = work; }
  std::uint64_t left() const { return left_; }
  /// How many iterations the work that is left should pay for.
  std::size_t affordable_iterations() const;

  /// Follows the path, and goes on for `extra_iterations` with the choices that it made last.
  void replay(const Path& path, std::size_t extra_iterations);
  void replay(run::Choices& choices, std::size_t iterations, run::Gauge* gauge = nullptr);
  /// Whether some replay would have gone otherwise with each statement rounded in its narrowest format.
  bool rounded_wider() const { return rounded_wider_; }
  /// Whether some replay got to the end of the program.
  bool has_exited() const { return has_exited_; }

 private:
  const Model& model_;
  Ledger& ledger_;
  run::Intermediates intermediates_;
  /// By LoopId: whether the graph has its head, so that a path's iterations count its visits.
  std::vector<bool> counted_;
  std::uint64_t left_ = 0;
  bool rounded_wider_ = false;
  bool has_exited_ = false;
  // What the longest replay so far took.
  std::size_t longest_ = 0;
  double bits_per_iteration_ = 0;
  double work_per_iteration_ = 1;
};

/// The values that each site takes along a path.
std::map<syntax::SiteId, std::vector<double>> choices_along(const Model& model, const Path& path);
/// The value that the request allows and that a simulated `value` stands for.
Rational allowed_value(const run::Request& request, double value);

/// A short decimal or a simple fraction that `value` is likely to have been in exact arithmetic.
Rational simple_rational(double value);

}  // namespace ellcone::witness
