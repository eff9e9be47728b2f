// Bounds weighted sums of forms in machine integers. Every truncation is added to the bound, which is
// therefore valid, and above the exact one by about 2^-56 of the terms' size for each form and variable.
#pragma once

#include <functional>

#include "check/work.hpp"

namespace ellcone::check {

/// mantissa * 2^scale, which is at most the value that it was made from.
struct Threshold {
  explicit Threshold(const Rational& value);
  long scale = 0;
  std::int64_t mantissa = 0;
};

class FixedPointForms {
 public:
  FixedPointForms(std::function<Range(Var)> range_of, Work& work);

  /// Forms are numbered from zero as they are added.
  std::size_t add_form(const LinearForm& form);
  /// Adds the exact product weight * form to the pending sum. Refuses a weight that is not finite, or one
  /// that is not zero for a form with an unbounded variable.
  void add_to_sum(std::size_t form, double weight);

  /// Bounds the pending sum from above over the variables' ranges, and clears it.
  Rational take_bound();
  /// Likewise, over the unit ball. The forms must have no constants, and every range must be [-1, 1].
  Rational take_bound_in_ball();
  /// True only if the pending sum is at most `threshold` while the variables below `ball` lie in the unit
  /// ball, and the others in their ranges. The former must have the range [-1, 1]. It clears the sum.
  bool take_is_at_most(const Threshold& threshold, Var ball);

 private:
  __extension__ using Wide = __int128;

  /// The variable is 2^scale y, with |y| <= 1 and low <= 2^62 y <= high.
  struct Column {
    long scale = 0;
    std::int64_t low = 0;
    std::int64_t high = 0;
    Var var = 0;
    Wide sum = 0;
  };
  /// The form is 2^scale sum c y, with sum |c| <= 2^62. Each term holds its c, truncated towards zero.
  struct Form {
    bool bounded = true;
    long scale = 0;
    std::vector<std::pair<std::size_t, std::int64_t>> terms;
    std::vector<std::int64_t>
        leading;  ///< The c of the first terms, for as long as they are columns 0, 1, 2...
  };
  /// A weight times its form's 2^scale is +-mantissa 2^(top - 64), which is less than 2^top in magnitude.
  struct Part {
    std::size_t form;
    std::uint64_t mantissa;
    long top;
    bool negative;
  };
  /// The pending sum is 2^scale (sum over columns of Column::sum y + an error of at most `slack`).
  struct Total {
    long scale = 0;
    Wide slack = 0;
  };

  std::size_t column(Var var, const Range& range, const Rational& magnitude);
  Total combine();
  void add_in_fours();
  static Wide most_in_range(const Column& column);
  static Wide coarse_square(const Column& column);
  static Integer integer(Wide value);

  std::function<Range(Var)> range_of_;
  Work* work_;
  std::map<Var, std::size_t> places_;
  std::vector<Column> columns_;
  std::vector<Form> forms_;
  std::vector<Part> parts_;
  std::size_t longest_leading_ = 0;
  /// The weights and leading terms of the parts that have that many, which are added four at a time.
  std::vector<std::pair<std::int64_t, const std::int64_t*>> dense_;
};

}  // namespace ellcone::check
