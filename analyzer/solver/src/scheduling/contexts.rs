//! Shared contexts: many calls of a function, and all the deep calls of a recursion, are analysed as one.
//!
//! The entry of a context includes the state and the arguments of each of its calls, and its summary includes all that
//! its analyses have found. Both only grow, and are widened.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use airtight_domains::{Lattice, Marked, Value};
use airtight_ir::FunctionId;
use airtight_memory::door::boundary;
use airtight_memory::door::boundary::Fit;
use airtight_memory::footprint::{Footprint, Touches};
use airtight_memory::log::{Link, SharedCall};
use airtight_memory::plan::{Ages, Merge};
use airtight_memory::state::{State, Storage};
use airtight_memory::unknowns::{ContextId, Unknown, ViewId};
use airtight_memory::{Memory, merge};
use airtight_prepare::graph::Graph;
use airtight_semantics::driver::{Outcome, Outcomes, Passed, Visit};
use rustc_hash::{FxHashMap, FxHasher};

use crate::scheduling::Solver;
use crate::scheduling::frames::Analysed;
use crate::summaries::{Summary, same_arguments};
use crate::{arguments, summaries};

/// In one round, a context is analysed for its callers at most this often. After that they wait for the next round.
const ANALYSES_PER_ROUND: u32 = 3;
/// A region of an entry or an exit is joined this often before it is widened.
const JOINS: u32 = 2;

#[derive(Clone)]
struct Entry {
    state: State,
    arguments: Vec<Passed>,
}

struct Context {
    function: FunctionId,
    /// The entry of its last analysis.
    analysed: Option<Entry>,
    /// That entry, joined with the calls that have come since.
    entry: Entry,
    has_grown: bool,
    is_running: bool,
    summary: Rc<Summary>,
    call: Rc<SharedCall>,
    /// Of the regions of the entry, and of the exits.
    ages: [Ages; 2],
    /// How often the arguments have grown, and the results.
    growths: [u32; 2],
    /// The last round that analysed it, and how often.
    analyses: (u32, u32),
}

/// Digests of the types of the arguments, and for all contexts but the last resort of the regions that they point to.
type Key = (u64, Option<u64>);

#[derive(Default)]
pub struct Contexts {
    all: Vec<Context>,
    by_function: FxHashMap<(ViewId, FunctionId), FxHashMap<Key, ContextId>>,
    pub round: u32,
}

impl Contexts {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}

/// A recursion links its context to itself.
impl Drop for Contexts {
    fn drop(&mut self) {
        self.all.iter().for_each(|context| _ = context.call.invocation.take());
    }
}

fn digests(arguments: &[Passed]) -> (u64, u64) {
    let (mut types, mut targets) = (FxHasher::default(), FxHasher::default());
    for (at, argument) in arguments.iter().enumerate() {
        match argument {
            Passed::Scalar(term, ty) => {
                (at, ty).hash(&mut types);
                let is_known = !matches!(&term.value, Value::Pointer(it) if it.absolute.count() > 1);
                term.value
                    .targets()
                    .iter()
                    .filter(|_| is_known)
                    .for_each(|target| (at, target.region).hash(&mut targets));
            }
            Passed::Bytes(storage) => (at, storage.content.size()).hash(&mut types),
        }
    }
    (types.finish(), targets.finish())
}

/// Success is mostly zero, or anything but a negative number. Exits are kept apart by that.
fn sign(exit: &Outcome) -> Option<bool> {
    let result = exit.result.as_ref()?.value()?.as_int()?;
    (result.high() < 0 || result.within(0, 0)).then_some(result.high() < 0)
}

/// How something is merged that has grown this often before.
fn after(growths: u32) -> Merge {
    growths.checked_sub(JOINS).map_or(Merge::Join, Merge::Widen)
}

impl Solver {
    pub(crate) fn invoke_shared(&mut self, memory: &mut Memory, state: State, visit: Visit) -> (Outcomes, Footprint) {
        let call = entry_of(memory, &state, visit.arguments);
        let id = self.context_for(memory, visit.function, &call);
        self.budget.costs[visit.function].reused += 1;
        loop {
            self.admit(memory, id, &call, visit.graph);
            let (context, round) = (&self.contexts.all[id.0], self.contexts.round);
            let may_run = !context.is_running && context.analyses < (round, ANALYSES_PER_ROUND);
            if !may_run || !self.update_context(memory, id) {
                break;
            }
        }
        let context = &self.contexts.all[id.0];
        let summary = context.summary.clone();
        memory.log.called(visit.site, Link::Shared(context.call.clone()));
        memory.rely_on(Unknown::Summary(id));
        (summaries::apply(memory, &summary, state, Fit::Including(&call.state)), summary.footprint.clone())
    }

