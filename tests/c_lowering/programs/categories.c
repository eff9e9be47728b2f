// An input of SV-COMP's may be an infinity or a NaN, until a comparison rules that out.
#include <assert.h>
#include <math.h>

extern float __VERIFIER_nondet_float(void);

int main(void) {
  float x = __VERIFIER_nondet_float();
  double wide = x;
  assert(x == x);  // fails
  assert(x < 1 || x >= 1);  // fails
  assert(isnan(wide) || wide <= INFINITY);
  assert(!(x > 3.5e38) || isinf(x));
  if (fabsf(x) <= 2) assert(x * x <= 4.1f);
  if (!(x < 0 || x > 1)) x += 1;  // unknown: finite
}
