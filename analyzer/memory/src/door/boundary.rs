//! The states at the boundary of a call: what the callee gets of its caller's, and how a summary changes that.
//!
//! A call's result depends on its arguments and its footprint alone. What it does outside the footprint, by freeing
//! blocks or by storing through unknown pointers, is in the history of its exits.

use std::rc::Rc;

use airtight_domains::{Cell, Choice, Marked, Region};
use airtight_ir::FunctionId;

use crate::context::Memory;
use crate::door::{havoc, lifetimes};
use crate::facts::{Changes, Event};
use crate::footprint::{Extent, Footprint, Touches};
use crate::log::{Effect, Invocation, Recording};
use crate::plan::Merge;
use crate::state::{Selection, State, Storage};
use crate::{facts, merge};

/// The state in which a callee begins. With `apart`, the caller's own variables are kept out of it.
pub fn exact_entry(state: &State, selections: &[Selection], apart: bool) -> State {
    let (memory, relations) = if apart {
        (state.shared_part().memory, Rc::default())
    } else {
        (state.memory.clone(), state.relations.clone())
    };
    State { memory, relations, selections: selections.to_vec(), ..State::default() }
}

/// The same for a shared context: of the locals, only those that pointers with these marks or others lead to.
pub fn shared_entry(memory: &Memory, state: &State, marks: u64) -> State {
    let (statics, transients) = state.shared_part().memory.split(Region::FIRST_TRANSIENT.into());
    let (mut marks, mut kept, mut left) = (marks | statics.marks(), transients.clone(), Vec::new());
    transients.for_each(|key, storage| match memory.regions.is_local(Region(key as u32)) {
        true => left.push((Region(key as u32), storage.marks())),
        false => marks |= storage.marks(),
    });
    while let Some(at) = left.iter().position(|local| local.0.mark() & marks != 0) {
        marks |= left.swap_remove(at).1;
    }
    left.into_iter().for_each(|local| _ = kept.remove(local.0.0.into()));
    State { memory: statics.union(&kept, |_, _| Choice::Left), ..State::default() }
}

/// The first of two states, with some regions merged from both, and the regions and history of the second.
pub fn merged_in(
    memory: &mut Memory,
    [old, new]: [&State; 2],
    regions: &[Region],
    how: &mut dyn FnMut(Region) -> Merge,
) -> State {
    let all = old.memory.union(&new.memory, |_, _| Choice::Left);
    let mut state = State { memory: all, history: old.history.join(&new.history), ..State::default() };
    merge::merge_in(memory, &mut state, [old, new], regions, how);
    state
}

/// Gives the state in which a call has returned what its caller knew and the call has left alone.
pub fn return_to(memory: &mut Memory, caller: &State, state: &mut State, footprint: &Footprint) {
    let havoc = state.history.havoc.is_some();
    memory.footprint.havocs |= havoc;
    (state.copies, state.selections) = (caller.copies.clone(), caller.selections.clone());
    facts::tell(memory, state, &Event::Returned(Changes { footprint: Some(footprint), havoc }));
    state.history = caller.history.then(&state.history);
}

/// Applies the exit at which a call starts other threads. Its frames are still there, and those may point into them.
pub fn apply_start(memory: &mut Memory, footprint: &Footprint, start: &State, state: &State, fit: Fit) {
    let frames = start.shared_part().memory.split(Region::FIRST_TRANSIENT.into()).1;
    let with_frames =
        |state: &State| State { memory: state.memory.union(&frames, |_, _| Choice::Left), ..state.clone() };
    let seen = if let Fit::Including(seen) = fit { Some(with_frames(seen)) } else { None };
    let start =
        apply_exit(memory, footprint, start, with_frames(state), seen.as_ref().map_or(Fit::Equal, Fit::Including));
    memory.log.effect(Effect::Start(start));
}

/// Runs some changes to the registers of a call that has just begun, which leave its selections true.
pub fn binding(memory: &mut Memory, state: &mut State, bind: impl FnOnce(&mut Memory, &mut State)) {
    let selections = std::mem::take(&mut state.selections);
    bind(memory, state);
    state.selections = selections;
}

/// Whether two states agree on a footprint.
pub fn agree(memory: &mut Memory, footprint: &Footprint, states: [&State; 2]) -> bool {
    let mut compared = 0;
    let agree = footprint.all_differences(Touches::All, states, |region, extent, sides| {
        compared += 1;
        if memory.sharing.insensitive.contains(&region) {
            return true;
        }
        let absent = sides.contains(&None).then(|| memory.absent(region)).flatten();
        match sides.map(|side| side.or(absent.as_ref())) {
            [Some(a), Some(b)] if extent.touched.is_whole() => a == b,
            [Some(a), Some(b)] => {
                b.ghosts.is_none() && extent.touched.iter().all(|(from, to)| a.content.equals_in(&b.content, from, to))
            }
            [a, b] => a.is_none() && b.is_none(),
        }
    });
    memory.work += compared / 8;
    agree
}

