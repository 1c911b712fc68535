/* Each task tests the depth and changes it within one critical section. */
// options: --task planner --task worker --critical irq_off:irq_on
// oracle: none
#include <stdint.h>
#include "case.h"

void irq_off(void);
void irq_on(void);
enum { DEPTH = 8 };
static uint16_t jobs[DEPTH], running;
static int depth;

void planner(void) {
    for (;;) {
        uint16_t job = (uint16_t)input();
        irq_off();
        if (job == 0) depth = 0;
        else if (depth < DEPTH) jobs[depth++] = job;
        irq_on();
    }
}

void worker(void) {
    for (;;) {
        irq_off();
        if (depth > 0) {
            PICK((void)0, (irq_on(), irq_off()));
            running = jobs[--depth]; // fails
        }
        irq_on();
    }
}

int main(void) { return 0; }