    fn context_for(&mut self, memory: &mut Memory, function: FunctionId, call: &Entry) -> ContextId {
        let (most, (mut types, targets)) = (self.most_contexts(memory, function), digests(&call.arguments));
        let returns = memory.prepared.graphs[function].as_ref().is_some_and(|graph| graph.returns);
        let Contexts { all, by_function, .. } = &mut self.contexts;
        let known = by_function.entry((memory.view(), function)).or_default();
        loop {
            let has_room = returns && (known.len() < most || known.contains_key(&(types, Some(targets))));
            let id = *known.entry((types, has_room.then_some(targets))).or_insert(ContextId(all.len()));
            if id.0 == all.len() {
                all.push(Context {
                    function,
                    analysed: None,
                    entry: call.clone(),
                    has_grown: true,
                    is_running: false,
                    summary: Rc::default(),
                    call: Rc::new(SharedCall { context: id, invocation: None.into() }),
                    ages: Default::default(),
                    growths: [0; 2],
                    analyses: (0, 0),
                });
            }
            if same_arguments(&all[id.0].entry.arguments, &call.arguments, |_, _| true, |_, _| true) {
                return id;
            }
            // Other types have the same digest.
            types = types.wrapping_add(1);
        }
    }

    /// Makes the entry of a context include a call, as far as the footprint is known.
    fn admit(&mut self, memory: &mut Memory, id: ContextId, call: &Entry, graph: &Graph) {
        let context = &self.contexts.all[id.0];
        let (known, summary) = (context.entry.state.clone(), context.summary.clone());
        let passes = same_arguments(&context.entry.arguments, &call.arguments, Value::includes, Storage::includes);
        let excess = boundary::excess(memory, &summary.footprint, Touches::All, [&known, &call.state]);
        if passes && excess.is_empty() {
            return;
        }
        let state = boundary::merged_in(memory, [&known, &call.state], &excess, &mut |_| Merge::Join);
        let old = &self.contexts.all[id.0].entry.arguments;
        let arguments = arguments::merge_arguments(memory, graph, old, &call.arguments, Merge::Join);
        let context = &mut self.contexts.all[id.0];
        (context.entry, context.has_grown) = (Entry { state, arguments }, true);
        self.budget.merged.insert(context.function);
    }

    /// Analyses a context again if its entry or something that it relied on has grown, and says whether it did.
    pub(crate) fn update_context(&mut self, memory: &mut Memory, id: ContextId) -> bool {
        let context = &self.contexts.all[id.0];
        let holds =
            !context.has_grown && context.call.invocation.borrow().as_ref().is_some_and(|it| memory.is_current(it));
        let function = context.function;
        let Some(graph) = memory.prepared.graphs[function].as_ref().filter(|_| !holds && !memory.is_abandoned()) else {
            return false;
        };
        let entry = self.widened_entry(memory, id, graph);
        let (round, context) = (self.contexts.round, &mut self.contexts.all[id.0]);
        context.analyses = (round, if context.analyses.0 == round { context.analyses.1 + 1 } else { 1 });
        (context.entry, context.analysed) = (entry.clone(), Some(entry.clone()));
        (context.has_grown, context.is_running) = (false, true);
        let (visit, related) =
            (Visit { function, graph, arguments: &entry.arguments, selections: &[], site: None }, memory.related);
        let Analysed { summary, invocation } = self.analyse_body(memory, entry.state, visit, true);
        memory.related = related;
        self.add_summary(memory, id, summary.without_relations());
        let context = &mut self.contexts.all[id.0];
        context.call.invocation.replace(Some(invocation));
        context.is_running = false;
        true
    }

