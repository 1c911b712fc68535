/* An old home of malloc. */
#ifndef __AIRTIGHT_MALLOC_H
#define __AIRTIGHT_MALLOC_H

#include <stdlib.h>

void *memalign(size_t, size_t);

#endif
