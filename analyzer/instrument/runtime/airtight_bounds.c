/* How the bounds of a pointer come about, and the checks against them. The rules are those of the analysis. */
#include "airtight.h"

/* Addresses below this are taken for null plus an offset. */
#define NULL_PAGE 4096

const struct airtight_shape airtight_no_object = {1, 0, 0, 0}, airtight_any_object = {2, 0, 0, 0};
volatile unsigned long airtight_untracked;

static int in_registers(airtight_word first, airtight_word size) {
    const struct airtight_region *region;
    for (region = airtight_regions; region->last; region++)
        if (first >= region->first && first <= region->last && size - 1 <= region->last - first)
            return 1;
    return 0;
}

static int has_object(airtight_bounds bounds) {
    return bounds.shape != &airtight_no_object && bounds.shape != &airtight_any_object;
}

airtight_bounds airtight_unknown(airtight_pointer pointer) {
    if (!pointer || in_registers((airtight_word)pointer, 1))
        return airtight_absolute();
    return airtight_object(0, AIRTIGHT_MOST, &airtight_any_object);
}

airtight_bounds airtight_unless_null(airtight_pointer pointer, airtight_bounds bounds) {
    return pointer ? bounds : airtight_absolute();
}

airtight_bounds airtight_block(airtight_pointer block, airtight_word size) {
    if (block)
        airtight_allocated((airtight_word)block, size);
    return airtight_unless_null(block, airtight_object(block, size, 0));
}

/* A pointer that is moved so far that its address may wrap back into its object must not pass for valid. */
airtight_bounds airtight_moved(airtight_bounds bounds, long long bytes) {
    if (has_object(bounds) && (bytes != (airtight_distance)bytes || bytes == 1ll << 52))
        bounds.end = bounds.start;
    return bounds;
}

/* A pointer that has left its window keeps it, so that an access through it is found out.
   A size of 0 stands for the rest of the object. */
airtight_bounds airtight_narrow(airtight_bounds bounds, airtight_pointer at, airtight_word size) {
    airtight_word low = (airtight_word)at;
    if (bounds.shape != &airtight_no_object && low >= bounds.low && low <= bounds.high && size <= bounds.high - low) {
        bounds.low = low;
        bounds.high = size ? low + size : bounds.end;
    }
    return bounds;
}

/* Whether a record of `size` bytes stands at this offset, or may have been put there. */
static int holds(const struct airtight_shape *shape, airtight_word offset, airtight_word size, airtight_word window) {
    unsigned at;
    if (size > shape->size || offset > shape->size - size)
        return 0;
    if (shape->stride)
        return shape->count ? holds(shape->parts->shape, offset % shape->stride, size, window) : window != shape->size;
    for (at = 0; size != shape->size && at < shape->count; at++)
        if (holds(shape->parts[at].shape, offset - shape->parts[at].offset, size, window))
            return 1;
    return size == shape->size;
}

/* A pointer to a member regains its record. */
airtight_bounds airtight_as_record(airtight_bounds bounds, airtight_pointer at, airtight_word size) {
    airtight_word low = (airtight_word)at;
    int is_whole = bounds.low == bounds.start && bounds.high == bounds.end;
    if (is_whole || (low >= bounds.low && low <= bounds.high && size <= bounds.high - low))
        return bounds;
    if (!has_object(bounds))
        return airtight_unknown(at);
    if (!bounds.shape || holds(bounds.shape, low - bounds.start, size, bounds.high - bounds.low)) {
        bounds.low = low;
        bounds.high = low + size;
    }
    return bounds;
}

static int lies_in(airtight_word low, airtight_word high, airtight_word at, long long offset, unsigned long long size) {
    long long first = (airtight_distance)(at - low) + offset;
    return first >= 0 && size <= high - low && (unsigned long long)first <= high - low - size;
}

enum airtight_kind airtight_flaw(airtight_pointer pointer, airtight_bounds bounds, long long offset,
                                 unsigned long long size) {
    airtight_word at = (airtight_word)pointer;
    if (bounds.shape == &airtight_no_object) {
        if (at && offset == (airtight_distance)offset && size <= AIRTIGHT_MOST &&
            in_registers(at + (airtight_word)offset, size ? (airtight_word)size : 1))
            return AIRTIGHT_NONE;
        return at < NULL_PAGE ? AIRTIGHT_NULL : AIRTIGHT_BOUNDS;
    }
    if (!at && !bounds.start)
        return AIRTIGHT_NULL;
    if (bounds.shape == &airtight_any_object)
        airtight_untracked++;
    else if (!lies_in(bounds.start, bounds.end, at, offset, size))
        return AIRTIGHT_BOUNDS;
    if (bounds.high != AIRTIGHT_MOST && !lies_in(bounds.low, bounds.high, at, offset, size))
        return AIRTIGHT_SUBOBJECT;
    return AIRTIGHT_NONE;
}

int airtight_access(const struct airtight_site *site, airtight_pointer pointer, airtight_bounds bounds,
                    long long offset, unsigned long long size) {
    enum airtight_kind flaw = airtight_flaw(pointer, bounds, offset, size);
    if (flaw)
        airtight_fail(site, flaw);
    return !flaw;
}

void airtight_relate(const struct airtight_site *site, airtight_bounds left, airtight_bounds right) {
    if (left.shape == &airtight_any_object || right.shape == &airtight_any_object)
        airtight_untracked++;
    else
        AIRTIGHT_ASSERT(site, POINTER_RELATION, left.start == right.start);
}

void airtight_apart(const struct airtight_site *site, airtight_pointer one, airtight_word size,
                    airtight_pointer other, airtight_word other_size) {
    airtight_word ahead = (airtight_word)other - (airtight_word)one;
    AIRTIGHT_ASSERT(site, OVERLAP, !size || !other_size || (ahead >= size && -ahead >= other_size));
}
