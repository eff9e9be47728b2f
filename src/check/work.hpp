// How checking ends early, the limit on its work, and sums that count against that limit.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>

#include "numeric/linear_form.hpp"
#include "numeric/range.hpp"

namespace ellcone::check {

/// The certificate does not prove its claims about this program.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Refusal(otherwise);
}

/// Runs `part`, and starts the message of its refusal with what `describe` gives.
template <class Describe, class Part>
void within(const Describe& describe, const Part& part) {
  try {
    part();
  } catch (const Refusal& refusal) {
    throw Refusal(describe() + ": " + refusal.what());
  }
}

inline std::uint64_t words(const Rational& value) {
  return mpz_size(value.get_num_mpz_t()) + mpz_size(value.get_den_mpz_t());
}

inline std::uint64_t words(const Range& range) {
  return (range.low ? words(*range.low) : 0) + (range.high ? words(*range.high) : 0);
}

/// Counts work in units of about one multiplication of machine words.
class Work {
 public:
  explicit Work(std::uint64_t limit) : left_(limit) {}

  void charge(std::uint64_t count, std::uint64_t units_each) {
    std::uint64_t units = 0;
    require(!__builtin_mul_overflow(count, units_each, &units) && units <= left_,
            "checking it takes more work than the limit allows");
    left_ -= units;
  }
  /// Operations on fractions of `size` words, each with its reduction to lowest terms.
  void charge_fractions(std::uint64_t count, std::uint64_t size) {
    charge(count, 100);
    charge(count * size, size + 30);
  }
  void charge(const Rational& operand) { charge_fractions(1, words(operand)); }

 private:
  std::uint64_t left_;
};

/// A sum of multiples of vectors or forms.
class Sum {
 public:
  explicit Sum(Work& work) : work_(&work) {}

  Sum& add(Index index, const Rational& value) { return accumulate(terms_[index], value); }
  Sum& add_constant(const Rational& value) { return accumulate(constant_, value); }
  Sum& add(const SparseVector& vector, const Rational& factor) {
    for (const auto& [index, value] : vector) add(index, factor * value);
    return *this;
  }
  Sum& add(const LinearForm& form, const Rational& factor) {
    return add(form.terms, factor).add_constant(factor * form.constant);
  }

  SparseVector vector() const {
    std::vector<Entry> entries;
    entries.reserve(terms_.size());
    for (const auto& [index, value] : terms_) entries.push_back({index, value});
    return SparseVector(std::move(entries));
  }
  const Rational& constant() const { return constant_; }
  LinearForm form() const { return {vector(), constant_}; }

 private:
  Sum& accumulate(Rational& total, const Rational& value) {
    work_->charge_fractions(1, words(total) + words(value));
    total += value;
    return *this;
  }

  Work* work_;
  std::map<Index, Rational> terms_;
  Rational constant_;
};

}  // namespace ellcone::check
