//! Keeping the lengths of strings true: across stores, under guards, and against the bytes.
//!
//! The intervals follow Allamigeon, Godard and Hymans. The relations follow Simon and King: a store before, at or behind
//! the terminator is told apart by the polyhedron.

use airtight_domains::{Cell, Character, Int, Lattice, Length, Region, Relation, Value};
use airtight_ir::Access;

use crate::context::Memory;
use crate::facts;
use crate::facts::{Event, Fact, Read, constraints, fills, relations, tails};
use crate::location::{Payload, Spot, walks};
use crate::state::{State, Subject, Text};
use crate::term::Term;

/// The strings of one region that are followed beyond what its bytes say.
const MAX_STRINGS: usize = 32;

impl Text {
    /// Whether all these positions of the region lie in its array.
    pub(crate) fn spans(&self, positions: &Int) -> bool {
        positions.within(self.start.into(), i128::from(self.start + self.length.size) - 1)
    }

    /// What this and another description of the same array say together.
    pub fn and(&self, other: &Self) -> Self {
        let first = Some(self.length.first.meet(&other.length.first)).filter(|first| !first.is_empty());
        let length = Length { size: self.length.size, first: first.unwrap_or_else(|| other.length.first.clone()) };
        Self { start: self.start, length, initialized: self.initialized || other.initialized }
    }
}

pub struct Strings;

impl Fact for Strings {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        match *event {
            Event::Stored { spot, payload, surely } => update_strings(memory, state, spot, payload, surely),
            Event::Blurred { region, range: (from, to) } => super::change_ghosts(memory, state, region, |ghosts| {
                ghosts.strings.retain(|text| to <= text.start * 8 || (text.start + text.length.size) * 8 <= from)
            }),
            Event::Tightened { subject: &Subject::Length { region, start, size }, values } => {
                memory.change(state, region, |storage| {
                    let text = storage.text(start, size);
                    storage.set_text(Text { length: Length { first: values.clone(), ..text.length }, ..text });
                });
            }
            Event::Tightened { .. } | Event::Storing { .. } | Event::Redirected => {}
            Event::Replacing(_) | Event::Returned(_) | Event::Removed(_) => {}
        }
    }

    fn refine(&self, memory: &mut Memory, state: &mut State, read: &Read, cell: Cell) -> Cell {
        if cell.width.bits == 8 { character(memory, state, read.spot, cell, read.walks) } else { cell }
    }

    fn covers(&self, memory: &mut Memory, state: &mut State, region: Region, [position, _, end]: [&Term; 3]) -> bool {
        is_in_string(memory, state, region, position, end)
    }
}

pub fn follows_strings(memory: &Memory) -> bool {
    memory.prepared.uses_strings || memory.precision.relations
}

/// Starts to follow the string in an array, if that is not done yet.
pub(crate) fn begin_text(memory: &mut Memory, state: &mut State, region: Region, (start, size): (u64, u64)) {
    let Some(storage) = memory.storage(state, region) else { return };
    let known = storage.strings().iter().any(|text| (text.start, text.length.size) == (start, size));
    if !known
        && size > 1
        && storage.strings().len() < MAX_STRINGS
        && !memory.regions.is_constant(region)
        && !memory.regions.is_summary(region)
        && !memory.is_overrun(state, region)
    {
        memory.footprint.note_whole(region, false);
        memory.change(state, region, |storage| storage.set_text(storage.scanned(start, size)));
    }
}

/// Takes over what was known of a string that was copied whole.
pub(crate) fn adopt_text(memory: &mut Memory, state: &mut State, region: Region, text: Text) {
    if memory.is_overrun(state, region) {
        return;
    }
    memory.footprint.note_whole(region, false);
    memory.change(state, region, |storage| storage.set_text(storage.text(text.start, text.length.size).and(&text)));
}

/// Starts the strings and fills that a scalar store calls for.
pub(crate) fn begin_facts(memory: &mut Memory, state: &mut State, spot: &Spot, access: &Access, value: &Value) {
    let character = value.as_int().filter(|_| access.size.0 == 1 && access.bit_field.is_none()).map(Character::of);
    let wanted = match character {
        Some(Character::Zero) => {
            follows_strings(memory) && (memory.prepared.uses_strings || relations::relates(memory, spot.region))
        }
        Some(Character::NonZero) => relations::relates(memory, spot.region) && memory.prepared.uses_strings,
        Some(Character::Any) | None => false,
    };
    if let Some(array) = spot.array.filter(|_| wanted) {
        begin_text(memory, state, spot.region, array);
    }
    if relations::relates(memory, spot.region) {
        fills::begin_fill(memory, state, spot, access);
    }
}

