// Slope arithmetic (Krawczyk and Neumaier, 1985) on a transition's locals, in rationals that are rounded
// outward to stay short.
#pragma once

#include <map>

#include "cfg/graph.hpp"
#include "check/work.hpp"

namespace ellcone::check {

/// At each point x of the box, the value lies in `range`, and equals c + sum s_i (x_i - centre_i) for some c
/// in `central` and s_i in slopes[i]. A slope that is not listed is zero.
struct CentredForm {
  Range range;
  Range central;
  std::map<Index, Range> slopes;
};

/// The values of a transition's variables and locals on one box.
class Centred {
 public:
  /// A variable that is not set may have any value, and an input any of its range.
  Centred(const cfg::Transition& transition, Work& work) : transition_(transition), work_(work) {}

  /// Both come before any evaluation. The ranges are not empty.
  void set_root(Var var, const Range& range);
  void set_axis(Var var, const Range& range, const Rational& centre);
  /// Evaluates the locals that the form reads, unless that has been done, and then the form.
  CentredForm evaluate(const LinearForm& form);
  /// sum += weight * value
  void add(CentredForm& sum, const Rational& weight, const CentredForm& value) const;
  /// Narrows the range by the slopes, and shortens the numbers.
  void settle(CentredForm& value) const;

 private:
  CentredForm sum_of(const LinearForm& form) const;
  CentredForm value_of(const cfg::Local& local) const;

  const cfg::Transition& transition_;
  Work& work_;
  std::map<Var, CentredForm> values_;
  std::vector<Range> offsets_;  ///< For each axis, its range less its centre.
};

}  // namespace ellcone::check
