/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_SYS_RESOURCE_H
#define __AIRTIGHT_SYS_RESOURCE_H

#include <sys/time.h>

typedef unsigned long rlim_t;
struct rlimit { rlim_t rlim_cur, rlim_max; };

#define RLIMIT_STACK 3
#define RLIMIT_NOFILE 7

int getrlimit(int, struct rlimit *);
int setrlimit(int, const struct rlimit *);

#endif
