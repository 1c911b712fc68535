//! Strings that are cut into parts.
//!
//! A length is the place of the first terminator, so a zero that is stored into a string hides the rest of it. The tail
//! remembers where the string ended before: a terminator still lies there, and all up to it is initialised.

use airtight_domains::{Region, Relation, Spread};

use crate::context::Memory;
use crate::facts::{Event, Fact, constraints, relations};
use crate::location::{Payload, Spot};
use crate::state::{State, Subject, Tail};
use crate::term::Term;

fn is_terminator(payload: &Payload) -> bool {
    let is_byte = payload.content.size() == 8 && !payload.bit_field;
    is_byte && payload.is_initialized() && payload.content.cell(0, 8).value.as_constant() == Some(0)
}

pub struct Tails;

impl Fact for Tails {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        match *event {
            Event::Stored { spot, payload, .. } => update_tails(memory, state, spot, payload),
            Event::Blurred { region, range: (from, to) } => super::change_ghosts(memory, state, region, |ghosts| {
                ghosts.tails.retain(|tail| to <= tail.array.0 * 8 || (tail.array.0 + tail.array.1) * 8 <= from)
            }),
            Event::Tightened { subject: &Subject::Tail(region, array), values } => {
                memory.change(state, region, |storage| storage.set_tail(array, Some(values.clone())));
            }
            Event::Tightened { .. } | Event::Storing { .. } | Event::Redirected => {}
            Event::Replacing(_) | Event::Returned(_) | Event::Removed(_) => {}
        }
    }

    fn covers(&self, memory: &mut Memory, state: &mut State, region: Region, [position, _, end]: [&Term; 3]) -> bool {
        is_before_tail(memory, state, region, position, end)
    }
}

/// The tails of a region, each with its place as a term.
fn tails(memory: &mut Memory, state: &mut State, region: Region) -> Vec<((u64, u64), Term)> {
    let tails = state.get(region).map(|storage| storage.tails().to_vec()).unwrap_or_default();
    let term = |Tail { array, place }| {
        (array, relations::ghost_term(memory, state, region, &Subject::Tail(region, array), place))
    };
    tails.into_iter().map(term).collect()
}

/// Keeps the tails of a region true across a write. Its strings must not have been updated yet.
fn update_tails(memory: &mut Memory, state: &mut State, spot: &Spot, payload: &Payload) {
    if is_terminator(payload) {
        return begin_tails(memory, state, spot);
    }
    for (array, place) in tails(memory, state, spot.region) {
        let (start, size) = (Spread::at(array.0 * 8), array.1 * 8);
        let overlaps = spot.spreads.iter().any(|spread| spread.may_overlap(payload.content.size(), &start, size));
        let (place, end) = (place.plus(array.0), relations::sum(memory, state, &spot.position, &payload.size, true));
        let is_spared = constraints::is_at_most(state, &place.plus(1), &spot.position)
            || (payload.is_initialized() && constraints::is_at_most(state, &end, &place));
        if overlaps && !is_spared {
            relations::forget_where(memory, state, |subject| *subject == Subject::Tail(spot.region, array));
            memory.change(state, spot.region, |storage| storage.set_tail(array, None));
        }
    }
}

/// Gives a tail to each string that a terminator is about to cut. One that the text places at the start only empties it.
fn begin_tails(memory: &mut Memory, state: &mut State, spot: &Spot) {
    let Some(storage) = state.get(spot.region).filter(|_| relations::relates(memory, spot.region)).cloned() else {
        return;
    };
    for text in storage.strings().iter().filter(|text| text.initialized && text.spans(spot.position.int())) {
        let (array, at) = ((text.start, text.length.size), spot.position.plus(-i128::from(text.start)));
        let length = relations::length_term(memory, state, spot.region, text);
        let cuts = (at.form.is_some() || at.int().high() > 0)
            && constraints::is_at_most(state, &at, &length)
            && !constraints::is_at_most(state, &length, &at);
        let is_new = storage.tails().iter().all(|tail| tail.array != array);
        let ends = constraints::is_at_most(state, &length, &Term::constant(array.1 - 1));
        if let Some(place) = length.with(text.length.terminated()).filter(|_| cuts && is_new && ends) {
            relations::assign(memory, state, &Subject::Tail(spot.region, array), &place);
            memory.change(state, spot.region, |storage| storage.set_tail(array, Some(place.int().clone())));
        }
    }
}

/// The tail of an array, if an offset surely does not lie behind it.
pub(crate) fn tail_from(
    memory: &mut Memory,
    state: &mut State,
    region: Region,
    array: (u64, u64),
    offset: &Term,
) -> Option<Term> {
    let (_, place) = tails(memory, state, region).into_iter().find(|tail| tail.0 == array)?;
    constraints::must_be_at_most(memory, state, offset, &place).then_some(place)
}

/// Whether the bytes from `position` to `end` lie before a tail, or at it.
pub(crate) fn is_before_tail(
    memory: &mut Memory,
    state: &mut State,
    region: Region,
    position: &Term,
    end: &Term,
) -> bool {
    tails(memory, state, region).into_iter().any(|((start, _), place)| {
        position.int().low() >= start.into() && constraints::must_be_at_most(memory, state, end, &place.plus(start + 1))
    })
}

/// Keeps the memories in which a spot, whose character is not zero, is no tail.
pub(crate) fn assume_no_tail(memory: &mut Memory, state: &mut State, spot: &Spot) -> Option<()> {
    tails(memory, state, spot.region).into_iter().try_for_each(|((start, _), place)| {
        constraints::assume_sign(memory, state, place.plus(start).minus(&spot.position), Relation::NotEqual).map(drop)
    })
}
