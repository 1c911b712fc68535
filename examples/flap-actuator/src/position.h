/* One flap angle from three resolvers. */
#ifndef POSITION_H
#define POSITION_H

#include <stdbool.h>
#include <stdint.h>

/* False unless at least two lanes agree. */
bool position_vote(int32_t *angle);

#endif
