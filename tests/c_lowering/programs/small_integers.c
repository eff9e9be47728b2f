// options: --target avr
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>

int main(void) {
  uint8_t a = ellcone_int(0, 255), b = ellcone_int(0, 255);
  uint16_t sum = 65535u;
  sum = (sum + 1) / 2;
  assert(sum == 0);
  assert(1.0 + 1e-10 == 1.0);
  uint16_t wide = (uint16_t)a * b;
  return a * b > wide;  // fails: overflow
}
