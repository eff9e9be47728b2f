// Two sections that are designed at start-up, and run on blocks of samples.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

#define B 8

typedef struct {
  float b0, b1, b2, a1, a2, z1, z2;
} bq_t;

static void init(bq_t *f, float fc, float q) {
  float k = tanf(3.14159265f * fc), n = 1 / (1 + k / q + k * k);
  f->b0 = k * k * n;
  f->b1 = 2 * f->b0;
  f->b2 = f->b0;
  f->a1 = 2 * (k * k - 1) * n;
  f->a2 = (1 - k / q + k * k) * n;
  f->z1 = f->z2 = 0;
}

static void process(bq_t *f, float *p, int n) {
  for (int i = 0; i < n; i++) {
    float x = p[i];
    float y = f->b0 * x + f->z1;
    f->z1 = f->b1 * x - f->a1 * y + f->z2;
    f->z2 = f->b2 * x - f->a2 * y;
    p[i] = y;
  }
}

int main(void) {
  bq_t f[2];
  init(f, 0.1f, 0.5412f);
  init(f + 1, 0.1f, 1.3066f);
  float b[B];
  for (;;) {
    for (int i = 0; i < B; i++) b[i] = ellcone_float(-1, 1);
    process(f, b, B);
    process(f + 1, b, B);
    for (int i = 0; i < B; i++) assert(fabsf(b[i]) <= 1.4f);
  }
}