    fn widened_entry(&mut self, memory: &mut Memory, id: ContextId, graph: &Graph) -> Entry {
        let context = &mut self.contexts.all[id.0];
        let (mut entry, summary) = (context.entry.clone(), context.summary.clone());
        let Some(old) = context.analysed.clone().filter(|_| context.has_grown) else { return entry };
        let (mut ages, growths) = (std::mem::take(&mut context.ages[0]), context.growths[0]);
        let (new, excess) = (
            entry.state.clone(),
            boundary::excess(memory, &summary.footprint, Touches::All, [&old.state, &entry.state]),
        );
        merge::merge_in(memory, &mut entry.state, [&old.state, &new], &excess, &mut |region| after(ages.grow(region)));
        let has_grown = !same_arguments(&old.arguments, &entry.arguments, Value::includes, Storage::includes);
        if has_grown {
            let widened = arguments::merge_arguments(memory, graph, &old.arguments, &entry.arguments, after(growths));
            entry.arguments = widened
                .into_iter()
                .zip(&entry.arguments)
                .map(|(wide, near)| arguments::within_reach(wide, near, growths))
                .collect();
        }
        let context = &mut self.contexts.all[id.0];
        (context.ages[0], context.growths[0]) = (ages, growths + u32::from(has_grown));
        entry
    }

    /// Makes the summary of a context include what an analysis has found.
    fn add_summary(&mut self, memory: &mut Memory, id: ContextId, found: Summary) {
        let context = &mut self.contexts.all[id.0];
        let (mut ages, growths, old) =
            (std::mem::take(&mut context.ages[1]), context.growths[1], context.summary.clone());
        let mut has_grown = !old.footprint.covers(&found.footprint);
        let (footprint, mut exits) = (old.footprint.union(&found.footprint), old.exits.clone());
        let mut groups: Vec<Outcome> = Vec::new();
        for exit in found.exits {
            match groups.iter().position(|known| sign(known) == sign(&exit)) {
                Some(at) => groups[at] = arguments::join_outcomes(memory, &groups[at], &exit),
                None => groups.push(exit),
            }
        }
        let mut results_grew = false;
        for new in groups {
            let Some(known) = exits.iter_mut().find(|known| sign(known) == sign(&new)) else {
                exits.push(new);
                has_grown = true;
                continue;
            };
            let (state, grew) =
                merge_exits(memory, [&old.footprint, &footprint], [&known.state, &new.state], &mut ages);
            let covers = arguments::covers_results(memory, known, &new);
            known.state = state;
            if !covers {
                let widened = arguments::merge_results(memory, known, &new, after(growths));
                // Widening must not take a result out of its class.
                *known = if sign(&widened) == sign(known) {
                    widened
                } else {
                    arguments::merge_results(memory, known, &new, Merge::Join)
                };
            }
            (has_grown, results_grew) = (has_grown || grew || !covers, results_grew || !covers);
        }
        let start = match (&old.start, found.start) {
            (Some(known), Some(new)) if !merge::includes(memory, known, &new) => {
                has_grown = true;
                Some(merge::widen_by_age(memory, known, &new, 0, &mut ages))
            }
            (known, new) => {
                has_grown |= known.is_none() && new.is_some();
                known.clone().or(new)
            }
        };
        let context = &mut self.contexts.all[id.0];
        (context.ages[1], context.growths[1]) = (ages, growths + u32::from(results_grew));
        if has_grown {
            context.summary = Rc::new(Summary { footprint, exits, start });
            memory.announce_growth(Unknown::Summary(id));
        }
    }
}

/// What a call can see of a state.
fn entry_of(memory: &Memory, state: &State, arguments: &[Passed]) -> Entry {
    let marks = arguments.iter().fold(0, |marks, argument| marks | arguments::as_bytes(memory, argument).marks());
    Entry {
        state: boundary::shared_entry(memory, state, marks),
        arguments: arguments.iter().map(Passed::without_form).collect(),
    }
}

/// An exit that includes an old and a new one in all that is written, and whether the old one did not.
fn merge_exits(
    memory: &mut Memory,
    [known, footprint]: [&Footprint; 2],
    [old, new]: [&State; 2],
    ages: &mut Ages,
) -> (State, bool) {
    let excess = boundary::excess(memory, footprint, Touches::Written, [old, new]);

    let is_written = |region| known.get(region).is_some_and(|extent| !extent.written.is_empty());
    let mut how = |region| if is_written(region) { after(ages.grow(region)) } else { Merge::Join };
    (boundary::merged_in(memory, [old, new], &excess, &mut how), !excess.is_empty() || !old.has_history_of(new))
}
