//! Loading and storing scalars.

use airtight_domains::{Cell, Lattice, Spread, Value, Width};
use airtight_ir::{Access, Scalar, Step};
use airtight_prepare::Kind;

use crate::alarms::{Action, Aim, Detail};
use crate::context::Memory;
use crate::door::{ranges, variables, volatility};
use crate::facts;
use crate::facts::{Read, constraints, relations, selections, strings};
use crate::location::{Location, Payload, Spot, alignment_of, spreads, walks};
use crate::plan::Slot;
use crate::state::{State, Subject};
use crate::term::Term;
use crate::threads::visibility;

/// In a large program, a pointer into more objects than this is an unknown one.
const MAX_TARGETS: usize = 256;

/// Reads a variable, or one of its members.
pub fn load_slot(memory: &mut Memory, state: &mut State, access: &Access, ty: Scalar, slot: Slot) -> Term {
    let width = memory.stored_width(access, ty);
    let is_register = access.place.object().is_some_and(|object| memory.prepared.is_register[object]);
    let (mut whole, mut shared) = (memory.cell(state, slot), false);
    if !is_register {
        memory.note_read(state, slot.region, slot.offset, slot.offset + u64::from(slot.bits));
        if let Some(all) = visibility::with_foreign_cell(memory, state, slot.region, &Spread::at(slot.offset), &whole) {
            (whole, shared) = (all, true);
        }
    }
    let cell =
        if is_register { whole.clone() } else { visibility::torn(memory, whole.clone(), slot.region, slot.offset) };
    let unsteady = volatility::is_unsteady(memory, access, slot.region, &[Spread::at(slot.offset)]);
    let value = value_of(memory, &cell, access, ty, width, unsteady);
    if cell.uninitialized && !shared && !unsteady {
        assume_read_initialized(memory, state, access, slot);
    }
    if value.targets().len() > 1 && !memory.quiet {
        memory.experience.tested.insert(slot, value.clone());
    }
    let related =
        !shared && !unsteady && !cell.uninitialized && relations::relates(memory, slot.region) && whole.includes(&cell);
    let form = related.then(|| relations::slot_variable(memory, state, slot, &value, width)).flatten();
    Term { value, form }
}

/// Reads a scalar at a location.
pub fn load_at(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    ty: Scalar,
    location: &Location,
) -> Option<Term> {
    let width = memory.stored_width(access, ty);
    let (mut cell, shared) = find_cell(memory, state, location, access, width.bits);
    if let Some(selected) = selections::selected(memory, state, access, width.bits) {
        cell = if selected.includes(&cell) { cell } else { selected };
    }
    let unsteady =
        location.spots.iter().any(|spot| volatility::is_unsteady(memory, access, spot.region, &spot.spreads));
    if location.wild {
        memory.fail(access.site, Kind::Uninitialized, Action::Read, false, |_| Detail::Pointer(Aim::Unknown));
    }
    let value = value_of(memory, &cell, access, ty, width, unsteady);
    if let Some(spot) = location.sole().filter(|_| cell.uninitialized && !shared && !unsteady)
        && let Some(offset) = spot.single().filter(|_| !memory.regions.is_summary(spot.region))
    {
        assume_read_initialized(memory, state, access, Slot { region: spot.region, offset, bits: width.bits });
    }
    let Some(spot) = location
        .sole()
        .filter(|spot| !shared && !unsteady && !cell.uninitialized && relations::relates(memory, spot.region))
    else {
        return Some(value.into());
    };
    let form = match (spot.single(), value.as_int()) {
        (Some(offset), _) if !walks(access, spot) => relations::slot_variable(
            memory,
            state,
            Slot { region: spot.region, offset, bits: width.bits },
            &value,
            width,
        ),
        (_, Some(values)) => element(memory, state, spot, width, access)
            .and_then(|subject| relations::variable(memory, state, &subject, values)),
        (_, None) => None,
    };
    constraints::tighten(state, Term { value, form })
}

