//! Interrupts and tasks.

use crate::snippet::{check, check_with};

#[test]
fn handlers_begin_at_the_start_function() {
    let source = |verdict: &str| {
        format!(
            r"
        void enable(void);
        int cell, *target;
        void tick(void) {{ *target = 1; }} // {verdict}
        int main(void) {{ target = &cell; enable(); }}"
        )
    };
    check_with("--interrupt tick --start enable", &source("proved"));
    check_with("--interrupt tick", &source("unproved: null"));
}

#[test]
fn only_another_handler_sees_a_handlers_passing_values() {
    let source = |verdict: &str| {
        format!(
            r"
        unsigned slot; char ring[4];
        void tick(void) {{ slot++; if (slot >= 4) slot = 0; }}
        void other(void) {{ ring[slot] = 1; }} // {verdict}
        int main(void) {{ for (;;) ring[slot] = 2; }} // proved"
        )
    };
    check_with("--interrupt tick", &source("unreachable"));
    check_with("--interrupt tick --interrupt other", &source("unproved: bounds"));
}

#[test]
fn sections_nest_and_hide_what_they_overwrite() {
    check_with(
        "--task reader --critical off:on",
        r"
        void off(void), on(void);
        unsigned hidden, shown; char table[4];
        void reader(void) {
            table[hidden] = 1;           // proved
            table[shown] = 1;            // unproved: bounds
        }
        int main(void) {
            off(); off(); hidden = 9; on(); hidden = 3; shown = 9; on();
            shown = 0;
        }",
    );
}

#[test]
fn a_task_may_have_several_instances() {
    check_with(
        "--task worker",
        r"
        unsigned slot; char table[4];
        void worker(void) {
            slot = (unsigned)input();
            if (slot < 4) table[slot] = 1; // unproved: bounds
        }
        int main(void) {}",
    );
}

#[test]
fn a_wide_value_may_be_torn() {
    check_with(
        "--interrupt tick",
        r"
        uint64_t divisor = 1;
        void tick(void) { divisor = input() ? 1 : 0x100000000; }
        int main(void) { return 100 / divisor > 3; } // unproved: division",
    );
}

#[test]
fn a_bit_field_store_may_bring_back_its_neighbours_old_value() {
    check_with(
        "--interrupt tick",
        r"
        struct { unsigned ready : 1, busy : 1; } flags;
        int runs;
        void tick(void) {
            if (runs) assert(flags.ready); // open: assertion
            flags.ready = 1;
            runs = 1;
        }
        int main(void) { flags.busy = 1; }",
    );
}

#[test]
fn no_length_is_kept_on_a_string_that_another_writes() {
    check_with(
        "--interrupt tick",
        r#"
        char name[16] = "ok", copy[4];
        void tick(void) { strcpy(name, "too long"); }
        int main(void) {
            if (strlen(name) < 4) strcpy(copy, name); // unproved: bounds
        }"#,
    );
}

#[test]
fn a_handler_keeps_relations_on_its_own_variables_between_runs() {
    check_with(
        "--interrupt tick",
        r"
        unsigned words, bytes; char frame[4000];
        void tick(void) {
            if (words == 1000) words = bytes = 0;
            frame[bytes + 3] = 1;        // proved
            words++;
            bytes += 4;
        }
        int main(void) {}",
    );
}

#[test]
fn a_task_starts_with_its_own_copy_of_a_thread_local_variable() {
    check_with(
        "--task worker --start launch",
        r"
        void launch(void);
        _Thread_local int divisor;
        int worker(void) { return 100 / divisor; } // unproved: division
        int main(void) { divisor = 5; launch(); }",
    );
}

#[test]
fn a_created_thread_gets_its_argument_and_runs_beside_its_creator() {
    check(
        r"
        int pthread_create(unsigned long *, const void *, void *(*)(void *), void *);
        static int divisor = 1, index = 3, table[4];
        static void *work(void *at) {
            table[*(int *)at] = 1;       // proved
            divisor = 0;
            divisor = 1;
            return 0;
        }
        int main(void) {
            unsigned long thread;
            table[0] = 9 / divisor;      // proved
            pthread_create(&thread, 0, work, &index);
            pthread_create(&thread, 0, input() ? work : 0, &index); // unproved: call
            return 9 / divisor;          // unproved: division
        }",
    );
}
