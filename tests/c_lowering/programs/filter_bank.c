// Three channels of two sections each, in a matrix of structs.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

#define CH 3

typedef struct {
  float b0, b1, b2, a1, a2, z1, z2;
} bq_t;

static bq_t bank[CH][2];

static float step(bq_t *f, float x) {
  float y = f->b0 * x + f->z1;
  f->z1 = f->b1 * x - f->a1 * y + f->z2;
  f->z2 = f->b2 * x - f->a2 * y;
  return y;
}

int main(void) {
  static const bq_t proto = {0.0674553f, 0.1349105f, 0.0674553f, -1.1429805f, 0.4128016f, 0, 0};
  for (int c = 0; c < CH; c++)
    for (int s = 0; s < 2; s++) bank[c][s] = proto;
  for (;;)
    for (int c = 0; c < CH; c++) {
      float v = ellcone_float(-1, 1);
      for (bq_t *p = bank[c]; p < bank[c] + 2; ++p) v = step(p, v);
      assert(fabsf(v) <= 1.25f);
    }
}
