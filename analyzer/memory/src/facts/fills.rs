//! "Initialised up to here": what a loop has written so far, however long its array is.
//!
//! A store at an unknown index is weak, so the content alone never loses its "uninitialised". The edge of a fill is a
//! ghost that relations tie to the loop's counter. Once it is known to have passed a cell, the content is told.

use airtight_domains::{Cell, Int, Lattice, Region, Spread};
use airtight_ir::{Access, Base, Expr, ExprKind, Step};

use crate::context::Memory;
use crate::facts;
use crate::facts::{Event, Fact, Read, constraints, relations};
use crate::location::{Payload, Spot, is_literal};
use crate::state::{Course, Fill, State, Storage, Subject};
use crate::term::Term;

/// The fills of one region.
const MAX_FILLS: usize = 8;

impl Course {
    fn size(self) -> i128 {
        i128::from(self.bits / 8)
    }

    /// Whether its cells lie side by side.
    fn is_dense(self) -> bool {
        i128::from(self.stride.abs()) == self.size()
    }

    /// Its first `count` cells.
    fn cells(self, count: u64) -> Spread {
        let stride = self.stride.unsigned_abs();
        let first = if self.stride < 0 { self.anchor - (count - 1) * stride } else { self.anchor };
        Spread::at(first * 8).and(stride * 8, count)
    }

    /// How many of its cells lie inside a region of `size` bytes.
    fn length(self, size: u64) -> u64 {
        let room = if self.stride < 0 { self.anchor } else { size - self.anchor - u64::from(self.bits / 8) };
        room / self.stride.unsigned_abs() + 1
    }

    fn has_cells_at(self, positions: &Int) -> bool {
        positions.plus(-i128::from(self.anchor)).is_multiple_of(self.stride.unsigned_abs())
    }
}

/// A cell of the content, once a fill is known to cover it.
fn covered(cell: &Cell, fill: &Cell) -> Cell {
    let is_tighter = cell.width.bits == fill.width.bits && (cell.value.is_empty() || cell.includes(fill));
    // "Any bits" may be an address, whose object only the content still names.
    let hides_address = !cell.value.targets().is_empty() && fill.value.to_pointer().absolute.count() > 1;
    if is_tighter && !fill.value.is_empty() && !hides_address { fill.clone() } else { cell.initialized() }
}

pub struct Fills;

impl Fact for Fills {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        match *event {
            Event::Stored { spot, payload, surely } => update_fills(memory, state, spot, payload, surely),
            Event::Blurred { region, .. } => super::change_ghosts(memory, state, region, |ghosts| ghosts.fills.clear()),
            Event::Tightened { subject: &Subject::Edge(region, course), values } => {
                raise_fill(memory, state, region, course, values.clone())
            }
            Event::Tightened { .. } | Event::Storing { .. } | Event::Redirected => {}
            Event::Replacing(_) | Event::Returned(_) | Event::Removed(_) => {}
        }
    }

    fn refine(&self, memory: &mut Memory, state: &mut State, read: &Read, cell: Cell) -> Cell {
        let has_fills = state.get(read.spot.region).is_some_and(|storage| !storage.fills().is_empty());
        if has_fills { filled_cell(memory, state, read.spot, cell) } else { cell }
    }

    fn covers(
        &self,
        memory: &mut Memory,
        state: &mut State,
        region: Region,
        [position, size, end]: [&Term; 3],
    ) -> bool {
        let Some(storage) = state.get(region).cloned() else { return false };
        storage.fills().iter().any(|fill| {
            // What lies before the anchor may have been written one by one.
            let (anchor, from) = (Term::constant(fill.course.anchor), position.int().low().max(0) as u64);
            let is_headed = !storage.content.may_be_uninitialized(from * 8, fill.course.anchor * 8);
            match fill.course.stride > 0 && fill.course.is_dense() && is_headed {
                true => covers(memory, state, region, fill, &anchor, &end.minus(&anchor)),
                false => covers(memory, state, region, fill, position, size),
            }
        })
    }
}

pub(crate) fn edge(memory: &mut Memory, state: &mut State, region: Region, fill: &Fill) -> Term {
    relations::ghost_term(memory, state, region, &Subject::Edge(region, fill.course), fill.edge.clone())
}

