//! Strings that are cut into parts.
//!
//! A length is the place of the first terminator, so a zero that is stored into a string hides the rest of it. The tail
//! remembers where the string ended before: a terminator still lies there, and all up to it is initialised.

use airtight_domains::{Region, Relation, Spread};

use super::location::Spot;
use super::ranges::Payload;
use crate::interpreter::{Interpreter, Term};
use crate::state::{State, Subject, Tail};

fn is_terminator(payload: &Payload) -> bool {
    let is_byte = payload.content.size() == 8 && !payload.bit_field;
    is_byte && payload.is_initialized() && payload.content.cell(0, 8).value.as_constant() == Some(0)
}

impl Interpreter<'_> {
    /// The tails of a region, each with its place as a term.
    fn tails(&mut self, state: &mut State, region: Region) -> Vec<((u64, u64), Term)> {
        let tails = state.get(region).map(|storage| storage.tails().to_vec()).unwrap_or_default();
        let term =
            |Tail { array, place }| (array, self.ghost_term(state, region, &Subject::Tail(region, array), place));
        tails.into_iter().map(term).collect()
    }

    /// Keeps the tails of a region true across a write. Its strings must not have been updated yet.
    pub(super) fn update_tails(&mut self, state: &mut State, spot: &Spot, payload: &Payload) {
        if is_terminator(payload) {
            return self.begin_tails(state, spot);
        }
        for (array, place) in self.tails(state, spot.region) {
            let (start, size) = (Spread::at(array.0 * 8), array.1 * 8);
            let overlaps = spot.spreads.iter().any(|spread| spread.may_overlap(payload.content.size(), &start, size));
            let (place, end) = (place.plus(array.0), self.sum(state, &spot.position, &payload.size, true));
            let is_spared = self.is_at_most(state, &place.plus(1), &spot.position)
                || (payload.is_initialized() && self.is_at_most(state, &end, &place));
            if overlaps && !is_spared {
                self.forget_where(state, |subject| *subject == Subject::Tail(spot.region, array));
                self.change(state, spot.region, |storage| storage.set_tail(array, None));
            }
        }
    }

    /// Gives a tail to each string that a terminator is about to cut. One that the text places at the start only empties it.
    fn begin_tails(&mut self, state: &mut State, spot: &Spot) {
        let Some(storage) = state.get(spot.region).filter(|_| self.relates(spot.region)).cloned() else { return };
        for text in storage.strings().iter().filter(|text| text.initialized && text.spans(spot.position.int())) {
            let (array, at) = ((text.start, text.length.size), spot.position.plus(-i128::from(text.start)));
            let length = self.length_term(state, spot.region, text);
            let cuts = (at.form.is_some() || at.int().high() > 0)
                && self.is_at_most(state, &at, &length)
                && !self.is_at_most(state, &length, &at);
            let is_new = storage.tails().iter().all(|tail| tail.array != array);
            let ends = self.is_at_most(state, &length, &Term::constant(array.1 - 1));
            if let Some(place) = length.with(text.length.terminated()).filter(|_| cuts && is_new && ends) {
                self.assign(state, &Subject::Tail(spot.region, array), &place);
                self.change(state, spot.region, |storage| storage.set_tail(array, Some(place.int().clone())));
            }
        }
    }

    /// The tail of an array, if an offset surely does not lie behind it.
    pub(super) fn tail_from(
        &mut self,
        state: &mut State,
        region: Region,
        array: (u64, u64),
        offset: &Term,
    ) -> Option<Term> {
        let (_, place) = self.tails(state, region).into_iter().find(|tail| tail.0 == array)?;
        self.must_be_at_most(state, offset, &place).then_some(place)
    }

    /// Whether the bytes from `position` to `end` lie before a tail, or at it.
    pub(super) fn is_before_tail(&mut self, state: &mut State, region: Region, position: &Term, end: &Term) -> bool {
        self.tails(state, region).into_iter().any(|((start, _), place)| {
            position.int().low() >= start.into() && self.must_be_at_most(state, end, &place.plus(start + 1))
        })
    }

    /// Keeps the memories in which a spot, whose character is not zero, is no tail.
    pub(super) fn assume_no_tail(&mut self, state: &mut State, spot: &Spot) -> Option<()> {
        self.tails(state, spot.region).into_iter().try_for_each(|((start, _), place)| {
            self.assume_sign(state, place.plus(start).minus(&spot.position), Relation::NotEqual).map(drop)
        })
    }
}
