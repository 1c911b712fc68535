#include <limits.h>
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include "show.h"

enum { FOLDED = __builtin_clz(1) + __builtin_ctzll(1LL << 40) + __builtin_popcount(-1) + __builtin_ffs(8) + __builtin_ffs(0) };
static const uint32_t swapped = __builtin_bswap32(0x11223344);
static const double specials[] = {0.0, -1e-310, 1.5, -INFINITY, HUGE_VAL, NAN};
static atomic_int counter = ATOMIC_VAR_INIT(5);
static atomic_flag flag = ATOMIC_FLAG_INIT;

int main(void)
{
    int i = INT_MAX, result, expected = 1, array[2] = {1, 2}, *pointer = array;
    unsigned u = UINT_MAX; unsigned char byte; uint64_t word = 0x0102030405060708; long long wide;

    SHOW(FOLDED); SHOW(swapped); SHOW(__builtin_bswap16(word)); SHOW(__builtin_bswap32(word++)); SHOW(__builtin_bswap64(word));
    SHOW(__builtin_expect(i > 0 && u, 0)); SHOW(__builtin_constant_p(3 * 4)); SHOW(sizeof(char[1 + __builtin_constant_p(i)]));
    SHOW(__builtin_types_compatible_p(const int, int)); SHOW(__builtin_types_compatible_p(int, long));
    SHOW(__builtin_types_compatible_p(int[], int[2])); SHOW(sizeof __builtin_choose_expr(0, i, byte));
    SHOW(__builtin_strlen("four")); __builtin_memcpy(&result, array + 1, sizeof result); SHOW(result);
    __builtin_prefetch(pointer++); SHOW(*(int *)__builtin_assume_aligned(pointer, 4));

    SHOW(__builtin_add_overflow(i, 1, &result)); SHOW(result); SHOW(__builtin_add_overflow(i, 1, &wide)); SHOW(wide);
    SHOW(__builtin_sub_overflow(1u, 2, &u)); SHOW(u); SHOW(__builtin_mul_overflow(u, u, &wide)); SHOW(wide);
    SHOW(__builtin_mul_overflow(16, 16, &byte)); SHOW(byte); SHOW(__builtin_mul_overflow(-1, u, &word)); SHOW(word);
    SHOW(__builtin_uadd_overflow(-1, 1, &u)); SHOW(__builtin_smul_overflow(i, -1, &result)); SHOW(__builtin_add_overflow_p(i, i, u));

    for (int n = 0; n < 6; n++) {
        double x = specials[n];
        SHOW(!!isnan(x)); SHOW(isinf(x)); SHOW(!!isfinite(x)); SHOW(!!isnormal((float)x)); SHOW(fpclassify(specials[n]));
        SHOW(isgreater(x, 1)); SHOW(islessgreater(x, 0.0)); SHOW(isunordered(1.0, x));
    }

    SHOW(atomic_fetch_add(&counter, 2)); SHOW(counter++); SHOW(counter |= 16); SHOW(atomic_exchange(&counter, INT_MAX));
    SHOW(atomic_fetch_add(&counter, 1)); SHOW(atomic_load(&counter)); atomic_store(&counter, 3);
    SHOW(atomic_compare_exchange_strong(&counter, &expected, 9)); SHOW(expected);
    SHOW(atomic_compare_exchange_strong(&counter, &expected, 9)); SHOW(counter); atomic_thread_fence(memory_order_seq_cst);
    SHOW(atomic_flag_test_and_set(&flag)); SHOW(atomic_flag_test_and_set(&flag)); atomic_flag_clear(&flag); BYTES(flag);
    byte = 250; SHOW(__atomic_add_fetch(&byte, 10, 0)); SHOW(__sync_nand_and_fetch(&byte, 6)); SHOW(__sync_fetch_and_sub(&byte, 1));
    SHOW(*__atomic_sub_fetch(&pointer, sizeof(int), 0)); SHOW(__sync_val_compare_and_swap(array, 1, 7)); SHOW(array[0]);
    SHOW(__sync_bool_compare_and_swap(array, 1, 8)); SHOW(__sync_lock_test_and_set(array, 1)); __sync_lock_release(array);
    __atomic_exchange(array, array + 1, &result, 0); BYTES(array); SHOW(result); __sync_synchronize();
}
