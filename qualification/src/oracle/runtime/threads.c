/* The handler and the tasks of a program. A task has a stack of its own, so it may be left at any access and resumed. */
#include <string.h>
#include <ucontext.h>

#include "checked.h"

#define TASKS 2
#define STACK_SIZE (1 << 20)
#define WORD 4

void handler(void) __attribute__((weak));
void task(void) __attribute__((weak));
extern const char o_late_start __attribute__((weak));

/* Thread 0 is the entry. */
static ucontext_t threads[1 + TASKS];
static unsigned current, masked, handling, started;

static void switch_to(unsigned next)
{
    unsigned previous = current;

    current = next;
    if (next != previous)
        swapcontext(&threads[previous], &threads[next]);
}

static void run_instances(void)
{
    for (;;) {
        task();
        switch_to(0);
    }
}

void o_reset_threads(void)
{
    static char stacks[TASKS][STACK_SIZE] __attribute__((aligned(16)));

    current = masked = handling = 0;
    started = &o_late_start == NULL;
    for (volatile unsigned i = 1; task && i <= TASKS; i++) {
        getcontext(&threads[i]);
        threads[i].uc_stack = (stack_t){ .ss_sp = stacks[i - 1], .ss_size = STACK_SIZE };
        makecontext(&threads[i], run_instances, 0);
    }
}

/* Lets another thread run, with a chance of one in `rarity`. */
void o_preempt(unsigned rarity)
{
    if (!started || masked || handling)
        return;
    if (handler && o_random(rarity) == 0) {
        handling = 1;
        o_interrupted_calls = o_running_calls();
        handler();
        handling = o_interrupted_calls = 0;
    }
    if (task && o_random(rarity) == 0)
        switch_to(o_random(1 + TASKS));
}

void start_threads(void)
{
    started = 1;
}

void mask(void)
{
    masked++;
}

void unmask(void)
{
    masked--;
}

/* Other threads may run between the bytes of an unaligned value, and between the words of a wide one. */
void o_access_in_parts(int line, void *place, void *value, size_t size, int access)
{
    size_t part = (size_t)place % size != 0 ? 1 : size > WORD ? WORD : size;
    unsigned backwards = o_choice_of_compiler(line);

    for (size_t done = 0; done < size; done += part) {
        size_t at = backwards ? size - part - done : done;

        o_tick();
        o_check(line, (char *)place + at, part, access);
        if (access == WRITE)
            memcpy((char *)place + at, (char *)value + at, part);
        else
            memcpy((char *)value + at, (char *)place + at, part);
    }
}
