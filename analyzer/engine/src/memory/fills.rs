//! "Initialised up to here": what a loop has written so far, however long its array is.
//!
//! A store at an unknown index is weak, so the content alone never loses its "uninitialised". The edge of a fill is a
//! ghost that relations tie to the loop's counter. Once it is known to have passed a cell, the content is told.

use airtight_domains::{Cell, Int, Lattice, Region, Spread};
use airtight_ir::{Access, Base, Expr, ExprKind, Step};

use super::location::Spot;
use super::ranges::Payload;
use crate::interpreter::{Interpreter, Term};
use crate::state::{Course, Fill, State, Subject};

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

impl Interpreter<'_> {
    pub(super) fn edge(&mut self, state: &mut State, region: Region, fill: &Fill) -> Term {
        self.ghost_term(state, region, &Subject::Edge(region, fill.course), fill.edge.clone())
    }

    /// Starts a fill at the first store of what may be a loop over an array.
    pub(super) fn begin_fill(&mut self, state: &mut State, spot: &Spot, access: &Access) {
        let varies = |step: &Step| matches!(step, Step::Index { index, .. } if !super::scalars::is_literal(index));
        let stride = match access.place.steps.iter().rev().find(|step| varies(step)) {
            Some(Step::Index { stride, .. }) => stride.0,
            _ => match &access.place.base {
                Base::Pointer { pointer: Expr { kind: ExprKind::Offset { scale, .. }, .. }, .. } => {
                    scale.unsigned_abs()
                }
                _ if spot.stride > 0 => spot.stride,
                _ => self.element_size(spot.region),
            },
        };
        let capacity = self.regions.capacity(spot.region);
        let (Some(anchor), Some(storage)) = (spot.single().map(|bits| bits / 8), self.storage(state, spot.region))
        else {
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
            && (self.precision.fills || storage.content.may_be_uninitialized(next * 8, (next + access.size.0) * 8))
        {
            let course = Course {
                anchor,
                stride: if upwards { stride as i64 } else { -(stride as i64) },
                bits: access.size.0 as u8 * 8,
            };
            self.add_fill(state, spot.region, course);
        }
    }

    /// Starts a fill at a write of many bytes whose number is not known.
    pub(super) fn begin_block_fill(&mut self, state: &mut State, spot: &Spot, size: &Term) {
        let Some(anchor) = spot
            .single()
            .map(|bits| bits / 8)
            .filter(|&at| at < spot.end && size.form.is_some() && self.relates(spot.region))
        else {
            return;
        };
        let course = Course { anchor, stride: 1, bits: 8 };
        let wanted =
            |storage: &crate::state::Storage| {
                storage.fills().iter().all(|fill| {
                    fill.course.stride != 1 || fill.course.anchor > anchor || fill.edge.high() < anchor.into()
                }) && storage.fills().len() < MAX_FILLS
                    && storage.content.may_be_uninitialized(anchor * 8, spot.end * 8)
            };
        if self.storage(state, spot.region).as_ref().is_some_and(wanted) {
            self.add_fill(state, spot.region, course);
        }
    }

    fn add_fill(&mut self, state: &mut State, region: Region, course: Course) {
        self.change(state, region, |storage| {
            if storage.fills().iter().all(|fill| fill.course != course) {
                let fill = storage.fill(course);
                storage.ghosts_mut().fills.push(fill);
            }
        });
    }

    /// The size of the elements of a variable that is an array, or else 0.
    fn element_size(&self, region: Region) -> u64 {
        match self.regions.object(region).map(|object| &self.program.types[object.ty].kind) {
            Some(airtight_ir::TypeKind::Array { element, .. }) => {
                self.program.types[*element].size.map_or(0, |size| size.0)
            }
            _ => 0,
        }
    }

    /// Keeps the fills of a region true across a write, and moves an edge on if the write adjoins it.
    pub(super) fn update_fills(&mut self, state: &mut State, spot: &Spot, payload: &Payload, surely: bool) {
        let Some(storage) = self.storage(state, spot.region) else { return };
        let mut fills = Vec::new();
        for mut fill in storage.fills().iter().cloned() {
            let (course, written) = (fill.course, payload.content.size());
            let cells = course.cells(course.length(storage.content.size() / 8));
            if spot.spreads.iter().any(|spread| spread.may_overlap(written, &cells, course.bits.into())) {
                if !payload.is_initialized() {
                    self.forget_where(state, |subject| *subject == Subject::Edge(spot.region, course));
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
                    self.advance(state, spot, &payload.size, &mut fill);
                }
            }
            fills.push(fill);
        }
        if fills != storage.fills() {
            self.change(state, spot.region, |storage| storage.ghosts_mut().fills = fills);
        }
    }

    fn advance(&mut self, state: &mut State, spot: &Spot, size: &Term, fill: &mut Fill) {
        let (course, edge) = (fill.course, self.edge(state, spot.region, fill));
        let next = match course.stride > 0 {
            true if course.is_dense() => self.sum(state, &spot.position, size, true),
            _ if size.value.as_constant() == Some(course.size()) => spot.position.plus(course.stride),
            _ => return,
        };
        let sign = course.stride.signum().into();
        let [here, beyond, edge] = [&spot.position, &next, &edge].map(|term| term.times(sign));
        if self.must_be_at_most(state, &here, &edge) && !self.is_at_most(state, &beyond, &edge) {
            let capacity = i128::from(self.regions.capacity(spot.region));
            let Some(next) = next.with(next.int().at_most(capacity + i128::from(course.stride.abs()))) else { return };
            self.assign(state, &Subject::Edge(spot.region, course), &next);
            fill.edge = next.int().clone();
        }
    }

    /// Narrows the edge of a fill, and tells the content about the cells that it has surely passed.
    pub(crate) fn raise_fill(&mut self, state: &mut State, region: Region, course: Course, edge: Int) {
        self.footprint.note_whole(region, false);
        self.change(state, region, |storage| {
            let Some(fill) = storage.fills().iter().any(|fill| fill.course == course).then(|| storage.fill(course))
            else {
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
    fn covers(&mut self, state: &mut State, region: Region, fill: &Fill, position: &Term, size: &Term) -> bool {
        let (course, edge) = (fill.course, self.edge(state, region, fill));
        let (anchor, end) = (Term::constant(course.anchor), self.sum(state, position, size, true));
        let one_cell = size.value.as_constant() == Some(course.size()) && course.has_cells_at(position.int());
        match course.stride > 0 {
            true if course.is_dense() => {
                self.is_at_most(state, &anchor, position) && self.must_be_at_most(state, &end, &edge)
            }
            true => {
                one_cell
                    && self.is_at_most(state, &anchor, position)
                    && self.must_be_at_most(state, &position.plus(1), &edge)
            }
            false if course.is_dense() => {
                self.is_at_most(state, &end, &anchor.plus(course.size()))
                    && self.must_be_at_most(state, &edge.plus(course.size()), position)
            }
            false => {
                one_cell
                    && self.is_at_most(state, position, &anchor)
                    && self.must_be_at_most(state, &edge.plus(1), position)
            }
        }
    }

    /// The cell that the content gives for a read, narrowed by a fill that covers it.
    pub(super) fn filled_cell(&mut self, state: &mut State, spot: &Spot, cell: Cell) -> Cell {
        let size = Term::constant(cell.width.bits / 8);
        let fills = self.storage(state, spot.region).map(|storage| storage.fills().to_vec()).unwrap_or_default();
        match fills.iter().find(|fill| self.covers(state, spot.region, fill, &spot.position, &size)) {
            Some(fill) if fill.course.has_cells_at(spot.position.int()) => covered(&cell, &fill.cell),
            _ if cell.uninitialized && self.is_filled(state, spot.region, &spot.position, &size) => cell.initialized(),
            _ => cell,
        }
    }

    /// Whether `size` bytes at a position are initialised, by the content, a fill or a string.
    pub(super) fn is_filled(&mut self, state: &mut State, region: Region, position: &Term, size: &Term) -> bool {
        let Some(storage) = self.storage(state, region) else { return false };
        let end = self.sum(state, position, size, true);
        let (from, capacity) = (position.int().low().max(0) as u64, storage.content.size() / 8);
        let known = |to: i128| !storage.content.may_be_uninitialized(from * 8, (to.max(0) as u64).min(capacity) * 8);
        let by_fill = |fill: &Fill| {
            // What lies before the anchor may have been written one by one.
            let anchor = Term::constant(fill.course.anchor);
            let headed = fill.course.stride > 0 && fill.course.is_dense() && known(fill.course.anchor.into());
            if headed {
                self.covers(state, region, fill, &anchor, &end.minus(&anchor))
            } else {
                self.covers(state, region, fill, position, size)
            }
        };
        known(end.int().high())
            || storage.fills().iter().any(by_fill)
            || self.is_in_string(state, region, position, &end)
            || self.is_before_tail(state, region, position, &end)
    }
}
