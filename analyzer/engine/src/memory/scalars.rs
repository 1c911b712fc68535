//! Loading and storing scalars.

use airtight_domains::{Cell, Content, Lattice, Linear, Spread, Value, Width};
use airtight_ir::{Access, Base, ExprKind, Scalar, Step};
use rustc_hash::FxHashMap;

use super::location::{Location, Mode, Spot};
use super::ranges::Payload;
use crate::Kind;
use crate::graph::unconverted;
use crate::interpreter::{Action, Interpreter, Term};
use crate::plan::Slot;
use crate::state::{State, Subject, offsets};

/// The joins of many elements that were last read, by the version of the content. Each holds that version alive.
#[derive(Default)]
pub(crate) struct TableReads(FxHashMap<(usize, Spread, u8), (Content, Cell)>);

impl TableReads {
    fn cell(&mut self, content: &Content, spread: &Spread, bits: u8) -> Cell {
        if spread.last() - spread.first() < 16 * u64::from(bits) {
            return content.cell_among(spread, bits);
        }
        if self.0.len() > 4096 {
            self.0.clear();
        }
        let read = || (content.clone(), content.cell_among(spread, bits));
        self.0.entry((content.identity(), spread.clone(), bits)).or_insert_with(read).1.clone()
    }
}

pub(super) fn is_literal(expr: &airtight_ir::Expr) -> bool {
    matches!(unconverted(expr).kind, ExprKind::Int(_))
}

/// Whether an access steps through an array, so that its cell is one of many even where its place is known.
pub(super) fn walks(access: &Access, spot: &Spot) -> bool {
    match (access.place.steps.last(), &access.place.base) {
        (Some(Step::Index { index, .. }), _) => !is_literal(index),
        (None, Base::Pointer { pointer, .. }) => match &pointer.kind {
            ExprKind::Offset { index, .. } => !is_literal(index),
            _ => spot.array.is_none_or(|(_, size)| size > access.size.0),
        },
        (Some(Step::Member { .. }), _) | (None, Base::Object(_)) => false,
    }
}

