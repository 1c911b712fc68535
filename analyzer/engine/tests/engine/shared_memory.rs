//! Stores of other threads that are partial, or that go to blocks.

use crate::snippet::check_with;

#[test]
fn a_copy_of_unknown_size_may_stop_inside_a_word() {
    check_with(
        "--task task",
        r"
static uint32_t word = 0x01010101;
void task(void) { static const uint32_t twos = 0x02020202; memcpy(&word, &twos, (input() & 3) + 1); }
int main(void) { assert(word != 0x01010202); } // open: assertion",
    );
}

#[test]
fn a_handler_copies_a_store_half_done() {
    check_with(
        "--interrupt handler",
        r"
static struct clock { uint64_t ticks; } now = {0xffffffff};
void handler(void) { struct clock copy = now; assert(copy.ticks != 0); } // open: assertion
int main(void) { now.ticks = 0x100000000; }",
    );
}

#[test]
fn outside_code_may_end_a_section() {
    check_with(
        "--interrupt handler --critical lock:unlock",
        r"
static int divisor = 1;
void lock(void), unlock(void), run(void (*)(void));
void handler(void) { divisor = 0; }
int main(void) {
    lock(), divisor = 1, run(unlock);
    return 1 / divisor; // open: division
}",
    );
}

#[test]
fn a_handler_reaches_a_block_that_has_become_an_older_one() {
    check_with(
        "--allow heap --interrupt handler --start start",
        r"
static int *shared;
void start(void);
void handler(void) { *shared = 0; }
int main(void) {
    int *first = 0;
    for (int turn = 0; turn < 40; turn++) {
        int *block = malloc(sizeof *block);
        if (!block) abort();
        *block = 1;
        if (turn == 20) shared = first = block, start();
    }
    return 1 / *first; // open: division
}",
    );
}

#[test]
fn a_shared_block_may_point_to_a_freed_one() {
    check_with(
        "--allow heap --interrupt handler --start start",
        r"
static int **shared;
void start(void);
void handler(void) { **shared = 1; } // open: dangling
int main(void) {
    int **outer = malloc(sizeof *outer), *inner = malloc(sizeof *inner);
    if (!outer || !inner) abort();
    shared = outer, *outer = inner;
    start();
    free(inner);
}",
    );
}