/// Starts a fill at the first store of what may be a loop over an array.
pub(crate) fn begin_fill(memory: &mut Memory, state: &mut State, spot: &Spot, access: &Access) {
    let varies = |step: &Step| matches!(step, Step::Index { index, .. } if !is_literal(index));
    let stride = match access.place.steps.iter().rev().find(|step| varies(step)) {
        Some(Step::Index { stride, .. }) => stride.0,
        _ => match &access.place.base {
            Base::Pointer { pointer: Expr { kind: ExprKind::Offset { scale, .. }, .. }, .. } => scale.unsigned_abs(),
            _ if spot.stride > 0 => spot.stride,
            _ => element_size(memory, spot.region),
        },
    };
    let capacity = memory.regions.capacity(spot.region);
    let (Some(anchor), Some(storage)) = (spot.single().map(|bits| bits / 8), memory.storage(state, spot.region)) else {
        return;
    };
    let stepping = access.place.steps.iter().any(varies) || access.place.object().is_none();
    let known = |fill: &Fill| {
        let (course, at) = (fill.course, i128::from(anchor));
        let reached = (i128::from(course.anchor).min(fill.edge.low())
            ..=i128::from(course.anchor).max(fill.edge.high()))
            .contains(&at);
        reached && u64::from(course.bits) == access.size.0 * 8 && course.has_cells_at(&Int::constant(at))
    };
    if !stepping
        || stride < access.size.0
        || access.bit_field.is_some()
        || storage.fills().len() >= MAX_FILLS
        || storage.fills().iter().any(known)
    {
        return;
    }
    let end = spot.array.map_or(capacity, |(start, size)| start + size);
    let upwards = anchor + stride + access.size.0 <= end;
    let next = if upwards { anchor + stride } else { anchor.wrapping_sub(stride) };
    let start = spot.array.map_or(0, |array| array.0);
    if (start..end).contains(&next)
        && (memory.precision.fills || storage.content.may_be_uninitialized(next * 8, (next + access.size.0) * 8))
    {
        let course = Course {
            anchor,
            stride: if upwards { stride as i64 } else { -(stride as i64) },
            bits: access.size.0 as u8 * 8,
        };
        add_fill(memory, state, spot.region, course);
    }
}

/// Starts a fill at a write of many bytes whose number is not known.
pub(crate) fn begin_block_fill(memory: &mut Memory, state: &mut State, spot: &Spot, size: &Term) {
    let Some(anchor) = spot
        .single()
        .map(|bits| bits / 8)
        .filter(|&at| at < spot.end && size.form.is_some() && relations::relates(memory, spot.region))
    else {
        return;
    };
    let course = Course { anchor, stride: 1, bits: 8 };
    let wanted = |storage: &Storage| {
        storage
            .fills()
            .iter()
            .all(|fill| fill.course.stride != 1 || fill.course.anchor > anchor || fill.edge.high() < anchor.into())
            && storage.fills().len() < MAX_FILLS
            && storage.content.may_be_uninitialized(anchor * 8, spot.end * 8)
    };
    if memory.storage(state, spot.region).as_ref().is_some_and(wanted) {
        add_fill(memory, state, spot.region, course);
    }
}

fn add_fill(memory: &mut Memory, state: &mut State, region: Region, course: Course) {
    memory.change(state, region, |storage| {
        if storage.fills().iter().all(|fill| fill.course != course) {
            let fill = storage.fill(course);
            storage.ghosts_mut().fills.push(fill);
        }
    });
}

/// The size of the elements of a variable that is an array, or else 0.
fn element_size(memory: &Memory, region: Region) -> u64 {
    match memory.regions.object(region).map(|object| &memory.program.types[object.ty].kind) {
        Some(airtight_ir::TypeKind::Array { element, .. }) => {
            memory.program.types[*element].size.map_or(0, |size| size.0)
        }
        _ => 0,
    }
}

/// Keeps the fills of a region true across a write, and moves an edge on if the write adjoins it.
fn update_fills(memory: &mut Memory, state: &mut State, spot: &Spot, payload: &Payload, surely: bool) {
    let Some(storage) = memory.storage(state, spot.region) else { return };
    let mut fills = Vec::new();
    for mut fill in storage.fills().iter().cloned() {
        let (course, written) = (fill.course, payload.content.size());
        let cells = course.cells(course.length(storage.content.size() / 8));
        if spot.spreads.iter().any(|spread| spread.may_overlap(written, &cells, course.bits.into())) {
            if !payload.is_initialized() {
                relations::forget_where(memory, state, |subject| *subject == Subject::Edge(spot.region, course));
                continue;
            }
            let size = payload.size.int();
            let whole = size.as_constant() == Some(course.size())
                || (course.is_dense() && size.is_multiple_of(course.size() as u64));
            let fits = whole && !payload.bit_field && course.has_cells_at(spot.position.int());
            let all = Spread::at(0).and(course.bits.into(), written / u64::from(course.bits));
            fill.cell = fill.cell.join(&if fits {
                payload.content.cell_among(&all, course.bits)
            } else {
                Cell::any(course.bits)
            });
            if fits && surely {
                advance(memory, state, spot, &payload.size, &mut fill);
            }
        }
        fills.push(fill);
    }
    if fills != storage.fills() {
        memory.change(state, spot.region, |storage| storage.ghosts_mut().fills = fills);
    }
}

