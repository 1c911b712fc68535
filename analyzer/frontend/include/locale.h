/* C17 7.11. */
#ifndef __AIRTIGHT_LOCALE_H
#define __AIRTIGHT_LOCALE_H

#include <stddef.h>

struct lconv { char *decimal_point, *thousands_sep, *grouping, *currency_symbol, *positive_sign, *negative_sign; };

#define LC_ALL 0
#define LC_COLLATE 1
#define LC_CTYPE 2
#define LC_MONETARY 3
#define LC_NUMERIC 4
#define LC_TIME 5

char *setlocale(int, const char *);
struct lconv *localeconv(void);

#endif
