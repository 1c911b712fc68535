/* POSIX. */
#ifndef __AIRTIGHT_SYS_TIMES_H
#define __AIRTIGHT_SYS_TIMES_H

#include <sys/types.h>

struct tms { clock_t tms_utime, tms_stime, tms_cutime, tms_cstime; };

clock_t times(struct tms *);

#endif
