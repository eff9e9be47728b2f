// What a compiler or its library may do in more than one way is never proved, and never called violated.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

int main(void) {
  float tenth = 0.1f, ten = 10.0f;
  float product = tenth * ten;
  assert(product - 1.0f == 0.0f);
  // Fused, this leaves the error of 0.1f.
  assert(tenth * ten - 1.0f == 0.0f);  // unknown: assertion
  assert(fabsf(tenth * ten - 1.0f) < 1e-7f);
  // The correctly rounded sine is 0.84147096f, and its neighbours are 6e-8 away.
  assert(sinf(1.0f) * ellcone_float(1, 1) < 0.8414712f);  // unknown: assertion
  assert(sinf(1.0f) * ellcone_float(0, 1) < 0.8414712f);  // unknown: assertion
  assert(sinf(1.0f) * ellcone_float(0, 1) < 0.841472f);
  assert(log2f(ellcone_float(1, 8)) < 3.0000005f);  // unknown: assertion
  assert(log2f(ellcone_float(1, 8)) < 3.001f);
  assert(copysignf(1.0f, ellcone_float(0, 1)) > 0);  // unknown: assertion
}
