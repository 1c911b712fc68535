//! The record of what ran and what failed.
//!
//! Turns of a loop before its state is stable are cut from the record again, so verdicts come from stable states alone.
//! A finished call is one shared entry, which the call cache hands out again.

use std::rc::Rc;

use airtight_domains::{Content, Int, Region, Spread};
use airtight_ir::{FunctionId, SiteId};

use super::Interpreter;
use crate::Kind;
use crate::graph::Statement;
use crate::state::State;

/// What a failing operation was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Read,
    Write,
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub site: SiteId,
    pub kind: Kind,
    pub action: Action,
    /// In the log: it fails in every memory of this state. In an invocation: whenever the statement ran.
    pub definite: bool,
    pub values: String,
    pub statement: Statement,
}

/// Something that a call does besides changing the state.
#[derive(Clone)]
pub(crate) enum Effect {
    /// A function without a body is called.
    Outside(FunctionId),
    Probe(SiteId, usize, Int),
    /// A store that other threads may see; if `lasting`, also those that cannot interrupt this one.
    Store {
        region: Region,
        spread: Spread,
        content: Content,
        lasting: bool,
    },
    /// Handlers and tasks may begin in this state.
    Start(State),
}

enum Event {
    /// With the index of the execution in which it happened.
    Failed(usize, Failure),
    Called(Option<SiteId>, Rc<Invocation>),
    Effect(Effect),
}

/// One analysed call.
pub(crate) struct Invocation {
    /// The statements that ran, in order of their numbers.
    pub statements: Vec<Statement>,
    /// One for each site and kind.
    pub failures: Vec<Failure>,
    pub calls: Vec<(Option<SiteId>, Rc<Invocation>)>,
    pub effects: Vec<Effect>,
    /// Whether it or a call below it has a definite failure.
    pub has_definite: bool,
    /// The levels of calls below it.
    pub depth: u32,
}

#[derive(Default)]
pub(crate) struct Log {
    ran: Vec<Statement>,
    events: Vec<Event>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark(usize, usize);

impl Log {
    pub fn mark(&self) -> Mark {
        Mark(self.ran.len(), self.events.len())
    }

    pub fn cut(&mut self, mark: Mark) {
        self.ran.truncate(mark.0);
        self.events.truncate(mark.1);
    }

    pub fn run(&mut self, statement: Statement) {
        self.ran.push(statement);
    }

    pub fn called(&mut self, site: Option<SiteId>, invocation: Rc<Invocation>) {
        self.events.push(Event::Called(site, invocation));
    }

    pub fn effect(&mut self, effect: Effect) {
        self.events.push(Event::Effect(effect));
    }

    /// Takes out all since `mark` as one call.
    pub fn invocation(&mut self, mark: Mark) -> Invocation {
        let mut statements = self.ran.split_off(mark.0);
        statements.sort_unstable();
        let (mut failed, mut calls, mut effects) = (Vec::new(), Vec::new(), Vec::new());
        for event in self.events.drain(mark.1..) {
            match event {
                Event::Failed(execution, failure) => failed.push((execution, failure)),
                Event::Called(site, invocation) => calls.push((site, invocation)),
                Event::Effect(effect) => effects.push(effect),
            }
        }
        failed.sort_by_key(|(_, failure)| (failure.site, failure.kind));
        let summarize = |alike: &[(usize, Failure)]| {
            let last = &alike[alike.len() - 1].1;
            let runs = statements.partition_point(|&ran| ran <= last.statement)
                - statements.partition_point(|&ran| ran < last.statement);
            let mut sure: Vec<usize> = alike
                .iter()
                .filter(|entry| entry.1.definite && entry.1.statement == last.statement)
                .map(|entry| entry.0)
                .collect();
            sure.dedup();
            let first = alike.iter().find(|entry| entry.1.statement == last.statement).map_or(last, |entry| &entry.1);
            Failure { definite: sure.len() >= runs, ..first.clone() }
        };
        let failures: Vec<Failure> =
            failed.chunk_by(|a, b| (a.1.site, a.1.kind) == (b.1.site, b.1.kind)).map(summarize).collect();
        if calls.len() > 8 {
            let mut seen = rustc_hash::FxHashSet::default();
            calls.retain(|(site, invocation)| seen.insert((*site, Rc::as_ptr(invocation))));
        }
        statements.dedup();
        let has_definite =
            failures.iter().any(|failure| failure.definite) || calls.iter().any(|call| call.1.has_definite);
        statements.shrink_to_fit();
        let depth = calls.iter().map(|call| call.1.depth + 1).max().unwrap_or(0);
        Invocation { statements, failures, calls, effects, has_definite, depth }
    }
}

impl Invocation {
    /// Visits this call and each below it once, with the sites that first led there.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self, &[SiteId])) {
        fn descend(
            call: &Invocation,
            path: &mut Vec<SiteId>,
            seen: &mut rustc_hash::FxHashSet<*const Invocation>,
            visit: &mut dyn FnMut(&Invocation, &[SiteId]),
        ) {
            visit(call, path);
            for (site, callee) in &call.calls {
                if seen.insert(Rc::as_ptr(callee)) {
                    let depth = path.len();
                    path.extend(site);
                    descend(callee, path, seen, visit);
                    path.truncate(depth);
                }
            }
        }
        descend(self, &mut Vec::new(), &mut Default::default(), visit);
    }
}

impl Interpreter<'_> {
    /// Records that a check may fail in the current statement, or with `definite` that it does.
    pub(crate) fn fail(
        &mut self,
        site: SiteId,
        kind: Kind,
        action: Action,
        definite: bool,
        values: impl FnOnce(&Self) -> String,
    ) {
        if let Some(&statement) = self.log.ran.last().filter(|_| !self.quiet && !self.muted) {
            let failure = Failure { site, kind, action, definite, values: values(self), statement };
            self.log.events.push(Event::Failed(self.log.ran.len(), failure));
        }
    }
}
