//! Giving a whole variable a value.

use airtight_domains::{Cell, Spread, Value, Width};

use crate::context::Memory;
use crate::facts;
use crate::facts::relations;
use crate::plan::Slot;
use crate::regions::is_private;
use crate::state::{State, Subject};
use crate::term::Term;
use crate::threads::visibility;

/// Gives a whole scalar variable a value.
pub fn set_variable(memory: &mut Memory, state: &mut State, region: airtight_domains::Region, cell: Cell, term: &Term) {
    let slot = Slot { region, offset: 0, bits: cell.width.bits };
    let subject = if cell.uninitialized { None } else { relate_store(memory, state, slot, term, cell.width) };
    facts::outdate(memory, state, region, &Spread::at(0), slot.bits.into(), subject.as_ref());
    let content = memory.content_of(cell);
    if !is_private(region) {
        memory.footprint.note_whole(region, true);
        memory.note_pointees(region, &content);
        visibility::publish(memory, state, region, &Spread::at(0), &content);
    }
    state.set(region, content.into());
}

/// Tells the relations of a store to a slot; returns the subject that was set.
pub(crate) fn relate_store(
    memory: &mut Memory,
    state: &mut State,
    slot: Slot,
    term: &Term,
    width: Width,
) -> Option<Subject> {
    if let Some(values) = term.value.as_int().filter(|values| values.step() != 0 && values.high() < width.greatest()) {
        memory.experience.stored.insert((slot.region, slot.offset), (values.low(), values.high()));
    }
    let subject = match term.value {
        _ if !relations::relates(memory, slot.region) => return None,
        Value::Int(_) => Subject::Number(slot, width.signed),
        Value::Pointer(_) => Subject::Offset(slot),
        Value::Float(_) => return None,
    };
    relations::assign(memory, state, &subject, term);
    Some(subject)
}
