//! Calls that are analysed in their caller's own state, and the cache of their summaries.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use airtight_domains::Value;
use airtight_ir::FunctionId;
use airtight_memory::Memory;
use airtight_memory::door::boundary;
use airtight_memory::door::boundary::Fit;
use airtight_memory::footprint::Footprint;
use airtight_memory::log::{Effect, Invocation, Link};
use airtight_memory::state::{Selection, State, Storage};
use airtight_memory::unknowns::ViewId;
use airtight_semantics::driver::{Outcomes, Passed, Visit};
use rustc_hash::{FxHashMap, FxHasher};

use crate::scheduling::Solver;
use crate::scheduling::frames::Analysed;
use crate::summaries;
use crate::summaries::{Summary, same_arguments};

/// The summaries that are kept for one function with the same arguments.
const MAX_STATES: usize = 24;
/// The different arguments that are kept for one function.
const MAX_ARGUMENTS: usize = 1024;
/// A call that costs less is not worth keeping.
const MIN_WORK: u64 = 12;

struct Entry {
    state: State,
    selections: Vec<Selection>,
    arguments: Vec<Passed>,
    summary: Summary,
    invocation: Rc<Invocation>,
}

/// The calls of one function, by a digest of their arguments.
type ByArguments = FxHashMap<u64, Vec<Rc<Entry>>>;

/// By a digest of the arguments, the most recently used first.
#[derive(Default)]
pub struct Cache(FxHashMap<(ViewId, FunctionId), ByArguments>);

/// A number that equal arguments share.
fn digest(arguments: &[Passed]) -> u64 {
    let mut hasher = FxHasher::default();
    for value in arguments.iter().filter_map(Passed::value) {
        if let Value::Int(int) = value {
            (int.low(), int.high()).hash(&mut hasher);
        }
        value.targets().iter().for_each(|target| (target.region, target.offset.low()).hash(&mut hasher));
    }
    hasher.finish()
}

impl Solver {
    /// With `apart`, the caller's own variables are kept out of the call, which may have the same ones.
    pub(crate) fn invoke_exact(
        &mut self,
        memory: &mut Memory,
        state: State,
        visit: Visit,
        apart: bool,
    ) -> (Outcomes, Footprint) {
        if let Some(entry) = self.find_entry(memory, &state, visit) {
            self.budget.costs[visit.function].reused += 1;
            memory.log.called(visit.site, Link::Exact(entry.invocation.clone()));
            return (summaries::apply(memory, &entry.summary, state, Fit::Equal), entry.summary.footprint.clone());
        }
        let input = boundary::exact_entry(&state, visit.selections, apart);
        let (began, related) = (memory.work, memory.related);
        let Analysed { summary, invocation } = self.analyse_body(memory, input.clone(), visit, false);
        memory.log.called(visit.site, Link::Exact(invocation.clone()));
        if memory.related == related && memory.work - began >= MIN_WORK {
            let entry = Entry {
                state: input,
                selections: visit.selections.to_vec(),
                arguments: visit.arguments.to_vec(),
                summary: summary.clone(),
                invocation,
            };
            let known = self.cache.0.entry((memory.view(), visit.function)).or_default();
            let share = if memory.is_large { 8 } else { 1 };
            if known.len() >= MAX_ARGUMENTS / share {
                known.clear();
            }
            let entries = known.entry(digest(visit.arguments)).or_default();
            entries.truncate(MAX_STATES / share - 1);
            entries.insert(0, Rc::new(entry));
        }
        let footprint = summary.footprint.clone();
        (
            if apart {
                summaries::apply(memory, &summary.without_relations(), state, Fit::Equal)
            } else {
                go_on(memory, summary, &state)
            },
            footprint,
        )
    }

    fn find_entry(&mut self, memory: &mut Memory, state: &State, visit: Visit) -> Option<Rc<Entry>> {
        let (function, key) = ((memory.view(), visit.function), digest(visit.arguments));
        let mut entries = std::mem::take(self.cache.0.get_mut(&function)?.get_mut(&key)?);
        let found = entries.iter().position(|entry| {
            entry.selections == visit.selections
                && same_arguments(&entry.arguments, visit.arguments, Value::eq, Storage::eq)
                && boundary::agree(memory, &entry.summary.footprint, [&entry.state, state])
        });
        let found = found.map(|at| entries.remove(at)).filter(|entry| memory.is_current(&entry.invocation));
        entries.splice(0..0, found.clone());
        self.cache.0.get_mut(&function)?.insert(key, entries);
        found
    }
}

/// Goes on in the states in which a call has returned, with what its caller knew and the call has left alone.
fn go_on(memory: &mut Memory, Summary { footprint, mut exits, mut start }: Summary, caller: &State) -> Outcomes {
    for state in exits.iter_mut().map(|exit| &mut exit.state).chain(&mut start) {
        boundary::return_to(memory, caller, state, &footprint);
    }
    start.into_iter().for_each(|start| memory.log.effect(Effect::Start(start)));
    exits
}

impl Summary {
    pub(crate) fn without_relations(mut self) -> Self {
        for exit in &mut self.exits {
            (exit.state, exit.result) = (exit.state.shared_part(), exit.result.as_ref().map(Passed::without_form));
        }
        self
    }
}
