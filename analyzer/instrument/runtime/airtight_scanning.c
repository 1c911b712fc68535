/* The conditions of `sscanf`. The library itself is asked how much each field takes. */
#include "airtight_formats.h"

/* How much of the text the directives from `first` to `end` take, with nothing assigned; -1 if they do not match. */
static int taken(const char *text, const char *prefix, const char *first, const char *end) {
    char format[128];
    size_t before = strlen(prefix), size = (size_t)(end - first);
    int count = -1;
    if (before + size + sizeof "%n" > sizeof format) {
        airtight_untracked++;
        return -1;
    }
    memcpy(format, prefix, before);
    memcpy(format + before, first, size);
    memcpy(format + before + size, "%n", sizeof "%n");
    sscanf(text, format, &count);
    return count;
}

/* How many bytes the conversion at `at` stores when it takes `count` characters. */
static airtight_word stored(const char *at, size_t integer, int count) {
    if (is_one_of(*at, "fFeEgGaA"))
        return at[-1] == 'L' ? sizeof(long double) : at[-1] == 'l' ? sizeof(double) : sizeof(float);
    if (is_one_of(*at, "s[c"))
        return (airtight_word)(count + (*at != 'c')) * (at[-1] == 'l' ? sizeof(wchar_t) : 1);
    return *at == 'p' ? sizeof(void *) : integer;
}

static void check_targets(const struct airtight_site *site, const char *text, const char *at, va_list arguments) {
    const char *percent, *first, *conversion;
    int count;
    while ((percent = strchr(at, '%')) && (count = taken(text, "", at, percent)) >= 0) {
        size_t integer;
        text += count;
        at = first = percent + 1 + (percent[1] == '*');
        number(&at);
        integer = modifier(&at);
        conversion = at;
        if (*at == '[')
            at += at[1] == '^' && at[2] ? 2 : 1, at = *at ? strchr(at + 1, ']') : 0;
        if (!at || !*at++)
            return;
        if (*conversion == 's')
            text += taken(text, " ", at, at);
        count = *conversion == 'n' ? 0 : taken(text, *conversion == '%' ? "%" : "%*", first, at);
        if (count < 0)
            return;
        if (*conversion != '%' && percent[1] != '*') {
            void *target = va_arg(arguments, void *);
            airtight_write(site, target, airtight_recall(target), 0, stored(conversion, integer, count));
        }
        text += count;
    }
}

void airtight_sscanf(const struct airtight_site *site, airtight_pointer text, airtight_bounds text_bounds,
                     airtight_pointer format, airtight_bounds format_bounds, ...) {
    va_list arguments;
    airtight_length(site, text, text_bounds, AIRTIGHT_MOST);
    airtight_length(site, format, format_bounds, AIRTIGHT_MOST);
    va_start(arguments, format_bounds);
    check_targets(site, (const char *)(airtight_word)text, (const char *)(airtight_word)format, arguments);
    va_end(arguments);
}
