/* C17 7.14, with the basics of POSIX. */
#ifndef __AIRTIGHT_SIGNAL_H
#define __AIRTIGHT_SIGNAL_H

#include <sys/types.h>

typedef int sig_atomic_t;
typedef struct { unsigned long __bits[2]; } sigset_t;
struct sigaction { void (*sa_handler)(int); sigset_t sa_mask; int sa_flags; };

#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))-1)
#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGSEGV 11
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#ifdef __linux__
#define SIGBUS 7
#define SIGUSR1 10
#define SIGUSR2 12
#define SIGCHLD 17
#define SIG_BLOCK 0
#define SIG_UNBLOCK 1
#define SIG_SETMASK 2
#else
#define SIGBUS 10
#define SIGUSR1 30
#define SIGUSR2 31
#define SIGCHLD 20
#define SIG_BLOCK 1
#define SIG_UNBLOCK 2
#define SIG_SETMASK 0
#endif
#define SA_RESTART 0x10000000

void (*signal(int, void (*)(int)))(int);
int raise(int);
int kill(pid_t, int);
int sigaction(int, const struct sigaction *, struct sigaction *);
int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigprocmask(int, const sigset_t *, sigset_t *);

#endif
