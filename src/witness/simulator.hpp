// One transition at a time in doubles: its values, its derivatives, and inputs that satisfy its guards.
#pragma once

#include <span>

#include "witness/model.hpp"

namespace ellcone::witness {

/// A transition being tried from the current state.
struct Move {
  cfg::TransitionId transition = 0;
  std::vector<double> tape;
  std::vector<double> after;            ///< The value of each update.
  std::vector<std::uint32_t> violated;  ///< The guards that do not hold,
  double violation = 0;                 ///< and by how much in all.
};

struct Limits {
  double low = 0;
  double high = 0;
};

/// How exactly an input is moved to meet a target.
enum class Aim {
  Exactly,
  AtLeast,  ///< On to a short decimal, which also leaves room for the errors of doubles.
  Beyond,
};

/// `value + change`, within the input's range.
double shifted(const Local& input, double value, double change, Aim aim);

class Simulator {
 public:
  explicit Simulator(const Model& model) : model_(model), state_(model.variables) {}

  const Model& model() const { return model_; }
  const std::vector<double>& state() const { return state_; }
  void restart();
  /// Counts of arithmetic, about a nanosecond each.
  std::uint64_t work() const { return work_; }
  void charge(std::uint64_t units) { work_ += units; }

  double value(const Form& form, std::span<const double> tape);
  /// Whether the guards that no input can change hold.
  bool is_open(const Transition& transition);
  /// The input's range. A missing end is taken from a guard, or else lies `reach` away.
  Limits limits(const Transition& transition, std::uint32_t input, double reach);
  void compute_functions(Move& move);

  /// Starts a derivative by the transition's locals, to which the three below add.
  void clear_derivative(const Transition& transition);
  /// Of `direction` times the state after the transition. With `before`, it also turns `direction` into the
  /// derivative by the state before the transition.
  void add_updates(const Transition& transition, std::span<const double> direction, std::span<double> before);
  /// Of minus the sum of these guards.
  void add_guards(const Transition& transition, std::span<const std::uint32_t> guards,
                  std::span<double> before);
  /// Carries the derivative through the functions to the inputs, and to `before` unless that is empty.
  std::span<const double> finish_derivative(const Transition& transition, std::span<const double> tape,
                                            std::span<double> before);

  /// Changes the inputs until the guards hold, at the least cost by `gains` (by local; may be empty), and
  /// fills in the violation that is left.
  bool satisfy_guards(Move& move, std::span<const double> gains);
  /// Fills `after`. False if a value is not finite.
  bool compute_updates(Move& move);
  void commit(const Move& move);

 private:
  /// By how much the guard fails, which may be zero; negative if it holds.
  double excess(const Guard& guard, std::span<const double> tape);
  void compute_function(const Local& local, double& result, std::span<double> tape);
  void add_form(const Form& form, double weight, std::span<double> before);
  /// False if the inputs cannot make up for `missing`.
  bool repair(Move& move, std::uint32_t guard, double missing, std::span<const double> gains, int pass);

  const Model& model_;
  std::vector<double> state_;
  std::vector<double> derivative_;
  std::vector<std::uint32_t> order_;
  std::uint64_t work_ = 0;
};

}  // namespace ellcone::witness
