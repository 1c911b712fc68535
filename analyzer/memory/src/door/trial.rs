//! Trial turns of a loop, which find what it stores in the static variables that hold only numbers.

use airtight_domains::{Cell, Content, Lattice, Region, Spread};
use airtight_prepare::pointees;
use rustc_hash::FxHashMap;

use crate::context::{Memory, Trial};
use crate::facts::{self, Event};
use crate::footprint::Touches;
use crate::regions::is_transient;
use crate::state::State;

fn holds_numbers(memory: &Memory, region: Region) -> bool {
    let is_numeric = |ty| !pointees::holds_pointers(memory.program, ty);
    !is_transient(region) && memory.regions.object(region).is_some_and(|it| !it.name.is_empty() && is_numeric(it.ty))
}

fn replace(memory: &mut Memory, state: &mut State, region: Region, content: Content) {
    facts::tell(memory, state, &Event::Removed(region));
    state.set(region, content.into());
    memory.charge_region(region);
}

/// A state in which the variables that the current call has written hold any number.
pub fn with_any_numbers(memory: &mut Memory, head: &State) -> State {
    let mut state = head.clone();
    for region in memory.footprint.so_far().1.regions(Touches::Written) {
        if let Some(storage) = head.get(region).filter(|_| holds_numbers(memory, region)) {
            replace(memory, &mut state, region, storage.content.map_cells(None, &mut Cell::forgotten));
        }
    }
    state
}

pub fn begin(memory: &mut Memory, entry: &State) {
    memory.trial = Some(Trial { entry: entry.clone(), stored: FxHashMap::default() });
}

pub(crate) fn note_store(memory: &mut Memory, region: Region, spread: &Spread, content: &Content) {
    let Some(Trial { entry, stored }) = memory.trial.as_mut().filter(|_| !is_transient(region)) else { return };
    if let Some(first) = entry.get(region) {
        stored.entry(region).or_insert_with(|| first.content.clone()).store_among(spread, content);
    }
}

/// Ends a trial turn. Returns `head` with the stored values, as far as the turn has left them in `back`.
pub fn end(memory: &mut Memory, head: &State, back: Option<&State>) -> Option<State> {
    let (Trial { entry, stored }, back, mut guess) = (memory.trial.take()?, back?, head.clone());
    let mut stored = Vec::from_iter(stored);
    stored.retain(|it| holds_numbers(memory, it.0));
    stored.sort_unstable_by_key(|it| it.0);
    for (region, all) in stored {
        let (first, left) = (&entry.get(region)?.content, &back.get(region)?.content);
        let least = all.combine(left, &mut |_, all, left| if all.includes(left) { left } else { all }.clone());
        replace(memory, &mut guess, region, first.join(&least));
    }
    Some(guess)
}
