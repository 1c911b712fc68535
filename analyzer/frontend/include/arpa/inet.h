/* The byte-order part of the POSIX header. */
#ifndef __AIRTIGHT_ARPA_INET_H
#define __AIRTIGHT_ARPA_INET_H

#include <endian.h>
#include <stdint.h>

#define htons(x) htobe16(x)
#define ntohs(x) be16toh(x)
#define htonl(x) htobe32(x)
#define ntohl(x) be32toh(x)

#endif
