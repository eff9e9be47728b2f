// A battery's charge, by a search through a table of points.
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  uint16_t mv;
  uint8_t pct;
} pt_t;

static const pt_t curve[] = {{3000, 0},  {3300, 5},  {3600, 20}, {3700, 45},
                             {3800, 62}, {3950, 80}, {4100, 95}, {4200, 100}};
#define NP (sizeof curve / sizeof curve[0])

static uint8_t soc(uint16_t mv) {
  if (mv <= curve[0].mv) return 0;
  if (mv >= curve[NP - 1].mv) return 100;
  size_t i = 1;
  while (mv > curve[i].mv) i++;
  const pt_t *lo = &curve[i - 1], *hi = &curve[i];
  return (uint8_t)(lo->pct + (mv - lo->mv) * (hi->pct - lo->pct) / (hi->mv - lo->mv));
}

int main(void) {
  for (;;) {
    uint8_t p = soc((uint16_t)ellcone_int(0, 5000));
    assert(p <= 100);
  }
}
