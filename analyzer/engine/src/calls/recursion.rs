//! Recursion beyond the depth that is followed call by call.
//!
//! All deeper calls of the function share one summary: a context that includes each of theirs, and a result that
//! includes each of their results. The frames in between are set aside at each such call and put back after it.

use airtight_domains::{Cell, Region, Value};
use airtight_ir::FunctionId;

use super::contexts::without_form;
use super::{Outcome, Outcomes, Passed, Visit};
use crate::Kind;
use crate::graph::Graph;
use crate::interpreter::{Action, Interpreter};
use crate::memory::Touch;
use crate::state::{Identity, Merge, State, Storage};

pub(crate) struct Summary {
    function: FunctionId,
    /// The frames that were there before the summarised call.
    base: usize,
    input: State,
    arguments: Vec<Passed>,
    output: Option<Outcome>,
    /// What the summarised calls write, which outdates what their callers knew.
    footprint: Vec<Touch>,
    round: u32,
    grew: bool,
}

impl<'a> Interpreter<'a> {
    pub(super) fn is_summarized(&self, function: FunctionId) -> bool {
        self.summaries.iter().any(|summary| summary.function == function)
    }

    pub(super) fn recurse(&mut self, mut state: State, visit: Visit<'a, '_>) -> Outcomes {
        let Visit { function, graph, arguments, site } = visit;
        (state.relations, state.copies, state.selections) = Default::default();
        let arguments: Vec<Passed> = arguments.iter().map(without_form).collect();
        if let Some(at) = self.summaries.iter().position(|summary| summary.function == function) {
            let sizes =
                |list: &[Passed]| list.iter().map(|passed| self.as_bytes(passed).content.size()).collect::<Vec<_>>();
            if let Some(site) = site.filter(|_| sizes(&self.summaries[at].arguments) != sizes(&arguments)) {
                self.fail(site, Kind::Unsupported, Action::Other, false, |_| {
                    "there is no model of a deep recursion whose arguments differ in number or size".to_owned()
                });
            }
            return self.use_summary(state, at, graph, arguments).into_iter().collect();
        }
        let at = self.summaries.len();
        self.summaries.push(Summary {
            function,
            base: self.frames.len(),
            input: state,
            arguments,
            output: None,
            footprint: Vec::new(),
            round: 0,
            grew: false,
        });
        loop {
            let summary = &mut self.summaries[at];
            let (input, arguments, how) =
                (summary.input.clone(), summary.arguments.clone(), Merge::Widen(summary.round));
            (summary.round, summary.grew) = (summary.round + 1, false);
            let analysed = self.analyse_body(input, Visit { arguments: &arguments, ..visit });
            self.footprint.extend(&analysed.footprint);
            let summary = &mut self.summaries[at];
            for touch in analysed.footprint.iter().filter(|touch| touch.written).map(|touch| Touch {
                from: 0,
                to: u64::MAX,
                ..*touch
            }) {
                if !summary.footprint.contains(&touch) {
                    summary.footprint.push(touch);
                    summary.grew = true;
                }
            }
            analysed.outcomes.into_iter().for_each(|outcome| self.add_output(at, outcome, how));
            if !self.summaries[at].grew || self.is_abandoned() {
                self.log.called(site, analysed.invocation);
                return self.summaries.pop().and_then(|summary| summary.output).into_iter().collect();
            }
        }
    }

    fn add_output(&mut self, at: usize, outcome: Outcome, how: Merge) {
        let state = State { memory: outcome.state.memory, ..State::default() };
        let result = outcome.result.as_ref().map(without_form);
        let merged = match self.summaries[at].output.clone() {
            None => (state, result),
            Some(old)
                if self.includes(&old.state, &state)
                    && old.result.iter().zip(&result).all(|(a, b)| self.covers_passed(a, b)) =>
            {
                return;
            }
            Some(old) => (
                self.merge(&old.state, &state, how),
                old.result.zip(result).map(|(a, b)| self.merge_passed(Region(0), &a, &b, how)),
            ),
        };
        let summary = &mut self.summaries[at];
        (summary.output, summary.grew) = (Some(Outcome { result: merged.1, ..merged.0.into() }), true);
    }

