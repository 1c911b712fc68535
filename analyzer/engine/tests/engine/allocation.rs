//! The heap and recursion, where they are allowed.

use crate::snippet::check_with;

#[test]
fn a_block_is_freed_once_and_by_its_start() {
    check_with(
        "--allow heap",
        r"
        int main(void) {
            char local, *block = malloc(8);
            if (input()) block[0] = 0;   // unproved: null
            if (!block) return 1;
            if (input()) free(block + 1); // error: free
            if (input()) free(&local);   // error: free
            free(NULL);                  // proved
            free(block);                 // proved
            free(block);                 // error: free
        }",
    );
}

#[test]
fn realloc_keeps_the_content_and_ends_the_old_block_only_on_success() {
    check_with(
        "--allow heap",
        r"
        char table[4];
        int main(void) {
            char *old = calloc(2, 1);
            if (!old) return 1;
            char *new = realloc(old, 4);
            if (!new) return table[old[1]]; // proved
            table[new[1]] = 1;              // proved
            if (input()) return new[2] + 1; // error: uninitialized
            return old[0];                  // error: dangling
        }",
    );
}

#[test]
fn freeing_one_of_many_blocks_may_end_any() {
    check_with(
        "--allow heap",
        r"
        int main(void) {
            char *kept[300];
            for (int at = 0; at < 300; at++)
                if (!(kept[at] = calloc(1, 1))) return 1;
            free(kept[input() & 255]);
            return *kept[7];             // unproved: dangling
        }",
    );
}

#[test]
fn shallow_recursion_is_followed_call_by_call() {
    check_with(
        "--allow recursion",
        r"
        char table[121];
        static int factorial(int n) { return n == 0 ? 1 : n * factorial(n - 1); } // proved
        int main(void) {
            table[factorial(5)] = 0;     // proved
            table[factorial(6)] = 0;     // open: bounds
        }",
    );
}

#[test]
fn deep_recursion_is_summarised() {
    check_with(
        "--allow recursion",
        r"
        char levels[1000], few[500];
        unsigned deepest;
        static void descend(unsigned depth) {
            char mine = 3;
            levels[depth] = 1;           // proved
            deepest = depth;
            if (depth < 999 && input()) descend(depth + 1);
            few[(int)mine] = 0;          // proved
        }
        int main(void) {
            descend(0);
            return few[deepest];         // unproved: bounds
        }",
    );
}

#[test]
fn a_deep_call_may_write_the_local_that_it_is_handed() {
    check_with(
        "--allow recursion --effort 0",
        r"
        char table[2];
        static void descend(unsigned depth, int *above) {
            int mine = 0;
            if (depth == 50) *above = 9; // proved
            else descend(depth + 1, &mine);
            table[mine] = 0;             // open: bounds
        }
        int main(void) { int top = 0; descend(0, &top); }",
    );
}

#[test]
fn a_summarised_call_outdates_what_its_caller_knew() {
    check_with(
        "--allow recursion --effort 0",
        r"
        struct { unsigned char count, data[4]; } queues[100];
        static void descend(unsigned depth) {
            unsigned at = (unsigned)input() % 100;
            if (depth == 60) { queues[at].count = 9; return; }
            queues[at].count = 0;
            descend(depth + 1);
            if (depth > 20) queues[at].data[queues[at].count] = 0; // open: subobject
        }
        int main(void) { descend(0); }",
    );
}