/// Keeps the strings of a region true across a write that its content already has.
fn update_strings(memory: &mut Memory, state: &mut State, spot: &Spot, payload: &Payload, surely: bool) {
    let Some(storage) = memory.storage(state, spot.region) else { return };
    for old in storage.strings() {
        let (start, size) = (old.start, old.length.size);
        let array = airtight_domains::Spread::at(start * 8);
        if !spot.spreads.iter().any(|spread| spread.may_overlap(payload.content.size(), &array, size * 8)) {
            continue;
        }
        let (at, length) =
            (spot.position.plus(-i128::from(start)), relations::length_term(memory, state, spot.region, old));
        if constraints::is_at_most(state, &length.plus(1), &at) {
            continue;
        }
        let inside = at.int().low() >= 0 && spot.end <= start + size && !payload.bit_field;
        let (mut new, mut form) = if inside {
            written(memory, state, spot, payload, old, &at, &length)
        } else {
            (overwritten(old, at.int()), None)
        };
        if !surely {
            new.length.first = new.length.first.join(&old.length.first);
            (new.initialized, form) = (new.initialized && old.initialized, None);
        }
        let mut new = new.and(&storage.scanned(start, size));
        let term = constraints::tighten(state, Term::new(new.length.first.clone(), form))
            .unwrap_or_else(|| new.length.first.clone().into());
        new.length.first = term.int().clone();
        relations::assign(memory, state, &old.subject(spot.region), &term);
        memory.change(state, spot.region, |storage| storage.set_text(new));
    }
}

/// The string after a write that stays inside its array and may reach its terminator, with the form of its length.
fn written(
    memory: &mut Memory,
    state: &mut State,
    spot: &Spot,
    payload: &Payload,
    old: &Text,
    at: &Term,
    length: &Term,
) -> (Text, Option<airtight_domains::Linear>) {
    let (size, count) = (old.length.size, payload.size.int());
    let part = payload.content.scan(0, (payload.content.size() / 8).min(size));
    let found = payload
        .terminator
        .clone()
        .or_else(|| Some(part.length.first.clone().into()).filter(|_| part.length.first.high() < count.low()));
    let solid = found.is_none() && part.length.first.low() >= count.high().min(part.length.size.into());
    let end = relations::sum(memory, state, at, &payload.size, true);
    let (reaches, before) = (
        payload.appended_to == Some(old.start) || constraints::must_be_at_most(memory, state, at, length),
        constraints::is_at_most(state, &end, length),
    );
    let mut values = if reaches { Int::EMPTY } else { length.int().at_most(at.int().high() - 1) };
    let (mut below, mut above) = (Vec::new(), Vec::new());
    let term = match &found {
        Some(found) => {
            let terminator = relations::sum(
                memory,
                state,
                &Term::new(at.int().at_most(length.int().high()), at.form.clone()),
                found,
                true,
            );
            values = values.join(&terminator.int().at_most(i128::from(size) - 1));
            above.extend((found.int().high() == 0).then(|| length.clone()));
            above.push(terminator.clone());
            below.extend(
                (found.int().high() == 0 && constraints::is_at_most(state, length, at)).then(|| length.clone()),
            );
            terminator.form.filter(|_| reaches)
        }
        None if solid && before => {
            values = length.int().clone();
            length.form.clone()
        }
        None if solid => {
            values = values.join(&Int::range(length.int().low().max(end.int().low()), size.into()));
            below.extend([length.clone()].into_iter().chain(reaches.then_some(end)));
            None
        }
        None => {
            values = values.join(&Int::range(at.int().low(), if before { length.int().high() } else { size.into() }));
            below.extend(reaches.then(|| at.clone()));
            above.extend(before.then(|| length.clone()));
            None
        }
    };
    let by_paper = match (at.value.as_constant(), count.as_constant()) {
        (_, Some(1)) => old.length.stored(at.int(), part.length.character_at(&Int::constant(0))),
        (Some(at), Some(count)) if count == part.length.size.into() => old.length.replaced(at as u64, &part.length),
        _ => Length::unknown(size),
    };
    let values = Some(values.meet(&by_paper.first)).filter(|both| !both.is_empty()).unwrap_or(by_paper.first);
    let form = term.or_else(|| constraints::between(memory, state, values.clone(), &below, &above).form);
    let initialized = (part.uninitialized.is_none() || (found.is_some() && payload.is_initialized()))
        && match found {
            Some(_) => old.initialized || facts::is_filled(memory, state, spot.region, &Term::constant(old.start), at),
            None => old.initialized && before,
        };
    (Text { start: old.start, length: Length { size, first: values }, initialized }, form)
}

