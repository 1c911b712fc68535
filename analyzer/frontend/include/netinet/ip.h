/* From BSD: the types of service. */
#ifndef __AIRTIGHT_NETINET_IP_H
#define __AIRTIGHT_NETINET_IP_H

#include <netinet/in.h>

#define IPTOS_DSCP_MASK 0xfc
#define IPTOS_DSCP(tos) ((tos) & IPTOS_DSCP_MASK)
#define IPTOS_LOWDELAY 0x10
#define IPTOS_THROUGHPUT 0x08
#define IPTOS_RELIABILITY 0x04

#endif
