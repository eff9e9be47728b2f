// Does a gyro's filtered rate fit the 16 bits that it is sent in? Run: ellcone harness.c --with lowpass.c
#include <assert.h>
#include <ellcone.h>
#include <math.h>
#include <stdint.h>

#include "lowpass.h"

#ifndef COUNTS_PER_DEGREE
#define COUNTS_PER_DEGREE 14.0f
#endif

int main(void) {
  lowpass_t roll;
  int16_t sent = 0;
  lowpass_init(&roll, 80.0f, 1000.0f);
  for (;;) {
    float rate = lowpass_step(&roll, ellcone_float(-2000, 2000));
    assert(fabsf(rate) <= 2250);
    sent = (int16_t)(rate * COUNTS_PER_DEGREE);
  }
}
