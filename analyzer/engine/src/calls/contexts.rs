//! The budget of contexts.
//!
//! A function that keeps being analysed in new contexts gets a general one, widened until it includes them. Only what
//! the function writes is then taken from the general result.

use std::rc::Rc;

use airtight_domains::{Cell, Lattice, Region, Value};

use super::entry::{Entry, Fit, same_arguments};
use super::{Outcomes, Passed, Visit};
use crate::graph::Graph;
use crate::interpreter::{Interpreter, read_cell};
use crate::memory::Touch;
use crate::state::{Merge, State, Storage};

/// The general contexts of one function, each for other arguments.
const MAX_GENERAL: usize = 24;
/// Once they have grown so often in all, they get no more company.
const MAX_ROUNDS: u32 = 32;
/// With more general contexts than this, even arguments that point into different objects are merged.
const MAX_ALIASINGS: usize = 512;

/// A context that includes those of many calls.
#[derive(Clone)]
pub(super) struct General {
    entry: Rc<Entry>,
    /// How often it has grown.
    round: u32,
    /// For a pooled function, the epoch in which its result holds.
    epoch: Option<u32>,
}

/// The general context that should grow to include a call, if there is no room for a new one.
fn nearest(general: &[General], arguments: &[Passed], full: bool) -> Option<usize> {
    let find = |scalars: fn(&Value, &Value) -> bool, bytes: fn(&Storage, &Storage) -> bool| {
        general.iter().position(|known| same_arguments(&known.entry.arguments, arguments, scalars, bytes))
    };
    let same_regions = |a: &Value, b: &Value| {
        a.targets().iter().map(|target| target.region).eq(b.targets().iter().map(|target| target.region))
    };
    (if full { find(same_regions, |_, _| true) } else { find(Value::eq, Storage::eq) })
        .or_else(|| (general.len() >= MAX_ALIASINGS).then(|| find(|_, _| true, |_, _| true))?)
}

/// A widened argument, cut back to a power of two beyond the values that were passed. An argument seldom depends on the
/// result of the call before, so it mostly stops growing long before the end of its type. The powers grow with `round`.
fn within_reach(widened: Passed, passed: &Passed, round: u32) -> Passed {
    let (Passed::Scalar(wide, ty), Some(Value::Int(near))) = (&widened, passed.value()) else { return widened };
    let Some(wide) = wide.value.as_int().filter(|_| round < 16) else { return widened };
    let beyond = |magnitude: i128| (1 << ((magnitude.max(1).ilog2() + 1).next_multiple_of(2).max(round))) - 1;
    let low = if near.low() < 0 { -beyond(-near.low()) } else { 0 };
    Passed::Scalar(wide.clamp(low, beyond(near.high())).into(), *ty)
}

impl<'a> Interpreter<'a> {
    /// With an epoch the function is pooled, and its entries speak only of locals and blocks.
    pub(super) fn invoke_general(&mut self, state: State, visit: Visit<'a, '_>, epoch: Option<u32>) -> Outcomes {
        let function = visit.function;
        self.cache.merged.insert(function);
        let general = &self.cache.functions[function].general;
        let restless = general.iter().map(|known| known.round + 1).sum::<u32>() > MAX_ROUNDS;
        let full = general.len()
            >= if epoch.is_some() || restless || self.is_exploding(function) || self.is_hasty() {
                1
            } else {
                MAX_GENERAL
            };
        let grown = nearest(general, visit.arguments, full).map(|at| (at, general[at].clone()));
        let candidates = grown.iter().map(|near| &near.1).chain(general.iter().filter(|_| full));
        let mut candidates = candidates.filter(|known| known.epoch == epoch).map(|known| &known.entry);
        let found = self.find_entry(candidates.clone(), &state, visit.arguments, Fit::Including);
        if let Some(entry) = found.and_then(|at| candidates.nth(at)).cloned() {
            self.ledger.reused(function);
            return self.replay(&entry, state, visit.site, Fit::Including);
        }

        let mut input = State { memory: state.memory.clone(), ..State::default() };
        let (arguments, round) = match &grown {
            Some((_, old)) => (self.widen_context(old, &mut input, visit), old.round + u32::from(old.epoch == epoch)),
            None => (visit.arguments.iter().map(without_form).collect(), 0),
        };
        let memory = input.memory.clone();
        let mut analysed = self.analyse_body(input, Visit { arguments: &arguments, ..visit });
        if !analysed.cacheable || (analysed.height > 0 && epoch.is_none()) {
            // What the call did is not all in its footprint, so the general state goes on as a whole.
            self.footprint.extend(&analysed.footprint);
            self.log.called(visit.site, analysed.invocation);
            return analysed.outcomes;
        }
        if epoch.is_some() {
            analysed.outcomes.iter_mut().for_each(|outcome| self.mix_into_pool(&mut outcome.state));
            analysed.footprint.retain(|touch| crate::state::is_transient(touch.region) && *touch != Touch::ALL_STATIC);
        }
        let entry = Rc::new(self.entry(&analysed, arguments, &memory, Vec::new()));
        let (known, new) =
            (&mut self.cache.functions[function].general, General { entry: entry.clone(), round, epoch });
        match grown.and_then(|(at, _)| known.get_mut(at)) {
            Some(old) => *old = new,
            None => known.push(new),
        }
        self.replay(&entry, state, visit.site, Fit::Including)
    }

