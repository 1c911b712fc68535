/* From Linux. */
#ifndef __AIRTIGHT_SYS_VFS_H
#define __AIRTIGHT_SYS_VFS_H

struct statfs { long f_type, f_bsize; unsigned long f_blocks, f_bfree, f_bavail, f_files, f_ffree; };

int statfs(const char *, struct statfs *);

#endif
