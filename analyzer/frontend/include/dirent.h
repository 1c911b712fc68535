/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_DIRENT_H
#define __AIRTIGHT_DIRENT_H

#include <sys/types.h>

typedef struct __airtight_directory DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; unsigned char d_type; char d_name[256]; };

#define DT_UNKNOWN 0
#define DT_DIR 4
#define DT_REG 8

DIR *opendir(const char *);
struct dirent *readdir(DIR *);
void rewinddir(DIR *);
int closedir(DIR *);

#endif
