//! What a result means: verdicts, what goes on after an error, reach, assumptions and explanations.

use airtight_engine::{Kind, Verdict};

use crate::snippet::{Run, check, check_with};

#[test]
fn behind_a_check_the_runs_go_on_that_pass_it_or_all_if_none_does() {
    check(
        r"
        int table[4];
        int main(void) {
            int at = input();
            table[at] = 1;                // unproved: bounds
            table[at] = 2;                // proved
            int big = 2147483647;
            int sum = big + 1;            // error: overflow
            table[sum] = 3;               // unproved: bounds
            table[4] = 4;                 // error: bounds
            int step = input();
            int next = step + 1;          // unproved: overflow
            next = step + 1;              // proved
            next = 100 / step;            // unproved: division
            next = 100 / step;            // proved
            return table[at];             // proved
        }",
    );
}

#[test]
fn a_subobject_error_goes_on_and_writes_the_neighbour() {
    check(
        r"
        struct { char text[4]; unsigned char count; } record;
        char slots[8];
        int main(void) {
            int at = 4;
            record.text[at] = 9;          // error: subobject
            return slots[record.count];   // error: bounds
        }",
    );
}

#[test]
fn a_pointer_made_from_a_stray_index_keeps_its_window() {
    check(
        r"
        struct { char rows[2][4]; char rest[8]; } page;
        int main(void) {
            char *row = page.rows[(unsigned)input() % 3];
            row[0] = 1;                   // unproved: subobject
        }",
    );
}

#[test]
fn an_error_holds_in_the_context_that_is_shown() {
    let run = Run::of("", "char cells[2];\nvoid set(int at) { cells[at] = 1; }\nint main(void) {\nset(1);\nset(2);\n}");
    let error = run.open().next().unwrap();
    assert_eq!(error.verdict, Verdict::Error);
    assert_eq!(error.path.iter().map(|&site| run.program.sites[site].position.line).collect::<Vec<_>>(), [5]);
}

#[test]
fn code_behind_an_error_is_told_from_dead_code() {
    let run = Run::of(
        "",
        "int a[2];\nvoid lost(int i) { a[i] = 0; }\nvoid dead(int i) { a[i] = 0; }\nint main(void) {\na[2] = 0;\nlost(1);\n}",
    );
    assert!(run.on_line(5).iter().any(|check| check.cuts_off));
    assert!(run.on_line(2).iter().all(|check| check.verdict == Verdict::Proved && check.behind_error));
    assert!(run.on_line(3).iter().all(|check| check.verdict == Verdict::Unreachable && !check.behind_error));
}

#[test]
fn an_assertion_that_never_holds_cuts_off_what_follows() {
    let run = Run::of(
        "",
        "int a[2];\nstatic void check(int x) { assert(x == 0); }\nint main(void) {\ncheck(1);\na[1] = 0;\n}",
    );
    assert!(run.on_line(2).iter().any(|check| check.cuts_off));
    assert!(run.on_line(5).iter().all(|check| check.verdict == Verdict::Unreachable && check.behind_error));
}

#[test]
fn an_error_with_no_code_behind_it_cuts_nothing_off() {
    let run = Run::of("", "int *p, a[2];\nint main(void) {\nif (input()) *p = 1;\na[1] = 0;\n}");
    assert!(run.on_line(3).iter().any(|check| check.verdict == Verdict::Error));
    assert!(run.analysis.checks.iter().all(|check| !check.cuts_off && !check.behind_error));
}

#[test]
fn a_store_through_an_unknown_pointer_may_change_what_has_escaped() {
    check(
        r"
        void watch(const int *); int *anywhere(void);
        int seen, hidden, table[2];
        int main(void) {
            watch(&seen);
            *anywhere() = 7;              // unproved: bounds, null
            table[hidden] = 0;            // proved
            return table[seen];           // unproved: bounds
        }",
    );
}

#[test]
fn an_address_that_escapes_later_in_a_loop_counts_too() {
    check(
        r"
        void watch(const int *); int *anywhere(void);
        int late, table[2];
        static void poke(void) { *anywhere() = 7; } // unproved: bounds
        int main(void) {
            for (;;) {
                poke();
                table[late] = 0;          // unproved: bounds
                watch(&late);
            }
        }",
    );
}

#[test]
fn a_pointer_keeps_its_object_through_integers() {
    check(
        r"
        _Alignas(8) char pool[32];
        int main(void) {
            uintptr_t address = ((uintptr_t)pool + 3 + 7) & ~(uintptr_t)7;
            ((char *)address)[23] = 0;    // proved
            ((char *)address)[24] = 0;    // error: bounds
        }",
    );
}

#[test]
fn a_comparison_of_an_address_that_may_wrap_guards_nothing() {
    check(
        r"
        char block[16];
        int main(void) {
            unsigned length = (unsigned)input();
            if (block + length < block + 16)
                block[length] = 0;        // unproved: bounds
        }",
    );
}

