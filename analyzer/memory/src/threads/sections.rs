//! Critical sections.
//!
//! On entering one, a thread takes in what the others may have stored; on leaving, it shows what its own stores have
//! left. Both are done only for the memory that sections opened at the same site are known to touch.

use std::collections::BTreeSet;

use airtight_domains::{Int, Lattice, Value};
use airtight_ir::{FunctionId, Id, SiteId};

use crate::context::Memory;
use crate::regions::Ghost;
use crate::state::State;
use crate::threads::shields::ANY_OPENER;
use crate::threads::{shields, visibility};
use crate::unknowns::Unknown;
use crate::views::{Bits, Role, Section};

/// Shows the values that the hidden stores of some sections have left.
fn reveal(memory: &mut Memory, state: &State, openers: &Int, lasting: bool) {
    let view = memory.sharing.current;
    let sections =
        openers.intervals().flat_map(|(first, last)| memory.sharing.views[view.0].sections.range(first..=last));
    let (openers, sections): (Vec<i128>, Vec<&Section>) = sections.map(|(opener, section)| (*opener, section)).unzip();
    let places: BTreeSet<Bits> = sections.iter().flat_map(|section| section.stored.iter().cloned()).collect();
    openers.into_iter().for_each(|opener| memory.rely_on(Unknown::Section(view, opener)));
    memory.work += places.len() as u64 / 4;
    for (region, spread, size) in places {
        if memory.sharing.insensitive.contains(&region) {
            continue;
        }
        let Some(storage) = memory.storage(state, region) else { continue };
        memory.note_read(state, region, spread.first(), spread.last() + size);
        let content = storage.content.slice_among(&spread, size);
        visibility::announce(memory, state, region, (spread, content), lasting);
    }
}

/// Shows all that a handler has left when it returns.
pub fn reveal_all(memory: &mut Memory, state: &State) {
    memory.rely_on(Unknown::Section(memory.sharing.current, ANY_OPENER));
    reveal(memory, state, &Int::ANY, true);
}

pub fn leave_sections(memory: &mut Memory, state: &mut State) {
    [Ghost::Sections, Ghost::Opener].into_iter().for_each(|ghost| memory.set_ghost(state, ghost, &Value::constant(0)));
}

/// Starts the others, or ends a critical section, as the call of a function may.
pub fn before_call(memory: &mut Memory, state: &mut State, function: FunctionId) {
    if memory.prepared.roles.starts.contains(&function) {
        visibility::start_threads(memory, state);
    }
    if memory.prepared.roles.is_concurrent() && memory.prepared.roles.unlocks.contains(&function) {
        let depth = memory.ghost(state, Ghost::Sections).map_numbers(|depth| depth.plus(-1).maximum(&Int::constant(0)));
        memory.set_ghost(state, Ghost::Sections, &depth);
        if memory.exposure(state).1 {
            let openers = shields::openers(memory, state);
            reveal(memory, state, &openers, memory.sharing.role() != Role::Handler);
        }
        if depth.as_constant() == Some(0) {
            leave_sections(memory, state);
        }
    }
}

/// Begins a critical section, as the return from a function may.
pub fn after_call(memory: &mut Memory, state: &mut State, function: FunctionId, site: SiteId) {
    if !memory.prepared.roles.is_concurrent() || !memory.prepared.roles.locks.contains(&function) {
        return;
    }
    let depth = memory.ghost(state, Ghost::Sections);
    if depth.as_int().is_none_or(|depth| depth.contains(0)) {
        let (view, opener) = (memory.sharing.current, site.index() as i128 + 1);
        memory.rely_on(Unknown::Section(view, opener));
        for (region, spread, size) in memory.sharing.views[view.0].sections.entry(opener).or_default().read.clone() {
            visibility::observe(memory, state, region, &spread, size);
        }
        let open = if depth.as_constant() == Some(0) { Int::EMPTY } else { shields::openers(memory, state) };
        memory.set_ghost(state, Ghost::Opener, &open.join(&Int::constant(opener)).into());
    }
    let depth = depth.map_numbers(|depth| depth.plus(1).minimum(&Int::constant(1 << 20)));
    memory.set_ghost(state, Ghost::Sections, &depth);
}
