//! Critical sections.
//!
//! On entering one, a thread takes in what the others may have stored; on leaving, it shows what its own stores have
//! left. Both are done only for the memory that sections opened at the same site are known to touch. The threads are
//! analysed again until no section touches more.

use std::collections::{BTreeMap, BTreeSet};

use airtight_domains::{Int, Lattice, Region, Spread, Value};
use airtight_ir::{FunctionId, Id, SiteId};

use super::Role;
use crate::interpreter::{Effect, Interpreter};
use crate::state::{Ghost, State};

/// Where a store goes, and its size in bits.
type Place = (Region, Spread, u64);

#[derive(Default)]
struct Section {
    read: BTreeSet<Region>,
    stored: BTreeSet<Place>,
}

/// What a thread touches while others cannot see.
#[derive(Default)]
pub(super) struct Hidden {
    /// By [`Ghost::Opener`]; 0 stands for the rest of a handler.
    sections: BTreeMap<i128, Section>,
    /// How many facts it holds.
    pub count: usize,
}

impl Hidden {
    /// Adds a fact to each of the sections; `add` says whether it was new.
    fn add(&mut self, openers: &Int, add: impl Fn(&mut Section) -> bool) {
        self.sections.entry(0).or_default();
        for (first, last) in openers.intervals() {
            self.count +=
                self.sections.range_mut(first..=last).map(|(_, section)| usize::from(add(section))).sum::<usize>();
        }
    }
}

impl Interpreter<'_> {
    fn openers(&mut self, state: &State) -> Int {
        self.ghost(state, Ghost::Opener).as_int().cloned().unwrap_or(Int::ANY)
    }

    /// Notes a read that the others' stores would not reach, were they not taken in when its section began.
    pub(super) fn note_shielded_read(&mut self, state: &State, region: Region) {
        if self.thread.is_some() && !self.prepared.roles.locks.is_empty() && !self.exposure(state).1 {
            let openers = self.openers(state).without(0);
            self.thread
                .iter_mut()
                .for_each(|thread| thread.hidden.add(&openers, |section| section.read.insert(region)));
        }
    }

    pub(super) fn note_hidden_store(&mut self, state: &State, place: Place) {
        let openers = self.openers(state);
        self.thread
            .iter_mut()
            .for_each(|thread| thread.hidden.add(&openers, |section| section.stored.insert(place.clone())));
    }

    /// Shows the values that the hidden stores of some sections have left.
    fn reveal(&mut self, state: &State, openers: &Int, lasting: bool) {
        let Some(thread) = &self.thread else { return };
        let sections = openers.intervals().flat_map(|(first, last)| thread.hidden.sections.range(first..=last));
        let places: BTreeSet<Place> = sections.flat_map(|(_, section)| section.stored.iter().cloned()).collect();
        for (region, spread, size) in places {
            let Some(storage) = self.storage(state, region) else { continue };
            self.note_read(state, region, spread.first(), spread.last() + size);
            let content = storage.content.slice_among(&spread, size);
            self.log.effect(Effect::Store { region, content, spread, lasting });
        }
    }

    /// Shows all that a handler has left when it returns.
    pub(super) fn reveal_all(&mut self, state: &State) {
        self.reveal(state, &Int::ANY, true);
    }

    pub(super) fn leave_sections(&mut self, state: &mut State) {
        [Ghost::Sections, Ghost::Opener]
            .into_iter()
            .for_each(|ghost| self.set_ghost(state, ghost, &Value::constant(0)));
    }

    /// Starts the others, or ends a critical section, as the call of a function may.
    pub(crate) fn before_call(&mut self, state: &mut State, function: FunctionId) {
        let Some(role) = self.thread.as_ref().map(|thread| thread.role) else { return };
        if self.prepared.roles.starts.contains(&function) {
            self.start_threads(state);
        }
        if self.prepared.roles.unlocks.contains(&function) {
            let depth =
                self.ghost(state, Ghost::Sections).map_numbers(|depth| depth.plus(-1).maximum(&Int::constant(0)));
            self.set_ghost(state, Ghost::Sections, &depth);
            if self.exposure(state).1 {
                let openers = self.openers(state);
                self.reveal(state, &openers, role != Role::Handler);
            }
            if depth.as_constant() == Some(0) {
                self.leave_sections(state);
            }
        }
    }

    /// Begins a critical section, as the return from a function may.
    pub(crate) fn after_call(&mut self, state: &mut State, function: FunctionId, site: SiteId) {
        if self.thread.is_none() || !self.prepared.roles.locks.contains(&function) {
            return;
        }
        let depth = self.ghost(state, Ghost::Sections);
        if depth.as_int().is_none_or(|depth| depth.contains(0)) {
            let opener = site.index() as i128 + 1;
            let section = self.thread.as_mut().map(|thread| thread.hidden.sections.entry(opener).or_default());
            for region in section.map(|section| section.read.clone()).unwrap_or_default() {
                self.observe(state, region);
            }
            let open = if depth.as_constant() == Some(0) { Int::EMPTY } else { self.openers(state) };
            self.set_ghost(state, Ghost::Opener, &open.join(&Int::constant(opener)).into());
        }
        let depth = depth.map_numbers(|depth| depth.plus(1).minimum(&Int::constant(1 << 20)));
        self.set_ghost(state, Ghost::Sections, &depth);
    }
}