#[test]
fn a_selected_cell_is_forgotten_when_it_or_its_pointer_may_change() {
    check_with(
        "--effort 0",
        r"
        struct queue { unsigned char count, data[4]; } queues[1000];
        static struct queue *any(void) { return &queues[(unsigned)input() % 1000]; }
        static void spoil(void) { any()->count = 200; }
        static int last(struct queue *queue) { return queue->data[queue->count]; } // proved
        int main(void) {
            spoil();
            struct queue *queue = any();
            if (queue->count >= 4) return 0;
            any()->data[1] = 9;
            last(queue);
            if (input()) { any()->count = 9; return queue->data[queue->count]; } // unproved: subobject
            if (input()) { spoil(); return queue->data[queue->count]; }          // unproved: subobject
            queue = any();
            return queue->data[queue->count];                                    // unproved: subobject
        }",
    );
}

#[test]
fn variadic_arguments_are_tracked_by_position() {
    check(
        r"
        #include <stdarg.h>
        char cells[4];
        void mark(int count, ...) {
            va_list list;
            va_start(list, count);
            cells[va_arg(list, int)] = 1; // proved
            cells[va_arg(list, int)] = 1; // error: bounds
        }
        int main(void) { mark(2, 3, 4); }",
    );
}

#[test]
fn a_variable_length_array_has_the_size_of_its_expression() {
    check(
        r"
        int main(void) {
            unsigned count = 1 + (input() & 255);
            int samples[count];
            for (unsigned at = 0; at < count; at++)
                samples[at] = 0;          // proved
            return samples[count - 1] + samples[count]; // open: bounds
        }",
    );
}

#[test]
fn what_is_trusted_is_listed() {
    let run = Run::of(
        "--mmio 0x100..0x200",
        "extern int gain;\nint main(void) { __asm__(\"nop\"); return input() > gain * 0.5; }",
    );
    let listed: Vec<_> = run.analysis.assumptions.iter().map(|entry| (entry.kind, entry.subject.as_str())).collect();
    let wanted = [
        ("external", "input"),
        ("extern-object", "gain"),
        ("assembly", "\"nop\" in main"),
        ("registers", "0x100..0x200"),
        ("semantics", "rounding mode"),
    ];
    assert!(wanted.iter().all(|entry| listed.contains(entry)), "{listed:?}");
}

#[test]
fn checks_with_one_cause_name_it() {
    let run = Run::of(
        "",
        "char a[4], b[4];\nstatic int next(void) { return input(); }\nint main(void) {\nint at = next();\nreturn input() ? a[at] : b[at];\n}",
    );
    let causes: Vec<_> = run.open().map(|check| check.cause.clone().unwrap()).collect();
    assert_eq!((causes.len(), causes[0].position.line), (2, 2));
    assert_eq!(causes[0], causes[1]);
}

#[test]
fn a_proved_check_says_which_fact_and_pass_prove_it() {
    let run = Run::of(
        "",
        "char a[9000];\nint main(void) {\nint out = 0;\nfor (int in = 0; in < 4500; in++, out += 2)\na[out] = 0;\n}",
    );
    let check = run.on_line(5).into_iter().find(|check| check.kind == Kind::Bounds).unwrap();
    assert_eq!(check.values, "the index is 0..=8998, and the array's length is 9000");
    assert!(run.analysis.passes[check.pass].plan.contains("polyhedra"));
}

#[test]
fn a_parameter_that_is_cut_short_says_nothing_of_its_argument() {
    check(
        r"
        char table[256];
        int low(byte) unsigned char byte; { return byte; }
        int main(void) {
            int wide = 300;
            int cut = low(wide);
            return table[cut] + table[wide]; // error: bounds
        }",
    );
}

#[test]
fn deeply_nested_loops_end_coarsely_and_say_so() {
    let loops: String = (0..24).map(|level| format!("for (int i{level} = 0; i{level} < 100; i{level}++) ")).collect();
    let run = Run::of("--effort 0", &format!("char table[99];\nint main(void) {{ {loops}\ntable[i0] = 1; }}"));
    assert!(run.open_lines().contains(&3));
    assert!(run.analysis.passes[0].limits.iter().any(|limit| limit.contains("coarsely")));
}

#[test]
fn many_state_variables_do_not_multiply_the_work() {
    let steps: String = "abcdef".chars().map(|name| format!("if ({name} == 3) at++; {name} = input() & 7; ")).collect();
    let run = Run::of(
        "",
        &format!(
            "char table[4]; int a, b, c, d, e, f;\nint main(void) {{ for (;;) {{ int at = 0; {steps}\ntable[at] = 1; }} }}"
        ),
    );
    assert!(run.open_lines().contains(&3));
    assert!(run.analysis.passes.iter().all(|pass| pass.work < 1_000_000));
}

#[test]
fn a_register_region_at_address_zero_is_honoured() {
    check_with(
        "--mmio 0x0..0x100",
        r"
        int main(void) {
            volatile unsigned *vectors = 0;
            vectors[input() & 63] = *vectors; // proved
            vectors[input() & 64] = 0;        // unproved: bounds
        }",
    );
}
