/* Labelled 32-bit words to and from the flight computer. */
#ifndef BUS_H
#define BUS_H

#include <stdbool.h>
#include <stdint.h>

enum input { INPUT_LEVER, INPUT_AIRSPEED, INPUT_RESET, INPUT_COUNT };

#define LABEL_POSITION 0127u
#define LABEL_STATUS 0270u

void bus_update(void);

/* False if the input is stale, and then `value` is left alone. */
bool bus_read(enum input input, int32_t *value);
void bus_write(unsigned label, uint32_t data);

#endif
