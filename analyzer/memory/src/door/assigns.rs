//! `assigns`: while a function runs, each store is compared with the ranges that its clause had when it began.
//!
//! Those are kept in the state, so that a cached call is reused only under the same ones.

use airtight_domains::{Cell, Region, Target, Value};
use airtight_ir::ObjectId;
use airtight_prepare::Kind;

use crate::alarms::{Action, Detail};
use crate::context::Memory;
use crate::door::ghosts;
use crate::facts;
use crate::location::Location;
use crate::plan::Slot;
use crate::regions::{Identity, is_transient};
use crate::state::State;
use crate::term::Term;
use crate::unknowns::Unknown;
use crate::watch::{Frame, SIZE, Stretch};

/// Whether a frame may be closed, and whether it may be open.
pub fn frame_states(memory: &mut Memory, state: &State, index: usize) -> [bool; 2] {
    let cell = flag_of(memory, state, &memory.watch.frames[index]);
    [cell.uninitialized, !cell.value.is_empty()]
}

pub fn open_frame(memory: &mut Memory, state: &mut State, index: usize, ranges: &[[Term; 2]]) {
    let frame = &memory.watch.frames[index];
    note_older(memory, state, frame, &Value::constant(0));
    ghosts::set_ghost_variable(memory, state, frame.is_open, &Term::constant(1), SIZE);
    frame.ranges.iter().zip(ranges).for_each(|(&kept, range)| ghosts::keep(memory, state, kept, range));
}

/// Adds to `known` what belongs to the callers of the call that begins.
fn note_older(memory: &mut Memory, state: &mut State, frame: &Frame, known: &Value) {
    memory.rely_on(Unknown::Blocks);
    let graphs = frame.callees.iter().filter(|&&it| it != frame.function).flat_map(|&it| &memory.prepared.graphs[it]);
    let locals = graphs.flat_map(|graph| &graph.stored).map(|&object| memory.regions.of_object(object));
    let mut older = known.to_pointer();
    for region in locals.filter(|&it| memory.regions.is_local(it)).chain(memory.regions.made()) {
        memory.footprint.note_whole(region, false);
        state.get(region).into_iter().for_each(|_| older.add(Target::start_of(region)));
    }
    ghosts::set_ghost_variable(memory, state, frame.older, &Value::from(older).into(), memory.address);
}

/// The outermost call's ranges stay in force, which checks an inner call only if its own are no smaller.
pub fn reopen_frame(memory: &mut Memory, state: &mut State, index: usize, ranges: &[[Term; 2]]) {
    let frame = &memory.watch.frames[index];
    let known = ghosts::ghost_variable(memory, state, frame.older, memory.address).0.value;
    note_older(memory, state, frame, &known);
    for (&kept, range) in frame.ranges.iter().zip(ranges) {
        let outer = ghosts::kept(memory, state, kept).0;
        let both = ghosts::stretch(memory, &outer).zip(ghosts::stretch(memory, range));
        if !both.is_some_and(|(outer, own)| ghosts::lies_within(memory, state, &outer, &own)) {
            memory.fail(frame.site, Kind::Contract, Action::Other, false, |_| Detail::OtherRanges);
        }
    }
}

pub fn close_frame(memory: &mut Memory, state: &mut State, index: usize) {
    let frame = &memory.watch.frames[index];
    let ranges = frame.ranges.iter().flat_map(|kept| [kept.pointer, kept.size]);
    for object in ranges.chain([frame.is_open, frame.older]) {
        let region = memory.regions.of_object(object);
        memory.footprint.note_whole(region, true);
        facts::remove(memory, state, region);
    }
}

fn flag_of(memory: &mut Memory, state: &State, frame: &Frame) -> Cell {
    let slot = Slot { region: memory.regions.of_object(frame.is_open), offset: 0, bits: SIZE.bits };
    memory.footprint.note_whole(slot.region, false);
    memory.cell(state, slot)
}

fn may_be_open(memory: &mut Memory, state: &State, frame: &Frame) -> bool {
    !flag_of(memory, state, frame).value.is_empty()
}

/// A store through a pointer of which nothing is known.
pub(crate) fn break_frames(memory: &mut Memory, state: &State) {
    for frame in &memory.watch.frames {
        if may_be_open(memory, state, frame) {
            memory.fail(frame.site, Kind::Contract, Action::Other, false, |_| Detail::UnknownStore);
        }
    }
}

pub(crate) fn check_frames(memory: &mut Memory, state: &mut State, location: &Location, written: &Stretch) {
    let is_own = |&object: &ObjectId| memory.program.objects[object].function == memory.function;
    if is_transient(written.region)
        && matches!(memory.regions.identity(written.region), Identity::Object(it, 0) if is_own(&it))
    {
        return;
    }
    for frame in &memory.watch.frames {
        if !may_be_open(memory, state, frame) || is_hidden(memory, state, frame, written.region) {
            continue;
        }
        let ranges: Vec<_> = frame.ranges.iter().map(|&kept| ghosts::kept(memory, state, kept).0).collect();
        let is_listed = ranges.iter().flat_map(|range| range[0].value.targets()).any(|it| it.region == written.region);
        let ranges: Vec<_> = ranges.iter().filter_map(|range| ghosts::stretch(memory, range)).collect();
        if ranges.iter().any(|range| ghosts::lies_within(memory, state, written, range)) || is_tiled(written, &ranges) {
            continue;
        }
        let values =
            Detail::NotAssignable { name: memory.regions.name(written.region), function: frame.function, is_listed };
        let surely = !is_listed && location.sole().is_some() && written.size.int().low() > 0;
        memory.fail(location.site, Kind::Contract, Action::Write, surely, |_| values.clone());
        memory.fail(frame.site, Kind::Contract, Action::Other, surely, |_| values);
    }
}

/// Whether no caller of the frame's function can see a region.
fn is_hidden(memory: &mut Memory, state: &mut State, frame: &Frame, region: Region) -> bool {
    let may_be_new = match memory.regions.identity(region) {
        Identity::Object(object, _) if !is_transient(region) => return frame.private_statics.contains(&object),
        Identity::Ghost(_) => return true,
        Identity::Object(object, _) => {
            memory.program.objects[object].function.is_some_and(|it| frame.callees.contains(&it))
        }
        Identity::Block { .. } | Identity::Stack(_) | Identity::Arguments(..) => true,
        Identity::Function(_) | Identity::Alias(_) => false,
    };
    may_be_new
        && ghosts::ghost_variable(memory, state, frame.older, memory.address)
            .0
            .value
            .targets()
            .iter()
            .all(|it| it.region != region)
}

/// Whether several ranges together surely cover all that a store may reach.
fn is_tiled(written: &Stretch, ranges: &[Stretch]) -> bool {
    let sure = ranges.iter().filter(|range| range.region == written.region);
    let mut sure: Vec<_> =
        sure.map(|it| (it.position.int().high(), it.position.int().low() + it.size.int().low())).collect();
    sure.sort_unstable();
    written.position.int().intervals().all(|(first, last)| {
        let reached =
            sure.iter().fold(first, |reached, &(from, to)| if from <= reached { reached.max(to) } else { reached });
        reached >= last + written.size.int().high()
    })
}
