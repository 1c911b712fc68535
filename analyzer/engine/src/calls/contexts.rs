//! The budget of contexts.
//!
//! A function that keeps being analysed in new contexts gets a general one, widened until it includes them. Only what
//! the function writes is then taken from the general result.

use std::rc::Rc;

use airtight_domains::{Cell, Lattice, Region, Value};
use airtight_ir::{FunctionId, SiteId};

use super::cache::{Entry, same_arguments};
use super::{Outcomes, Passed};
use crate::graph::Graph;
use crate::interpreter::{Interpreter, read_cell};
use crate::state::{Merge, State, Storage};

/// The general contexts of one function, each for other arguments.
const MAX_GENERAL: usize = 24;
/// With more general contexts than this, even arguments that point into different objects are merged.
const MAX_ALIASINGS: usize = 512;

impl<'a> Interpreter<'a> {
    pub(super) fn invoke_general(
        &mut self,
        state: State,
        function: FunctionId,
        graph: &'a Graph<'a>,
        arguments: &[Passed],
        site: Option<SiteId>,
    ) -> Outcomes {
        self.cache.merged.insert(function);
        let general = self.cache.functions.get(&function).map(|known| known.general.clone()).unwrap_or_default();
        let equal =
            general.iter().position(|entry| same_arguments(&entry.arguments, arguments, Value::eq, Storage::eq));
        let alike = |entry: &Rc<Entry>| {
            same_arguments(
                &entry.arguments,
                arguments,
                |a, b| {
                    a.targets().iter().map(|target| target.region).eq(b.targets().iter().map(|target| target.region))
                },
                |_, _| true,
            )
        };
        let most = if self.is_hasty() { 2 } else { MAX_GENERAL };
        let full = general.len() >= most;
        if let Some(entry) = equal
            .map(|at| &general[at])
            .into_iter()
            .chain(general.iter().filter(|_| full))
            .find(|entry| self.matches(entry, &state, arguments, false))
        {
            return self.replay(entry, state, site, false);
        }
        let shaped = |entry: &Rc<Entry>| {
            same_arguments(&entry.arguments, arguments, |_, _| true, |_, _| true) && general.len() >= MAX_ALIASINGS
        };
        let grown = equal
            .or_else(|| general.iter().position(alike).or_else(|| general.iter().position(shaped)).filter(|_| full));
        let (input, arguments, round) = match grown {
            Some(at) => self.widened_context(&general[at], &state, graph, arguments),
            None => (
                State { memory: state.memory.clone(), ..State::default() },
                arguments.iter().map(without_form).collect(),
                0,
            ),
        };
        let memory = input.memory.clone();
        let analysed = self.analyse_body(input, function, graph, &arguments, site);
        if !analysed.cacheable {
            // What the call did is not all in its footprint, so the general state goes on as a whole.
            self.footprint.extend(&analysed.footprint);
            self.log.called(site, analysed.invocation);
            return analysed.outcomes;
        }
        let entry = Rc::new(Entry {
            arguments,
            input: memory,
            selections: Vec::new(),
            footprint: analysed.footprint,
            outcomes: analysed.outcomes,
            invocation: analysed.invocation,
            round,
        });
        let known = &mut self.cache.functions.entry(function).or_default().general;
        match grown.and_then(|at| known.get_mut(at)) {
            Some(old) => *old = entry.clone(),
            None => known.push(entry.clone()),
        }
        self.replay(&entry, state, site, false)
    }

    /// A context that includes both a general one and the current one.
    fn widened_context(
        &mut self,
        old: &Entry,
        state: &State,
        graph: &Graph,
        arguments: &[Passed],
    ) -> (State, Vec<Passed>, u32) {
        let patient = old.round.checked_sub(2).map_or(Merge::Join, |round| Merge::Widen(round / 4));
        let how = if self.is_hasty() { Merge::Widen(old.round / 4) } else { patient };
        let mut input = State { memory: state.memory.clone(), ..State::default() };
        for touches in old.footprint.chunk_by(|a, b| a.region == b.region) {
            let region = touches[0].region;
            if let (Some(known), Some(now)) = (old.input.get(region.0.into()), state.get(region)) {
                self.work += 1;
                input.set(region, self.merge_storage(region, known, now, how));
            }
        }
        (input, self.merge_arguments(graph, &old.arguments, arguments, how), old.round + 1)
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
