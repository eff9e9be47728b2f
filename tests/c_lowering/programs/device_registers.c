// An average of a device register, with a goto to the common exit.
#include <assert.h>
#include <ellcone.h>
#include <stdbool.h>
#include <stdint.h>

#define ADC_DR (*(volatile uint16_t *)0x4001244C)
#define PWM (*(volatile uint16_t *)0x40000034)
static volatile bool enable;
static int32_t acc;

static int process(void) {
  int rc = -1;
  if (!enable) goto out;
  acc += ((int32_t)(ADC_DR & 0x0FFF) * 256 - acc) / 16;
  if (acc < 0) goto out;
  PWM = (uint16_t)(acc >> 10);
  rc = 0;
out:
  return rc;
}

int main(void) {
  while (1) {
    process();
    assert(acc <= 4095 * 256);
  }
}
