/* A period of zero switches a job off and is never used as a divisor. */
#include <stddef.h>
#include <stdint.h>
#include "case.h"

struct job { void (*run)(void); uint16_t period; };
static uint32_t blinks, polls, tick;

static void blink(void) { blinks++; }
static void poll_keys(void) { polls++; }

static struct job jobs[] = {{blink, 500}, {poll_keys, 10}, {NULL, 0}};
enum { JOBS = sizeof jobs / sizeof jobs[0] };

static void run_due_jobs(void) {
    for (struct job *j = jobs; j < jobs + JOBS; j++) {
        if (j->run == NULL || PICK(j->period == 0, 0)) continue;
        if (tick % j->period == 0) j->run(); // fails
    }
}

int main(void) {
    for (;; tick++) {
        unsigned which = (unsigned)input();
        if (which < JOBS) jobs[which].period = (uint16_t)input();
        run_due_jobs();
    }
}
