#include "api/numeric_environment.hpp"

#include <limits>
#include <stdexcept>

#include "numeric/ieee.hpp"

namespace ellcone {
namespace {

/// Flushing to zero is outside the C standard, so FE_DFL_ENV need not turn it off. With glibc it does.
bool keeps_subnormals() {
  const volatile double least_normal = std::numeric_limits<double>::min();
  const volatile double half = least_normal / 2;
  return half * 2 == least_normal;
}

}  // namespace

DefaultNumericEnvironment::DefaultNumericEnvironment() {
  if (std::fegetenv(&environment_) != 0) throw std::runtime_error("cannot read the floating-point mode");
  if (std::fesetenv(FE_DFL_ENV) != 0 || !keeps_subnormals()) {
    std::fesetenv(&environment_);
    throw std::runtime_error("cannot set the floating-point mode of IEEE 754");
  }
  mpfr_set_emin(MPFR_EMIN_DEFAULT);
  mpfr_set_emax(MPFR_EMAX_DEFAULT);
  mpfr_set_default_prec(std::numeric_limits<double>::digits);
  mpfr_set_default_rounding_mode(MPFR_RNDN);
  mpfr_clear_flags();
}

DefaultNumericEnvironment::~DefaultNumericEnvironment() {
  // MPFR caches constants such as pi for each thread, and they would leak when the thread ends.
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  mpfr_set_emin(least_exponent_);
  mpfr_set_emax(greatest_exponent_);
  mpfr_set_default_prec(precision_);
  mpfr_set_default_rounding_mode(rounding_);
  mpfr_flags_restore(flags_, MPFR_FLAGS_ALL);
  std::fesetenv(&environment_);
}

}  // namespace ellcone