    /// Makes a state include a general context; returns arguments that include those of both.
    fn widen_context(&mut self, old: &General, input: &mut State, visit: Visit) -> Vec<Passed> {
        let patient = old.round.checked_sub(2).map_or(Merge::Join, |round| Merge::Widen(round / 4));
        let how = if self.is_hasty() { Merge::Widen(old.round / 4) } else { patient };
        for part in &old.entry.parts {
            if let Some((known, now)) = part.before.as_ref().zip(input.get(part.region)).filter(|(a, b)| !a.is_same(b))
            {
                self.work += 1;
                input.set(part.region, self.merge_storage(part.region, known, now, how));
            }
        }
        let widened = self.merge_arguments(visit.graph, &old.entry.arguments, visit.arguments, how);
        let joined = self.merge_arguments(visit.graph, &old.entry.arguments, visit.arguments, Merge::Join);
        widened.into_iter().zip(joined).map(|(wide, near)| within_reach(wide, &near, old.round)).collect()
    }

    /// Arguments that include those of two calls, each with the thresholds of its parameter.
    pub(super) fn merge_arguments(&self, graph: &Graph, old: &[Passed], new: &[Passed], how: Merge) -> Vec<Passed> {
        let region =
            |at: usize| graph.body.parameters.get(at).map_or(Region(0), |&parameter| self.regions.of_object(parameter));
        old.iter().zip(new).enumerate().map(|(at, (a, b))| self.merge_passed(region(at), a, b, how)).collect()
    }

    /// A value that includes two of the same shape, with the thresholds of a region.
    pub(super) fn merge_passed(&self, region: Region, old: &Passed, new: &Passed, how: Merge) -> Passed {
        match (old, new, how) {
            (Passed::Scalar(a, ty), Passed::Scalar(b, _), Merge::Join) => {
                Passed::Scalar(a.value.join(&b.value).into(), *ty)
            }
            (Passed::Scalar(a, ty), Passed::Scalar(b, _), Merge::Widen(round)) => {
                let [a, b] = [a, b].map(|term| Cell::new(&term.value, self.width(*ty)));
                let cell = self.widen_cell(region, 0, &a, &b, round);
                Passed::Scalar(read_cell(&cell, *ty).into(), *ty)
            }
            _ => {
                let [a, b] = [old, new].map(|passed| self.as_bytes(passed));
                Passed::Bytes(if a.content.size() == b.content.size() {
                    self.merge_storage(region, &a, &b, how)
                } else {
                    self.bytes(Cell::any(8), b.content.size() / 8).into()
                })
            }
        }
    }

    pub(super) fn as_bytes(&self, passed: &Passed) -> Storage {
        match passed {
            Passed::Scalar(term, ty) => self.content_of(Cell::new(&term.value, self.width(*ty))).into(),
            Passed::Bytes(storage) => storage.clone(),
        }
    }
}

pub(super) fn without_form(passed: &Passed) -> Passed {
    match passed {
        Passed::Scalar(term, ty) => Passed::Scalar(term.value.clone().into(), *ty),
        Passed::Bytes(_) => passed.clone(),
    }
}
