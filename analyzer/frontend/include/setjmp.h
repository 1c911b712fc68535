/* C17 7.13. */
#ifndef __AIRTIGHT_SETJMP_H
#define __AIRTIGHT_SETJMP_H

typedef long long jmp_buf[64];
typedef long long sigjmp_buf[64];

int setjmp(jmp_buf);
_Noreturn void longjmp(jmp_buf, int);
int sigsetjmp(sigjmp_buf, int);
_Noreturn void siglongjmp(sigjmp_buf, int);

#endif