fn advance(memory: &mut Memory, state: &mut State, spot: &Spot, size: &Term, fill: &mut Fill) {
    let (course, edge) = (fill.course, self::edge(memory, state, spot.region, fill));
    let next = match course.stride > 0 {
        true if course.is_dense() => relations::sum(memory, state, &spot.position, size, true),
        _ if size.value.as_constant() == Some(course.size()) => spot.position.plus(course.stride),
        _ => return,
    };
    let sign = course.stride.signum().into();
    let [here, beyond, edge] = [&spot.position, &next, &edge].map(|term| term.times(sign));
    if constraints::must_be_at_most(memory, state, &here, &edge) && !constraints::is_at_most(state, &beyond, &edge) {
        let capacity = i128::from(memory.regions.capacity(spot.region));
        let Some(next) = next.with(next.int().at_most(capacity + i128::from(course.stride.abs()))) else { return };
        relations::assign(memory, state, &Subject::Edge(spot.region, course), &next);
        fill.edge = next.int().clone();
    }
}

/// Narrows the edge of a fill, and tells the content about the cells that it has surely passed.
fn raise_fill(memory: &mut Memory, state: &mut State, region: Region, course: Course, edge: Int) {
    memory.footprint.note_whole(region, false);
    memory.change(state, region, |storage| {
        let Some(fill) = storage.fills().iter().any(|fill| fill.course == course).then(|| storage.fill(course)) else {
            return;
        };
        let passed = |edge: &Int| {
            if course.stride > 0 {
                edge.low() - i128::from(course.anchor)
            } else {
                i128::from(course.anchor) - edge.high()
            }
        };
        let count = (passed(&edge).max(0) as u64)
            .div_ceil(course.stride.unsigned_abs())
            .min(course.length(storage.content.size() / 8));
        if count > 0 && passed(&edge) > passed(&fill.edge) {
            storage.content.update_all(&course.cells(count), course.bits, |cell| covered(cell, &fill.cell));
        }
        storage
            .ghosts_mut()
            .fills
            .iter_mut()
            .filter(|known| known.course == course)
            .for_each(|known| known.edge = edge.clone());
    });
}

/// Whether a fill covers `size` bytes at a position.
fn covers(memory: &mut Memory, state: &mut State, region: Region, fill: &Fill, position: &Term, size: &Term) -> bool {
    let (course, edge) = (fill.course, self::edge(memory, state, region, fill));
    let (anchor, end) = (Term::constant(course.anchor), relations::sum(memory, state, position, size, true));
    let one_cell = size.value.as_constant() == Some(course.size()) && course.has_cells_at(position.int());
    match course.stride > 0 {
        true if course.is_dense() => {
            constraints::is_at_most(state, &anchor, position)
                && constraints::must_be_at_most(memory, state, &end, &edge)
        }
        true => {
            one_cell
                && constraints::is_at_most(state, &anchor, position)
                && constraints::must_be_at_most(memory, state, &position.plus(1), &edge)
        }
        false if course.is_dense() => {
            constraints::is_at_most(state, &end, &anchor.plus(course.size()))
                && constraints::must_be_at_most(memory, state, &edge.plus(course.size()), position)
        }
        false => {
            one_cell
                && constraints::is_at_most(state, position, &anchor)
                && constraints::must_be_at_most(memory, state, &edge.plus(1), position)
        }
    }
}

/// The cell that the content gives for a read, narrowed by a fill that covers it.
fn filled_cell(memory: &mut Memory, state: &mut State, spot: &Spot, cell: Cell) -> Cell {
    let size = Term::constant(cell.width.bits / 8);
    let fills = memory.storage(state, spot.region).map(|storage| storage.fills().to_vec()).unwrap_or_default();
    match fills.iter().find(|fill| covers(memory, state, spot.region, fill, &spot.position, &size)) {
        Some(fill) if fill.course.has_cells_at(spot.position.int()) => covered(&cell, &fill.cell),
        _ if cell.uninitialized && facts::is_filled(memory, state, spot.region, &spot.position, &size) => {
            cell.initialized()
        }
        _ => cell,
    }
}
