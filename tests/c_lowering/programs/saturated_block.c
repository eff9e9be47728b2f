// A Q14 resonator that works through blocks, and saturates each sample. Its gain is at most 9.273 / 4.
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>
#include <stdlib.h>

enum { BLOCK = 24 };

static int16_t saturate(int32_t value) {
  if (value > INT16_MAX) return INT16_MAX;
  if (value < INT16_MIN) return INT16_MIN;
  return (int16_t)value;
}

int main(void) {
  int16_t y1 = 0, y2 = 0, out[BLOCK];
  for (;;) {
    for (int k = 0; k < BLOCK; k++) {
      int32_t sum = 24576 * y1 - 11469 * y2 + 4096 * (int32_t)ellcone_int(-8000, 8000);
      y2 = y1;
      out[k] = y1 = saturate(sum >> 14);
    }
    for (int k = 0; k < BLOCK; k++) assert(abs(out[k]) <= 18700);
    assert(out[BLOCK - 1] <= 18000);  // fails
  }
}