/// The string that a spot lies in.
fn text_at(state: &State, spot: &Spot) -> Option<Text> {
    let strings = state.get(spot.region)?.strings().iter().filter(|text| text.spans(spot.position.int()));
    strings.min_by_key(|text| text.length.size).cloned()
}

/// A byte that the content gives for a read, narrowed by the string that it lies in.
fn character(memory: &mut Memory, state: &mut State, spot: &Spot, cell: Cell, walking: bool) -> Cell {
    if let Some((start, size)) = spot.array.filter(|_| walking && relations::relates(memory, spot.region)) {
        memory.footprint.note_whole(spot.region, false);
        if memory
            .storage(state, spot.region)
            .is_some_and(|storage| !storage.scanned(start, size).length.may_be_unterminated())
        {
            begin_text(memory, state, spot.region, (start, size));
        }
    }
    let Some(text) = text_at(state, spot) else { return cell };
    let is_set = tails::is_before_tail(memory, state, spot.region, &spot.position, &spot.position.plus(1));
    let cell = if is_set { cell.initialized() } else { cell };
    let (at, length) =
        (spot.position.plus(-i128::from(text.start)), relations::length_term(memory, state, spot.region, &text));
    if !constraints::must_be_at_most(memory, state, &at, &length) || (cell.uninitialized && !text.initialized) {
        return cell;
    }
    let cell = cell.initialized();
    let value = match cell.value.as_int() {
        Some(values) if constraints::is_at_most(state, &at.plus(1), &length) => values.without(0),
        Some(_) if constraints::is_at_most(state, &length, &at) => Int::constant(0),
        _ => return cell,
    };
    if value.is_empty() { cell } else { Cell { value: value.into(), ..cell } }
}

/// Whether the bytes from `position` to `end` lie in an initialised string, its terminator included.
fn is_in_string(memory: &mut Memory, state: &mut State, region: Region, position: &Term, end: &Term) -> bool {
    let strings = state.get(region).map(|storage| storage.strings().to_vec()).unwrap_or_default();
    strings.iter().filter(|text| text.initialized && position.int().low() >= text.start.into()).any(|text| {
        let last = relations::length_term(memory, state, region, text).plus(text.start + 1);
        constraints::is_at_most(state, end, &last)
            && constraints::is_at_most(state, end, &Term::constant(text.start + text.length.size))
    })
}

/// Whether the byte at a spot is a character of a string that may or may not be its terminator.
pub fn may_end_string(memory: &mut Memory, state: &mut State, access: &Access, spot: Spot) -> bool {
    character(memory, state, &spot, Cell::any(8), walks(access, &spot));
    let Some(text) = text_at(state, &spot) else { return false };
    let (at, length) =
        (spot.position.plus(-i128::from(text.start)), relations::length_term(memory, state, spot.region, &text));
    text.initialized
        && constraints::is_at_most(state, &at, &length)
        && !constraints::is_at_most(state, &at.plus(1), &length)
}

/// Keeps the memories in which the byte at a spot is a terminator, or is none.
pub fn assume_character(memory: &mut Memory, state: &mut State, spot: Spot, character: Character) -> Option<()> {
    if character == Character::NonZero {
        tails::assume_no_tail(memory, state, &spot)?;
    }
    let defined = facts::is_filled(memory, state, spot.region, &spot.position, &Term::constant(1));
    if let Some(array) =
        spot.array.filter(|_| character == Character::Zero && memory.prepared.uses_strings && spot.single().is_none())
    {
        begin_text(memory, state, spot.region, array);
    }
    let Some(mut text) = text_at(state, &spot).filter(|_| defined) else { return Some(()) };
    let at = spot.position.plus(-i128::from(text.start));
    let gap = relations::length_term(memory, state, spot.region, &text).minus(&at);
    let mut first = text.length.guard(at.int(), character).first;
    if character == Character::NonZero && constraints::is_at_most(state, &Term::constant(0), &gap) {
        first = first.at_least(at.int().low() + 1);
    }
    text.length.first = Some(first).filter(|first| !first.is_empty())?;
    memory.footprint.note_whole(spot.region, false);
    memory.change(state, spot.region, |storage| storage.set_text(text.clone()));
    constraints::learn(memory, state, &text.subject(spot.region), &text.length.first)?;
    constraints::assume_sign(
        memory,
        state,
        gap,
        if character == Character::Zero { Relation::LessOrEqual } else { Relation::NotEqual },
    )
    .map(|_| ())
}

/// A string whose array a write at these offsets overlaps in some way.
fn overwritten(old: &Text, at: &Int) -> Text {
    let first = old.length.first.at_most(at.low() - 1).join(&Int::range(at.low().max(0), old.length.size.into()));
    Text { start: old.start, length: Length { size: old.length.size, first }, initialized: false }
}
