#include "lowpass.h"

#include <math.h>

void lowpass_init(lowpass_t *f, float cutoff_hz, float rate_hz) {
  const float k = tanf(3.14159265f * cutoff_hz / rate_hz);
  const float damping = 1.41421356f * k;
  const float scale = 1.0f / (1.0f + damping + k * k);
  *f = (lowpass_t){.b0 = k * k * scale, .a1 = 2.0f * (k * k - 1.0f) * scale};
  f->b1 = 2.0f * f->b0;
  f->b2 = f->b0;
  f->a2 = (1.0f - damping + k * k) * scale;
}

float lowpass_step(lowpass_t *f, float in) {
  const float out = f->b0 * in + f->z1;
  f->z1 = f->b1 * in - f->a1 * out + f->z2;
  f->z2 = f->b2 * in - f->a2 * out;
  return out;
}
