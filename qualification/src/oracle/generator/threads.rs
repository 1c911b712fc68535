//! The handler and the tasks of a program, and what they share with its entry.

use super::Generator;
use super::contracts::{Clauses, Contracts};
use super::idioms::templates;

const SHARED: &str = include_str!("threads.txt");

/// What runs beside the entry.
#[derive(Default)]
pub(super) struct Threads {
    handler: bool,
    task: bool,
    /// Whether they wait for a call of `start_threads`.
    late: bool,
    /// What the shared idioms ask them to call.
    calls: Vec<String>,
}

impl Threads {
    /// The call with which they begin.
    pub fn start(&self) -> &'static str {
        if self.late { "start_threads()" } else { "(void)0" }
    }

    /// Takes the line if it is a call for them.
    pub fn take(&mut self, line: &str) -> bool {
        line.strip_prefix("thread ").map(|call| self.calls.push(call.to_owned())).is_some()
    }

    fn exist(&self) -> bool {
        self.handler || self.task
    }
}

impl Generator {
    /// Nothing runs beside a modular proof, and the run keeps one stack of calls under contract, which tasks would mix.
    pub fn choose_threads(&mut self) {
        (self.threads.handler, self.threads.task) = match (self.contracts, self.random.u8(..100)) {
            (Contracts::Absent | Contracts::Whole, 0..17) => (true, false),
            (Contracts::Absent, 17..33) => (false, true),
            (Contracts::Absent, 33..37) => (true, true),
            (Contracts::Absent | Contracts::Whole | Contracts::Modular, _) => (false, false),
        };
        self.threads.late = self.threads.exist() && self.chance(50);
        if self.threads.late {
            self.scope.outer_line("LATE_START();");
        }
    }

    /// The part of the entry that is about the other threads.
    pub fn sharing(&mut self) {
        if self.threads.exist() && self.chance(80) {
            let template = self.pick(&Vec::from_iter(templates(SHARED)));
            self.instantiate(template, &mut Clauses::default());
        }
        if self.threads.late {
            self.scope.line("start_threads();");
        }
    }

    /// They come after the entry, so that their random statements may disturb the variables of its idioms.
    pub fn thread_bodies(&mut self) {
        for (name, exists) in [("handler", self.threads.handler), ("task", self.threads.task)] {
            if !exists {
                continue;
            }
            let statements = if self.threads.calls.is_empty() { 2..6 } else { 0..3 };
            self.open_body(&format!("void {name}(void) {{"), statements, &[]);
            for call in self.threads.calls.clone() {
                self.scope.line(&format!("if (more()) {call};"));
            }
            self.remaining_statements();
            self.scope.line("}");
        }
    }
}
