//! Keeping the lengths of strings true: across stores, under guards, and against the bytes.
//!
//! The intervals follow Allamigeon, Godard and Hymans. The relations follow Simon and King: a store before, at or behind
//! the terminator is told apart by the polyhedron.

use airtight_domains::{Cell, Character, Int, Lattice, Length, Region, Relation, Value};
use airtight_ir::{Access, Expr, ExprKind, Scalar};

use super::location::{Mode, Spot};
use super::ranges::Payload;
use crate::graph::unconverted;
use crate::interpreter::{Interpreter, Term};
use crate::state::{State, Subject, Text};

/// The strings of one region that are followed beyond what its bytes say.
const MAX_STRINGS: usize = 32;

impl Text {
    pub(super) fn subject(&self, region: Region) -> Subject {
        Subject::Length { region, start: self.start, size: self.length.size }
    }

    /// Whether all these positions of the region lie in its array.
    pub(super) fn spans(&self, positions: &Int) -> bool {
        positions.within(self.start.into(), i128::from(self.start + self.length.size) - 1)
    }

    /// What this and another description of the same array say together.
    pub(super) fn and(&self, other: &Self) -> Self {
        let first = Some(self.length.first.meet(&other.length.first)).filter(|first| !first.is_empty());
        let length = Length { size: self.length.size, first: first.unwrap_or_else(|| other.length.first.clone()) };
        Self { start: self.start, length, initialized: self.initialized || other.initialized }
    }
}

