/* Makes the probes of case.h count what really happens. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

void note_probe(int probe, int line, int happened);
unsigned long long draw(void);
long long draw_integer(long long low, unsigned long long span);
double draw_real(double low, double high);

#undef PROVED
#undef POSSIBLE
#undef TRY
#undef EITHER
#undef INT
#undef UINT
#undef WIDE
#undef UWIDE
#undef REAL
#undef SINGLE

#define PROVED(condition) ((condition) ? (void)0 : (printf("line %d does not hold\n", __LINE__), exit(1)))
#define POSSIBLE(condition) note_probe(__COUNTER__, __LINE__, condition)
/* A case that returns would hide those behind it. */
#define TRY if (draw() % 8)
#define EITHER(one, other) (draw() % 2 ? (one) : (other))
#define WHOLE(type, low, high) ((type)draw_integer((type)(low), (unsigned long long)(type)(high) - (type)(low)))
#define INT(low, high) WHOLE(int, low, high)
#define UINT(low, high) WHOLE(unsigned, low, high)
#define WIDE(low, high) WHOLE(long long, low, high)
#define UWIDE(low, high) WHOLE(unsigned long long, low, high)
#define REAL(low, high) draw_real(low, high)
#define SINGLE(low, high) ((float)draw_real((float)(low), (float)(high)))
