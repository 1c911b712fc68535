//! Analysing the body of a function: its frame is made, run and taken down again.

use std::hash::BuildHasher;
use std::rc::Rc;

use airtight_ir::{FunctionId, SiteId};
use airtight_memory::door::lifetimes::Shelved;
use airtight_memory::door::{boundary, lifetimes};
use airtight_memory::interference::insensitivity;
use airtight_memory::log::Invocation;
use airtight_memory::state::State;
use airtight_memory::{Memory, merge};
use airtight_prepare::Progress;
use airtight_semantics::driver::{Outcome, Outcomes, Passed, Visit};

use crate::flow::blocks;
use crate::locals;
use crate::scheduling::{Solver, budgets};
use crate::summaries::Summary;

/// The related cells that a function out of focus carries from one call to the next.
const MAX_CARRIED: usize = 24;

/// Calls are analysed by recursion, as deep as the program's own. Only the part that is used takes memory.
pub const STACK_BYTES: usize = 512 << 20;
/// With less than this left, a call goes on on a further stack.
const STACK_RESERVE: usize = 128 << 20;
/// A block is named by its site and this many of the calls that led there.
const NAMING_CALLS: usize = 4;

/// A call that is under way.
pub struct Frame {
    pub function: FunctionId,
    /// The calls that led to it, the last first, as far back as a shared context.
    sites: [Option<SiteId>; NAMING_CALLS],
    /// What it has taken so far, without its shared callees.
    pub work: u64,
    /// What it may take beyond its share, once it has tried to guess the head of a loop.
    pub allowance: u64,
}

/// One analysis of a function's body.
pub struct Analysed {
    pub summary: Summary,
    pub invocation: Rc<Invocation>,
}

impl Solver {
    /// Calls a function that has a body. `used` says whether the caller looks at the result.
    pub(crate) fn call_function(
        &mut self,
        memory: &mut Memory,
        mut state: State,
        visit: Visit,
        used: bool,
    ) -> Outcomes {
        // A trial must not add to shared contexts, and need not cover every run.
        if self.trial_ends.is_some_and(|end| memory.work > end || self.active[visit.function] > 0) {
            return Outcomes::new();
        }
        insensitivity::check_traffic(memory);
        let is_exact = self.is_exact(memory, visit.function) || self.trial_ends.is_some();
        let depth = if is_exact { memory.plan.precision.depth } else { 1 };
        let locals = locals::addressed_locals(memory, visit.function, visit.graph);
        let shelved: Vec<Shelved> =
            locals.iter().filter_map(|&local| lifetimes::shelve(memory, &mut state, local, depth)).collect();
        let mut renamed = if shelved.is_empty() { Vec::new() } else { visit.arguments.to_vec() };
        for (region, fate) in shelved.iter().flat_map(Shelved::fates_on_entry) {
            renamed.iter_mut().for_each(|argument| argument.meet_fate(region, fate));
        }
        let apart = self.active[visit.function] > 0 || !shelved.is_empty();
        renamed.extend(visit.arguments.iter().filter(|_| apart && shelved.is_empty()).cloned());
        renamed.iter_mut().for_each(|argument| *argument = argument.without_form());
        let visit = if apart { Visit { arguments: &renamed, selections: &[], ..visit } } else { visit };
        let (mut outcomes, mut footprint) = if is_exact {
            self.invoke_exact(memory, state, visit, apart)
        } else {
            self.invoke_shared(memory, state, visit)
        };
        for local in shelved.iter().rev() {
            local.rename(&mut footprint);
            for outcome in &mut outcomes {
                lifetimes::unshelve(memory, &mut outcome.state, local);
                outcome.arguments.clear();
                for (region, fate) in local.fates_on_exit() {
                    outcome.result.iter_mut().for_each(|result| result.meet_fate(region, fate));
                }
            }
        }
        memory.include_footprint(&footprint);
        if !used && outcomes.len() > memory.precision.paths {
            let states = merge::thin(
                memory,
                outcomes.into_iter().map(|outcome| outcome.state).collect(),
                memory.precision.paths,
            );
            outcomes = states.into_iter().map(Outcome::from).collect();
        }
        outcomes
    }

