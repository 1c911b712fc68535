//! Assumptions: what a test says of the cells that it reads, and a contract of what is valid, initialised or a string.
//!
//! Each of these only narrows a state. Where it cannot tell which memory is meant, it does nothing.

use airtight_domains::{Cell, Int, Lattice, Precision as Format, Region, Relation, Spread, Target, Value, Width};
use airtight_ir::{Access, Scalar};

use crate::context::Memory;
use crate::facts;
use crate::facts::{Event, constraints, relations, strings};
use crate::location::alignment_of;
use crate::plan::Slot;
use crate::state::{Course, Fill, State, Subject};
use crate::term::{Term, meet, offsets};
use crate::threads::visibility;

/// The target of a pointer, if that is one object of which more can be learned.
fn single_target<'p>(memory: &Memory, state: &State, pointer: &'p Term) -> Option<&'p Target> {
    let target = pointer.value.sole_target()?;
    let is_single = !memory.regions.is_summary(target.region) && !memory.regions.is_constant(target.region);
    (is_single && memory.storage(state, target.region).is_some()).then_some(target)
}

/// Keeps the memories in which `left <= right`.
fn assume_at_most(memory: &mut Memory, state: &mut State, left: &Term, right: &Term) -> Option<()> {
    let excess = relations::sum(memory, state, left, right, false);
    constraints::assume_sign(memory, state, excess, Relation::LessOrEqual).map(drop)
}

/// Keeps the memories in which a region reaches to `end`.
fn assume_room(memory: &mut Memory, state: &mut State, region: Region, end: &Term) -> Option<()> {
    if let Some(size) = memory.regions.fixed_size(region) {
        return assume_at_most(memory, state, end, &Term::constant(size));
    }
    let sizes = Some(memory.size(state, region).at_least(end.int().low())).filter(|sizes| !sizes.is_empty())?;
    memory.footprint.note_whole(region, true);
    memory.change(state, region, |storage| storage.ghosts_mut().size = Some(sizes.clone()));
    let size = relations::ghost_term(memory, state, region, &Subject::Size(region), sizes);
    assume_at_most(memory, state, end, &size)
}

pub fn assume_valid(memory: &mut Memory, state: &mut State, pointer: &Term, size: &Term) -> Option<()> {
    let Some(target) = single_target(memory, state, pointer) else { return Some(()) };
    let position = pointer.position();
    // What lies before a pointer that was made up is not modelled, and may well exist.
    let is_rest =
        memory.given(target.region).is_some() || memory.input(target.region).is_some_and(|it| it.starts_at_pointer);
    if !is_rest {
        assume_at_most(memory, state, &Term::constant(0), &position)?;
    }
    if let Some(window) = target.window {
        let end = relations::sum(memory, state, &Term::new(target.offset.clone(), pointer.form.clone()), size, true);
        assume_at_most(memory, state, &end, &Term::constant(window))?;
    }
    if is_rest && memory.regions.fixed_size(target.region).is_some() {
        return Some(());
    }
    let end = relations::sum(memory, state, &position, size, true);
    assume_room(memory, state, target.region, &end)
}

/// A length is that of the first string in an array, so one that starts behind that string teaches nothing.
pub fn assume_string(memory: &mut Memory, state: &mut State, pointer: &Term, is_first: bool) -> Option<()> {
    let Some(target) = single_target(memory, state, pointer) else { return Some(()) };
    let (region, capacity) = (target.region, memory.regions.capacity(target.region));
    let Some(start) =
        target.start.as_constant().and_then(|start| u64::try_from(start).ok()).filter(|&it| it < capacity)
    else {
        return Some(());
    };
    let size = target.window.unwrap_or(capacity).min(capacity - start);
    strings::begin_text(memory, state, region, (start, size));
    let known =
        state.get(region).and_then(|it| it.strings().iter().find(|it| (it.start, it.length.size) == (start, size)));
    let Some(mut text) = known.cloned() else { return Some(()) };
    let (offset, length) =
        (Term::new(target.offset.clone(), pointer.form.clone()), relations::length_term(memory, state, region, &text));
    let offset = constraints::tighten(state, offset)?;
    if is_first && offset.int().low() >= 0 {
        assume_at_most(memory, state, &offset, &length)?;
    }
    if offset.int().low() < 0 || !constraints::is_at_most(state, &offset, &length) {
        return Some(());
    }
    text.initialized |= is_first
        || offset.int().high() == 0
        || facts::is_filled(memory, state, region, &Term::constant(start), &offset);
    let room = i128::from(size).min(memory.size(state, region).high() - i128::from(start));
    text.length.first =
        Some(text.length.first.meet(constraints::tighten(state, length.clone())?.int()).at_most(room - 1))
            .filter(|first| !first.is_empty())?;
    let length = length.with(text.length.first.clone())?;
    memory.footprint.note_whole(region, true);
    memory.change(state, region, |storage| storage.set_text(text));
    constraints::learn(memory, state, &Subject::Length { region, start, size }, length.int())?;
    assume_room(memory, state, region, &length.plus(start + 1))?;
    remember_initialized(memory, state, region);
    Some(())
}