impl Interpreter<'_> {
    fn follows_strings(&self) -> bool {
        self.prepared.uses_strings || self.precision.relations
    }

    /// The length of a string as a term.
    pub(super) fn length_term(&mut self, state: &mut State, region: Region, text: &Text) -> Term {
        let recorded = state
            .get(region)
            .is_some_and(|storage| storage.strings().iter().any(|known| known.subject(region) == text.subject(region)));
        if recorded {
            self.ghost_term(state, region, &text.subject(region), text.length.first.clone())
        } else {
            text.length.first.clone().into()
        }
    }

    /// Starts to follow the string in an array, if that is not done yet.
    pub(super) fn begin_text(&mut self, state: &mut State, region: Region, (start, size): (u64, u64)) {
        let Some(storage) = self.storage(state, region) else { return };
        let known = storage.strings().iter().any(|text| (text.start, text.length.size) == (start, size));
        if !known
            && size > 1
            && storage.strings().len() < MAX_STRINGS
            && !self.regions.is_constant(region)
            && !self.regions.is_summary(region)
        {
            self.footprint.note_whole(region, false);
            self.change(state, region, |storage| storage.set_text(storage.scanned(start, size)));
        }
    }

    /// Takes over what was known of a string that was copied whole.
    pub(super) fn adopt_text(&mut self, state: &mut State, region: Region, text: Text) {
        self.footprint.note_whole(region, true);
        self.change(state, region, |storage| storage.set_text(storage.text(text.start, text.length.size).and(&text)));
    }

    /// Starts the strings and fills that a scalar store calls for.
    pub(super) fn begin_facts(&mut self, state: &mut State, spot: &Spot, access: &Access, value: &Value) {
        let character = value.as_int().filter(|_| access.size.0 == 1 && access.bit_field.is_none()).map(Character::of);
        let wanted = match character {
            Some(Character::Zero) => {
                self.follows_strings() && (self.prepared.uses_strings || self.relates(spot.region))
            }
            Some(Character::NonZero) => self.relates(spot.region) && self.prepared.uses_strings,
            Some(Character::Any) | None => false,
        };
        if let Some(array) = spot.array.filter(|_| wanted) {
            self.begin_text(state, spot.region, array);
        }
        if self.relates(spot.region) {
            self.begin_fill(state, spot, access);
        }
    }

    /// Keeps the strings of a region true across a write that its content already has.
    pub(super) fn update_strings(&mut self, state: &mut State, spot: &Spot, payload: &Payload, surely: bool) {
        let Some(storage) = self.storage(state, spot.region) else { return };
        for old in storage.strings() {
            let (start, size) = (old.start, old.length.size);
            let array = airtight_domains::Spread::at(start * 8);
            if !spot.spreads.iter().any(|spread| spread.may_overlap(payload.content.size(), &array, size * 8)) {
                continue;
            }
            let (at, length) = (spot.position.plus(-i128::from(start)), self.length_term(state, spot.region, old));
            if self.is_at_most(state, &length.plus(1), &at) {
                continue;
            }
            let inside = at.int().low() >= 0 && spot.end <= start + size && !payload.bit_field;
            let (mut new, mut form) = if inside {
                self.written(state, spot, payload, old, &at, &length)
            } else {
                (overwritten(old, at.int()), None)
            };
            if !surely {
                new.length.first = new.length.first.join(&old.length.first);
                (new.initialized, form) = (new.initialized && old.initialized, None);
            }
            let mut new = new.and(&storage.scanned(start, size));
            let term = self
                .tighten(state, Term::new(new.length.first.clone(), form))
                .unwrap_or_else(|| new.length.first.clone().into());
            new.length.first = term.int().clone();
            self.assign(state, &old.subject(spot.region), &term);
            self.change(state, spot.region, |storage| storage.set_text(new));
        }
    }

    /// The string after a write that stays inside its array and may reach its terminator, with the form of its length.
    fn written(
        &mut self,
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
        let end = self.sum(state, at, &payload.size, true);
        let (reaches, before) = (
            payload.appended_to == Some(old.start) || self.must_be_at_most(state, at, length),
            self.is_at_most(state, &end, length),
        );
        let mut values = if reaches { Int::EMPTY } else { length.int().at_most(at.int().high() - 1) };
        let (mut below, mut above) = (Vec::new(), Vec::new());
        let term = match &found {
            Some(found) => {
                let terminator =
                    self.sum(state, &Term::new(at.int().at_most(length.int().high()), at.form.clone()), found, true);
                values = values.join(&terminator.int().at_most(i128::from(size) - 1));
                above.extend((found.int().high() == 0).then(|| length.clone()));
                above.push(terminator.clone());
                below.extend((found.int().high() == 0 && self.is_at_most(state, length, at)).then(|| length.clone()));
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
                values =
                    values.join(&Int::range(at.int().low(), if before { length.int().high() } else { size.into() }));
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
        let form = term.or_else(|| self.between(state, values.clone(), &below, &above).form);
        let initialized = (part.uninitialized.is_none() || (found.is_some() && payload.is_initialized()))
            && match found {
                Some(_) => old.initialized || self.is_filled(state, spot.region, &Term::constant(old.start), at),
                None => old.initialized && before,
            };
        (Text { start: old.start, length: Length { size, first: values }, initialized }, form)
    }

    /// The string that a spot lies in.
    fn text_at(&mut self, state: &State, spot: &Spot) -> Option<Text> {
        let strings = state.get(spot.region)?.strings().iter().filter(|text| text.spans(spot.position.int()));
        strings.min_by_key(|text| text.length.size).cloned()
    }

    /// A byte that the content gives for a read, narrowed by the string that it lies in.
    pub(super) fn character(&mut self, state: &mut State, spot: &Spot, cell: Cell, walking: bool) -> Cell {
        if let Some((start, size)) = spot.array.filter(|_| walking && self.relates(spot.region)) {
            self.footprint.note_whole(spot.region, false);
            if self
                .storage(state, spot.region)
                .is_some_and(|storage| !storage.scanned(start, size).length.may_be_unterminated())
            {
                self.begin_text(state, spot.region, (start, size));
            }
        }
        let Some(text) = self.text_at(state, spot) else { return cell };
        let is_set = self.is_before_tail(state, spot.region, &spot.position, &spot.position.plus(1));
        let cell = if is_set { cell.initialized() } else { cell };
        let (at, length) = (spot.position.plus(-i128::from(text.start)), self.length_term(state, spot.region, &text));
        if !self.must_be_at_most(state, &at, &length) || (cell.uninitialized && !text.initialized) {
            return cell;
        }
        let cell = cell.initialized();
        let value = match cell.value.as_int() {
            Some(values) if self.is_at_most(state, &at.plus(1), &length) => values.without(0),
            Some(_) if self.is_at_most(state, &length, &at) => Int::constant(0),
            _ => return cell,
        };
        if value.is_empty() { cell } else { Cell { value: value.into(), ..cell } }
    }

    /// Whether the bytes from `position` to `end` lie in an initialised string, its terminator included.
    pub(super) fn is_in_string(&mut self, state: &mut State, region: Region, position: &Term, end: &Term) -> bool {
        let strings = state.get(region).map(|storage| storage.strings().to_vec()).unwrap_or_default();
        strings.iter().filter(|text| text.initialized && position.int().low() >= text.start.into()).any(|text| {
            let last = self.length_term(state, region, text).plus(text.start + 1);
            self.is_at_most(state, end, &last)
                && self.is_at_most(state, end, &Term::constant(text.start + text.length.size))
        })
    }

    /// The spot of a one-byte read that is about to be made, or just was, if it is steady and valid.
    fn character_spot(&mut self, state: &mut State, access: &Access) -> Option<Spot> {
        let plain = access.size.0 == 1
            && access.bit_field.is_none()
            && !access.volatile
            && self.fixed_slot(access, 8).is_none();
        let location = plain.then(|| self.mutely(|this| this.locate(state, access, Mode::Read)))??;
        location
            .sole()
            .filter(|spot| {
                !location.flawed
                    && !self.is_shared(spot.region)
                    && !self.is_unsteady(access, spot.region, &spot.spreads)
                    && !self.regions.is_summary(spot.region)
            })
            .cloned()
    }

    /// Whether a read takes a character of a string that may or may not be its terminator.
    pub(crate) fn reads_from_string(&mut self, state: &mut State, access: &Access) -> bool {
        let Some(spot) = self.character_spot(state, access).filter(|spot| self.relates(spot.region)) else {
            return false;
        };
        self.character(state, &spot, Cell::any(8), super::scalars::walks(access, &spot));
        let Some(text) = self.text_at(state, &spot) else { return false };
        let (at, length) = (spot.position.plus(-i128::from(text.start)), self.length_term(state, spot.region, &text));
        text.initialized && self.is_at_most(state, &at, &length) && !self.is_at_most(state, &at.plus(1), &length)
    }

    /// Keeps the memories in which a character that `expr` reads has one of `wanted` (the paper's guard).
    pub(crate) fn narrow_string(&mut self, state: &mut State, expr: &Expr, wanted: &Value) -> Option<()> {
        let (ExprKind::Read(access), Some(wanted), Scalar::Int(_)) =
            (&unconverted(expr).kind, wanted.as_int(), expr.ty)
        else {
            return Some(());
        };
        let character = Character::of(wanted);
        if character == Character::Any || !self.follows_strings() || !keeps_zero(expr) {
            return Some(());
        }
        let Some(spot) = self.character_spot(state, access) else { return Some(()) };
        if character == Character::NonZero {
            self.assume_no_tail(state, &spot)?;
        }
        let defined = self.is_filled(state, spot.region, &spot.position, &Term::constant(1));
        if let Some(array) =
            spot.array.filter(|_| character == Character::Zero && self.prepared.uses_strings && spot.single().is_none())
        {
            self.begin_text(state, spot.region, array);
        }
        let Some(mut text) = self.text_at(state, &spot).filter(|_| defined) else { return Some(()) };
        let at = spot.position.plus(-i128::from(text.start));
        let gap = self.length_term(state, spot.region, &text).minus(&at);
        let mut first = text.length.guard(at.int(), character).first;
        if character == Character::NonZero && self.is_at_most(state, &Term::constant(0), &gap) {
            first = first.at_least(at.int().low() + 1);
        }
        text.length.first = Some(first).filter(|first| !first.is_empty())?;
        self.footprint.note_whole(spot.region, false);
        self.change(state, spot.region, |storage| storage.set_text(text.clone()));
        self.learn(state, &text.subject(spot.region), &text.length.first)?;
        self.assume_sign(
            state,
            gap,
            if character == Character::Zero { Relation::LessOrEqual } else { Relation::NotEqual },
        )
        .map(|_| ())
    }
}

/// Whether the conversions around a byte are all between integers, and so keep zero apart from the rest.
fn keeps_zero(expr: &Expr) -> bool {
    matches!(expr.ty, Scalar::Int(int) if int.bits >= 8)
        && if let ExprKind::Convert { operand, .. } = &expr.kind { keeps_zero(operand) } else { true }
}

/// A string whose array a write at these offsets overlaps in some way.
fn overwritten(old: &Text, at: &Int) -> Text {
    let first = old.length.first.at_most(at.low() - 1).join(&Int::range(at.low().max(0), old.length.size.into()));
    Text { start: old.start, length: Length { size: old.length.size, first }, initialized: false }
}
