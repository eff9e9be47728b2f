// A state machine that calls its states through a table.
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>

typedef int (*handler_t)(int16_t);
static int16_t duty;

static int st_off(int16_t t) {
  duty = 0;
  return t > 400 ? 1 : 0;
}

static int st_ramp(int16_t t) {
  duty += 5;
  if (duty >= 100) return 2;
  return t < 350 ? 0 : 1;
}

static int st_on(int16_t t) {
  return t < 350 ? 0 : 2;
}

static const handler_t table[] = {st_off, st_ramp, st_on};

int main(void) {
  int s = 0;
  for (;;) {
    s = table[s]((int16_t)ellcone_int(0, 1000));
    assert(duty <= 104);
  }
}
