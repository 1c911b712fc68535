/* The basics of POSIX. */
#ifndef __AIRTIGHT_UNISTD_H
#define __AIRTIGHT_UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _SC_CLK_TCK 2
#define _SC_PAGESIZE 30
#define _SC_SIGQUEUE_MAX 34
#define _SC_NPROCESSORS_ONLN 84
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

extern char *optarg;
extern int optind, opterr, optopt;

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int);
int dup(int);
int dup2(int, int);
int pipe(int[2]);
int fsync(int);
int ftruncate(int, off_t);
int isatty(int);
int access(const char *, int);
int unlink(const char *);
int rmdir(const char *);
int chdir(const char *);
char *getcwd(char *, size_t);
pid_t getpid(void);
int getopt(int, char *const[], const char *);
unsigned alarm(unsigned);
unsigned sleep(unsigned);
int usleep(useconds_t);
int pause(void);
void *sbrk(ptrdiff_t);
_Noreturn void _exit(int);
long sysconf(int);
long gethostid(void);
int gethostname(char *, size_t);
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
pid_t fork(void);
int execl(const char *, const char *, ...);
int execlp(const char *, const char *, ...);
int execv(const char *, char *const[]);

#endif
