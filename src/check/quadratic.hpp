// A polynomial of degree two, kept exactly as a symmetric matrix over its variables and the constant one.
#pragma once

#include <limits>

#include "check/work.hpp"

namespace ellcone::check {

class Quadratic {
 public:
  /// The variable that stands for the constant.
  static constexpr Var one = std::numeric_limits<Var>::max();

  explicit Quadratic(Work& work) : work_(work) {}

  void add_product(const LinearForm& first, const LinearForm& second, const Rational& weight);
  /// Adds weight * v' shape v, where v is the sum of each variable times its column.
  void add_squared_norm(const std::map<Var, SparseVector>& columns, const SparseMatrix& shape,
                        const Rational& weight);
  /// True only if no values of the variables make it negative.
  bool is_never_negative() const;

 private:
  Index place(Var var);

  Work& work_;
  std::map<Var, Index> places_;
  std::vector<Sum> rows_;
};

}  // namespace ellcone::check