    /// The history of the state must be empty.
    pub(crate) fn analyse_body(
        &mut self,
        memory: &mut Memory,
        state: State,
        visit: Visit,
        is_shared: bool,
    ) -> Analysed {
        let recording = memory.begin_recording();
        let run = || self.run_frame(memory, state, visit, is_shared);
        let mut exits = stacker::maybe_grow(STACK_RESERVE, STACK_BYTES, run);
        if !memory.precision.relations {
            // A caller that relates nothing itself would gather the relations of all its callees.
            let crowded = exits.iter_mut().filter(|exit| exit.state.related() > MAX_CARRIED);
            crowded.for_each(|exit| exit.state.drop_relations());
        }
        let (invocation, mut footprint, start) =
            boundary::end_recording(memory, recording, Some(visit.function), !exits.is_empty());
        locals::addressed_locals(memory, visit.function, visit.graph)
            .into_iter()
            .for_each(|local| _ = footprint.remove(local));
        Analysed { summary: Summary { footprint, exits, start }, invocation }
    }

    /// Makes the frame of a call, runs its body and takes the frame down.
    fn run_frame(&mut self, memory: &mut Memory, mut state: State, visit: Visit, is_shared: bool) -> Outcomes {
        let Visit { function, graph, arguments, site, .. } = visit;
        let mut sites = self.frames.last().filter(|_| !is_shared).map_or([None; NAMING_CALLS], |caller| caller.sites);
        sites.rotate_right(1);
        sites[0] = site;
        let caller = (memory.precision, memory.function.replace(function), memory.calling_context);
        let related = memory.precision.relations && !is_shared;
        self.charge(memory);
        self.budget.costs[function].analyses += 1;
        (memory.precision, memory.calling_context) =
            (budgets::precision_of(memory, function), rustc_hash::FxBuildHasher.hash_one(sites));
        self.frames.push(Frame { function, sites, work: 0, allowance: 0 });
        self.active[function] += 1;
        self.report_progress(memory, function);
        let mut outer_stacks = memory.regions.stacks(function);
        outer_stacks.retain(|&blocks| state.has(blocks));
        boundary::binding(memory, &mut state, |memory, state| locals::bind(memory, state, visit));

        let returned = blocks::run_body(memory, self, graph, state);
        let groups = locals::group_results(memory, graph, returned);
        let mut outcomes: Outcomes =
            groups.into_iter().map(|state| locals::take_down(memory, state, visit, &outer_stacks, related)).collect();
        // Without a prototype, a parameter may be its argument cut short, and then says less about it.
        let declared = |at: usize| memory.program.scalar(memory.program.objects[graph.body.parameters[at]].ty);
        let intact = |at: usize| matches!(arguments.get(at), Some(Passed::Scalar(_, ty)) if declared(at) == Some(*ty));
        outcomes.iter_mut().for_each(|outcome| outcome.arguments.retain(|entry| intact(entry.0)));

        self.charge(memory);
        self.active[function] -= 1;
        let work = self.frames.pop().map_or(0, |frame| frame.work);
        if memory.precision.paths == 1 && !is_shared && self.trial_ends.is_none() {
            self.weigh(memory, function, work);
        }
        (memory.precision, memory.function, memory.calling_context) = caller;
        self.show_place(memory);
        outcomes
    }

    fn show_place(&self, memory: &Memory) {
        if memory.dropped.is_none() {
            memory.prepared.controls.monitor.show(memory.pass, self.thread, memory.function);
        }
    }

    fn report_progress(&mut self, memory: &mut Memory, function: FunctionId) {
        self.show_place(memory);
        if let Some(report) = memory
            .prepared
            .options
            .progress
            .as_ref()
            .filter(|_| memory.dropped.is_none() && memory.experience.entered.insert(function))
        {
            report(Progress {
                pass: memory.pass,
                reached: memory.experience.entered.len(),
                functions: memory.prepared.bodies,
            });
        }
    }
}
