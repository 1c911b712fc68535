/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_SYS_SELECT_H
#define __AIRTIGHT_SYS_SELECT_H

#include <sys/time.h>

#define FD_SETSIZE 1024
typedef struct { unsigned __bits[FD_SETSIZE / 32]; } fd_set;

#define FD_ZERO(set) ((void)(*(set) = (fd_set){{0}}))
#define FD_SET(fd, set) ((void)((set)->__bits[(unsigned)(fd) / 32] |= 1u << (unsigned)(fd) % 32))
#define FD_CLR(fd, set) ((void)((set)->__bits[(unsigned)(fd) / 32] &= ~(1u << (unsigned)(fd) % 32)))
#define FD_ISSET(fd, set) (((set)->__bits[(unsigned)(fd) / 32] >> (unsigned)(fd) % 32 & 1) != 0)

int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);

#endif
