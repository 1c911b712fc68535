//! Reading and writing stretches of memory whose size may vary.

use airtight_domains::{Cell, Content, Int, Lattice, Region, Spread};
use airtight_ir::{Access, SiteId};

use super::location::{Location, Mode, Spot};
use crate::Kind;
use crate::interpreter::{Action, Interpreter, Term};
use crate::state::{State, Storage, Subject, Text};

/// What a write puts in memory.
#[derive(Clone)]
pub(crate) struct Payload {
    /// As many bytes as may be written.
    pub content: Content,
    /// How many of them are.
    pub size: Term,
    /// The place of the first zero among them, if there surely is one.
    pub terminator: Option<Term>,
    /// The strings of the arrays that lie wholly inside it.
    pub strings: Vec<Text>,
    /// It is written at the terminator of the string that starts at this byte of the region.
    pub appended_to: Option<u64>,
    pub bit_field: bool,
    /// The subject that already has the new value.
    pub sets: Option<Subject>,
}

impl Payload {
    pub fn scalar(content: Content, size: Term) -> Self {
        Self { content, size, terminator: None, strings: Vec::new(), appended_to: None, bit_field: false, sets: None }
    }

    pub fn whole(storage: Storage) -> Self {
        let size = Term::constant(storage.content.size() / 8);
        Self { strings: storage.strings().to_vec(), ..Self::scalar(storage.content, size) }
    }

    pub fn is_initialized(&self) -> bool {
        !self.content.may_be_uninitialized(0, self.content.size())
    }
}

/// The bits in which all possible sizes agree to be counted.
fn grain_of(size: &Int) -> u64 {
    Spread::at(0).and(size.step() * 8, 2).grain(size.low() as u64 * 8).max(8)
}

