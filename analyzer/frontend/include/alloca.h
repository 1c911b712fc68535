/* Allocation on the stack. */
#ifndef __AIRTIGHT_ALLOCA_H
#define __AIRTIGHT_ALLOCA_H

#include <stddef.h>

#define alloca(size) __builtin_alloca(size)

#endif
