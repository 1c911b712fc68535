/* The position loop. Angles are hundredths of a degree. */
#ifndef CONTROL_H
#define CONTROL_H

#include <stdint.h>

#define DETENT_COUNT 5
#define ANGLE_MAX 4000

int32_t control_target(int32_t detent, int32_t knots);
void control_reset(int32_t position);
int32_t control_step(int32_t target, int32_t position);

#endif
