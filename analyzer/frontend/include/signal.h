/* C17 7.14, with the basics of POSIX. */
#ifndef __AIRTIGHT_SIGNAL_H
#define __AIRTIGHT_SIGNAL_H

#include <time.h>

typedef int sig_atomic_t;
#ifdef __linux__
typedef struct { unsigned long __bits[128 / sizeof(long)]; } sigset_t;
#else
typedef unsigned long sigset_t;
#endif
union sigval { int sival_int; void *sival_ptr; };
typedef union {
    struct { int si_signo, si_errno, si_code; pid_t si_pid; union { void *si_addr; int si_status; }; union sigval si_value; };
    int __size[32];
} siginfo_t;
struct sigaction {
    union { void (*sa_handler)(int); void (*sa_sigaction)(int, siginfo_t *, void *); };
    sigset_t sa_mask;
    int sa_flags;
    void (*__restorer)(void);
};
struct sigevent {
    union sigval sigev_value;
    int sigev_signo, sigev_notify;
    void (*sigev_notify_function)(union sigval);
    void *sigev_notify_attributes;
    int __spare[11];
};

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
#define SIGWINCH 28
#define SIGRTMIN 34
#define SIGRTMAX 64
#define SA_SIGINFO 4
#define SA_RESTART 0x10000000
#define SIGEV_SIGNAL 0
#define SIGEV_NONE 1
#define SIGEV_THREAD 2

void (*signal(int, void (*)(int)))(int);
int raise(int);
int kill(pid_t, int);
int sigaction(int, const struct sigaction *, struct sigaction *);
int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigprocmask(int, const sigset_t *, sigset_t *);
int sigismember(const sigset_t *, int);
int sigsuspend(const sigset_t *);
int sigwait(const sigset_t *, int *);
int sigtimedwait(const sigset_t *, siginfo_t *, const struct timespec *);
int pthread_sigmask(int, const sigset_t *, sigset_t *);

#endif
