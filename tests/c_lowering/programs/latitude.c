// What a compiler or its library may do in more than one way is never proved, and never called violated.
#include <assert.h>
#include <ellcone.h>
#include <math.h>
#include <stdio.h>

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
  assert(signbit(ellcone_float(-2, -1)));
  assert(signbit(ellcone_float(-2, -1)) == 1);  // unknown: assertion

  struct { int v[2], w; } pairs[2];
  assert(pairs[0].v + 1 != pairs[1].v);
  assert(pairs[0].v + 2 == pairs[1].v);  // unknown: assertion
  assert(pairs[0].v + 2 != &pairs[0].w);  // unknown: assertion
  int is_before = &pairs[0].w <= &pairs[ellcone_int(0, 1)].w;  // unknown: index
  const char *mode = "on";
  printf("%s is 100%%n\n", mode);
  assert(mode != "on");  // unknown: assertion

  static volatile unsigned char received[4];
  const unsigned char *bytes = (const unsigned char *)received;
  assert(bytes[1] == 0);  // unknown: assertion
  float narrowed = fmin(ellcone_double(0, 1), 1e300);
  assert(narrowed <= 1.001f);
}
