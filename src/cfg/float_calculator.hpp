// The rounding model. Each operation is charged the unit roundoff times its own result, and an exact one
// nothing: the standard model of Higham's "Accuracy and Stability of Numerical Algorithms". A whole sum of
// scaled terms gets one Error local, so that forms stay short. That local also says how the sum was computed,
// from which the certifier knows that rounding is monotone and never crosses a number of the format.
#pragma once

#include <map>

#include "cfg/calculator.hpp"

namespace ellcone::cfg {

class FloatCalculator final : public Calculator {
 public:
  FloatCalculator(Locals& locals, Budget& budget, syntax::Type format) : Calculator(locals, budget, format) {}

  // float_calculator.cpp
  Value operand(LinearForm form, syntax::Type type) override;
  Value product(const Value& a, const Value& b) override;
  Value quotient(Value a, const Value& b) override;
  Value function(Local::Kind kind, Value argument) override;
  Difference difference(Value a, const Value& b) override;

  // error_locals.cpp
  LinearForm settle(Value value) override;
  LinearForm store(Value value, syntax::Type type, Var target, const LinearForm* old) override;

 private:
  /// In an error bound, the Var first_result + k stands for results_[k].
  static constexpr Var first_result = Var{1} << 31U;
  /// A longer sum keeps neither its sign nor its order.
  static constexpr std::size_t most_addends = 64;

  // float_calculator.cpp
  Value add(std::vector<Value> terms) override;
  Value add_one_by_one(std::vector<Value> terms);
  Value add_at_once(std::vector<Value> terms);
  Value round(Value value, std::size_t times) override;
  Value scaled(Value value, const Rational& factor, const Rational& doubt);
  bool is_whole(const Value& value) const;
  bool is_small_integer(const LinearForm& form) const;

  // error_locals.cpp
  LinearForm magnitude(const LinearForm& form) override;
  void raise_peak(const LinearForm& size) override;
  LinearForm by_variables(const LinearForm& bound) const;
  LinearForm with_error_local(Value value, std::optional<Var> target);
  void absorb_last_error(Value& value, const LinearForm& old);

  std::vector<LinearForm> results_;
  std::map<std::pair<SparseVector, Rational>, Var> result_numbers_;
};

}  // namespace ellcone::cfg
