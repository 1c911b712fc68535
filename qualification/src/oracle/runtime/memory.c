/* The objects of a running program: their extent, lifetime, members and uninitialised bytes. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "checked.h"

#define ARENA_SLOTS 2048
#define GAP 900

extern char __start_slots[] __attribute__((weak)), __stop_slots[] __attribute__((weak));

static char arena[ARENA_SLOTS][SLOT_SIZE] __attribute__((aligned(SLOT_SIZE)));
static unsigned arena_used;

void o_reset_memory(void)
{
    static char *image;
    size_t size = __stop_slots - __start_slots;

    if (image == NULL)
        image = memcpy(malloc(size + 1), __start_slots, size);
    for (size_t at = 0; at < size; at += SLOT_SIZE) {
        const struct slot *slot = (const struct slot *)(image + at);

        memcpy(__start_slots + at, slot, offsetof(struct slot, marks) + slot->size + 1);
        memcpy(__start_slots + at + OBJECT_OFFSET, image + at + OBJECT_OFFSET, slot->size);
    }
    arena_used = 0;
}

struct slot *o_slot(const void *address)
{
    const char *at = address;

    if (!(at >= __start_slots && at < __stop_slots) && !(at >= arena[0] && at < arena[arena_used]))
        o_abandon();
    return (struct slot *)((uintptr_t)address & -SLOT_SIZE);
}

unsigned o_slots_used(void)
{
    return arena_used;
}

/* Whether its object was made when more than this many were. */
int o_is_younger(const void *address, unsigned slots)
{
    return (const char *)address >= arena[slots] && (const char *)address < arena[arena_used];
}

static int offset_of(const void *address)
{
    return (int)((uintptr_t)address % SLOT_SIZE) - OBJECT_OFFSET;
}

static unsigned char *marks_at(const void *address)
{
    return o_slot(address)->marks + offset_of(address);
}

void *o_enter(size_t size, enum state state)
{
    struct slot *slot = (struct slot *)arena[arena_used];

    if (arena_used == ARENA_SLOTS - 1 || size > LARGEST_OBJECT)
        o_abandon();
    arena_used++;
    slot->size = size;
    slot->state = state;
    memset(slot->marks, UNINITIALIZED, size + 1);
    return slot;
}

void o_leave(void *variable)
{
    (*(struct slot **)variable)->state = ENDED;
}

void o_start(void *object, const void *value)
{
    struct slot *slot = o_slot(object);

    memcpy(object, value, slot->size);
    memset(slot->marks, 0, slot->size);
}

static struct slot *live_slot(int line, const void *address)
{
    if (address == NULL)
        o_fail(line, "null");
    if (o_slot(address)->state == ENDED)
        o_fail(line, "dangling");
    return o_slot(address);
}

/* The bytes from an address to the end of its member, row or object. */
size_t o_room(int line, const void *address)
{
    struct slot *slot = live_slot(line, address);
    int start = offset_of(address), end = start + 1;

    if (start < 0 || start >= (int)slot->size)
        return 0;
    while (end < (int)slot->size && !(slot->marks[end] & MEMBER_EDGE))
        end++;
    return end - start;
}

void o_check(int line, const void *address, size_t size, int access)
{
    struct slot *slot = live_slot(line, address);
    int start = offset_of(address);

    if (start < 0 || start > (int)slot->size || size > slot->size - start)
        o_fail(line, "bounds");
    if ((access & WRITE) && slot->state == CONSTANT)
        o_fail(line, "read-only");
    for (size_t i = 0; i < size && (access & READ); i++) {
        if (slot->marks[start + i] & UNINITIALIZED)
            o_fail(line, "uninitialized");
    }
    if (access & WRITE)
        o_assign(address, size);
    for (size_t i = 0; i < size && (access & WRITE); i++)
        slot->marks[start + i] &= ~UNINITIALIZED;
}

void o_access(int line, const void *address, size_t size, size_t align, int access)
{
    o_tick();
    if ((uintptr_t)address % align != 0)
        o_fail(line, "alignment");
    o_check(line, address, size, access);
}

