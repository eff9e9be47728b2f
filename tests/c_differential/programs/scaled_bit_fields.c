// A compound assignment in floating point converts straight back to the bit-field's own width.
#include <ellcone.h>

int main(void) {
  struct { unsigned level : 7; signed trim : 13; } s = {100, -4000};
  for (;;) {
    s.level = ellcone_int(0, 127);
    s.level *= ellcone_double(0, 1.003);
    s.trim = ellcone_int(-4096, 4095);
    s.trim /= ellcone_float(1, 3);
  }
}
