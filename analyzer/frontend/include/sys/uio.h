/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_SYS_UIO_H
#define __AIRTIGHT_SYS_UIO_H

#include <sys/types.h>

struct iovec { void *iov_base; size_t iov_len; };

ssize_t readv(int, const struct iovec *, int);
ssize_t writev(int, const struct iovec *, int);

#endif
