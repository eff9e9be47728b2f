// A moving average for each of three axes, in an array of structs.
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>
#include <stdlib.h>

#define N 10

typedef struct {
  int16_t buf[N];
  int32_t sum;
  uint8_t i;
} ma_t;

static int16_t ma(ma_t *m, int16_t x) {
  m->sum -= m->buf[m->i];
  m->buf[m->i] = x;
  m->sum += x;
  if (++m->i >= N) m->i = 0;
  return (int16_t)(m->sum / N);
}

int main(void) {
  static ma_t m[3];
  for (;;)
    for (int a = 0; a < 3; a++) {
      int16_t y = ma(&m[a], (int16_t)ellcone_int(-512, 511));
      assert(abs(y) <= 540);
    }
}
