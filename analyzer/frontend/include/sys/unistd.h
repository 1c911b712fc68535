/* Another name of unistd.h. */
#ifndef __AIRTIGHT_SYS_UNISTD_H
#define __AIRTIGHT_SYS_UNISTD_H

#include <unistd.h>

#endif
