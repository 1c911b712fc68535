/* Each file of cases is a safe program, and with -DFAULTY its faulty twin. */
#ifndef CASE_H
#define CASE_H

#include <assert.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#ifdef FAULTY
#define PICK(safe, faulty) faulty
#define PROVED(condition) (void)0
#define POSSIBLE(condition) if (input()) assert(!(condition))
#else
#define PICK(safe, faulty) safe
#define PROVED(condition) assert(condition)
#define POSSIBLE(condition) (void)0
#endif

/* These have no body, so each call gives any value. */
int input(void);
long long any_integer(void);
double any_real(void);

/* What follows may be left out, so that an error in it does not hide the cases behind it. */
#define TRY if (input())
#define EITHER(one, other) (input() ? (one) : (other))

/* Any value from `low` to `high`. */
#define AMONG(type, any, low, high) \
    ({ type chosen_ = any; if (!(chosen_ >= (low) && chosen_ <= (high))) __builtin_trap(); chosen_; })
#define INT(low, high) AMONG(int, input(), low, high)
#define UINT(low, high) AMONG(unsigned, (unsigned)input(), low, high)
#define WIDE(low, high) AMONG(long long, any_integer(), low, high)
#define UWIDE(low, high) AMONG(unsigned long long, (unsigned long long)any_integer(), low, high)
#define REAL(low, high) AMONG(double, any_real(), low, high)
#define SINGLE(low, high) AMONG(float, (float)any_real(), low, high)

/* False for NaN alone. Unlike `x == x`, an analysis of ranges can decide it. */
#define IS_NUMBER(x) ((x) <= __builtin_inf())

/* A test can run the safe twin for real, to confirm what the probes claim. */
#ifdef EXECUTED
#include "executed.h"
#endif

/* The probes. The safe twin must prove what is claimed. The faulty twin denies each value that is claimed to occur,
   and that must stay open: an analysis that loses the last value of a range fails here. */
#define HOLDS(...) TRY { PROVED(__VA_ARGS__); }
#define TAKES(expression, wanted) TRY { __auto_type value_ = +(expression); POSSIBLE(value_ == (wanted)); (void)value_; }
#define EQUALS(expression, wanted) \
    TRY { __auto_type value_ = +(expression); PROVED(value_ == (wanted)); POSSIBLE(value_ == (wanted)); }
#define SPANS(expression, low, high) \
    TRY { \
        __auto_type value_ = +(expression); \
        PROVED(value_ >= (low)); PROVED(value_ <= (high)); POSSIBLE(value_ == (low)); POSSIBLE(value_ == (high)); \
    }

#endif
