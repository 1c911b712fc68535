//! Reading and writing stretches of memory whose size may vary.

use airtight_domains::{Cell, Content, Int, Lattice, Spread};
use airtight_ir::SiteId;
use airtight_prepare::Kind;

use crate::alarms::{Action, Detail};
use crate::context::Memory;
use crate::door::{assigns, inputs, stores, validity, volatility};
use crate::facts;
use crate::location::{Location, Mode, Payload, Spot, grain_of};
use crate::state::{State, Text};
use crate::term::Term;
use crate::threads::visibility;
use crate::watch::Stretch;

/// Reads `size` bytes at a pointer; with `used`, they must be initialised.
pub fn read(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    pointer: &Term,
    size: &Term,
    used: bool,
) -> Option<Payload> {
    let location = validity::locate_range(memory, state, site, pointer, size, Mode::Read)?;
    let mut payload = read_at(memory, state, &location, false);
    if used && (location.wild || !payload.is_initialized()) {
        let never = location.size.int().low() > 0 && payload.content.cell(0, 8).value.is_empty();
        memory
            .fail(site, Kind::Uninitialized, Action::Read, never, |memory| Detail::Pointer(memory.aim(&pointer.value)));
        payload.content = memory.bytes(Cell::any(8), payload.content.size() / 8);
    }
    Some(payload)
}

pub fn read_at(memory: &mut Memory, state: &mut State, location: &Location, volatile: bool) -> Payload {
    let most = location.size.int().high().min(1 << 48) as u64;
    // What an unknown pointer aims at may never have been given a value.
    let any = memory.bytes(Cell { uninitialized: location.wild, ..Cell::any(8) }, most);
    let mut all = (location.registers || location.wild).then(|| any.clone());
    let mut strings = Vec::new();
    for spot in location.spots.iter().filter(|_| most > 0) {
        let mut shared = false;
        let Some(storage) = memory.storage(state, spot.region) else { continue };
        let unsteady = (volatile || memory.regions.object(spot.region).is_some_and(|object| object.volatile))
            && !volatility::is_trusted(memory, spot.region);
        for spread in &spot.spreads {
            memory.note_read(state, spot.region, spread.first(), (spread.last() + most * 8).min(spot.end * 8));
            let mut part = stretch(&storage.content, spread, location.size.int(), most, spot.end);
            if part.may_be_uninitialized(0, part.size())
                && facts::is_filled(memory, state, spot.region, &spot.position, &location.size)
            {
                part = part.map_cells(None, &mut Cell::initialized);
            }
            shared |= visibility::add_foreign(memory, state, spot.region, spread, &mut part);
            if unsteady {
                part = part.map_cells(None, &mut |cell| unknown_like(memory, cell));
            } else if memory.is_torn(spot.region) {
                part = part.map_placed(spread.first(), &mut |offset, cell| {
                    visibility::torn(memory, cell.clone(), spot.region, offset | spread.grain(0))
                });
            }
            all = Some(all.map_or_else(|| part.clone(), |all| all.join(&part)));
        }
        if let Some(from) = location.sole().and_then(Spot::single).filter(|_| !unsteady && !shared).map(|bits| bits / 8)
        {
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

fn unknown_like(memory: &mut Memory, cell: &Cell) -> Cell {
    memory.escape(&cell.value);
    Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) }
}

pub fn write(memory: &mut Memory, state: &mut State, location: &Location, payload: &Payload) {
    let mut victims = Vec::new();
    for spot in location.spots.iter().filter(|_| memory.watch.sees_stores() && location.size.int().high() > 0) {
        let written = Stretch { region: spot.region, position: spot.position.clone(), size: location.size.clone() };
        assigns::check_frames(memory, state, location, &written);
        victims.extend(inputs::aliases_of(memory, state, spot, &written));
    }
    stores::write_unwatched(memory, state, location, payload);
    if !victims.is_empty() {
        inputs::disturb(memory, state, victims, location.site, payload.is_initialized());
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