/// The join of the cells at a location, with what strings and fills add.
pub fn cell_at(memory: &mut Memory, state: &mut State, location: &Location, access: &Access, bits: u8) -> Cell {
    find_cell(memory, state, location, access, bits).0
}

/// The same, and whether another thread may have had a part in it.
fn find_cell(memory: &mut Memory, state: &mut State, location: &Location, access: &Access, bits: u8) -> (Cell, bool) {
    let mut shared = false;
    let mut all = (location.registers || location.wild).then(|| Cell::any(bits));
    for spot in &location.spots {
        let Some(storage) = memory.storage(state, spot.region) else { continue };
        let mut found: Option<Cell> = None;
        for spread in &spot.spreads {
            memory.note_read(state, spot.region, spread.first(), spread.last() + u64::from(bits));
            let cell = memory.table_reads.cell(&storage.content, spread, bits);
            found = Some(found.map_or_else(|| cell.clone(), |found| found.join(&cell)));
        }
        let Some(mut cell) = found else { continue };
        if access.bit_field.is_none() {
            cell = facts::refined(
                memory,
                state,
                &Read { spot, walks: location.sole().is_some() && walks(access, spot) },
                cell,
            );
        }
        if memory.is_torn(spot.region) {
            for spread in &spot.spreads {
                if let Some(all) = visibility::with_foreign_cell(memory, state, spot.region, spread, &cell) {
                    (cell, shared) = (all, true);
                }
            }
            // Its lowest bit is the alignment that all the offsets share.
            let offset = spot.spreads.iter().fold(alignment_of(access), |all, it| all | it.first() | it.grain(0));
            shared |= visibility::may_tear(memory, &cell, spot.region, offset);
            cell = visibility::torn(memory, cell, spot.region, offset);
        }
        all = Some(all.map_or_else(|| cell.clone(), |all| all.join(&cell)));
    }
    (all.unwrap_or_else(|| Cell::any(bits)), shared)
}

/// Each access through a pointer costs as much as that has targets.
fn has_too_many_targets(memory: &Memory, value: &Value) -> bool {
    memory.is_large
        && value.targets().len() > memory.prepared.scaled(MAX_TARGETS)
        && value.targets().iter().any(|target| memory.regions.fixed_size(target.region) != Some(0))
}

/// Whether only the runs go on in which a cell that is read was initialised.
fn passes_initialized(memory: &Memory, cell: &Cell, access: &Access) -> bool {
    !cell.value.is_empty() && !memory.tolerates(access.site, Kind::Uninitialized)
}

fn assume_read_initialized(memory: &mut Memory, state: &mut State, access: &Access, slot: Slot) {
    let cell = memory.cell(state, slot);
    if cell.uninitialized && !memory.quiet && !memory.muted && passes_initialized(memory, &cell, access) {
        constraints::narrow_slot(memory, state, slot, cell.initialized());
    }
}

/// The value of a cell that is used. An uninitialised one is a finding, and any value if the run goes on.
pub fn value_of(memory: &mut Memory, cell: &Cell, access: &Access, ty: Scalar, width: Width, unsteady: bool) -> Value {
    if cell.uninitialized {
        let never = cell.value.is_empty();
        memory.fail(access.site, Kind::Uninitialized, Action::Read, never, |_| Detail::Unset { never });
    }
    match ty {
        _ if (cell.uninitialized && !passes_initialized(memory, cell, access)) || unsteady => {
            memory.escape(&cell.value);
            if let Scalar::Float(_) = ty { memory.any(ty) } else { width.any().into() }
        }
        Scalar::Float(_) if access.size.0 > 8 => memory.any(ty),
        Scalar::Float(_) => {
            memory.escape(&cell.value);
            cell.read_float().into()
        }
        Scalar::Int(_) | Scalar::Pointer if has_too_many_targets(memory, &cell.value) => {
            memory.escape(&cell.value);
            width.any().into()
        }
        // Any number stands for an address too, once its region has escaped.
        Scalar::Int(_) if matches!(&cell.value, Value::Pointer(it) if it.absolute.count() >= width.modulus() as u128) =>
        {
            memory.escape(&cell.value);
            width.any().into()
        }
        Scalar::Int(_) | Scalar::Pointer => cell.read_as(width.signed),
    }
}