impl Interpreter<'_> {
    /// Reads a struct, a union or an array. Its bytes may be uninitialised.
    pub(crate) fn load_aggregate(&mut self, state: &mut State, access: &Access) -> Option<Storage> {
        let location = self.locate(state, access, Mode::Read)?;
        let payload = self.read_at(state, &location, access.volatile);
        let mut storage = Storage::from(payload.content);
        payload.strings.into_iter().for_each(|text| storage.set_text(text));
        Some(storage)
    }

    /// Reads `size` bytes at a pointer; with `used`, they must be initialised.
    pub(crate) fn read(
        &mut self,
        state: &mut State,
        site: SiteId,
        pointer: &Term,
        size: &Term,
        used: bool,
    ) -> Option<Payload> {
        let location = self.locate_range(state, site, pointer, size, Mode::Read)?;
        let mut payload = self.read_at(state, &location, false);
        if used && (location.wild || !payload.is_initialized()) {
            let never = location.size.int().low() > 0 && payload.content.cell(0, 8).value.is_empty();
            self.fail(site, Kind::Uninitialized, Action::Read, never, |this| {
                format!("the pointer {}", this.aim(&pointer.value))
            });
            payload.content = self.bytes(Cell::any(8), payload.content.size() / 8);
        }
        Some(payload)
    }

    pub(crate) fn read_at(&mut self, state: &mut State, location: &Location, volatile: bool) -> Payload {
        let most = location.size.int().high().min(1 << 48) as u64;
        // What an unknown pointer aims at may never have been given a value.
        let any = self.bytes(Cell { uninitialized: location.wild, ..Cell::any(8) }, most);
        let mut all = (location.registers || location.wild).then(|| any.clone());
        let mut strings = Vec::new();
        for spot in location.spots.iter().filter(|_| most > 0) {
            self.observe(state, spot.region);
            let Some(storage) = self.storage(state, spot.region) else { continue };
            let unsteady = (volatile || self.regions.object(spot.region).is_some_and(|object| object.volatile))
                && !self.is_trusted(spot.region);
            for spread in &spot.spreads {
                self.note_read(state, spot.region, spread.first(), (spread.last() + most * 8).min(spot.end * 8));
                let mut part = stretch(&storage.content, spread, location.size.int(), most, spot.end);
                if part.may_be_uninitialized(0, part.size())
                    && self.is_filled(state, spot.region, &spot.position, &location.size)
                {
                    part = part.map_cells(None, &mut Cell::initialized);
                }
                if unsteady {
                    part = part.map_cells(None, &mut |cell| self.unknown_like(cell));
                } else if self.is_torn(spot.region) {
                    part = part.map_placed(spread.first(), &mut |offset, cell| {
                        self.torn(cell.clone(), spot.region, offset | spread.grain(0))
                    });
                }
                all = Some(all.map_or_else(|| part.clone(), |all| all.join(&part)));
            }
            if let Some(from) = location.sole().and_then(Spot::single).filter(|_| !unsteady).map(|bits| bits / 8) {
                let inside = |text: &&Text| {
                    from <= text.start && text.start + text.length.size <= from + location.size.int().low() as u64
                };
                strings = storage
                    .strings()
                    .iter()
                    .filter(inside)
                    .map(|text| Text { start: text.start - from, ..text.clone() })
                    .collect();
            }
        }
        Payload { strings, ..Payload::scalar(all.unwrap_or(any), location.size.clone()) }
    }

    fn unknown_like(&mut self, cell: &Cell) -> Cell {
        self.escapes.add(&cell.value);
        Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) }
    }

    pub(crate) fn write(&mut self, state: &mut State, location: &Location, payload: &Payload) {
        match self.prepared.watch.sees_stores() {
            true => self.write_watched(state, location, payload),
            false => self.write_unwatched(state, location, payload),
        }
    }

    pub(crate) fn write_unwatched(&mut self, state: &mut State, location: &Location, payload: &Payload) {
        if location.registers || location.wild {
            payload.content.for_each_cell(0, payload.content.size(), &mut |cell| self.escapes.add(&cell.value));
        }
        let surely = location.sole().is_some_and(|spot| !self.regions.is_summary(spot.region));
        let sizes = location.size.int();
        for spot in location.spots.iter().filter(|_| payload.content.size() > 0 && sizes.high() > 0) {
            if payload.bit_field {
                self.observe(state, spot.region);
            }
            let has_facts = state.get(spot.region).is_some_and(|storage| storage.ghosts.is_some());
            let pinned = has_facts.then(|| {
                let [position, size] = [&spot.position, &location.size].map(|term| self.pinned(state, term));
                let terminator = payload.terminator.as_ref().map(|term| self.pinned(state, term));
                (Spot { position, ..spot.clone() }, Payload { size, terminator, ..payload.clone() })
            });
            for spread in &spot.spreads {
                self.store_stretch(state, spot, spread, payload, sizes, surely && spot.single().is_some());
            }
            if let Some((spot, payload)) = pinned {
                self.update_fills(state, &spot, &payload, surely);
                self.update_tails(state, &spot, &payload);
                self.update_strings(state, &spot, &payload, surely);
            }
            if let Some(from) = spot.single().filter(|_| surely).map(|bits| bits / 8) {
                payload.strings.iter().for_each(|text| {
                    self.adopt_text(state, spot.region, Text { start: text.start + from, ..text.clone() })
                });
            }
        }
        if location.wild {
            self.clobber_escaped(state);
            if !payload.is_initialized() {
                self.unset_escaped(state);
            }
        }
    }

    fn store_stretch(
        &mut self,
        state: &mut State,
        spot: &Spot,
        spread: &Spread,
        payload: &Payload,
        sizes: &Int,
        strong: bool,
    ) {
        let (region, first, end) = (spot.region, spread.first(), spot.end * 8);
        let most = payload.content.size().min(sizes.high().min(1 << 48) as u64 * 8).min(end.saturating_sub(first));
        let sure = most.min(sizes.low() as u64 * 8);
        let content = payload.content.slice(0, most);
        if most == 0 {
            return;
        }
        let (spread, content) = if spread.last() + most > end {
            let grain = spread.grain(grain_of(sizes)).min(most);
            (
                Spread::at(first).and(grain, (end - first) / grain),
                content.slice_among(&Spread::at(0).and(grain, most / grain), grain),
            )
        } else {
            (spread.clone(), content)
        };
        self.outdate(state, region, &spread, content.size(), payload.sets.as_ref());
        self.note_touch(state, region, first, spread.last() + content.size(), true);
        self.change(state, region, |storage| {
            let memory = &mut storage.content;
            if sure < most && content.size() == most {
                // The write may stop at any grain, also inside a cell.
                let (grain, rest) = (grain_of(sizes), most - sure);
                let grain = if rest.is_multiple_of(grain) { grain } else { 8 };
                let tail = content.slice(sure, rest).cut_into(grain);
                if strong {
                    let old = memory.slice(first + sure, rest).cut_into(grain);
                    memory.store(first + sure, &old.join(&tail));
                } else {
                    memory.store_cut(&spread.clone().moved(sure), &tail, grain);
                }
            }
            match content.slice(0, sure.min(content.size())) {
                head if head.size() == 0 && content.size() == most => {}
                head if strong => memory.store(first, &head),
                head if content.size() == most => memory.store_among(&spread, &head),
                _ => memory.store_cut(&spread, &content, content.size()),
            }
        });
        if payload.bit_field {
            self.publish_neighbours(state, region, &spread, content.size());
        }
        if sure < most && content.size() == most {
            self.publish_partial(state, region, &spread, &content, sure, grain_of(sizes));
        } else {
            self.publish(state, region, &spread, &content);
        }
    }

    /// Stores a part weakly without a check, and drops what the ghosts of its region said.
    pub(crate) fn mix_in(&mut self, state: &mut State, region: Region, spread: &Spread, part: &Content) {
        self.outdate(state, region, spread, part.size(), None);
        self.note_touch(state, region, spread.first(), spread.last() + part.size(), true);
        self.drop_facts(state, region);
        self.change(state, region, |storage| storage.content.store_among(spread, part));
    }
}

/// The join of `most` bytes at these offsets, of which only `sizes` are really read and none from byte `end` on.
fn stretch(content: &Content, spread: &Spread, sizes: &Int, most: u64, end: u64) -> Content {
    let (first, wanted, end) = (spread.first(), most * 8, end * 8);
    if spread.last() + wanted <= end {
        return content.slice_among(spread, wanted);
    }
    let grain = spread.grain(grain_of(sizes)).min(wanted);
    let grain = if wanted.is_multiple_of(grain) && first + grain <= end { grain } else { 8 };
    content
        .slice_among(
            &Spread::at(first.min(end.saturating_sub(grain))).and(grain, end.saturating_sub(first) / grain),
            grain,
        )
        .repeated(wanted / grain)
}
