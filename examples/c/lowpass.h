// A second-order Butterworth low-pass filter, in transposed direct form II.
#ifndef LOWPASS_H
#define LOWPASS_H

typedef struct {
  float b0, b1, b2, a1, a2;
  float z1, z2;
} lowpass_t;

void lowpass_init(lowpass_t *f, float cutoff_hz, float rate_hz);
float lowpass_step(lowpass_t *f, float in);

#endif
