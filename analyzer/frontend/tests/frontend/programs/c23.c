#include "show.h"

[[gnu::aligned(8)]] static char aligned;
struct [[gnu::packed]] packed { char c; [[maybe_unused]] int i; };
[[nodiscard("why")]] static int unnamed(int, [[maybe_unused]] int used) { return used; }
_Static_assert(1);

int main(void)
{
    int empty[2] = {}, i [[maybe_unused]] = 1'000 + 0b11;

    SHOW(__alignof__(aligned)); SHOW(sizeof(struct packed)); SHOW(unnamed(1, 2)); BYTES(empty); SHOW(i); TYPED(u8'a');
    switch (i) { case 1003: i++; [[fallthrough]]; default: int declared = i; SHOW(declared); }
#ifdef absent
#elifdef SHOW
    SHOW(1);
#elifndef absent
#endif
    { at_end: }
}
