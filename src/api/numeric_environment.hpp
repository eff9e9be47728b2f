// Keeps the numerical settings of the program that calls us apart from our own.
#pragma once

#include <mpfr.h>

#include <cfenv>

namespace ellcone {

/// While it lives, this thread has the default floating-point environment (round to nearest, subnormals, no
/// traps, full x87 precision) and MPFR's default settings. The caller's then return, with its status flags.
class DefaultNumericEnvironment {
 public:
  /// Throws std::runtime_error if the platform does not let it.
  DefaultNumericEnvironment();
  ~DefaultNumericEnvironment();
  DefaultNumericEnvironment(const DefaultNumericEnvironment&) = delete;
  DefaultNumericEnvironment(DefaultNumericEnvironment&&) = delete;
  DefaultNumericEnvironment& operator=(const DefaultNumericEnvironment&) = delete;
  DefaultNumericEnvironment& operator=(DefaultNumericEnvironment&&) = delete;

 private:
  std::fenv_t environment_{};
  mpfr_exp_t least_exponent_ = mpfr_get_emin();
  mpfr_exp_t greatest_exponent_ = mpfr_get_emax();
  mpfr_prec_t precision_ = mpfr_get_default_prec();
  mpfr_rnd_t rounding_ = mpfr_get_default_rounding_mode();
  mpfr_flags_t flags_ = mpfr_flags_save();
};

}  // namespace ellcone
