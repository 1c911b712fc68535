//! What lies behind an open check that does not fail. No pair can show that, since its safe twin must be proved whole.

use crate::snippet::check_with;

#[test]
fn a_callee_that_frees_is_followed() {
    check_with(
        "--modular --allow heap",
        r"char *kept;
        //@ assigns \nothing;
        void drop(void) { free(kept); } // unproved: free
        void use(void) {
            char *block = kept = malloc(4);
            if (block == NULL) return;
            drop();
            *block = 1; // error: dangling
        }",
    );
}

#[test]
fn an_unknown_callee_may_change_a_static_variable() {
    check_with(
        "--modular",
        "static int divisor;
        void reset(void) { divisor = 0; }
        int scaled(void (*hook)(void)) {
            divisor = 1;
            hook(); // unproved: call
            return 10 / divisor; // unproved: division
        }",
    );
}

#[test]
fn what_a_hidden_body_could_give_back_has_escaped() {
    check_with(
        "--modular",
        r"struct box { int *inside; };
        static int *kept;
        /*@ assigns \nothing; */ int *unbox(struct box box) { return box.inside; }
        /*@ assigns \nothing; */ int *fetch(void) { return kept; }
        int by_argument(void) {
            int divisor = 1;
            *unbox((struct box){&divisor}) = 0; // unproved: bounds
            return 10 / divisor; // unproved: division
        }
        int by_variable(void) {
            int divisor = 1;
            kept = &divisor;
            int *pointer = fetch();
            kept = NULL;
            *pointer = 0; // unproved: bounds
            return 10 / divisor; // unproved: division
        }",
    );
}

#[test]
fn a_task_that_is_named_too_gets_its_argument() {
    check_with(
        "--task worker --start go",
        r"/*@ assigns \nothing; starts entry(argument); */ void create(void (*entry)(void *), void *argument);
        void go(void);
        int divisor = 1;
        void worker(void *argument) { *(int *)argument = 0; } // unproved: bounds
        int main(void) {
            create(worker, &divisor);
            go();
            return 10 / divisor; // unproved: division
        }",
    );
}

#[test]
fn outside_code_follows_the_pointers_that_a_function_alone_does_not_know() {
    check_with(
        "--modular",
        r"struct device { const void *api; };
        struct channel { int *count; };
        void serve(const struct device *), poll(const void *), pump(struct channel *), send(const char *);
        static int last, counted;
        static void note(void) { last = 0; }
        static void (*const api[])(void) = {note};
        struct device uart = {api};
        const void *handle = api;
        struct channel link = {&counted};
        int by_member(void) { last = 5; serve(&uart); return 10 / last; } // unproved: division
        int by_argument(void) { last = 5; poll(handle); return 10 / last; } // unproved: division
        int by_data(void) { counted = 5; pump(&link); return 10 / counted; } // unproved: division
        int by_text(void) { char text[2] = {0}; last = 5; send(text); return 10 / last; } // proved",
    );
}
