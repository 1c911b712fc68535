/* The conditions of <string.h>. A terminator is looked for when it is needed, and never beyond the pointer's window,
   so no store has to keep a length up to date and aliases need no care. */
#include "airtight.h"

static airtight_word least(airtight_word one, airtight_word other) {
    return one < other ? one : other;
}

/* How many bytes come before the first that is `wanted`, or `most`, or as many as may be read. */
airtight_word airtight_measure(airtight_pointer text, airtight_bounds bounds, int wanted, airtight_word most,
                               enum airtight_kind *flaw) {
    airtight_word room = most, length = 0;
    *flaw = airtight_flaw(text, bounds, 0, most != 0);
    if (*flaw)
        return 0;
    if (bounds.shape != &airtight_no_object)
        room = least(most, least(bounds.high, bounds.end) - (airtight_word)text);
    while (length < room && ((const volatile unsigned char *)text)[length] != (unsigned char)wanted)
        length++;
    if (length == room && room < most)
        *flaw = wanted ? airtight_flaw(text, bounds, 0, length + 1) : AIRTIGHT_UNTERMINATED;
    return length;
}

airtight_word airtight_search(const struct airtight_site *site, airtight_pointer start, airtight_bounds bounds,
                              int wanted, airtight_word most) {
    enum airtight_kind flaw;
    airtight_word length = airtight_measure(start, bounds, wanted, most, &flaw);
    if (flaw)
        airtight_fail(site, flaw);
    return least(length + 1, most);
}

airtight_word airtight_length(const struct airtight_site *site, airtight_pointer text, airtight_bounds bounds,
                              airtight_word most) {
    enum airtight_kind flaw;
    airtight_word length = airtight_measure(text, bounds, 0, most, &flaw);
    if (flaw)
        airtight_fail(site, flaw);
    return length;
}

void airtight_copy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                   airtight_word written, airtight_pointer from, airtight_bounds from_bounds, airtight_word read) {
    if (airtight_access(site, from, from_bounds, 0, read) && airtight_write(site, to, to_bounds, 0, written))
        airtight_apart(site, to, written, from, read);
}

void airtight_memccpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, int last, airtight_word most) {
    airtight_word size = airtight_search(site, from, from_bounds, last, most);
    if (airtight_write(site, to, to_bounds, 0, size))
        airtight_apart(site, to, size, from, size);
}

/* With a limit on room, this is `strlcpy`. */
void airtight_strcpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_pointer from, airtight_bounds from_bounds, airtight_word room) {
    airtight_word size = least(airtight_length(site, from, from_bounds, AIRTIGHT_MOST) + 1, room);
    if (size && airtight_write(site, to, to_bounds, 0, size))
        airtight_apart(site, to, size, from, size);
}

void airtight_strncpy(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, airtight_word size) {
    airtight_word read = airtight_search(site, from, from_bounds, 0, size);
    if (airtight_write(site, to, to_bounds, 0, size))
        airtight_apart(site, to, size, from, read);
}

void airtight_strcat(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                     airtight_pointer from, airtight_bounds from_bounds, airtight_word most) {
    airtight_word kept = airtight_length(site, to, to_bounds, AIRTIGHT_MOST);
    airtight_word added = airtight_length(site, from, from_bounds, most);
    if (airtight_write(site, to, to_bounds, kept, added + 1))
        airtight_apart(site, (const volatile char *)to + kept, added + 1, from, least(added + 1, most));
}

void airtight_strlcat(const struct airtight_site *site, airtight_pointer to, airtight_bounds to_bounds,
                      airtight_pointer from, airtight_bounds from_bounds, airtight_word room) {
    airtight_word kept = airtight_length(site, to, to_bounds, room);
    airtight_strcpy(site, (const volatile char *)to + kept, to_bounds, from, from_bounds, room - kept);
}

/* `strsep` goes on in the string that a slot aims at, if there is one. */
void airtight_resume(const struct airtight_site *site, airtight_pointer slot, airtight_bounds bounds) {
    char *text = airtight_access(site, slot, bounds, 0, sizeof text) ? *(char *const volatile *)slot : 0;
    if (text)
        airtight_length(site, text, airtight_load(slot, text), AIRTIGHT_MOST);
}

airtight_bounds airtight_duplicate(airtight_pointer text) {
    airtight_word length = 0;
    while (text && ((const volatile char *)text)[length])
        length++;
    return airtight_block(text, length + 1);
}

/* The bounds of the string that `strtok` is cutting. Each of its states has its own key. */
airtight_bounds airtight_token(airtight_pointer key, airtight_pointer text, airtight_bounds bounds) {
    static char own_state;
    airtight_pointer slot = key ? (airtight_pointer)((airtight_word)key + 1) : &own_state;
    if (text)
        airtight_store(slot, slot, bounds);
    return airtight_load(slot, slot);
}