/// The subject for the element at a spot.
fn element(memory: &mut Memory, state: &State, spot: &Spot, width: Width, access: &Access) -> Option<Subject> {
    let hull = || spreads(&[spot.position.int().hull()], 0).pop();
    let spread = if let [own] = spot.spreads.as_slice() { own.clone() } else { hull()? };
    relations::element_at(
        memory,
        state,
        spot.region,
        spot.position.form.as_ref().filter(|_| access.bit_field.is_none())?,
        spread,
        Some(width),
    )
}

/// Stores to a variable or one of its members, unless that takes more than a change of one cell.
pub fn store_plainly(memory: &mut Memory, state: &mut State, access: &Access, term: &Term, cell: &Cell) -> bool {
    let (width, is_plain) = (cell.width, !memory.watch.sees_stores() && memory.trial.is_none());
    let fixed = (is_plain && !(memory.sharing.is_on && access.bit_field.is_some()))
        .then(|| memory.fixed_slot(access, width.bits))
        .flatten();
    if let Some(slot) = fixed.filter(|slot| {
        state.get(slot.region).is_some_and(|storage| storage.ghosts.is_none()) && !memory.is_overrun(state, slot.region)
    }) {
        let subject = variables::relate_store(memory, state, slot, term, width);
        facts::outdate(memory, state, slot.region, &Spread::at(slot.offset), slot.bits.into(), subject.as_ref());
        memory.footprint.note(slot.region, slot.offset, slot.offset + u64::from(slot.bits), true);
        cell.value.targets().iter().for_each(|target| memory.note_pointee(slot.region, target.region));
        if memory.sharing.is_on {
            visibility::publish(memory, state, slot.region, &Spread::at(slot.offset), &memory.content_of(cell.clone()));
        }
        memory.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell.clone()));
        return true;
    }
    false
}

/// Stores a term, whose bits are `cell`, at a location.
pub fn store_at(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    mut location: Location,
    term: &Term,
    cell: Cell,
) {
    let width = cell.width;
    let mut payload = Payload::scalar(memory.content_of(cell.clone()), location.size.clone());
    payload.bit_field = access.bit_field.is_some();
    let word = (memory.program.machine.atomic_size.0 * 8).min(width.bits.into());
    payload.bytewise = !payload.bit_field && (1..word).contains(&alignment_of(access));
    if let Some(spot) = location.sole().filter(|spot| !memory.regions.is_summary(spot.region)).cloned() {
        payload.sets = match spot.single() {
            Some(offset) if !walks(access, &spot) => variables::relate_store(
                memory,
                state,
                Slot { region: spot.region, offset, bits: width.bits },
                term,
                width,
            ),
            _ if relations::relates(memory, spot.region) && !walks(access, &spot) && term.value.as_int().is_some() => {
                element(memory, state, &spot, width, access)
                    .inspect(|subject| relations::assign(memory, state, subject, term))
            }
            _ => None,
        };
        if let Some(variable) = payload.sets.as_ref().map(|subject| memory.subjects.variable(subject)) {
            location.spots[0].position.form.take_if(|form| form.coefficient(variable) != 0);
        }
        if let Some(values) = term.value.as_int().filter(|_| spot.single().is_none()) {
            let known = memory
                .experience
                .stored_among
                .entry((spot.region, access.site))
                .or_insert((values.low(), values.high()));
            *known = (known.0.min(values.low()), known.1.max(values.high()));
        }
        strings::begin_facts(memory, state, &spot, access, &term.value);
    }
    ranges::write(memory, state, &location, &payload);
    if access.place.steps.iter().any(|step| matches!(step, Step::Member { .. })) {
        selections::select(memory, state, access, &location, cell);
    }
}
