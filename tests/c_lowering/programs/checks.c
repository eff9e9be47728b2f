// Each kind of check fails on the line of its operation, and only there.
#include <assert.h>
#include <ellcone.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int any(int low, int high) {
  return (int)ellcone_int(low, high);
}

static int twice(int x) {
  return 2 * x;  // fails: overflow
}

int main(void) {
  int matrix[2][3] = {{0}};
  int unset, n = 0;
  int *p = any(0, 1) ? &n : NULL;
  float f = ellcone_float(-1, 3e38f);
  switch (any(0, 20)) {
    case 0: n = twice(1) - twice(any(0, INT_MAX)); break;
    case 1: n = 7 / any(-1, 1); break;  // fails: division
    case 2: n = 7 % any(-1, 1); break;  // fails: modulo
    case 3: n = any(INT_MIN, 0) % any(-2, -1); break;  // fails: overflow
    case 4: n = -any(INT_MIN, 0); break;  // fails: overflow
    case 5: n = abs(any(INT_MIN, 0)); break;  // fails: overflow
    case 6: n = 1 >> any(0, 32); break;  // fails: shift
    case 7: n = 1 << any(0, 31); break;  // fails: overflow
    case 8: n = matrix[0][any(0, 3)]; break;  // fails: index
    case 9: n = (&matrix[0][0])[any(0, 5)]; break;
    case 10: n = (&matrix[0][0])[any(0, 6)]; break;  // fails: index
    case 11: n = (unsigned char)ellcone_float(0, 256); break;  // fails: conversion
    case 12: n = (unsigned char)ellcone_float(-0.5f, 255.5f); break;
    case 13: f = sqrtf(f); break;  // fails: sqrt
    case 14: f = asinf(f); break;  // fails: domain
    case 15: n = *p; break;  // fails: null-pointer
    case 16: n = p ? *p : 0; break;
    case 17:
      if (any(0, 1)) unset = 1;
      n = unset;  // fails: uninitialised
      break;
    case 18:
      f = 0.25f * f + 0.25f * f
          + 2 * f;  // fails: overflow
      break;
    case 19: memcpy(&matrix[0][any(0, 2)], &matrix[0][2], 2 * sizeof n); break;  // fails: domain
    case 20: (void)matrix[any(0, 2)][0]; break;  // fails: index
  }
  if (sizeof n == 1) assert(n == 0);  // unreachable
  assert(any(0, 1) == 0);  // fails: assertion
  assert(any(0, 1) == 1);  // fails: assertion
}
