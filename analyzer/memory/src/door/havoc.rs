//! Stores through pointers of which nothing is known, which may change every region that has escaped.

use airtight_domains::{Lattice, Region};

use crate::context::Memory;
use crate::door::assigns;
use crate::facts;
use crate::facts::{Changes, Event};
use crate::log::Effect;
use crate::regions::is_transient;
use crate::state::{Havoc, State, Storage};
use crate::unknowns::Unknown;

/// A store through an unknown pointer.
pub fn havoc(memory: &mut Memory, state: &mut State, havoc: Havoc) {
    assigns::break_frames(memory, state);
    if memory.escapes.strongest < Some(havoc) {
        memory.escapes.strongest = Some(havoc);
        memory.sharing.insensitive.iter().for_each(|&region| memory.revisions.change(Unknown::Sharing(region)));
    }
    memory.escapes.is_relied_on = true;
    if memory.sharing.is_on && memory.exposure(state).0 {
        memory.log.effect(Effect::Havoc(havoc));
    }
    apply_havoc(memory, state, havoc);
}

/// What a store through an unknown pointer does to a state.
pub(crate) fn apply_havoc(memory: &mut Memory, state: &mut State, havoc: Havoc) {
    (state.history.havoc, memory.footprint.havocs) = (state.history.havoc.max(Some(havoc)), true);
    facts::tell(memory, state, &Event::Replacing(Changes { footprint: None, havoc: true }));
    if memory.sharing.havoc() >= Some(havoc) && memory.is_under_havoc(state) {
        let transients = state.shared_part().memory.split(Region::FIRST_TRANSIENT.into()).1;
        return transients.for_each(|key, storage| {
            if memory.is_exposed_to_havoc(Region(key as u32)) {
                let mut storage = Storage { content: havoc.applied_to(&storage.content), ..storage.clone() };
                storage.drop_facts();
                state.set(Region(key as u32), storage);
            }
        });
    }
    let mut last = std::mem::take(&mut memory.escapes.last[havoc as usize]);
    let mut regions: Vec<Region> = memory.escapes.journal[last.escaped..].iter().map(|entry| entry.1).collect();
    state.memory.all_differences(&last.memory, |key, own, _| {
        regions.extend(own.map(|_| Region(key as u32)));
        true
    });
    memory.work += regions.len() as u64 / 8;
    regions.retain(|&region| memory.is_exposed_to_havoc(region) && !memory.sharing.insensitive.contains(&region));
    for region in regions {
        let Some(mut storage) = state.get(region).cloned() else { continue };
        let known = last.contents.get(&region);
        if known.is_none_or(|known| known.identity() != storage.content.identity()) {
            memory.work += 1;
            // States that share a content compare at once, so a static object always gets the same one if that will do.
            let is_static = !is_transient(region);
            storage.content = match known {
                Some(known) if is_static && known.includes(&storage.content) => known.clone(),
                Some(known) if is_static => havoc.applied_to(&known.join(&storage.content)),
                _ => Some(havoc.applied_to(&storage.content))
                    .filter(|new| known != Some(new))
                    .or(known.cloned())
                    .unwrap_or(storage.content),
            };
            last.contents.insert(region, storage.content.clone());
        }
        storage.drop_facts();
        if state.get(region).is_some_and(|old| !old.is_same(&storage)) {
            state.set(region, storage);
        }
        memory.charge_region(region);
    }
    (last.memory, last.escaped) = (state.memory.clone(), memory.escapes.journal.len());
    memory.escapes.last[havoc as usize] = last;
}
