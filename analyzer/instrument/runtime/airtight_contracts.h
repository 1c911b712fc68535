/* The terms and atoms of contracts. Their integers are mathematical ones, computed in `long long` as far as that goes. */
#ifndef AIRTIGHT_CONTRACTS_H
#define AIRTIGHT_CONTRACTS_H

#include "airtight.h"

/* How the evaluation of an atom went. One that is meaningless is false; one that is too large is not decided. */
enum airtight_state { AIRTIGHT_EXACT, AIRTIGHT_MEANINGLESS, AIRTIGHT_TOO_LARGE };

AIRTIGHT_INLINE int airtight_unless(enum airtight_state *state, int happens, enum airtight_state outcome) {
    if (happens && outcome > *state)
        *state = outcome;
    return !happens;
}

AIRTIGHT_INLINE int airtight_holds(enum airtight_state state, int truth) {
    if (state == AIRTIGHT_TOO_LARGE)
        airtight_untracked++;
    return state == AIRTIGHT_TOO_LARGE || (state == AIRTIGHT_EXACT && truth);
}

AIRTIGHT_INLINE long long airtight_compute(enum airtight_state *state, long long left, char op, long long right) {
    long long result = 0;
    int overflows = 0;
    if (op == '+')
        overflows = __builtin_add_overflow(left, right, &result);
    else if (op == '-')
        overflows = __builtin_sub_overflow(left, right, &result);
    else if (op == '*')
        overflows = __builtin_mul_overflow(left, right, &result);
    else
        result = left & right;
    airtight_unless(state, overflows, AIRTIGHT_TOO_LARGE);
    return result;
}

/* Apart, since it needs the compiler's library on a 32-bit target. */
AIRTIGHT_INLINE long long airtight_divide(enum airtight_state *state, long long left, char op, long long right) {
    if (!airtight_unless(state, right == 0, AIRTIGHT_MEANINGLESS))
        return 0;
    if (right == -1)
        return op == '/' ? airtight_compute(state, 0, '-', left) : 0;
    return op == '/' ? left / right : left % right;
}

AIRTIGHT_INLINE int airtight_is_readable(enum airtight_state *state, airtight_pointer at, airtight_bounds bounds,
                                         airtight_word size) {
    return !*state && airtight_unless(state, airtight_flaw(at, bounds, 0, size) != 0, AIRTIGHT_MEANINGLESS);
}

AIRTIGHT_INLINE long long airtight_strlen(enum airtight_state *state, airtight_pointer text, airtight_bounds bounds) {
    enum airtight_kind flaw = AIRTIGHT_NONE;
    airtight_word length = *state ? 0 : airtight_measure(text, bounds, 0, AIRTIGHT_MOST, &flaw);
    airtight_unless(state, flaw != AIRTIGHT_NONE, AIRTIGHT_MEANINGLESS);
    return (long long)length;
}

/* The bytes of the elements `first` to `last`. */
AIRTIGHT_INLINE unsigned long long airtight_extent(long long first, long long last, long long stride) {
    return first > last ? 0 : (unsigned long long)(airtight_scale(last, stride) - airtight_scale(first, stride) + stride);
}

AIRTIGHT_INLINE int airtight_is_valid(airtight_pointer at, airtight_bounds bounds, long long first, long long last,
                                      long long stride) {
    return first > last || !airtight_flaw(at, bounds, airtight_scale(first, stride), airtight_extent(first, last, stride));
}

AIRTIGHT_INLINE int airtight_are_separate(airtight_word one, unsigned long long size, airtight_word other,
                                          unsigned long long other_size) {
    return !size || !other_size || ((airtight_word)(other - one) >= size && (airtight_word)(one - other) >= other_size);
}

#endif
