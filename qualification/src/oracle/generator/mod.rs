//! Random firmware-like programs that sometimes fail.
//!
//! A program mixes random statements with the idioms of `idioms.txt`. An idiom is nearly right, and has holes for
//! further random statements, which may disturb its variables directly, through a pointer or in a call. That is where
//! an analysis is most tempted to keep a fact that no longer holds.

mod contracts;
mod expressions;
mod idioms;
mod places;
mod scope;
mod statements;
mod strings;
mod threads;

use fastrand::Rng;

use contracts::Contracts;
use scope::Scope;
use threads::Threads;

use super::notation::MODULAR;

const PREAMBLE: &str = "#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int input(void), more(void), rarely(void); void receive(void *), mask(void), unmask(void), (probe)(long long, long long, long long);
";

const INTEGERS: [&str; 16] = [
    "int",
    "int",
    "int",
    "int",
    "int",
    "int",
    "int",
    "unsigned",
    "unsigned",
    "unsigned char",
    "signed char",
    "char",
    "short",
    "unsigned short",
    "long long",
    "unsigned long long",
];

/// What functions without a body do with a pointer that they are handed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outside {
    /// They keep none but to `volatile` objects, as the analysis assumes.
    Forgets,
    /// They use it in later calls.
    Keeps,
}

/// A function that later code may call. It takes an `int`, an `int *` and a `char *`.
struct Function {
    name: String,
}

struct Generator {
    random: Rng,
    scope: Scope,
    functions: Vec<Function>,
    contracts: Contracts,
    /// The functions that have one.
    contracted: Vec<String>,
    threads: Threads,
    outside: Outside,
    /// The lengths of the arrays in `struct record`.
    values_length: usize,
    text_length: usize,
    /// The chance, in percent, that a choice ignores safety.
    recklessness: u32,
    /// The statements that may still be written in this function.
    budget: u32,
    /// The weights of the sorts of statement, so that each program has a character of its own.
    weights: Vec<u32>,
    next_name: u32,
}

pub(super) fn generate(seed: u64, outside: Outside) -> String {
    let mut random = Rng::with_seed(seed);
    let weights =
        statements::SORTS.iter().map(|(weight, _)| weight * random.choice([0, 1, 1, 1, 3]).unwrap_or(1) + 1).collect();
    let mut generator = Generator {
        scope: Scope::default(),
        functions: Vec::new(),
        contracts: match random.u8(..8) {
            0 => Contracts::Whole,
            1 => Contracts::Modular,
            _ => Contracts::Absent,
        },
        contracted: Vec::new(),
        threads: Threads::default(),
        outside,
        values_length: random.usize(1..7),
        text_length: random.usize(2..13),
        recklessness: random.choice([0, 2, 6]).unwrap_or(0),
        budget: 0,
        weights,
        next_name: 0,
        random,
    };
    generator.program();
    PREAMBLE.to_owned() + &generator.scope.into_text()
}

impl Generator {
    fn program(&mut self) {
        if self.contracts == Contracts::Modular {
            self.scope.line(MODULAR);
        }
        self.choose_threads();
        self.types();
        for declaration in ["int $ = 0", "int $[#N] = {0}", "char $[#L] = \"ab\""] {
            self.declare_fresh(declaration, true);
        }
        for _ in 0..self.random.u8(1..6) {
            self.declaration(true);
        }
        for _ in 0..self.random.u8(0..4) {
            self.function();
        }
        if self.contracts != Contracts::Absent {
            (0..self.random.u8(1..4)).for_each(|_| self.contracted_function());
        }
        self.entry();
        self.thread_bodies();
    }

    fn types(&mut self) {
        let (first, second) = (self.pick(&INTEGERS), self.pick(&INTEGERS));
        let (values, text) = (format!("int v[{}];", self.values_length), format!("char s[{}];", self.text_length));
        let mut members = [format!("{first} a;"), format!("{second} b;"), "int n;".into(), values, text];
        self.random.shuffle(&mut members);
        self.scope.line(&format!("struct record {{ {} }};", members.join(" ")));
        let [x, y, z] = [0; 3].map(|_| self.random.u8(1..12));
        let bits = format!("struct {{ unsigned x : {x}; signed int y : {y}; unsigned z : {z}; }} f;");
        self.scope.line(&format!("union word {{ unsigned w; int i; unsigned char b[4]; short h[2]; {bits} }};"));
        self.scope.line("struct view { int *p; int n; };");
    }

    fn function(&mut self) {
        let name = self.fresh("f");
        let head = format!("static int {name}(int k, int *q, char *t) {{");
        self.open_body(&head, 1..8, &["int k", "int *q", "char *t"]);
        self.remaining_statements();
        let result = self.expression(1);
        self.scope.line(&format!("return {result};"));
        self.scope.line("}");
        self.functions.push(Function { name });
    }

    fn entry(&mut self) {
        self.open_body("int main(void) {", 5..22, &[]);
        for _ in 0..self.random.u8(0..3) {
            self.statement();
        }
        if self.outside == Outside::Keeps {
            self.idiom_with_kept_pointers();
        }
        self.sharing();
        let endless = self.chance(40);
        if endless {
            self.scope.line("while (more()) {");
        }
        self.remaining_statements();
        if endless {
            self.scope.line("}");
            self.observation();
        }
        self.scope.line("return 0;");
        self.scope.line("}");
    }

    fn open_body(&mut self, head: &str, statements: std::ops::Range<u32>, parameters: &[&str]) {
        self.scope.open_function(head, parameters);
        self.budget = self.random.u32(statements);
        self.declare_fresh("int $ = #I", false);
        for _ in 0..self.random.u8(0..3) {
            self.declaration(false);
        }
    }

    fn remaining_statements(&mut self) {
        while self.budget > 0 {
            self.statement();
        }
        self.observation();
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.next_name += 1;
        format!("{stem}{}", self.next_name)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn reckless(&mut self) -> bool {
        self.chance(self.recklessness)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// What `make` writes when it need not keep the run alive.
    fn recklessly<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.recklessness, 45);
        let made = make(self);
        self.recklessness = usual;
        made
    }
}
