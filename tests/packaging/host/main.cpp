// A host that is compiled and linked with -ffast-math. It exits 0 if the library's answers are right even so.
#include <bit>
#include <cmath>
#include <cstdint>
#include <ellcone/ellcone.hpp>
#include <iostream>

#ifndef __FAST_MATH__
#error "The host must keep its own flags."
#endif

namespace {

bool expect(bool holds, const char* what) {
  if (!holds) std::cerr << "false: " << what << '\n';
  return holds;
}

std::optional<double> upper_bound_in(const char* program) {
  return ellcone::analyze(program).exit.bounds.at(0).high;
}

}  // namespace

int main() {
  // These calls put the host's own copies of the functions before the linker.
  const volatile double one = 1;
  bool passed = expect(std::isfinite(one) && !std::isinf(one) && !std::isnan(one), "1 is finite");

  // This process takes subnormals for zero, so compare their bits.
  const double tiny = upper_bound_in("real x = rand(0, 1e-310);").value_or(0);
  passed &= expect(std::bit_cast<std::uint64_t>(tiny) >= std::bit_cast<std::uint64_t>(1e-310),
                   "a subnormal bound holds");
  passed &= expect(!upper_bound_in("real x = rand(0, 1e400);"), "no double bounds 1e400");

  const ellcone::FileReport filter = ellcone::analyze(R"(
    real x = 0, y = 0;
    while (true) {
      choose { (x, y) = (0.6*x - 0.6*y + rand(-1, 1), 0.6*x + 0.6*y); } or { (x, y) = (0.5*y, 0.7*x); }
      assert(x <= 10);
      assert(x <= 1);
    })");
  passed &= expect(filter.checks.at(0).verdict == ellcone::Verdict::Proved, "a true assertion is proved");
  passed &= expect(filter.checks.at(1).verdict == ellcone::Verdict::Violated, "a false one is violated");
  passed &=
      expect(ellcone::analyze("real x = ;").status == ellcone::Status::BadInput, "bad input is refused");
  return passed ? 0 : 1;
}
