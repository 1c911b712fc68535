/* POSIX. */
#ifndef __AIRTIGHT_SYS_TIME_H
#define __AIRTIGHT_SYS_TIME_H

#include <time.h>

struct timeval { time_t tv_sec; suseconds_t tv_usec; };
struct timezone { int tz_minuteswest, tz_dsttime; };

#include <sys/select.h>

int gettimeofday(struct timeval *, void *);
int settimeofday(const struct timeval *, const struct timezone *);

#endif
