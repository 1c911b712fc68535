/* An old name of string.h. */
#ifndef __AIRTIGHT_MEMORY_H
#define __AIRTIGHT_MEMORY_H

#include <string.h>

#endif
