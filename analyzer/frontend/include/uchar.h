/* The types of C17 7.28. */
#ifndef __AIRTIGHT_UCHAR_H
#define __AIRTIGHT_UCHAR_H

#include <wchar.h>

typedef __UINT_LEAST16_TYPE__ char16_t;
typedef __UINT_LEAST32_TYPE__ char32_t;

#endif
