#include "show.h"
#define HEADER(name) <name.h>
#include HEADER(stddef)

#define QUOTE(...) #__VA_ARGS__
#define SPELL(...) QUOTE(__VA_ARGS__)
#define EXPANDS(...) TEXT(SPELL(__VA_ARGS__))

#define loop loop + 1
#define ping pong ping
#define pong ping pong
#define apply(f, x) f(x)
#define same(x) x
#define open same(
#define nothing
#define glue(a, b) a##b
#define glue3(a, b, c) [a ## b ## c]
#define late(x) x nothing (1)
#define tail(x) x + head
#define head(x) tail(x)
#define hashes # ## #
#define log(format, ...) put(format, ## __VA_ARGS__)
#define named(first, rest...) put(first , ##rest)
#define only(...) put(0, ## __VA_ARGS__)
#define optional(a, ...) put(a __VA_OPT__(, glue(x, y) __VA_ARGS__) a ## __VA_OPT__(z)) #__VA_OPT__(a  b)
#define count(...) pick(__VA_ARGS__, 3, 2, 1)
#define pick(a, b, c, n, ...) n
#define none() empty
#define spli\
ced 4 /* a comment
         over lines */ + 1 // and another \
         that goes on
#define HAS_LOOP defined(loop)
%:define digraph(a) %:a a %:%: 1

int main(void)
{
    EXPANDS(loop; ping; same(loop); same(same)(2); apply(same, apply(same, 3)); same (4) same);
    EXPANDS(glue(lo, op) glue(1, e)+3 glue(<, <=) glue(, a) glue(a, ) glue(,) glue(L, "s") glue(sa, me)(5) glue(nothing, x));
    EXPANDS(glue3(1, 2, 3) glue3(, , 3) glue3(1, , ) glue3(, , ) late(same) head(1)(2)(3) hashes);
    EXPANDS(log("a") log("a",) log("a", 1, (2, 3)) named(1) named(1, loop) only() only(1));
    EXPANDS(optional(1) optional(1, nothing) optional(1, 2, 3) count(a) count(a, b) count((a, b), c, d) none() none( ));
    EXPANDS(spliced digraph(x) a nothing b a/**/b (nothing) -same(-)same( - ) 0x1e+loop 1.loop);
    TEXT(QUOTE(  "a\n\"" '"'   '\\'  b
        c  )); int six = open 6); SHOW(six); SHOW(same(
#ifdef loop
        __LINE__
#else
        0
#endif
    ) > 0);
    SHOW(__COUNTER__); SHOW(same(__COUNTER__) + __COUNTER__); TEXT(__FILE__); SHOW(__INCLUDE_LEVEL__); SHOW(__STDC_VERSION__);

#if -1 < 0u || 1 << 63 > 0 || (2 || 1 / 0) != 1 || (0 ? 1u : -1) < 0 || 'a' != 97 || unknown || ~0u != 18446744073709551615u
    SHOW(1);
#elif HAS_LOOP && defined same && !defined(unknown) && -7 / 2 == -3 && -1 >> 70 == -1 && '\377' > 0 && 0x10 + 010 == 24
    SHOW(2);
#elif 1 / 0
#else
    it's skipped, /* #endif */ "/*"
#   unknown directive
#   if (
#   else
#   endif
#endif
#if __has_include("show.h") && __has_include(<stdint.h>) && !__has_include(<absent.h>) && defined __has_include
#if __has_attribute(__packed__) && !__has_attribute(absent) && __has_builtin(__builtin_expect) && !__has_builtin(absent)
    SHOW(3);
#endif
#endif
#
#pragma push_macro("loop")
#undef loop
    EXPANDS(loop);
#pragma pop_macro("loop")
    EXPANDS(loop);
    _Pragma("GCC diagnostic push") SHOW(1 + _Pragma("unknown") 2);
#line 500 "renamed.c"
    TEXT(__FILE__);
    return 0;
}
