// A complementary filter on an angle from atan2f.
#include <assert.h>
#include <ellcone.h>
#include <math.h>

static float ang;

int main(void) {
  for (;;) {
    float ax = ellcone_float(-2, 2), az = ellcone_float(-2, 2);
    float a = atan2f(ax, az) * 57.29578f;
    ang = 0.98f * (ang + 0.01f * ellcone_float(-250, 250)) + 0.02f * a;
    assert(fabsf(ang) <= 318.0f);
  }
}
