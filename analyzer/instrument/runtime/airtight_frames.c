/* `assigns`: each call that has such a clause opens a frame, and a store must suit every frame that is open. */
#include "airtight.h"

static struct airtight_frame *innermost;

void airtight_open(struct airtight_frame *frame) {
    frame->outer = innermost;
    innermost = frame;
}

void airtight_close(struct airtight_frame *frame) {
    innermost = frame->outer;
}

/* A call may write the blocks that it has allocated itself. They are kept as one span, which may hold older ones too. */
void airtight_allocated(airtight_word first, airtight_word size) {
    struct airtight_frame *frame;
    for (frame = innermost; frame; frame = frame->outer) {
        struct airtight_span *fresh = &frame->fresh;
        airtight_word end = fresh->size && fresh->first + fresh->size > first + size ? fresh->first + fresh->size : first + size;
        fresh->first = fresh->size && fresh->first < first ? fresh->first : first;
        fresh->size = end - fresh->first;
    }
}

static airtight_word room(struct airtight_span span, airtight_word at) {
    return at - span.first < span.size ? span.size - (at - span.first) : 0;
}

/* The stack grows downwards on every target, so the call's own variables lie between here and the frame's top. */
static int allows(const struct airtight_frame *frame, airtight_word at, airtight_word size) {
    airtight_word step = 1;
    unsigned index;
    if ((at >= (airtight_word)__builtin_frame_address(0) && at < frame->top) || room(frame->fresh, at))
        return 1;
    for (; size && step; at += step, size -= step < size ? step : size)
        for (index = 0, step = 0; index < frame->count && !step; index++)
            step = room(frame->spans[index], at);
    return !size;
}

void airtight_assigns(const struct airtight_site *site, airtight_pointer at, airtight_word size) {
    const struct airtight_frame *frame = innermost;
    while (frame && allows(frame, (airtight_word)at, size))
        frame = frame->outer;
    AIRTIGHT_ASSERT(site, CONTRACT, !frame);
}

int airtight_write(const struct airtight_site *site, airtight_pointer pointer, airtight_bounds bounds,
                   long long offset, unsigned long long size) {
    if (!airtight_access(site, pointer, bounds, offset, size))
        return 0;
    airtight_assigns(site, (const volatile char *)pointer + offset, (airtight_word)size);
    return 1;
}
