//! Code that the analysis does not see, and values that reach further than they seem to.

use crate::snippet::{check, check_with};

#[test]
fn outside_code_follows_what_callbacks_store() {
    check(
        r"
struct context { int *out; };
static int divisor = 1, zero;
static struct context context;
static void expose(void) { context.out = &divisor; }
static void hidden(void) { zero = 1 / zero; } // open: division
static const struct { void (*run)(void); } table = { hidden };
void run(struct context *, void (*)(void)), install(const void *);
int main(void) {
    install(&table);
    run(&context, expose);
    return 1 / divisor; // unproved: division
}",
    );
}

#[test]
fn outside_code_initialises_only_what_it_surely_reaches() {
    check(
        r"
struct holder { int *to; };
void get(int *), get_through(struct holder *);
int main(void) {
    int row[4], x, y, sum;
    struct holder first = {&x}, second = {&y};
    get(&row[2]);
    sum = row[2] ^ row[3]; // proved
    sum = row[0]; // open: uninitialized
    get_through(input() ? &first : &second);
    return x; // open: uninitialized
}",
    );
}

#[test]
fn wide_integers_do_not_wrap_like_addresses() {
    check(
        r"
int main(void) {
    char x;
    uint64_t wide = (uintptr_t)&x;
    if (input()) assert(wide == wide + 0x100000000); // open: assertion
    assert(wide == (long long)(intptr_t)&x); // open: assertion
}",
    );
}

#[test]
fn a_variadic_argument_must_have_its_size() {
    check(
        r"
#include <stdarg.h>
static int first(int n, ...) { va_list list; va_start(list, n); return va_arg(list, int); } // open: call
int main(void) { return first(0, 5LL); }",
    );
}

#[test]
fn a_copy_says_nothing_of_a_later_block() {
    check_with(
        "--allow heap",
        r"
static void release(int *block) { free(block); }
int main(void) {
    for (int turn = 0, copy = 0; turn < 2; turn++) {
        int *block = calloc(1, sizeof *block);
        if (!block) return 0;
        assert(copy == 0); // open: assertion
        *block = input(), copy = *block;
        release(block);
    }
}",
    );
}

#[test]
fn a_handler_sees_stores_half_done() {
    check_with(
        "--interrupt handler",
        r"
static uint64_t wide = 0xffffffff;
static struct __attribute__((packed)) { char tag; uint32_t word; } odd = {0, 0xff};
static uint32_t word = 0xff;
void handler(void) {
    assert(wide != 0); // open: assertion
    assert(odd.word != 0); // open: assertion
    assert(word != 0); // proved
}
int main(void) { wide = 0x100000000, odd.word = word = 0x100; }",
    );
}

#[test]
fn a_handler_may_not_free_what_others_use() {
    check_with(
        "--allow heap --interrupt handler --start start",
        r"
static int *block;
void start(void);
void handler(void) { free(block), block = 0; } // open: unsupported
int main(void) { block = malloc(4), start(); }",
    );
}

#[test]
fn destructors_run_at_the_end() {
    check(
        r"
static int divisor = 1;
__attribute__((destructor)) static void finish(void) { divisor = 1 / divisor; } // open: division
int main(void) { divisor = 0; }",
    );
}

#[test]
fn the_sides_of_an_assignment_are_the_same_or_apart() {
    check(
        r"
struct pair { int a, b; };
static struct { int count; struct pair slots[3]; } queues[4];
int main(void) {
    int words[4] = {0};
    struct pair *slots = queues[1].slots;
    slots[input() & 1] = slots[input() & 2]; // proved
    *(struct pair *)words = *(struct pair *)(words + 2); // proved
    *(struct pair *)words = *(struct pair *)(words + 1); // open: overlap
}",
    );
}

#[test]
fn a_handler_sees_a_local_lose_its_value() {
    check_with(
        "--interrupt handler --start start",
        r"
static int *shared, turns;
void start(void);
void handler(void) { assert(*shared); } // open: uninitialized
int main(void) {
again:;
    int local;
    shared = &local;
    if (!turns) local = 1, turns = 1, start();
    goto again;
}",
    );
}

#[test]
fn weak_functions_and_setjmp_have_their_assumptions() {
    let source =
        "#include <setjmp.h>\n__attribute__((weak)) void hook(void);\nint main(void) { jmp_buf b; hook(); setjmp(b); }";
    let assumptions = crate::snippet::Run::of("", source).analysis.assumptions;
    for (subject, words) in [("hook", "declared weak"), ("setjmp", "returns once")] {
        assert!(assumptions.iter().any(|entry| entry.subject == subject && entry.text.contains(words)));
    }
}

#[test]
fn outside_code_may_call_the_library() {
    check_with(
        "--allow heap",
        r"
void discard(const char *, void (*)(void *));
int main(void) {
    char *block = calloc(1, 1);
    if (!block) return 0;
    discard(block, free); // open: free
    return *block; // open: dangling
}",
    );
}

#[test]
fn an_address_escapes_through_output() {
    check(
        r#"
#include <stdio.h>
static int printed = 1, written = 1;
int main(void) {
    int *pointer = &written;
    printf("%p", (void *)&printed), fwrite(&pointer, sizeof pointer, 1, stdout);
    *(int *)input() = 0; // open: bounds
    int a = 1 / printed; // open: division
    return 1 / written; // open: division
}"#,
    );
}
