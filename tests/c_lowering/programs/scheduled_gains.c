// A pointer chooses between two sets of gains at each step.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

typedef struct {
  float a, b;
} gains_t;

static const gains_t FAST = {0.5f, 0.5f}, SLOW = {0.95f, 0.05f};
static float y;

static float smooth(float x) {
  const gains_t *g = fabsf(x - y) > 10.0f ? &FAST : &SLOW;
  y = g->a * y + g->b * x;
  return y;
}

int main(void) {
  for (;;) {
    float v = smooth(ellcone_float(-100, 100));
    assert(fabsf(v) <= 105.0f);
  }
}