    fn covers_passed(&self, large: &Passed, small: &Passed) -> bool {
        let [a, b] = [large, small].map(|passed| self.as_bytes(passed));
        a.content.size() != b.content.size() || a.includes(&b)
    }

    fn use_summary(
        &mut self,
        mut state: State,
        at: usize,
        graph: &Graph,
        mut arguments: Vec<Passed>,
    ) -> Option<Outcome> {
        let aside = self.set_aside(&mut state, self.summaries[at].base, &mut arguments);
        let summary = &self.summaries[at];
        let (input, known, how) = (summary.input.clone(), summary.arguments.clone(), Merge::Widen(summary.round));
        if !self.includes(&input, &state) || !known.iter().zip(&arguments).all(|(a, b)| self.covers_passed(a, b)) {
            let arguments = self.merge_arguments(graph, &known, &arguments, how);
            let input = self.merge(&input, &state, how);
            let summary = &mut self.summaries[at];
            (summary.input, summary.arguments, summary.grew) = (input, arguments, true);
        }
        let mut outcome = self.summaries[at].output.clone()?;
        self.footprint.extend(&self.summaries[at].footprint);
        aside.iter().for_each(|(region, _)| self.footprint.note_whole(*region, true));
        aside.into_iter().for_each(|(region, storage)| outcome.state.set(region, storage));
        Some(outcome)
    }

    /// Takes the frames from `base` on out of a state. Pointers that cross the cut become unknown ones, and whatever
    /// the deeper calls could reach through them comes back with any value.
    fn set_aside(&mut self, state: &mut State, base: usize, arguments: &mut [Passed]) -> Vec<(Region, Storage)> {
        let (frames, escaped) = (self.frames[base..].to_vec(), self.escaped(state));
        let is_aside = |this: &Self, region: Region| frames.iter().any(|&frame| this.is_in_frame(region, frame));
        let (mut aside, mut rest) = (Vec::new(), Vec::new());
        state.memory.for_each(|key, storage| match Region(key as u32) {
            region if is_aside(self, region) => aside.push((region, storage.clone())),
            region => rest.extend((airtight_domains::Marked::marks(storage) << 1 != 0).then_some(region)),
        });
        aside.iter().for_each(|(region, _)| _ = state.memory.remove(region.0.into()));
        let mut reached: Vec<Value> = Vec::new();
        let mut lose = |cell: &Cell| {
            let crosses = cell.value.targets().iter().any(|target| is_aside(self, target.region));
            reached.extend(crosses.then(|| cell.value.clone()));
            if crosses {
                Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) }
            } else {
                cell.clone()
            }
        };
        rest.into_iter().for_each(|region| {
            _ = state.memory.update(region.0.into(), |storage| storage.map_cells(u64::MAX >> 1, &mut lose))
        });
        for argument in arguments {
            match argument {
                Passed::Scalar(term, ty) => {
                    term.value = lose(&Cell::new(&term.value, self.width(*ty)))
                        .value
                        .map_numbers(|numbers| numbers.wrap(self.width(*ty)))
                }
                Passed::Bytes(storage) => storage.map_cells(u64::MAX >> 1, &mut lose),
            }
        }
        let open = !reached.is_empty() || escaped.iter().any(|&region| is_aside(self, region));
        reached.iter().for_each(|value| self.escapes.add(value));
        for (region, storage) in &mut aside {
            let exposed =
                open && self.regions.object_id(*region).is_none_or(|object| !self.prepared.is_register[object]);
            storage.drop_facts();
            storage.content = storage.content.map_cells(None, &mut |cell| {
                // The deeper calls may also free a block, or make an older one of it.
                let on_heap = cell
                    .value
                    .targets()
                    .iter()
                    .any(|target| matches!(self.regions.identity(target.region), Identity::Block { .. }));
                if !exposed && !on_heap {
                    return cell.clone();
                }
                self.escapes.add(&cell.value);
                Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) }
            });
        }
        aside
    }
}
