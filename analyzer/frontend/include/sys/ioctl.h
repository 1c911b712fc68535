/* The call alone: its requests differ between systems. */
#ifndef __AIRTIGHT_SYS_IOCTL_H
#define __AIRTIGHT_SYS_IOCTL_H

int ioctl(int, unsigned long, ...);

#endif
