/* The bounds of pointers that lie in memory or are passed in calls. They are kept apart from the program's data, so
   layouts and calls stay as they are.

   An entry counts only if it still has the pointer's value and its seal is whole. So a store by code that is not
   instrumented, a full table, or an interrupt in the middle of an update makes a pointer unknown, and needs no lock. */
#include "airtight.h"

/* How many pointers in memory are remembered. Each takes eight words. */
#ifndef AIRTIGHT_POINTERS
#define AIRTIGHT_POINTERS (__STDC_HOSTED__ ? 4096 : 128)
#endif

#define WAYS 4
#define PLACES 17
#define WORD sizeof(airtight_word)

struct entry {
    airtight_word key, value;
    airtight_bounds bounds;
    airtight_word seal;
};

static volatile struct entry table[AIRTIGHT_POINTERS], places[PLACES];
static unsigned next_victim;

static airtight_word seal(airtight_word key, airtight_word value, airtight_bounds bounds) {
    airtight_word sum = (((key * 31 + value) * 31 + bounds.start) * 31 + bounds.end) * 31;
    return ~(((sum + bounds.low) * 31 + bounds.high) * 31 + (airtight_word)bounds.shape);
}

static void put(volatile struct entry *entry, airtight_word key, airtight_word value, airtight_bounds bounds) {
    entry->key = key;
    entry->value = value;
    entry->bounds = bounds;
    entry->seal = seal(key, value, bounds);
}

static int get(volatile struct entry *entry, airtight_word key, airtight_word *value, airtight_bounds *bounds) {
    if (!entry || entry->key != key)
        return 0;
    *value = entry->value;
    *bounds = entry->bounds;
    return entry->seal == seal(key, *value, *bounds);
}

static volatile struct entry *way(airtight_word key, unsigned number) {
    return &table[(key / WORD + (key >> 14) * 67 + number * 29) % AIRTIGHT_POINTERS];
}

/* The entry for `key` that holds the key `wanted`. */
static volatile struct entry *find(airtight_word key, airtight_word wanted) {
    unsigned number;
    for (number = 0; number < WAYS; number++)
        if (way(key, number)->key == wanted)
            return way(key, number);
    return 0;
}

static void remember(airtight_word key, airtight_word value, airtight_bounds bounds) {
    volatile struct entry *entry = find(key, key);
    if (!entry)
        entry = find(key, 0);
    put(entry ? entry : way(key, next_victim++ % WAYS), key, value, bounds);
}

static void forget(airtight_word key) {
    volatile struct entry *entry = find(key, key);
    if (entry)
        entry->key = 0;
}

static const struct airtight_holder *holder_of(airtight_word slot) {
    const struct airtight_holder *const *unit, *holder;
    for (unit = airtight_holders; *unit; unit++)
        for (holder = *unit; holder->count; holder++)
            if (slot >= holder->start && slot < holder->end)
                return holder;
    return 0;
}

static int get_seed(const struct airtight_holder *holder, airtight_word slot, airtight_word *value,
                    airtight_bounds *bounds) {
    unsigned first = 0, end = holder ? holder->count : 0;
    while (first < end) {
        unsigned middle = first + (end - first) / 2;
        if (holder->seeds[middle].slot == slot) {
            *value = holder->seeds[middle].value;
            *bounds = holder->seeds[middle].bounds;
            return 1;
        }
        if (holder->seeds[middle].slot < slot)
            first = middle + 1;
        else
            end = middle;
    }
    return 0;
}

void airtight_store(airtight_pointer slot, airtight_pointer value, airtight_bounds bounds) {
    if (value)
        remember((airtight_word)slot, (airtight_word)value, bounds);
    else
        forget((airtight_word)slot);
}

airtight_bounds airtight_load(airtight_pointer slot, airtight_pointer value) {
    airtight_word key = (airtight_word)slot, known;
    airtight_bounds bounds;
    if (value && (get(find(key, key), key, &known, &bounds) || get_seed(holder_of(key), key, &known, &bounds)) &&
        known == (airtight_word)value)
        return bounds;
    return airtight_unknown(value);
}

/* It reads neither range, so they may be registers, or a frame that has ended. */
void airtight_move(airtight_pointer to, airtight_pointer from, airtight_word size) {
    airtight_word target = (airtight_word)to, source = (airtight_word)from, done, value;
    const struct airtight_holder *holder = size < WORD ? 0 : holder_of(source);
    airtight_bounds bounds;
    for (done = 0; done < size / WORD; done++) {
        airtight_word at = (target < source ? done : size / WORD - 1 - done) * WORD, key = source + at;
        if (get(find(key, key), key, &value, &bounds) || get_seed(holder, key, &value, &bounds))
            remember(target + at, value, bounds);
        else
            forget(target + at);
    }
}

void airtight_forget(airtight_pointer at, airtight_word size) {
    airtight_word done;
    for (done = 0; done < size / WORD; done++)
        forget((airtight_word)at + done * WORD);
}

void airtight_pass(unsigned place, airtight_pointer function, airtight_pointer value, airtight_bounds bounds) {
    if (place < PLACES)
        put(&places[place], (airtight_word)function, (airtight_word)value, bounds);
}

/* A place is emptied, since the function's next caller may not be instrumented. */
static int take(unsigned place, airtight_pointer function, airtight_word *value, airtight_bounds *bounds) {
    if (place >= PLACES || !get(&places[place], (airtight_word)function, value, bounds))
        return 0;
    places[place].key = 0;
    return 1;
}

airtight_bounds airtight_receive(unsigned place, airtight_pointer function, airtight_pointer value) {
    airtight_word known;
    airtight_bounds bounds;
    return take(place, function, &known, &bounds) && known == (airtight_word)value ? bounds : airtight_unknown(value);
}

/* For a record that is passed by value, the place holds the address of the original. */
void airtight_receive_copy(unsigned place, airtight_pointer function, airtight_pointer copy, airtight_word size) {
    airtight_word original;
    airtight_bounds bounds;
    if (take(place, function, &original, &bounds))
        airtight_move(copy, (airtight_pointer)original, size);
    else
        airtight_forget(copy, size);
}

/* A variadic argument travels in a `va_list`, so it is remembered by its value. */
void airtight_offer(airtight_pointer value, airtight_bounds bounds) {
    airtight_store((airtight_pointer) ~(airtight_word)value, value, bounds);
}

airtight_bounds airtight_recall(airtight_pointer value) {
    return airtight_load((airtight_pointer) ~(airtight_word)value, value);
}
