/* The conditions of the `printf` family. The library itself is asked how much it would write. */
#include "airtight_formats.h"

/* Checks each `%s` and `%n`, also against the `written` bytes at `to`. Returns 0 at a conversion that it does not know. */
static int check_fields(const struct airtight_site *site, const char *at, va_list arguments, airtight_pointer to,
                        airtight_word written) {
    while ((at = strchr(at, '%'))) {
        airtight_word most = AIRTIGHT_MOST;
        size_t size;
        at += 1 + strspn(at + 1, "-+ #0'");
        if (*at == '*')
            at++, (void)va_arg(arguments, int);
        number(&at);
        if (at[0] == '.' && at[1] == '*') {
            int precision = va_arg(arguments, int);
            at += 2, most = precision < 0 ? AIRTIGHT_MOST : (airtight_word)precision;
        } else if (*at == '.') {
            at++, most = number(&at);
        }
        size = modifier(&at);
        if (is_one_of(*at, "diouxXc")) {
            size > sizeof(int) ? (void)va_arg(arguments, long long) : (void)va_arg(arguments, int);
        } else if (is_one_of(*at, "fFeEgGaA")) {
            at[-1] == 'L' ? (void)va_arg(arguments, long double) : (void)va_arg(arguments, double);
        } else if (is_one_of(*at, "snp")) {
            void *pointer = va_arg(arguments, void *);
            airtight_bounds bounds = airtight_recall(pointer);
            enum airtight_kind flaw;
            if (*at == 's' && at[-1] != 'l' && written)
                airtight_apart(site, to, written, pointer,
                               airtight_measure(pointer, bounds, 0, most, &flaw) + (most == AIRTIGHT_MOST));
            else if (*at == 's' && at[-1] != 'l')
                airtight_length(site, pointer, bounds, most);
            else if (*at == 'n' && !written)
                airtight_access(site, pointer, bounds, 0, size);
        } else if (*at != '%') {
            return 0;
        }
        at++;
    }
    return 1;
}

/* `room` is 0 if nothing is written to memory. */
void airtight_vprintf(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_word room, airtight_pointer format, airtight_bounds format_bounds, va_list arguments) {
    airtight_word format_size = airtight_length(site, format, format_bounds, AIRTIGHT_MOST) + 1, written;
    const char *text = (const char *)(airtight_word)format;
    va_list copy;
    int length;
    va_copy(copy, arguments);
    if (!check_fields(site, text, copy, 0, 0))
        airtight_untracked++;
    va_end(copy);
    if (!room)
        return;
    va_copy(copy, arguments);
    length = vsnprintf(0, 0, text, copy);
    va_end(copy);
    written = length < 0 ? 1 : (airtight_word)length < room ? (airtight_word)length + 1 : room;
    if (!airtight_write(site, to, to_bounds, 0, written))
        return;
    airtight_apart(site, to, written, format, format_size);
    va_copy(copy, arguments);
    check_fields(site, text, copy, to, written);
    va_end(copy);
}

void airtight_printf(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_word room, airtight_pointer format, airtight_bounds format_bounds, ...) {
    va_list arguments;
    va_start(arguments, format_bounds);
    airtight_vprintf(site, to, to_bounds, room, format, format_bounds, arguments);
    va_end(arguments);
}
