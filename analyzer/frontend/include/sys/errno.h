/* Another name of errno.h. */
#ifndef __AIRTIGHT_SYS_ERRNO_H
#define __AIRTIGHT_SYS_ERRNO_H

#include <errno.h>

#endif
