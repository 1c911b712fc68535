//! The record of what ran and what failed.
//!
//! Turns of a loop before its state is stable are cut from the record again, so verdicts come from stable states alone.
//! A finished call is one shared entry, which the call cache hands out again.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use airtight_domains::{Content, Int, Region, Spread, Value};
use airtight_ir::{FunctionId, SiteId};
use airtight_prepare::graph::Statement;
use rustc_hash::FxHashSet;

use crate::alarms::Alarm;
use crate::footprint::{Footprint, Recorder};
use crate::state::{Havoc, State, Storage};
use crate::unknowns::{ContextId, Revision, Unknown};

/// Something that a call does besides changing the state.
#[derive(Clone)]
pub enum Effect {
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
    /// What a local or a block holds when its address is shown to other threads.
    Snapshot(Region, Storage),
    /// Handlers and tasks may begin in this state.
    Start(State),
    /// A store through an unknown pointer that other threads may see.
    Havoc(Havoc),
    /// A task is created with an argument.
    Spawn(FunctionId, Value),
    /// No run passes an operation, and none goes on behind it.
    DeadEnd {
        site: SiteId,
        statement: Statement,
        tolerated: bool,
    },
}

/// The last analysis of a shared context.
pub struct SharedCall {
    pub context: ContextId,
    pub invocation: RefCell<Option<Rc<Invocation>>>,
}

pub enum Link {
    Exact(Rc<Invocation>),
    Shared(Rc<SharedCall>),
}

/// A call that another makes.
pub struct Callee {
    pub site: Option<SiteId>,
    pub statement: Option<Statement>,
    pub link: Link,
    /// Otherwise it only shows that the invariant of a loop holds, which was narrowed afterwards.
    pub runs: bool,
}

enum Entry {
    /// With the index of the execution in which it happened.
    Failed(usize, Alarm),
    Called(Callee),
    Effect(Effect),
    Relied(Unknown, Revision),
}

/// One analysed call.
pub struct Invocation {
    /// `None` for a whole thread.
    pub function: Option<FunctionId>,
    /// The statements that ran, in order of their numbers.
    pub statements: Vec<Statement>,
    /// One for each site and kind.
    pub failures: Vec<Alarm>,
    pub calls: Vec<Callee>,
    pub effects: Vec<Effect>,
    pub returns: bool,
    /// The unknowns that it read, each with when it first did.
    pub reliances: Vec<(Unknown, Revision)>,
    /// The regions that its own statements touched.
    pub regions: Vec<Region>,
    /// Its footprint, if it stores through an unknown pointer.
    pub exposed: Option<Footprint>,
    /// When it was last known to hold; `None` once it does not.
    pub checked: Cell<Option<Revision>>,
    /// Whether other threads have been shown its effects.
    pub is_published: Cell<bool>,
}

/// What is set aside while a call is recorded.
pub struct Recording {
    pub mark: Mark,
    pub caller: Recorder,
    pub began: Revision,
}

#[derive(Default)]
pub struct Log {
    ran: Vec<Statement>,
    events: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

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

    /// Like [`Log::cut`], but keeps all that the results since `mark` relied on.
    pub fn retract(&mut self, mark: Mark) {
        self.ran.truncate(mark.0);
        let kept = self.events.split_off(mark.1).into_iter().filter_map(|event| match event {
            Entry::Called(callee) => Some(Entry::Called(Callee { runs: false, ..callee })),
            Entry::Relied(..) => Some(event),
            Entry::Failed(..) | Entry::Effect(_) => None,
        });
        self.events.extend(kept);
    }

    /// Takes back the failures since a mark.
    pub fn withdraw(&mut self, mark: Mark) {
        let is_failure = |event: &mut Entry| matches!(event, Entry::Failed(..) | Entry::Effect(Effect::DeadEnd { .. }));
        self.events.extract_if(mark.1.., is_failure).for_each(drop);
    }

    /// The checks that have failed since a mark.
    pub fn failures(&self, mark: Mark) -> impl Iterator<Item = &Alarm> {
        self.events[mark.1..].iter().filter_map(|event| if let Entry::Failed(_, it) = event { Some(it) } else { None })
    }

    pub fn fail(&mut self, alarm: Alarm) {
        self.events.push(Entry::Failed(self.ran.len(), alarm));
    }

    pub(crate) fn rely(&mut self, unknown: Unknown, now: Revision) {
        self.events.push(Entry::Relied(unknown, now));
    }

    pub fn statement(&self) -> Option<Statement> {
        self.ran.last().copied()
    }

    pub fn called(&mut self, site: Option<SiteId>, link: Link) {
        self.events.push(Entry::Called(Callee { site, statement: self.statement(), link, runs: true }));
    }

    pub fn effect(&mut self, effect: Effect) {
        self.events.push(Entry::Effect(effect));
    }

    /// Takes out all since `mark` as one call.
    pub fn invocation(&mut self, mark: Mark, began: Revision) -> Invocation {
        let mut reliances = Vec::new();
        let mut statements = self.ran.split_off(mark.0);
        statements.sort_unstable();
        let (mut failed, mut calls, mut effects) = (Vec::new(), Vec::new(), Vec::new());
        for event in self.events.drain(mark.1..) {
            match event {
                Entry::Failed(execution, failure) => failed.push((execution, failure)),
                Entry::Called(callee) => calls.push(callee),
                Entry::Relied(unknown, revision) => reliances.push((unknown, revision)),
                Entry::Effect(effect) => effects.push(effect),
            }
        }
        failed.sort_by_key(|(_, failure)| (failure.site, failure.kind));
        let summarize = |alike: &[(usize, Alarm)]| {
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
            Alarm { definite: sure.len() >= runs, ..first.clone() }
        };
        let failures: Vec<Alarm> =
            failed.chunk_by(|a, b| (a.1.site, a.1.kind) == (b.1.site, b.1.kind)).map(summarize).collect();
        if calls.len() > 8 {
            let mut seen = FxHashSet::default();
            calls.retain(|callee| seen.insert((callee.site, callee.runs, callee.link.address())));
        }
        statements.dedup();
        statements.shrink_to_fit();
        reliances.sort_unstable();
        reliances.dedup_by_key(|reliance| reliance.0);
        Invocation {
            function: None,
            statements,
            failures,
            calls,
            effects,
            returns: false,
            reliances,
            regions: Vec::new(),
            exposed: None,
            checked: Some(began).into(),
            is_published: false.into(),
        }
    }
}

impl Link {
    fn address(&self) -> usize {
        match self {
            Self::Exact(call) => Rc::as_ptr(call).addr(),
            Self::Shared(call) => Rc::as_ptr(call).addr(),
        }
    }
}