/// The regions in which one state does not include another, within a footprint.
pub fn excess(memory: &mut Memory, footprint: &Footprint, which: Touches, states: [&State; 2]) -> Vec<Region> {
    let (mut regions, mut compared) = (Vec::new(), 0);
    memory.charge_runs();
    footprint.all_differences(which, states, |region, extent, sides| {
        let ranges = if which == Touches::All { &extent.touched } else { &extent.written };
        let absent = sides.contains(&None).then(|| memory.absent(region)).flatten();
        let includes = match sides.map(|side| side.or(absent.as_ref())) {
            _ if memory.sharing.insensitive.contains(&region) => return true,
            [Some(a), Some(b)] if ranges.is_whole() => a.includes(b),
            [Some(a), Some(b)] => {
                ranges.iter().all(|(from, to)| a.content.includes_in(&b.content, from, to))
                    && (!extent.touched.is_whole() || a.includes_facts(b))
            }
            [_, small] => small.is_none(),
        };
        regions.extend((!includes).then_some(region));
        memory.charge_region(region);
        compared += 1;
        true
    });
    memory.work += compared / 8;
    regions
}

/// Does to a state what a call has done on its way to an exit.
pub fn apply_exit(memory: &mut Memory, footprint: &Footprint, exit: &State, mut state: State, fit: Fit) -> State {
    exit.history.havoc.into_iter().for_each(|havoc| havoc::apply_havoc(memory, &mut state, havoc));
    exit.history.fates().into_iter().for_each(|(block, fate)| lifetimes::redirect(memory, &mut state, block, fate));
    facts::tell(memory, &mut state, &Event::Replacing(Changes { footprint: Some(footprint), havoc: false }));
    let (before, mut copied) = (state.clone(), 0);
    memory.charge_runs();
    let which = if matches!(fit, Fit::Equal) { Touches::All } else { Touches::Written };
    footprint.all_differences(which, [&before, exit], |region, extent, sides| {
        copied += 1;
        match sides {
            _ if memory.sharing.insensitive.contains(&region) => return true,
            // No call makes or ends a local of another.
            [None, _] | [_, None] if memory.regions.is_local(region) => {}
            _ if matches!(fit, Fit::Including(seen) if seen.get(region).is_none())
                && memory.regions.is_local(region) => {}
            [_, None] => _ = state.memory.remove(region.0.into()),
            [None, Some(after)] => state.set(region, after.clone()),
            [Some(now), Some(after)] => {
                let mut new = taken_over(now, after, extent, fit);
                if let Fit::Including(seen) = fit {
                    keep_living(memory, seen, &mut new);
                }
                if !new.is_same(now) {
                    state.set(region, new);
                }
            }
        }
        memory.charge_region(region);
        true
    });
    memory.work += copied / 8;
    state
}

/// Takes out the addresses of the locals of other callers of a shared context.
pub fn keep_living(memory: &Memory, state: &State, storage: &mut Storage) {
    if storage.marks() & Region::TRANSIENT_MARKS != 0 {
        let mut living =
            |cell: &Cell| Cell { value: lifetimes::among_living(memory, state, &cell.value), ..cell.clone() };
        storage.map_cells(Region::TRANSIENT_MARKS, &mut living);
    }
}

/// A region with the bits that a call has left in it.
fn taken_over(now: &Storage, after: &Storage, extent: &Extent, fit: Fit) -> Storage {
    let ranges = if matches!(fit, Fit::Equal) { &extent.touched } else { &extent.written };
    if ranges.is_whole() {
        return after.clone();
    }
    let mut new = now.clone();
    ranges.iter().for_each(|(from, to)| new.content.copy_range(&after.content, from, to));
    new.replace_facts(&|range| extent.written.overlaps(range), Some(after).filter(|_| extent.touched.is_whole()));
    new
}

/// How the context of a summary compares with that of a call.
#[derive(Clone, Copy)]
pub enum Fit<'s> {
    Equal,
    /// It includes this part of the call's state, which has only the locals that the call can reach.
    Including(&'s State),
}

/// Takes out one call, with its footprint and the state in which it starts other threads.
pub fn end_recording(
    memory: &mut Memory,
    Recording { mark, caller, began }: Recording,
    function: Option<FunctionId>,
    returns: bool,
) -> (Rc<Invocation>, Footprint, Option<State>) {
    let (mut own, mut call) = (std::mem::replace(&mut memory.footprint, caller), memory.log.invocation(mark, began));
    let (regions, footprint) = own.so_far();
    let starts = call.effects.extract_if(.., |effect| matches!(effect, Effect::Start(_)));
    let starts =
        starts.filter_map(|effect| if let Effect::Start(state) = effect { Some(state.shared_part()) } else { None });
    let start = merge::join_all(memory, starts);
    let exposed = own.havocs.then(|| footprint.clone());
    (Rc::new(Invocation { function, returns, regions, exposed, ..call }), footprint, start)
}
