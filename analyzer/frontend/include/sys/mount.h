/* From Linux. */
#ifndef __AIRTIGHT_SYS_MOUNT_H
#define __AIRTIGHT_SYS_MOUNT_H

int mount(const char *, const char *, const char *, unsigned long, const void *);
int umount(const char *);

#endif
