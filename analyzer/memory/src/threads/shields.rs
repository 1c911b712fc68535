//! What critical sections are found to read and to hide.

use airtight_domains::Int;

use crate::context::Memory;
use crate::regions::Ghost;
use crate::state::State;
use crate::unknowns::Unknown;
use crate::views::{Bits, Section};

pub(crate) fn openers(memory: &mut Memory, state: &State) -> Int {
    memory.ghost(state, Ghost::Opener).as_int().map_or(Int::ANY, |openers| openers.clone())
}

/// Adds a fact to each of some sections; `add` says whether it was new.
fn add_to_sections(memory: &mut Memory, openers: &Int, add: impl Fn(&mut Section) -> bool) {
    let view = memory.sharing.current;
    let sections = &mut memory.sharing.views[view.0].sections;
    sections.entry(0).or_default();
    for (first, last) in openers.intervals() {
        for (&opener, section) in sections.range_mut(first..=last) {
            if add(section) {
                [opener, ANY_OPENER].into_iter().for_each(|it| memory.revisions.change(Unknown::Section(view, it)));
            }
        }
    }
}

/// Notes a read that the others' stores would not reach, were they not taken in when its section began.
pub(crate) fn note_shielded_read(memory: &mut Memory, state: &State, place: Bits) {
    let openers = self::openers(memory, state).without(0);
    add_to_sections(memory, &openers, |section| section.read.insert(place.clone()));
}

pub(crate) fn note_hidden_store(memory: &mut Memory, state: &State, place: Bits) {
    let openers = self::openers(memory, state);
    add_to_sections(memory, &openers, |section| section.stored.insert(place.clone()));
}

/// Stands for all the sections of a view.
pub(crate) const ANY_OPENER: i128 = -1;
