/* The first task keeps its argument when a second is created. */
// oracle: none
#include "case.h"

/*@ starts entry(argument);
    assigns \nothing; */
void spawn(void (*entry)(void *), void *argument);

static int first = PICK(1, 0), second = 8;

static void worker(void *divisor) {
    (void)(100 / *(int *)divisor); // fails
}

int main(void) {
    spawn(worker, &first);
    spawn(worker, &second);
    return 0;
}