/* Moving uninitialised bytes is allowed, and they stay uninitialised. */
void o_copy(int line, void *to, const void *from, size_t size)
{
    unsigned char moved[LARGEST_OBJECT];

    o_check(line, from, size, 0);
    memcpy(moved, marks_at(from), size);
    o_check(line, to, size, 0);
    for (size_t i = 0; i < size; i++) {
        if (moved[i] & ~marks_at(to)[i] & UNINITIALIZED)
            o_unset((char *)to + i);
    }
    o_check(line, to, size, WRITE);
    for (size_t i = 0; i < size; i++)
        marks_at(to)[i] |= moved[i] & UNINITIALIZED;
    memmove(to, from, size);
}

void o_fill(int line, void *to, int byte, size_t size)
{
    o_check(line, to, size, WRITE);
    memset(to, byte, size);
}

int o_index(int line, long long index, int length)
{
    if (index < 0 || index >= length)
        o_fail(line, "bounds");
    return (int)index;
}

/* Whether a member ends after `from` and no later than `to`. */
static int has_edge(const struct slot *slot, long long from, long long to)
{
    for (long long at = from < 0 ? 1 : from + 1; at <= to && at < slot->size; at++) {
        if (slot->marks[at] & MEMBER_EDGE)
            return 1;
    }
    return 0;
}

void *o_element(int line, const void *base, long long index, size_t size, int in_member)
{
    struct slot *slot = live_slot(line, base);
    long long start = offset_of(base), target;

    /* Far larger indices could wrap around the address space, back into the object. */
    if (index < -(1 << 24) || index > 1 << 24)
        o_abandon();
    target = start + index * (long long)size;
    if (target < 0 || target + (long long)size > slot->size)
        o_fail(line, "bounds");
    if (in_member && has_edge(slot, target < start ? target : start, target < start ? start : target + (long long)size - 1))
        o_fail(line, "bounds");
    return (char *)base + (target - start);
}

/* A pointer that reached the next member could not be told from one that was derived from it. */
void *o_shift(const void *base, long long count, size_t size)
{
    struct slot *slot = o_slot(base);
    long long start = offset_of(base), target;

    if (count < -GAP || count > GAP || slot->state == ENDED)
        o_abandon();
    target = start + count * (long long)size;
    if (target < -GAP || target > (long long)slot->size + GAP)
        o_abandon();
    if (has_edge(slot, target < start ? target : start, target < start ? start : target))
        o_abandon();
    return (char *)base + (target - start);
}

void o_part(const void *start, size_t size)
{
    marks_at(start)[0] |= MEMBER_EDGE;
    marks_at(start)[size] |= MEMBER_EDGE;
}

void o_relate(int line, const void *left, const void *right)
{
    if (left == NULL || right == NULL || o_slot(left)->state == ENDED || o_slot(right)->state == ENDED)
        o_abandon();
    if (o_slot(left) != o_slot(right))
        o_fail(line, "pointer-relation");
}

LIBRARY(void *, malloc, size_t size)
{
    (void)line;
    return size > LARGEST_OBJECT || o_random(10) == 0 ? NULL : (char *)o_enter(size, ALLOCATED) + OBJECT_OFFSET;
}

LIBRARY(void *, calloc, size_t count, size_t size)
{
    void *block = count > LARGEST_OBJECT || size > LARGEST_OBJECT ? NULL : o_malloc(line, count * size);

    if (block != NULL)
        o_fill(line, block, 0, count * size);
    return block;
}

LIBRARY(void, free, void *block)
{
    if (block == NULL)
        return;
    if (o_slot(block)->state != ALLOCATED || offset_of(block) != 0)
        o_fail(line, "free");
    o_slot(block)->state = ENDED;
}

LIBRARY(void *, realloc, void *block, size_t size)
{
    void *moved;

    if (block != NULL && (o_slot(block)->state != ALLOCATED || offset_of(block) != 0))
        o_fail(line, "free");
    moved = o_malloc(line, size);
    if (block != NULL && moved != NULL) {
        o_copy(line, moved, block, size < o_slot(block)->size ? size : o_slot(block)->size);
        o_free(line, block);
    }
    return moved;
}
