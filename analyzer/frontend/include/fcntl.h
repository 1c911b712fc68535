/* POSIX. */
#ifndef __AIRTIGHT_FCNTL_H
#define __AIRTIGHT_FCNTL_H

#include <sys/stat.h>

#define O_RDONLY 0
#define O_WRONLY 1
#define O_RDWR 2
#define O_ACCMODE 3
#define FD_CLOEXEC 1
#define F_GETFD 1
#define F_SETFD 2
#define F_GETFL 3
#define F_SETFL 4
#ifdef __linux__
#define O_CREAT 0x40
#define O_EXCL 0x80
#define O_NOCTTY 0x100
#define O_TRUNC 0x200
#define O_APPEND 0x400
#define O_NONBLOCK 0x800
#define O_SYNC 0x101000
#else
#define O_CREAT 0x200
#define O_EXCL 0x800
#define O_NOCTTY 0x8000
#define O_TRUNC 0x400
#define O_APPEND 0x8
#define O_NONBLOCK 0x4000
#define O_SYNC 0x2000
#endif

int open(const char *, int, ...);
int creat(const char *, mode_t);
int fcntl(int, int, ...);
int posix_fallocate(int, off_t, off_t);

#endif
