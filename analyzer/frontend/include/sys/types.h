/* POSIX, with the widths of glibc on Linux and of newlib elsewhere. */
#ifndef __AIRTIGHT_SYS_TYPES_H
#define __AIRTIGHT_SYS_TYPES_H

#include <stddef.h>

typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned mode_t;
typedef unsigned long useconds_t;
typedef long suseconds_t;
typedef int clockid_t;
typedef unsigned id_t;
typedef int key_t;
typedef __INT8_TYPE__ int8_t;
typedef __UINT8_TYPE__ uint8_t;
typedef __INT16_TYPE__ int16_t;
typedef __UINT16_TYPE__ uint16_t;
typedef __INT32_TYPE__ int32_t;
typedef __UINT32_TYPE__ uint32_t;
typedef __INT64_TYPE__ int64_t;
typedef __UINT64_TYPE__ uint64_t;
typedef __INTPTR_TYPE__ intptr_t;
typedef __UINTPTR_TYPE__ uintptr_t;
#ifdef __linux__
typedef long time_t;
typedef long clock_t;
typedef unsigned uid_t, gid_t;
typedef unsigned long long dev_t;
typedef unsigned long ino_t;
#else
typedef long long time_t;
typedef unsigned long clock_t;
typedef unsigned short uid_t, gid_t;
typedef short dev_t;
typedef unsigned short ino_t;
#endif

#ifndef __STRICT_ANSI__
typedef unsigned char u_char;
typedef unsigned short u_short, ushort;
typedef unsigned int u_int, uint;
typedef unsigned long u_long, ulong;
typedef char *caddr_t;
typedef __UINT8_TYPE__ u_int8_t;
typedef __UINT16_TYPE__ u_int16_t;
typedef __UINT32_TYPE__ u_int32_t;
typedef __UINT64_TYPE__ u_int64_t;
#endif

#endif
