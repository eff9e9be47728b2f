// An alpha-beta tracker whose state is passed and returned by value.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

typedef struct {
  double x, v;
} ab_t;

static ab_t predict(ab_t s, double dt) {
  s.x += s.v * dt;
  return s;
}

static ab_t correct(ab_t s, double z, double dt) {
  double r = z - s.x;
  return (ab_t){s.x + 0.5 * r, s.v + 0.1 / dt * r};
}

int main(void) {
  ab_t s = {0, 0};
  for (;;) {
    s = correct(predict(s, 0.1), ellcone_double(-10, 10), 0.1);
    assert(fabs(s.x) <= 14.0);
  }
}
