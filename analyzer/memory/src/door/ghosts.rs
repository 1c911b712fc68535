//! The variables in which a lowered program keeps the ranges that its clauses speak of.

use airtight_domains::{Cell, Width};
use airtight_ir::ObjectId;

use crate::context::Memory;
use crate::door::variables;
use crate::facts::{constraints, relations};
use crate::plan::Slot;
use crate::state::State;
use crate::term::{Term, offsets_in_one};
use crate::watch::{Kept, SIZE, Stretch};

pub(crate) fn set_ghost_variable(memory: &mut Memory, state: &mut State, object: ObjectId, term: &Term, width: Width) {
    let region = memory.regions.of_object(object);
    memory.footprint.note_whole(region, true);
    variables::set_variable(memory, state, region, Cell::new(&term.value, width), term);
}

/// What a variable holds where it is set, and whether it surely is.
pub(crate) fn ghost_variable(memory: &mut Memory, state: &mut State, object: ObjectId, width: Width) -> (Term, bool) {
    let slot = Slot { region: memory.regions.of_object(object), offset: 0, bits: width.bits };
    memory.footprint.note_whole(slot.region, false);
    let cell = memory.cell(state, slot);
    let value = if cell.value.is_empty() { cell.value.clone() } else { cell.read_as(width.signed) };
    let is_related = !cell.uninitialized && relations::relates(memory, slot.region);
    let form = is_related.then(|| relations::slot_variable(memory, state, slot, &value, width)).flatten();
    (Term { value, form }, !cell.uninitialized)
}

pub(crate) fn keep(memory: &mut Memory, state: &mut State, kept: Kept, [pointer, size]: &[Term; 2]) {
    set_ghost_variable(memory, state, kept.pointer, pointer, memory.address);
    set_ghost_variable(memory, state, kept.size, size, SIZE);
}

/// The bytes at a pointer, if they surely lie in one object.
pub(crate) fn stretch(memory: &Memory, [pointer, size]: &[Term; 2]) -> Option<Stretch> {
    let region = offsets_in_one(&pointer.value, &pointer.value)?;
    (!memory.regions.is_summary(region)).then(|| Stretch { region, position: pointer.position(), size: size.clone() })
}

/// The range that is kept, and whether it surely is.
pub fn kept(memory: &mut Memory, state: &mut State, kept: Kept) -> ([Term; 2], bool) {
    let (pointer, is_set) = ghost_variable(memory, state, kept.pointer, memory.address);
    ([pointer, ghost_variable(memory, state, kept.size, SIZE).0], is_set)
}

pub(crate) fn lies_within(memory: &mut Memory, state: &mut State, inner: &Stretch, outer: &Stretch) -> bool {
    if inner.region != outer.region {
        return false;
    }
    let [own_end, end] = [inner, outer].map(|it| relations::sum(memory, state, &it.position, &it.size, true));
    constraints::must_be_at_most(memory, state, &outer.position, &inner.position)
        && constraints::must_be_at_most(memory, state, &own_end, &end)
}