/// That a string is initialised is forgotten when its terminator is overwritten. A fill up to there outlasts that.
pub fn remember_initialized(memory: &mut Memory, state: &mut State, region: Region) {
    let is_constant = memory.regions.object(region).is_some_and(|object| object.read_only);
    let Some(storage) = state.get(region).filter(|_| relations::relates(memory, region) && !is_constant).cloned()
    else {
        return;
    };
    for text in storage.strings().iter().filter(|text| text.initialized && !text.length.may_be_unterminated()) {
        let (course, end) = (
            Course { anchor: text.start, stride: 1, bits: 8 },
            relations::length_term(memory, state, region, text).plus(text.start + 1),
        );
        let edge = storage.fills().iter().find(|fill| fill.course == course).map(|fill| fill.edge.clone());
        let edge = edge.map(|edge| relations::ghost_term(memory, state, region, &Subject::Edge(region, course), edge));
        let is_news = storage.content.may_be_uninitialized(text.start * 8, end.int().high() as u64 * 8);
        if is_news && edge.is_none_or(|edge| constraints::is_at_most(state, &edge, &end)) {
            set_fill(memory, state, region, course, &end);
        }
    }
}

fn set_fill(memory: &mut Memory, state: &mut State, region: Region, course: Course, edge: &Term) {
    memory.footprint.note_whole(region, true);
    memory.change(state, region, |storage| {
        let fills = &mut storage.ghosts_mut().fills;
        fills.retain(|fill| fill.course != course);
        fills.push(Fill { course, edge: edge.int().clone(), cell: Cell::any(8) });
    });
    relations::assign(memory, state, &Subject::Edge(region, course), edge);
}

pub fn assume_initialized(memory: &mut Memory, state: &mut State, pointer: &Term, size: &Term) -> Option<()> {
    let Some(target) = single_target(memory, state, pointer) else { return Some(()) };
    let (region, position) = (target.region, pointer.position());
    let capacity = i128::from(memory.regions.capacity(region));
    memory.footprint.note_whole(region, false);
    if position.int().low() >= 0 && facts::is_filled(memory, state, region, &position, size) {
        return Some(());
    }
    memory.footprint.note_whole(region, true);
    let end = relations::sum(memory, state, &position, size, true);
    let [from, to] = [position.int().high(), end.int().low()].map(|byte| byte.clamp(0, capacity) as u64 * 8);
    if from < to {
        memory.change(state, region, |storage| {
            let part = storage.content.slice(from, to - from).map_cells(None, &mut Cell::initialized);
            storage.content.store(from, &part);
        });
    }
    if end.int().step() != 0 && relations::relates(memory, region) && position.int().low() >= 0 {
        assume_fill(memory, state, target, &position, &end);
    }
    Some(())
}

/// Moves the edge of a fill of bytes to `end`. It starts where the array does, if all up to `position` is filled.
fn assume_fill(memory: &mut Memory, state: &mut State, target: &Target, position: &Term, end: &Term) -> Option<()> {
    let (region, capacity) = (target.region, i128::from(memory.regions.capacity(target.region)));
    let start = target.start.as_constant().filter(|&start| (0..=position.int().low()).contains(&start));
    let start =
        start.filter(|&start| facts::is_filled(memory, state, region, &Term::constant(start), &position.plus(-start)));
    let anchor = start.or(position.value.as_constant()).filter(|&anchor| anchor < capacity)?;
    let (course, end) =
        (Course { anchor: anchor as u64, stride: 1, bits: 8 }, end.with(end.int().clamp(anchor, capacity))?);
    set_fill(memory, state, region, course, &end);
    Some(())
}

