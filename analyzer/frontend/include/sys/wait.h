/* POSIX, with the numbers of Linux. */
#ifndef __AIRTIGHT_SYS_WAIT_H
#define __AIRTIGHT_SYS_WAIT_H

#include <signal.h>

#define WNOHANG 1
#define WEXITSTATUS(status) ((status) >> 8 & 0xff)
#define WTERMSIG(status) ((status) & 0x7f)
#define WIFEXITED(status) (WTERMSIG(status) == 0)

pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);

#endif
