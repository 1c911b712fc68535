/* The calls under contract that are running, and the memory that each may assign. */
#include "checked.h"

#define DEEPEST 16
#define MOST_RANGES 96

struct range { char *start; size_t size; };

static struct frame {
    int line, is_free;
    unsigned first_slot, count;
    struct range ranges[MOST_RANGES];
} frames[DEEPEST];
static unsigned depth;

int o_clause_line, o_outside;
unsigned o_interrupted_calls;

void o_reset_contracts(void)
{
    depth = o_interrupted_calls = o_clause_line = o_outside = 0;
}

unsigned o_running_calls(void)
{
    return depth;
}

void o_begin_call(int line)
{
    if (depth == DEEPEST)
        o_abandon();
    frames[depth].line = line;
    frames[depth].first_slot = o_slots_used();
    frames[depth].is_free = frames[depth].count = 0;
    depth++;
}

void o_end_call(void)
{
    depth--;
}

void o_allow(const volatile void *start, long long size)
{
    struct frame *frame = &frames[depth - 1];

    if (frame->count == MOST_RANGES)
        o_abandon();
    if (size > 0)
        frame->ranges[frame->count++] = (struct range){ (char *)start, size };
}

void o_allow_all(void)
{
    frames[depth - 1].is_free = 1;
}

static int allows(const struct frame *frame, const char *byte)
{
    for (unsigned i = 0; i < frame->count; i++) {
        if ((size_t)(byte - frame->ranges[i].start) < frame->ranges[i].size)
            return 1;
    }
    return frame->is_free || o_is_younger(byte, frame->first_slot);
}

void o_assign(const void *start, size_t size)
{
    for (unsigned call = depth; call-- > o_interrupted_calls;) {
        for (size_t i = 0; i < size; i++) {
            if (!allows(&frames[call], (const char *)start + i))
                o_fail(frames[call].line, "contract");
        }
    }
}

/* That a call under contract leaves initialised what was is an assumption, so a run that breaks it proves nothing. */
void o_unset(const void *byte)
{
    if (depth > 0 && !o_is_younger(byte, frames[depth - 1].first_slot))
        o_abandon();
}

/* Outside code changes some of what it may, and leaves the rest as it was. */
void o_scribble(void)
{
    const struct frame *frame = &frames[depth - 1];

    for (unsigned i = 0; i < frame->count; i++) {
        size_t size = o_random(frame->ranges[i].size + 1), wild = o_random(3) == 0;

        o_check(0, frame->ranges[i].start, size, WRITE);
        for (size_t at = 0; at < size; at++)
            frame->ranges[i].start[at] = wild ? o_random(256) : o_random(4) == 0;
    }
}

int o_valid(const void *start, long long size, int access)
{
    if (size <= 0)
        return 1;
    if (size > (long long)o_room(0, start))
        return 0;
    o_check(0, start, size, access & READ);
    return !(access & WRITE) || o_slot(start)->state != CONSTANT;
}

int o_separated(const void *left, long long left_size, const void *right, long long right_size)
{
    const char *first = left, *second = right;

    return left_size <= 0 || right_size <= 0 || first + left_size <= second || second + right_size <= first;
}
