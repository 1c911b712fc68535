/* Runs a generated program on many inputs, and prints each distinct observation once:
 *
 *     value LINE ARGUMENT VALUE RUN
 *     failure LINE KIND RUN
 *     end completed|failed|abandoned
 */
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checked.h"

#define FUEL 6000
#define BRANCH_FUEL 2000000
#define HALTED_TICKS 100
#define SEEN_SIZE 16384u

int program_main(void);

enum ending { COMPLETED, FAILED, ABANDONED };

static jmp_buf attempt;
void *const o_attempt = attempt;
int o_attempting, o_addressing;

static jmp_buf end_of_run;
static unsigned run, random_state, fuel;
static struct { unsigned range, extremes, stickiness, patience, interrupts; } habits;
static int last_input;

unsigned o_random(unsigned limit)
{
    random_state ^= random_state << 13;
    random_state ^= random_state >> 17;
    random_state ^= random_state << 5;
    return (random_state >> 4) % limit;
}

/* A table of hashes that forgets on a collision: an observation may then be printed twice. */
static int is_new(int line, int argument, long long value)
{
    static unsigned long long seen[SEEN_SIZE];
    unsigned long long hash = ((unsigned long long)value * 0x9E3779B97F4A7C15u + line * 8u + argument) * 0xD6E8FEB86659FD93u + 1;
    unsigned long long *entry = &seen[(hash >> 40) % SEEN_SIZE];
    int fresh = *entry != hash;

    *entry = hash;
    return fresh;
}

void o_record(int line, int argument, long long value)
{
    if (!o_outside && is_new(line, argument, value))
        printf("value %d %d %lld %u\n", line, argument, value, run);
}

void o_probe(int line, long long first, long long second, long long third)
{
    o_record(line, 0, first);
    o_record(line, 1, second);
    o_record(line, 2, third);
    o_tick();
}

void o_fail(int line, const char *kind)
{
    if (o_addressing || o_outside)
        o_abandon();
    if (o_clause_line != 0) {
        line = o_clause_line;
        kind = "contract";
    }
    if (is_new(line, 7, (long)kind))
        printf("failure %d %s %u\n", line, kind, run);
    if (o_attempting)
        _longjmp(attempt, 1);
    _longjmp(end_of_run, FAILED);
}

/* The run is too long, or has done something that cannot be judged. */
void o_abandon(void)
{
    if (o_attempting && fuel > 0)
        _longjmp(attempt, 1);
    _longjmp(end_of_run, ABANDONED);
}

/* Called before each access, which is where another thread may come in. */
void o_tick(void)
{
    if (fuel == 0)
        o_abandon();
    fuel--;
    if (!o_attempting && !o_addressing && !o_clause_line && !o_outside)
        o_preempt(habits.interrupts);
}

/* The thread waits for ever, and the others go on for a while. */
void o_halt(void)
{
    for (int i = 0; i < HALTED_TICKS; i++)
        o_tick();
    o_abandon();
}

/* One of two ways to translate a line, which stays the same throughout a run. */
int o_choice_of_compiler(int line)
{
    return (run * 40503u + line) * 2654435761u >> 31;
}

/* Csmith's programs call this at each branch, since they may loop for ever without an access or a probe. */
void __sanitizer_cov_trace_pc(void)
{
    static unsigned branches;

    if (++branches == BRANCH_FUEL)
        o_abandon();
}

int input(void)
{
    static const int edges[] = { INT_MIN, INT_MIN + 1, -32769, -32768, -129, -128, -1, 127, 128, 255, 256, 32767, 32768,
                                 65535, 65536, INT_MAX - 1, INT_MAX };

    if (o_random(100) < habits.stickiness)
        return last_input;
    if (o_random(100) >= habits.extremes)
        last_input = (int)o_random(habits.range) - (o_random(12) == 0 ? 3 : 0);
    else if (o_random(2))
        last_input = edges[o_random(sizeof edges / sizeof edges[0])];
    else
        last_input = (int)(o_random(65536) << 16 | o_random(65536));
    return last_input;
}

int more(void)
{
    o_tick();
    return o_random(habits.patience) != 0;
}

/* Fills a whole array, with a terminator or without. */
void receive(void *bytes)
{
    struct slot *slot = o_slot(bytes);
    unsigned zeros = 2 + o_random(2 * slot->size), wild = o_random(2);

    o_assign(bytes, slot->size);
    for (unsigned i = 0; i < slot->size; i++) {
        ((char *)bytes)[i] = o_random(zeros) == 0 ? 0 : wild ? o_random(256) : (unsigned)"abc,"[o_random(4)];
        slot->marks[i] &= ~UNINITIALIZED;
    }
}

/* Initialises the rest of an array or a member, and changes some of it. */
void o_overwrite(int line, void *start)
{
    size_t size = o_room(line, start);

    o_check(line, start, size, WRITE);
    for (size_t at = 0; at + sizeof(int) <= size; at += sizeof(int)) {
        int value = input();

        if (o_random(2))
            memcpy((char *)start + at, &value, sizeof value);
    }
}

/* GCC's sanitizer calls these with the place of the operation first. */
struct place { const char *file; unsigned line, column; };
#define SANITIZED(event, kind) void __ubsan_handle_##event(struct place *place) { o_fail(place->line, kind); }
SANITIZED(add_overflow, "overflow")
SANITIZED(sub_overflow, "overflow")
SANITIZED(mul_overflow, "overflow")
SANITIZED(negate_overflow, "overflow")
SANITIZED(divrem_overflow, "division")
SANITIZED(shift_out_of_bounds, "shift")
SANITIZED(float_cast_overflow, "conversion")

static void choose_habits(void)
{
    static const unsigned ranges[] = { 2, 4, 8, 12, 20, 40, 300 }, extremes[] = { 0, 0, 3, 30 };
    static const unsigned stickiness[] = { 0, 0, 50, 95 }, patience[] = { 2, 4, 12, 60 };

    random_state = run * 2654435761u | 1;
    for (int warm_up = 0; warm_up < 8; warm_up++)
        o_random(2);
    habits.range = ranges[o_random(7)];
    habits.extremes = extremes[o_random(4)];
    habits.stickiness = stickiness[o_random(4)];
    habits.patience = patience[o_random(4)];
    habits.interrupts = 4u << o_random(6);
    last_input = (int)o_random(habits.range);
}

/* Arguments: the first run, and the one after the last. */
int main(int count, char **arguments)
{
    static const char *const endings[] = { "completed", "failed", "abandoned" };

    if (count != 3)
        return 2;
    for (run = strtoul(arguments[1], NULL, 10); run < strtoul(arguments[2], NULL, 10); run++) {
        int ending = _setjmp(end_of_run);

        if (ending == COMPLETED) {
            o_reset_memory();
            o_reset_contracts();
            o_reset_threads();
            choose_habits();
            fuel = FUEL;
            o_attempting = o_addressing = 0;
            program_main();
        }
        printf("end %s\n", endings[ending]);
    }
    return 0;
}
