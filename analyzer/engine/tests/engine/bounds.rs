//! The first pass is bounded: on shapes that are made to defeat it, its steps grow about as the program does.

use std::fmt::Write;

use crate::snippet::Run;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |mut all, at| {
        writeln!(all, "{}", line(at)).unwrap();
        all
    })
}

/// The steps of the first pass. Each program has one fault, which must be found however coarse the pass is.
fn steps(options: &str, source: &str) -> u64 {
    let run = Run::of(
        &format!("--effort 0 {options}"),
        &format!("static char table[4]; static void fault(void) {{ table[input() & 7] = 1; }}\n{source}"),
    );
    assert!(run.open_lines().contains(&1));
    run.analysis.passes[0].work
}

/// Four times the size may take six times the steps, beyond those that are spent on exact calls at first.
#[track_caller]
fn grows_linearly(size: usize, program: impl Fn(usize) -> (String, String)) {
    let [small, large] = [size, 4 * size].map(&program).map(|(options, source)| steps(&options, &source));
    assert!(large <= 6 * small.min(700_000) + 700_000, "{small} steps, and {large} for four times the size");
}

fn tree(depth: usize, leaf: &str) -> String {
    let levels = lines(depth, |at| {
        format!("static void f{}(unsigned n) {{ f{at}(n); f{at}(n * 3 + 1); f{at}(n * 3 + 2); }}", at + 1)
    });
    format!(
        "static unsigned sum; static void f0(unsigned n) {{ {leaf} }}\n{levels}int main(void) {{ f{depth}(0); fault(); }}"
    )
}

#[test]
fn a_deep_tree_of_calls() {
    grows_linearly(15, |depth| (String::new(), tree(depth, "sum += n;")));
}

#[test]
fn a_deep_tree_of_calls_that_allocate() {
    let leaf = "static char *kept; char *p = malloc(n % 8 + 1); if (input()) free(kept); kept = p; sum += n;";
    grows_linearly(15, |depth| ("--allow heap".into(), tree(depth, leaf)));
}

#[test]
fn cycles_through_a_handler_of_failures() {
    grows_linearly(20, |size| {
        let function = |at| {
            let next = format!("f{}(n + 1); f{}(n + 2);", (at + 1) % size, (at * 7 + 3) % size);
            format!(
                "static void f{at}(unsigned n) {{ int own = n; last = &own; if (input()) fail(n); if (input()) {{ {next} }} last = 0; }}"
            )
        };
        let declarations = lines(size, |at| format!("static void f{at}(unsigned);"));
        let fail = "static int *last; static void fail(unsigned n) { f0(n); for (;;) {} }";
        let main = "int main(void) { f0(0); fault(); }";
        ("--allow recursion".into(), format!("{declarations}{fail}\n{}{main}", lines(size, function)))
    });
}

#[test]
fn tables_of_callbacks_that_call_further_tables() {
    grows_linearly(6, |depth| {
        let level = |at: usize| {
            let callbacks = lines(4, |k| {
                format!("static void f{}_{k}(unsigned n) {{ sum += n; each(t{at}, n * 4 + {k}); }}", at + 1)
            });
            format!("{callbacks}static callback t{0}[4] = {{f{0}_0, f{0}_1, f{0}_2, f{0}_3}};", at + 1)
        };
        let head = "typedef void (*callback)(unsigned); static unsigned sum;
            static void each(callback *all, unsigned n) { for (int i = 0; i < 4; i++) all[i](n); }
            static void leaf(unsigned n) { sum ^= n; } static callback t0[4] = {leaf, leaf, leaf, leaf};";
        (
            "--allow recursion".into(),
            format!("{head}\n{}int main(void) {{ each(t{depth}, 0); fault(); }}", lines(depth, level)),
        )
    });
}

#[test]
fn many_threads_that_pass_values_on() {
    for role in ["--task", "--interrupt"] {
        grows_linearly(30, |size| {
            let thread = |at: usize| format!("unsigned g{}; void t{at}(void) {{ g{0} = common(g{at}); }}", at + 1);
            let head = "unsigned g0, calls; static unsigned common(unsigned x) { for (int i = 0; i < 9; i++) calls++; return x + 1; }";
            let source = format!(
                "{head}\n{}int main(void) {{ for (;;) {{ g0 = input() & 15; fault(); }} }}",
                lines(size, thread)
            );
            (lines(size, |at| format!("{role} t{at}")), source)
        });
    }
}

#[test]
fn a_loop_whose_values_move_on_by_one_variable_in_each_turn() {
    grows_linearly(600, |size| {
        let (variables, moves) =
            (lines(size + 1, |at| format!("int g{at};")), lines(size, |at| format!("g{at} = g{};", at + 1)));
        (
            String::new(),
            format!("{variables}int main(void) {{ while (input()) {{ {moves} g{size} = input(); }} fault(); }}"),
        )
    });
}

#[test]
fn handlers_that_share_nothing_with_the_entry_cost_little_and_open_nothing() {
    let filter = |at: usize| {
        format!(
            "static short past{at}[16]; static unsigned head{at};
            static void filter{at}(void) {{ int sum = 0; past{at}[head{at}] = input() % 500; head{at} = (head{at} + 1) % 16;
                for (int i = 0; i < 16; i++) sum += past{at}[i]; }}"
        )
    };
    let handler = |at| {
        format!(
            "static char ring{at}[8]; static unsigned at{at}; void h{at}(void) {{ ring{at}[at{at}++] = 1; if (at{at} == 8) at{at} = 0; }}"
        )
    };
    let calls = lines(40, |at| format!("filter{at}();"));
    let source = format!("{}{}int main(void) {{ for (;;) {{ {calls} }} }}", lines(40, filter), lines(8, handler));
    let [alone, beside] = [String::new(), lines(8, |at| format!("--interrupt h{at}"))]
        .map(|it| Run::of(&format!("--effort 0 {it}"), &source));
    assert_eq!(alone.open_lines(), beside.open_lines());
    assert!(2 * beside.analysis.passes[0].work <= 3 * alone.analysis.passes[0].work);
}
