/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_NETINET_TCP_H
#define __AIRTIGHT_NETINET_TCP_H

#include <netinet/in.h>

#define TCP_NODELAY 1

#endif