impl Interpreter<'_> {
    /// The bits that an access of this type reads or writes.
    pub(crate) fn stored_width(&self, access: &Access, ty: Scalar) -> Width {
        let width = self.width(ty);
        Width { bits: access.bit_field.map_or(access.size.0.clamp(1, 8) * 8, |field| field.width.0) as u8, ..width }
    }

    pub(crate) fn load(&mut self, state: &mut State, access: &Access, ty: Scalar) -> Option<Term> {
        let width = self.stored_width(access, ty);
        if access.size.0 > 8 {
            let content = self.load_aggregate(state, access)?.content;
            let cell = Cell { uninitialized: content.may_be_uninitialized(0, content.size()), ..Cell::any(64) };
            return Some(self.value_of(&cell, access, ty, width, false).into());
        }
        if let Some(slot) = self.fixed_slot(access, width.bits) {
            let is_register = access.place.object().is_some_and(|object| self.prepared.is_register[object]);
            let shared = !is_register && self.observe(state, slot.region);
            if !is_register {
                self.note_read(state, slot.region, slot.offset, slot.offset + u64::from(slot.bits));
            }
            let cell = self.torn(self.cell(state, slot), slot.region, slot.offset);
            let unsteady = self.is_unsteady(access, slot.region, &[Spread::at(slot.offset)]);
            let value = self.value_of(&cell, access, ty, width, unsteady);
            if value.targets().len() > 1 && !self.quiet {
                self.experience.tested.insert(slot, value.clone());
            }
            let related =
                !shared && !unsteady && !cell.uninitialized && self.relates(slot.region) && !self.may_tear(state, slot);
            let form = related.then(|| self.slot_variable(state, slot, &value, width)).flatten();
            return Some(Term { value, form });
        }
        let location = self.locate(state, access, Mode::Read)?;
        let shared = location.spots.iter().filter(|spot| self.observe(state, spot.region)).count() > 0;
        let mut cell = self.cell_at(state, &location, access, width.bits);
        if let Some(selected) = self.selected(state, access, width.bits) {
            cell = if selected.includes(&cell) { cell } else { selected };
        }
        let unsteady = location.spots.iter().any(|spot| self.is_unsteady(access, spot.region, &spot.spreads));
        if location.wild {
            self.fail(access.site, Kind::Uninitialized, Action::Read, false, |_| "the pointer is unknown".to_owned());
        }
        let value = self.value_of(&cell, access, ty, width, unsteady);
        let Some(spot) =
            location.sole().filter(|spot| !shared && !unsteady && !cell.uninitialized && self.relates(spot.region))
        else {
            return Some(value.into());
        };
        let form = match (spot.single(), value.as_int()) {
            (Some(offset), _) if self.may_tear(state, Slot { region: spot.region, offset, bits: width.bits }) => None,
            (Some(offset), _) if !walks(access, spot) => {
                self.slot_variable(state, Slot { region: spot.region, offset, bits: width.bits }, &value, width)
            }
            (_, Some(values)) => {
                self.element(state, spot, width, access).and_then(|subject| self.variable(state, &subject, values))
            }
            (_, None) => None,
        };
        self.tighten(state, Term { value, form })
    }

    /// What an access would read if its pointer and indices had these values; `None` if that may fail.
    pub(crate) fn load_with(
        &mut self,
        state: &mut State,
        access: &Access,
        ty: Scalar,
        operands: &[Value],
    ) -> Option<Value> {
        let width = self.stored_width(access, ty);
        let steady = |this: &Self, spot: &Spot| {
            !this.is_unsteady(access, spot.region, &spot.spreads) && !this.is_shared(spot.region)
        };
        let location = self
            .locate_with(state, access, operands)
            .filter(|at| !at.flawed && at.spots.iter().all(|spot| steady(self, spot)))?;
        let cell = self.cell_at(state, &location, access, width.bits);
        Some(self.value_of(&cell, access, ty, width, false))
    }

    /// Whether a byte that is about to be read may be uninitialised.
    pub(crate) fn may_be_uninitialized(&mut self, state: &mut State, access: &Access) -> bool {
        if let Some(slot) = self.fixed_slot(access, 8) {
            self.note_read(state, slot.region, slot.offset, slot.offset + 8);
            return self.cell(state, slot).uninitialized;
        }
        self.mutely(|this| {
            this.locate(state, access, Mode::Read)
                .is_some_and(|location| this.cell_at(state, &location, access, 8).uninitialized)
        })
    }

    pub(crate) fn mutely<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = std::mem::replace(&mut self.muted, true);
        let result = work(self);
        self.muted = before;
        result
    }

    /// The join of the cells at a location, with what strings and fills add.
    pub(crate) fn cell_at(&mut self, state: &mut State, location: &Location, access: &Access, bits: u8) -> Cell {
        let mut all = (location.registers || location.wild).then(|| Cell::any(bits));
        for spot in &location.spots {
            let Some(storage) = self.storage(state, spot.region) else { continue };
            let mut found: Option<Cell> = None;
            for spread in &spot.spreads {
                self.note_read(state, spot.region, spread.first(), spread.last() + u64::from(bits));
                let cell = self.table_reads.cell(&storage.content, spread, bits);
                found = Some(found.map_or_else(|| cell.clone(), |found| found.join(&cell)));
            }
            // Its lowest bit is the alignment that all the offsets share.
            let offset = spot.spreads.iter().fold(0, |all, spread| all | spread.first() | spread.grain(0));
            let Some(mut cell) = found.map(|cell| self.torn(cell, spot.region, offset)) else { continue };
            if access.bit_field.is_none() && !storage.fills().is_empty() {
                cell = self.filled_cell(state, spot, cell);
            }
            if access.bit_field.is_none() && bits == 8 {
                cell = self.character(state, spot, cell, location.sole().is_some() && walks(access, spot));
            }
            all = Some(all.map_or_else(|| cell.clone(), |all| all.join(&cell)));
        }
        all.unwrap_or_else(|| Cell::any(bits))
    }

    /// The value of a cell that is used. An uninitialised one is a finding, and goes on as any value.
    fn value_of(&mut self, cell: &Cell, access: &Access, ty: Scalar, width: Width, unsteady: bool) -> Value {
        if cell.uninitialized {
            let never = cell.value.is_empty();
            let values =
                if never { "it has not been given a value" } else { "on some paths it has not been given a value" };
            self.fail(access.site, Kind::Uninitialized, Action::Read, never, |_| values.to_owned());
        }
        match ty {
            _ if cell.uninitialized || unsteady => {
                self.escapes.add(&cell.value);
                if let Scalar::Float(_) = ty { self.any(ty) } else { width.any().into() }
            }
            Scalar::Float(_) if access.size.0 > 8 => self.any(ty),
            Scalar::Float(_) => {
                self.escapes.add(&cell.value);
                cell.read_float().into()
            }
            Scalar::Int(_) | Scalar::Pointer => cell.read_as(width.signed),
        }
    }

    pub(crate) fn slot_variable(
        &mut self,
        state: &mut State,
        slot: Slot,
        value: &Value,
        width: Width,
    ) -> Option<Linear> {
        match value {
            Value::Int(values) => self.variable(state, &Subject::Number(slot, width.signed), values),
            Value::Pointer(_) => self.variable(state, &Subject::Offset(slot), &offsets(value)?),
            Value::Float(_) => None,
        }
    }

    /// The subject for the element at a spot.
    fn element(&mut self, state: &State, spot: &Spot, width: Width, access: &Access) -> Option<Subject> {
        let hull = || super::location::spreads(&[spot.position.int().hull()], 0).pop();
        let spread = if let [own] = spot.spreads.as_slice() { own.clone() } else { hull()? };
        self.element_at(
            state,
            spot.region,
            spot.position.form.as_ref().filter(|_| access.bit_field.is_none())?,
            spread,
            Some(width),
        )
    }

    /// The subject for an integer of a width, or the length of a string, at a position: one that is known to stand at
    /// the same position, or else a new one.
    pub(super) fn element_at(
        &self,
        state: &State,
        region: airtight_domains::Region,
        position: &Linear,
        spread: Spread,
        width: Option<Width>,
    ) -> Option<Subject> {
        let is_scratch =
            |term: &(airtight_domains::Variable, i64)| matches!(self.subjects.subject(term.0), Subject::Scratch(_));
        if position.terms().is_empty() || position.terms().iter().any(is_scratch) {
            return None;
        }
        let known = state.relations.variables().map(|variable| self.subjects.subject(variable)).find(|subject| {
            let Subject::Element { region: of, position: theirs, width: their_width, .. } = subject else {
                return false;
            };
            let same = |gap: Linear| state.relations.entails(&gap) && state.relations.entails(&gap.negated());
            (*of, *their_width) == (region, width) && position.subtract(theirs).is_some_and(same)
        });
        Some(known.cloned().unwrap_or(Subject::Element { region, position: position.clone(), spread, width }))
    }

    pub(crate) fn store(&mut self, state: &mut State, access: &Access, ty: Scalar, term: Term) -> Option<()> {
        let width = self.stored_width(access, ty);
        if access.size.0 > 8 {
            let location = self.locate(state, access, Mode::Write)?;
            self.write(state, &location, &Payload::whole(self.bytes(Cell::any(8), access.size.0).into()));
            return Some(());
        }
        let term = match &term.value {
            Value::Int(_) => self.wrapped(state, term, width)?,
            Value::Pointer(_) if width.bits < self.address.bits => self.as_number(term, width),
            Value::Pointer(_) | Value::Float(_) => term,
        };
        let cell = Cell::new(&term.value, width);
        if let Some(object) = access.place.object().filter(|&object| self.prepared.is_register[object]) {
            let region = self.region(object);
            self.set_variable(state, region, cell, &term);
            return Some(());
        }
        let is_plain = self.thread.is_none() && !self.prepared.watch.sees_stores();
        let fixed = is_plain.then(|| self.fixed_slot(access, width.bits)).flatten();
        if let Some(slot) = fixed.filter(|slot| state.get(slot.region).is_some_and(|storage| storage.ghosts.is_none()))
        {
            let subject = self.relate_store(state, slot, &term, width);
            self.outdate(state, slot.region, &Spread::at(slot.offset), slot.bits.into(), subject.as_ref());
            self.footprint.note(slot.region, slot.offset, slot.offset + u64::from(slot.bits), true);
            self.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
            return Some(());
        }
        let mut location = self.locate(state, access, Mode::Write)?;
        let mut payload = Payload::scalar(self.content_of(cell.clone()), location.size.clone());
        payload.bit_field = access.bit_field.is_some();
        if let Some(spot) = location.sole().filter(|spot| !self.regions.is_summary(spot.region)).cloned() {
            payload.sets = match spot.single() {
                Some(offset) if !walks(access, &spot) => {
                    self.relate_store(state, Slot { region: spot.region, offset, bits: width.bits }, &term, width)
                }
                _ if self.relates(spot.region) && !walks(access, &spot) && term.value.as_int().is_some() => {
                    self.element(state, &spot, width, access).inspect(|subject| self.assign(state, subject, &term))
                }
                _ => None,
            };
            if let Some(variable) = payload.sets.as_ref().map(|subject| self.subjects.variable(subject)) {
                location.spots[0].position.form.take_if(|form| form.coefficient(variable) != 0);
            }
            if let Some(values) = term.value.as_int().filter(|_| spot.single().is_none()) {
                let known = self
                    .experience
                    .stored_among
                    .entry((spot.region, access.site))
                    .or_insert((values.low(), values.high()));
                *known = (known.0.min(values.low()), known.1.max(values.high()));
            }
            self.begin_facts(state, &spot, access, &term.value);
        }
        self.write(state, &location, &payload);
        if access.place.steps.iter().any(|step| matches!(step, Step::Member { .. })) {
            self.select(state, access, &location, cell);
        }
        Some(())
    }

    /// Gives a whole scalar variable a value.
    pub(crate) fn set_variable(
        &mut self,
        state: &mut State,
        region: airtight_domains::Region,
        cell: Cell,
        term: &Term,
    ) {
        let slot = Slot { region, offset: 0, bits: cell.width.bits };
        let subject = if cell.uninitialized { None } else { self.relate_store(state, slot, term, cell.width) };
        self.outdate(state, region, &Spread::at(0), slot.bits.into(), subject.as_ref());
        state.set(region, self.content_of(cell).into());
    }

    /// Tells the relations of a store to a slot; returns the subject that was set.
    fn relate_store(&mut self, state: &mut State, slot: Slot, term: &Term, width: Width) -> Option<Subject> {
        if let Some(values) =
            term.value.as_int().filter(|values| values.step() != 0 && values.high() < width.greatest())
        {
            self.experience.stored.insert((slot.region, slot.offset), (values.low(), values.high()));
        }
        let subject = match term.value {
            _ if !self.relates(slot.region) => return None,
            Value::Int(_) => Subject::Number(slot, width.signed),
            Value::Pointer(_) => Subject::Offset(slot),
            Value::Float(_) => return None,
        };
        self.assign(state, &subject, term);
        Some(subject)
    }
}
