// LDL' in interval arithmetic. L is an interval too: with a point L the residual would go unaccounted for.
#include "certify/definite_tiers.hpp"

// MPFI needs GMP's declarations first.
#include <mpfi.h>

#include <algorithm>

namespace ellcone::certify {
namespace {

/// An array of intervals, all zero at first.
class Intervals {
 public:
  Intervals(std::size_t count, long precision) : values_(count) {
    for (auto& value : values_) {
      mpfi_init2(&value, precision);
      mpfi_set_ui(&value, 0);
    }
  }
  ~Intervals() {
    for (auto& value : values_) mpfi_clear(&value);
  }
  Intervals(const Intervals&) = delete;
  Intervals(Intervals&&) = delete;
  Intervals& operator=(const Intervals&) = delete;
  Intervals& operator=(Intervals&&) = delete;

  mpfi_ptr operator[](std::size_t place) { return &values_[place]; }

 private:
  std::vector<std::remove_pointer_t<mpfi_ptr>> values_;
};

}  // namespace

Definiteness decide_in_intervals(const SparseMatrix& matrix, long precision) {
  const Envelope envelope(matrix);
  Intervals factor(envelope.size(), precision);  // L below the diagonal, and D on it
  Intervals scaled(matrix.size(), precision);    // the current row of L D
  Intervals product(1, precision);
  for (Index row = 0; row < matrix.size(); ++row) {
    for (Index column = envelope.first(row); column <= row; ++column) {
      mpfi_set_q(scaled[column], matrix[row][column].get_mpq_t());
      for (Index k = std::max(envelope.first(row), envelope.first(column)); k < column; ++k) {
        mpfi_mul(product[0], scaled[k], factor[envelope.place(column, k)]);
        mpfi_sub(scaled[column], scaled[column], product[0]);
      }
      if (column < row) {
        mpfi_div(factor[envelope.place(row, column)], scaled[column], factor[envelope.place(column, column)]);
      }
    }
    mpfi_srcptr pivot = scaled[row];
    if (mpfi_bounded_p(pivot) == 0) return Definiteness::Undecided;
    if (mpfi_is_strictly_neg(pivot) != 0) return Definiteness::NotSemidefinite;
    if (mpfi_is_strictly_pos(pivot) == 0) return Definiteness::Undecided;
    mpfi_set(factor[envelope.place(row, row)], pivot);
  }
  return Definiteness::Semidefinite;
}

}  // namespace ellcone::certify
