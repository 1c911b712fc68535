/* C17 7.19. A C library may ask for a part of it with a __need_ macro; it gets the whole. */
#ifndef __AIRTIGHT_STDDEF_H
#define __AIRTIGHT_STDDEF_H

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#if __STDC_VERSION__ >= 201112L
typedef struct { long long __integer; long double __floating; } max_align_t;
#endif
#if __STDC_VERSION__ >= 202311L
typedef __typeof__(nullptr) nullptr_t;
#define unreachable() __builtin_unreachable()
#endif

#undef NULL
#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)

#endif

#ifdef __need_wint_t
typedef __WINT_TYPE__ wint_t;
#endif
#undef __need_wint_t
#undef __need_size_t
#undef __need_ptrdiff_t
#undef __need_wchar_t
#undef __need_NULL
