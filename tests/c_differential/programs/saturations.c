// Chains of `if`s that become min, max or clamp, and some that look alike but must not.
#include <ellcone.h>
#include <stdint.h>

static int16_t narrowed(int32_t v) {
  if (v > 300) return 300;
  if (v < -200) return -200;
  return (int16_t)v;
}

int main(void) {
  int32_t in_place = 0, one_side = 0, crossed = 0, wrapped = 0, other = 0, unequal = 0;
  int16_t result = 0;
  int8_t small = 0;
  for (;;) {
    int32_t v = ellcone_int(-400, 400), w = ellcone_int(-400, 400);
    result = narrowed(v);
    in_place += v;
    if (in_place <= -100) in_place = -100;
    else if (in_place >= 150) in_place = 150;
    if (v < 7) one_side = 7;
    else one_side = v;
    if (v > -50) crossed = -50;
    else if (v < 50) crossed = 50;
    else crossed = v;
    if (v > 200) wrapped = 200;
    else wrapped = (int8_t)v;
    if (v > 100) small = 100;
    else small = (int8_t)v;
    if (v > 100) other = 100;
    else if (w < -100) other = -100;
    else other = v;
    if (v > 100) unequal = 99;
    else unequal = v;
    if (w > 100) unequal = 100;
  }
}
