/* C17 7.5, with the numbers of POSIX errors. */
#ifndef __AIRTIGHT_ERRNO_H
#define __AIRTIGHT_ERRNO_H

/* Any call of the library may set it. Programs declare it again, so its type cannot say volatile. */
extern int errno __attribute__((__airtight_volatile__));
#define errno errno

#define EPERM 1
#define ENOENT 2
#define ESRCH 3
#define EINTR 4
#define EIO 5
#define ENXIO 6
#define E2BIG 7
#define ENOEXEC 8
#define EBADF 9
#define ECHILD 10
#define EAGAIN 11
#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define ENOTBLK 15
#define EBUSY 16
#define EEXIST 17
#define EXDEV 18
#define ENODEV 19
#define ENOTDIR 20
#define EISDIR 21
#define EINVAL 22
#define ENFILE 23
#define EMFILE 24
#define ENOTTY 25
#define ETXTBSY 26
#define EFBIG 27
#define ENOSPC 28
#define ESPIPE 29
#define EROFS 30
#define EMLINK 31
#define EPIPE 32
#define EDOM 33
#define ERANGE 34
#define EWOULDBLOCK EAGAIN

#ifdef __linux__
#define __ERRNO(on_linux, in_newlib) on_linux
#else
#define __ERRNO(on_linux, in_newlib) in_newlib
#endif
#define EDEADLK __ERRNO(35, 45)
#define ENAMETOOLONG __ERRNO(36, 91)
#define ENOLCK __ERRNO(37, 46)
#define ENOSYS __ERRNO(38, 88)
#define ENOTEMPTY __ERRNO(39, 90)
#define ELOOP __ERRNO(40, 92)
#define ENOMSG __ERRNO(42, 35)
#define EIDRM __ERRNO(43, 36)
#define ENODATA 61
#define ETIME 62
#define EPROTO 71
#define EBADMSG __ERRNO(74, 77)
#define EOVERFLOW __ERRNO(75, 139)
#define EILSEQ __ERRNO(84, 138)
#define ENOTSOCK __ERRNO(88, 108)
#define EDESTADDRREQ __ERRNO(89, 121)
#define EMSGSIZE __ERRNO(90, 122)
#define EPROTOTYPE __ERRNO(91, 107)
#define ENOPROTOOPT __ERRNO(92, 109)
#define EPROTONOSUPPORT __ERRNO(93, 123)
#define EOPNOTSUPP 95
#define ENOTSUP __ERRNO(95, 134)
#define EAFNOSUPPORT __ERRNO(97, 106)
#define EADDRINUSE __ERRNO(98, 112)
#define EADDRNOTAVAIL __ERRNO(99, 125)
#define ENETDOWN __ERRNO(100, 115)
#define ENETUNREACH __ERRNO(101, 114)
#define ENETRESET __ERRNO(102, 126)
#define ECONNABORTED __ERRNO(103, 113)
#define ECONNRESET 104
#define ENOBUFS 105
#define EISCONN __ERRNO(106, 127)
#define ENOTCONN __ERRNO(107, 128)
#define ETIMEDOUT __ERRNO(110, 116)
#define ECONNREFUSED 111
#define EHOSTUNREACH __ERRNO(113, 118)
#define EALREADY __ERRNO(114, 120)
#define EINPROGRESS __ERRNO(115, 119)
#define ECANCELED __ERRNO(125, 140)

#endif
