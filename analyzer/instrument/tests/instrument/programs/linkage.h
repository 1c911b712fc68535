#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct vector { float x, y, z; };
struct mixed { char tag; double value; };
struct tiny { char bytes[3]; };
struct __attribute__((packed)) wire { char kind; int length; unsigned mode : 3, count : 11; };

struct vector scale(struct vector vector, float by);
struct mixed tagged(int padding, struct mixed mixed, struct tiny tiny);
void show(const char *format, va_list list);
void call_back(void);
struct vector add(struct vector one, struct vector other);
int sum(const int *values, int count);
int counted(void), renamed(void) __asm__("other_symbol"), overridden(void);
extern int absent(void) __attribute__((weak));
extern struct wire wire;
extern const short gains[3];
