//! Taking a contract's word for what memory is valid, initialised or a string.
//!
//! Each of these only narrows a state. Where it cannot tell which memory is meant, it does nothing.

use airtight_domains::{Cell, Int, Region, Relation, Spread, Target, Value};

use crate::interpreter::{Interpreter, Term};
use crate::plan::Slot;
use crate::state::{Course, Fill, State, Subject, offsets};

/// The one region that two pointers surely aim into.
pub(crate) fn offsets_in_one(left: &Value, right: &Value) -> Option<Region> {
    let region = offsets(left).and(offsets(right)).and(left.targets().first())?.region;
    left.targets().iter().chain(right.targets()).all(|target| target.region == region).then_some(region)
}

impl Interpreter<'_> {
    /// The target of a pointer, if that is one object of which more can be learned.
    fn single_target<'p>(&self, state: &State, pointer: &'p Term) -> Option<&'p Target> {
        let target = pointer.value.sole_target()?;
        let is_single = !self.regions.is_summary(target.region) && !self.regions.is_constant(target.region);
        (is_single && self.storage(state, target.region).is_some()).then_some(target)
    }

    /// Keeps the memories in which `left <= right`.
    fn assume_at_most(&mut self, state: &mut State, left: &Term, right: &Term) -> Option<()> {
        let excess = self.sum(state, left, right, false);
        self.assume_sign(state, excess, Relation::LessOrEqual).map(drop)
    }

    /// Keeps the memories in which a region reaches to `end`.
    fn assume_room(&mut self, state: &mut State, region: Region, end: &Term) -> Option<()> {
        if let Some(size) = self.regions.fixed_size(region) {
            return self.assume_at_most(state, end, &Term::constant(size));
        }
        let sizes = Some(self.size(state, region).at_least(end.int().low())).filter(|sizes| !sizes.is_empty())?;
        self.footprint.note_whole(region, true);
        self.change(state, region, |storage| storage.ghosts_mut().size = Some(sizes.clone()));
        let size = self.ghost_term(state, region, &Subject::Size(region), sizes);
        self.assume_at_most(state, end, &size)
    }

    pub(crate) fn assume_valid(&mut self, state: &mut State, pointer: &Term, size: &Term) -> Option<()> {
        let Some(target) = self.single_target(state, pointer) else { return Some(()) };
        let position = self.position(pointer);
        // What lies before a pointer that was made up is not modelled, and may well exist.
        let is_rest =
            self.given(target.region).is_some() || self.input(target.region).is_some_and(|it| it.starts_at_pointer);
        if !is_rest {
            self.assume_at_most(state, &Term::constant(0), &position)?;
        }
        if let Some(window) = target.window {
            let end = self.sum(state, &Term::new(target.offset.clone(), pointer.form.clone()), size, true);
            self.assume_at_most(state, &end, &Term::constant(window))?;
        }
        if is_rest && self.regions.fixed_size(target.region).is_some() {
            return Some(());
        }
        let end = self.sum(state, &position, size, true);
        self.assume_room(state, target.region, &end)
    }

    /// A length is that of the first string in an array, so one that starts behind that string teaches nothing.
    pub(crate) fn assume_string(&mut self, state: &mut State, pointer: &Term, is_first: bool) -> Option<()> {
        let Some(target) = self.single_target(state, pointer) else { return Some(()) };
        let (region, capacity) = (target.region, self.regions.capacity(target.region));
        let Some(start) =
            target.start.as_constant().and_then(|start| u64::try_from(start).ok()).filter(|&it| it < capacity)
        else {
            return Some(());
        };
        let size = target.window.unwrap_or(capacity).min(capacity - start);
        self.begin_text(state, region, (start, size));
        let known =
            state.get(region).and_then(|it| it.strings().iter().find(|it| (it.start, it.length.size) == (start, size)));
        let Some(mut text) = known.cloned() else { return Some(()) };
        let (offset, length) =
            (Term::new(target.offset.clone(), pointer.form.clone()), self.length_term(state, region, &text));
        let offset = self.tighten(state, offset)?;
        if is_first && offset.int().low() >= 0 {
            self.assume_at_most(state, &offset, &length)?;
        }
        if offset.int().low() < 0 || !self.is_at_most(state, &offset, &length) {
            return Some(());
        }
        text.initialized |=
            is_first || offset.int().high() == 0 || self.is_filled(state, region, &Term::constant(start), &offset);
        let room = i128::from(size).min(self.size(state, region).high() - i128::from(start));
        text.length.first = Some(text.length.first.meet(self.tighten(state, length.clone())?.int()).at_most(room - 1))
            .filter(|first| !first.is_empty())?;
        let length = length.with(text.length.first.clone())?;
        self.footprint.note_whole(region, true);
        self.change(state, region, |storage| storage.set_text(text));
        self.learn(state, &Subject::Length { region, start, size }, length.int())?;
        self.assume_room(state, region, &length.plus(start + 1))?;
        self.remember_initialized(state, region);
        Some(())
    }

    /// That a string is initialised is forgotten when its terminator is overwritten. A fill up to there outlasts that.
    pub(crate) fn remember_initialized(&mut self, state: &mut State, region: Region) {
        let is_constant = self.regions.object(region).is_some_and(|object| object.read_only);
        let Some(storage) = state.get(region).filter(|_| self.relates(region) && !is_constant).cloned() else { return };
        for text in storage.strings().iter().filter(|text| text.initialized && !text.length.may_be_unterminated()) {
            let (course, end) = (
                Course { anchor: text.start, stride: 1, bits: 8 },
                self.length_term(state, region, text).plus(text.start + 1),
            );
            let edge = storage.fills().iter().find(|fill| fill.course == course).map(|fill| fill.edge.clone());
            let edge = edge.map(|edge| self.ghost_term(state, region, &Subject::Edge(region, course), edge));
            let is_news = storage.content.may_be_uninitialized(text.start * 8, end.int().high() as u64 * 8);
            if is_news && edge.is_none_or(|edge| self.is_at_most(state, &edge, &end)) {
                self.set_fill(state, region, course, &end);
            }
        }
    }

    fn set_fill(&mut self, state: &mut State, region: Region, course: Course, edge: &Term) {
        self.footprint.note_whole(region, true);
        self.change(state, region, |storage| {
            let fills = &mut storage.ghosts_mut().fills;
            fills.retain(|fill| fill.course != course);
            fills.push(Fill { course, edge: edge.int().clone(), cell: Cell::any(8) });
        });
        self.assign(state, &Subject::Edge(region, course), edge);
    }

    pub(crate) fn assume_initialized(&mut self, state: &mut State, pointer: &Term, size: &Term) -> Option<()> {
        let Some(target) = self.single_target(state, pointer) else { return Some(()) };
        let (region, position) = (target.region, self.position(pointer));
        let capacity = i128::from(self.regions.capacity(region));
        self.footprint.note_whole(region, false);
        if position.int().low() >= 0 && self.is_filled(state, region, &position, size) {
            return Some(());
        }
        self.footprint.note_whole(region, true);
        let end = self.sum(state, &position, size, true);
        let [from, to] = [position.int().high(), end.int().low()].map(|byte| byte.clamp(0, capacity) as u64 * 8);
        if from < to {
            self.change(state, region, |storage| {
                let part = storage.content.slice(from, to - from).map_cells(None, &mut Cell::initialized);
                storage.content.store(from, &part);
            });
        }
        if end.int().step() != 0 && self.relates(region) && position.int().low() >= 0 {
            self.assume_fill(state, target, &position, &end);
        }
        Some(())
    }

    /// Moves the edge of a fill of bytes to `end`. It starts where the array does, if all up to `position` is filled.
    fn assume_fill(&mut self, state: &mut State, target: &Target, position: &Term, end: &Term) -> Option<()> {
        let (region, capacity) = (target.region, i128::from(self.regions.capacity(target.region)));
        let start = target.start.as_constant().filter(|&start| (0..=position.int().low()).contains(&start));
        let start =
            start.filter(|&start| self.is_filled(state, region, &Term::constant(start), &position.plus(-start)));
        let anchor = start.or(position.value.as_constant()).filter(|&anchor| anchor < capacity)?;
        let (course, end) =
            (Course { anchor: anchor as u64, stride: 1, bits: 8 }, end.with(end.int().clamp(anchor, capacity))?);
        self.set_fill(state, region, course, &end);
        Some(())
    }

    /// Puts a pointer where memory holds one of which nothing is known.
    pub(crate) fn bind_pointer(&mut self, state: &mut State, place: &Term, value: &Term) -> Option<()> {
        let (target, bits) = (self.single_target(state, place)?, self.address.bits);
        let last = i128::from(self.regions.capacity(target.region)) - i128::from(bits / 8);
        let byte =
            Some(target.position()).filter(|position| position.within(0, last)).as_ref().and_then(Int::as_constant)?;
        let (slot, value) =
            (Slot { region: target.region, offset: byte as u64 * 8, bits }, self.detached(state, value));
        self.outdate(state, slot.region, &Spread::at(slot.offset), bits.into(), None);
        self.note_touch(state, slot.region, slot.offset, slot.offset + u64::from(bits), true);
        let cell = Cell::new(&value.value, self.address);
        self.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
        if offsets(&value.value).is_some() && self.relates(slot.region) && !self.is_shared(slot.region) {
            self.assign(state, &Subject::Offset(slot), &value);
        }
        Some(())
    }
}
