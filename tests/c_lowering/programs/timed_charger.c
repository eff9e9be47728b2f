// A charger whose voltage drifts for as long as a timer runs.
#include <assert.h>
#include <ellcone.h>
#include <stdint.h>

typedef enum { CC, CV, REST } m_t;

static m_t mode;
static uint16_t ticks;
static int32_t mv = 3600;

int main(void) {
  for (;;) {
    switch (mode) {
      case CC:
        mv += (int32_t)ellcone_int(0, 3);
        if (mv >= 4200) {
          mode = CV;
          ticks = 0;
        }
        break;
      case CV:
        mv += (int32_t)ellcone_int(-1, 1);
        if (++ticks >= 100) mode = REST;
        break;
      case REST:
        mv -= (int32_t)ellcone_int(0, 2);
        if (mv < 4000) mode = CC;
        break;
    }
    assert(mv <= 4310);
    assert(mv >= 3590);
  }
}
