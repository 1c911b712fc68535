//! Analysing the body of a function: its frame is made, run and taken down again.

use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use airtight_domains::{Cell, Content, Int, Region, Value};
use airtight_ir::{FunctionId, ObjectId};
use smallvec::SmallVec;

use super::{Outcome, Outcomes, Passed, Visit};
use crate::graph::Graph;
use crate::interpreter::{Action, Frame, Interpreter, Invocation, Term, read_cell};
use crate::memory::Touch;
use crate::plan::{Precision, Slot};
use crate::state::{Class, Identity, State, States, Storage, Subject};
use crate::{Kind, Progress};

/// The results that even the first pass keeps apart.
const RESULT_CASES: usize = 4;
/// The related cells that a function out of focus carries from one call to the next.
const MAX_CARRIED: usize = 24;

/// One analysis of a function's body.
pub(super) struct Analysed {
    pub outcomes: Outcomes,
    pub footprint: Vec<Touch>,
    pub invocation: Rc<Invocation>,
    /// Whether the arguments and the footprint are all that it depends on.
    pub cacheable: bool,
    /// How many layers of calls, from this one down, have "every static object" as their footprint.
    pub height: u32,
}

fn hash(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

impl<'a> Interpreter<'a> {
    /// Calls a function that has a body. `used` says whether the caller looks at the result.
    pub(crate) fn invoke(&mut self, state: State, visit: Visit<'a, '_>, used: bool) -> Outcomes {
        let Visit { function, site, .. } = visit;
        let depth = self.active[function];
        self.pool.edges.extend(self.frames.last().map(|caller| (caller.function, function)));
        if let Some(site) = site.filter(|_| depth > 0) {
            let base = self.frames.iter().position(|frame| frame.function == function);
            self.recursion_base = self.recursion_base.min(base.unwrap_or(0));
            if !self.prepared.options.allow_recursion {
                let name = &self.program.functions[function].name;
                self.fail(site, Kind::Policy, Action::Other, true, |_| {
                    format!("`{name}` is already running; `--allow recursion` permits that")
                });
            }
        }
        let mut outcomes =
            if depth >= if self.is_hasty() { 1 } else { self.plan.precision.depth } || self.is_summarized(function) {
                self.recurse(state, visit)
            } else {
                self.call_eagerly(&state, visit).unwrap_or_else(|| self.invoke_cached(state, visit))
            };
        if !used && outcomes.len() > self.precision.paths {
            let states = self.thin(outcomes.into_iter().map(|outcome| outcome.state).collect(), self.precision.paths);
            outcomes = states.into_iter().map(Outcome::from).collect();
        }
        outcomes
    }

    pub(crate) fn precision_of(&self, function: FunctionId) -> Precision {
        let affordable = self.work <= self.plan.budget;
        if affordable && self.plan.focus.contains(&function) { self.plan.precision } else { Precision::BASIC }
    }

    pub(super) fn analyse_body(&mut self, mut state: State, visit: Visit<'a, '_>) -> Analysed {
        let (mark, caller, copies) = (self.log.mark(), self.footprint.begin_call(), std::mem::take(&mut state.copies));
        let (related, uncacheable) = (self.related, self.uncacheable);
        let outer_base = std::mem::replace(&mut self.recursion_base, usize::MAX);
        let outer_height = std::mem::take(&mut self.pool.height);
        let confines = self.plan.confined && !self.precision.relations && state.relations.variables().next().is_none();
        let (frame, mut outcomes) =
            stacker::maybe_grow(crate::STACK_RESERVE, crate::STACK_BYTES, || self.run_frame(state, visit));
        if confines {
            outcomes.iter_mut().for_each(|outcome| outcome.state.relations = Rc::default());
            self.related = related;
        } else if !self.precision.relations {
            // A caller that relates nothing itself would gather the relations of all its callees.
            let crowded =
                outcomes.iter_mut().filter(|outcome| outcome.state.relations.variables().count() > MAX_CARRIED);
            crowded.for_each(|outcome| outcome.state.relations = Rc::default());
        }

        let mut footprint = self.footprint.end_call(caller);
        footprint.retain(|touch| *touch == Touch::ALL_STATIC || !self.is_in_frame(touch.region, frame));

        let written = |slot: Slot| footprint.iter().any(|touch| touch.writes(slot.region));
        let copies: Vec<_> = copies.into_iter().filter(|copy| !written(copy.holder) && !written(copy.source)).collect();
        outcomes.iter_mut().for_each(|outcome| outcome.state.copies.clone_from(&copies));
        let height = self.shorten(&mut footprint, self.pool.height);
        self.pool.height = outer_height.max(height);
        let known = &mut self.cache.functions[visit.function];
        known.height = known.height.max(height);
        known.touches = if known.height > 0 { usize::MAX } else { footprint.len() };

        let cacheable = (related, uncacheable) == (self.related, self.uncacheable)
            && self.recursion_base >= self.frames.len()
            && frame.depth == 0;
        self.recursion_base = self.recursion_base.min(outer_base);
        Analysed { outcomes, footprint, invocation: Rc::new(self.log.invocation(mark)), cacheable, height }
    }

    /// Makes the frame of a call, runs its body and takes the frame down.
    fn run_frame(
        &mut self,
        mut state: State,
        Visit { function, graph, arguments, site }: Visit<'a, '_>,
    ) -> (Frame, Outcomes) {
        let context = hash((self.frames.last().map(|frame| frame.context), site, function));
        let frame = Frame { function, depth: self.active[function], context };
        let (precision, related) = (self.precision, self.precision.relations);
        self.charge();
        self.ledger.costs[function].analyses += 1;
        self.precision = self.precision_of(function);
        self.frames.push(frame);
        self.active[function] += 1;
        self.report_progress(function);
        self.footprint.note_call(self.regions.of_function(function));
        let selections = std::mem::take(&mut state.selections);
        self.bind(&mut state, graph, arguments);
        state.selections = selections;

        let returned = self.run_body(graph, state);
        let groups = self.group_results(graph, returned);
        let mut outcomes: Outcomes = groups.into_iter().map(|state| self.take_down(state, graph, related)).collect();
        // Without a prototype, a parameter may be its argument cut short, and then says less about it.
        let declared = |at: usize| self.program.scalar(self.program.objects[graph.body.parameters[at]].ty);
        let intact = |at: usize| matches!(arguments.get(at), Some(Passed::Scalar(_, ty)) if declared(at) == Some(*ty));
        outcomes.iter_mut().for_each(|outcome| outcome.arguments.retain(|entry| intact(entry.0)));

        self.charge();
        self.active[function] -= 1;
        self.frames.pop();
        self.precision = precision;
        (frame, outcomes)
    }

    pub(super) fn is_in_frame(&self, region: Region, frame: Frame) -> bool {
        crate::state::is_transient(region)
            && match self.regions.identity(region) {
                Identity::Object(object, depth) => {
                    depth == frame.depth && self.program.objects[object].function == Some(frame.function)
                }
                Identity::Arguments(function, depth) => (function, depth) == (frame.function, frame.depth),
                Identity::Function(_) | Identity::Ghost(_) | Identity::Block { .. } | Identity::Stack(_) => false,
            }
    }

    fn report_progress(&mut self, function: FunctionId) {
        if let Some(report) = self
            .prepared
            .options
            .progress
            .as_ref()
            .filter(|_| self.dropped.is_none() && self.experience.entered.insert(function))
        {
            report(Progress {
                pass: self.pass,
                reached: self.experience.entered.len(),
                functions: self.prepared.bodies,
            });
        }
    }

    fn is_variadic(&self, function: FunctionId) -> bool {
        self.signature(self.program.functions[function].ty).is_some_and(|signature| signature.variadic)
    }

    fn bind(&mut self, state: &mut State, graph: &Graph, arguments: &[Passed]) {
        for (at, &parameter) in graph.body.parameters.iter().enumerate() {
            if !self.prepared.is_register[parameter] || graph.lifetimes.is_needed(parameter) {
                self.receive(state, parameter, arguments.get(at));
            }
        }
        let Some(&frame) = self.frames.last() else { return };
        if self.is_variadic(frame.function) {
            let region = self.regions.of(Identity::Arguments(frame.function, frame.depth));
            let list = self.argument_list(arguments.get(graph.body.parameters.len()..).unwrap_or_default());
            let mut content = self.bytes(Cell::uninitialized(8), self.regions.capacity(region));
            content.store(0, &list);
            state.set(region, Storage::sized(content, Int::constant((list.size() / 8).into())));
        }
        self.forget_where(state, |subject| matches!(subject, Subject::Scratch(_)));
    }

    /// Variadic arguments by position, each in a multiple of 8 bytes. Reading one in a wider type finds the padding.
    fn argument_list(&self, arguments: &[Passed]) -> Content {
        let parts = arguments.iter().flat_map(|argument| {
            let content = match argument {
                Passed::Scalar(_, ty) if self.program.machine.size_of(*ty).0 > 8 => self.bytes(Cell::any(8), 16),
                Passed::Scalar(term, ty) => self.content_of(Cell::new(&term.value, self.width(*ty))),
                Passed::Bytes(storage) => storage.content.clone(),
            };
            let padding = content.size().next_multiple_of(64) - content.size();
            [content, self.bytes(Cell::uninitialized(8), padding / 8)]
        });
        Content::sequence(parts, self.order)
    }

    fn scalar_slot(&mut self, object: ObjectId) -> Option<(Slot, airtight_ir::Scalar)> {
        let variable = &self.program.objects[object];
        let ty = self.program.scalar(variable.ty).filter(|_| variable.size.is_some_and(|size| size.0 <= 8))?;
        Some((Slot { region: self.region(object), offset: 0, bits: self.width(ty).bits }, ty))
    }

    /// Joins the states at the returns, but keeps distinct return codes apart.
    fn group_results(&mut self, graph: &Graph, states: States) -> States {
        if states.len() <= self.precision.paths {
            return self.thin(states, self.precision.paths);
        }
        let result = graph.body.result.and_then(|object| self.scalar_slot(object));
        let class = |this: &Self, state: &State| result.map(|(slot, _)| Class::of(&this.cell(state, slot)));
        let mut groups = self.group_by(states, |this, state| (class(this, state), this.key(state)));
        if groups.len() > RESULT_CASES.max(self.precision.paths) {
            // Success is mostly zero, or anything but a negative number.
            let coarse = |this: &Self, state: &State| match class(this, state) {
                Some(Class::Constant(..0)) => Some(Class::Negative),
                kept @ Some(Class::Constant(0) | Class::Negative) => kept,
                _ => None,
            };
            groups = self.group_by(groups.into_iter().map(|group| group.1).collect(), |this, state| {
                (coarse(this, state), this.key(state))
            });
        }
        groups.into_iter().map(|group| group.1).collect()
    }

    /// Reads the result out of a state at a return, and ends the frame.
    fn take_down(&mut self, mut state: State, graph: &Graph, related: bool) -> Outcome {
        for &object in graph.stored.iter().filter(|&&object| Some(object) != graph.body.result) {
            self.leave(&mut state, object);
        }
        if let Some(frame) = self.frames.last().copied().filter(|frame| self.is_variadic(frame.function)) {
            let list = self.regions.of(Identity::Arguments(frame.function, frame.depth));
            self.end(&mut state, list, true);
        }
        for site in self.regions.stack_sites(self.frames.last().map(|frame| frame.function)) {
            let blocks = self.regions.of(Identity::Stack(site));
            self.end(&mut state, blocks, self.frames.last().is_some_and(|frame| frame.depth == 0));
        }
        let result = graph.body.result.and_then(|object| self.result_in(&mut state, object, related));
        let mut arguments: SmallVec<[(usize, Value); 1]> = SmallVec::new();
        for &(at, parameter) in &graph.lifetimes.unchanged {
            if let Some((slot, ty)) = self.scalar_slot(parameter) {
                let cell = self.cell(&state, slot);
                let value = read_cell(&cell, ty);
                let dangling = matches!(&value, Value::Pointer(pointer) if pointer.dangling);
                arguments.extend((!cell.uninitialized && !dangling).then_some((at, value)));
            }
            self.leave(&mut state, parameter);
        }
        if let Some(object) = graph.body.result {
            let region = self.region(object);
            self.remove(&mut state, region);
        }
        state.selections.clear();
        Outcome { state, result, arguments }
    }

    fn result_in(&mut self, state: &mut State, object: ObjectId, related: bool) -> Option<Passed> {
        let region = self.region(object);
        let Some((slot, ty)) = self.scalar_slot(object).filter(|(slot, _)| !self.cell(state, *slot).uninitialized)
        else {
            return self.storage(state, region).map(Passed::Bytes);
        };
        let (cell, width) = (self.cell(state, slot), self.width(ty));
        let value = read_cell(&cell, ty);
        let form = (related && self.relates(region)).then(|| self.slot_variable(state, slot, &value, width)).flatten();
        Some(Passed::Scalar(self.detached(state, &Term { value, form }), ty))
    }
}