/// Puts a pointer where memory holds one of which nothing is known.
pub fn bind_pointer(memory: &mut Memory, state: &mut State, place: &Term, value: &Term) -> Option<()> {
    let (target, bits) = (single_target(memory, state, place)?, memory.address.bits);
    let last = i128::from(memory.regions.capacity(target.region)) - i128::from(bits / 8);
    let byte =
        Some(target.position()).filter(|position| position.within(0, last)).as_ref().and_then(Int::as_constant)?;
    let (slot, value) =
        (Slot { region: target.region, offset: byte as u64 * 8, bits }, relations::detached(memory, state, value));
    facts::outdate(memory, state, slot.region, &Spread::at(slot.offset), bits.into(), None);
    memory.note_touch(state, slot.region, slot.offset, slot.offset + u64::from(bits), true);
    let cell = Cell::new(&value.value, memory.address);
    value.value.targets().iter().for_each(|target| memory.note_pointee(slot.region, target.region));
    memory.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
    if offsets(&value.value).is_some() && relations::relates(memory, slot.region) && !memory.is_shared(slot.region) {
        relations::assign(memory, state, &Subject::Offset(slot), &value);
    }
    Some(())
}

/// Keeps the memories in which the slot that an access has read held one of `wanted`.
pub fn assume_slot(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    slot: Slot,
    ty: Scalar,
    wanted: &Value,
) -> Option<()> {
    let width = memory.stored_width(access, ty);
    if memory.is_overrun(state, slot.region) {
        return Some(());
    }
    let own = memory.cell(state, slot);
    let foreign = visibility::with_foreign_cell(memory, state, slot.region, &Spread::at(slot.offset), &own);
    let cell = foreign.clone().unwrap_or_else(|| own.clone());
    if visibility::may_tear(memory, &cell, slot.region, slot.offset | alignment_of(access)) {
        return Some(());
    }
    if foreign.is_some() {
        // The value may have changed again already, so nothing follows for other cells, and no path ends.
        let read = |cell: &Cell| {
            if let Scalar::Float(_) = ty { cell.read_float().into() } else { cell.read_as(width.signed) }
        };
        let (had, is_address) = (read(&own), !cell.value.targets().is_empty());
        let left = Some(meet(&had, wanted)).filter(|left| wanted.includes(left) && !left.is_empty());
        let left = left.unwrap_or_else(|| meet(&read(&cell), wanted));
        if !(cell.uninitialized
            || left.is_empty()
            || left.includes(&had)
            || (is_address && matches!(ty, Scalar::Float(_))))
        {
            adopt(memory, state, slot, Cell::new(&left, width));
        }
        return Some(());
    }
    narrow_cell(memory, state, slot, ty, width, wanted)?;
    let mut alike: smallvec::SmallVec<[Slot; 4]> = smallvec::smallvec![slot];
    while let Some(&copy) =
        state.copies.iter().find(|copy| alike.contains(&copy.holder) != alike.contains(&copy.source) && !copy.magnitude)
    {
        let other = if alike.contains(&copy.holder) { copy.source } else { copy.holder };
        narrow_cell(memory, state, other, ty, width, wanted)?;
        alike.push(other);
    }
    for copy in state.copies.clone().into_iter().filter(|copy| copy.magnitude && alike.contains(&copy.holder)) {
        let (magnitude, width) = (wanted.to_float(), Width::unsigned(copy.source.bits));
        let allowed = magnitude.join(&magnitude.negate()).representable(Format::of_bits(width.bits));
        narrow_cell(memory, state, copy.source, ty, width, &allowed.into())?;
    }
    Some(())
}

/// Keeps the memories in which a slot, read as `ty`, holds one of `wanted`.
pub fn narrow_cell(
    memory: &mut Memory,
    state: &mut State,
    slot: Slot,
    ty: Scalar,
    width: Width,
    wanted: &Value,
) -> Option<()> {
    let cell = memory.cell(state, slot);
    let had = if let Scalar::Float(_) = ty { cell.read_float().into() } else { cell.read_as(width.signed) };
    let left = meet(&had, wanted);
    // An uninitialised read goes on with any value, which says nothing of the cell; nor do floats of an address.
    if cell.uninitialized || left == had || (matches!(ty, Scalar::Float(_)) && !cell.value.targets().is_empty()) {
        return Some(());
    }
    (!left.is_empty()).then_some(())?;
    constraints::narrow_slot(memory, state, slot, Cell::new(&left, width));
    match (&left, offsets(&left)) {
        (Value::Int(values), _) => constraints::learn(memory, state, &Subject::Number(slot, width.signed), values),
        (_, Some(offsets)) => constraints::learn(memory, state, &Subject::Offset(slot), &offsets),
        (Value::Float(_) | Value::Pointer(_), None) => Some(()),
    }
}

/// Takes a value that another thread may have stored for this thread's own.
fn adopt(memory: &mut Memory, state: &mut State, slot: Slot, cell: Cell) {
    facts::outdate(memory, state, slot.region, &Spread::at(slot.offset), slot.bits.into(), None);
    memory.note_touch(state, slot.region, slot.offset, slot.range().1, true);
    facts::tell(memory, state, &Event::Blurred { region: slot.region, range: slot.range() });
    memory.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
}
