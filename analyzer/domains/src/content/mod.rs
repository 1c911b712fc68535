//! The content of a region: a map from ranges of bits to values, in which a repeated run is one entry.
//!
//! Arrays of any length cost the same, the fields of an array of structs stay apart, and unions, bit-fields and
//! byte-wise access are ordinary reads that cut or join cells in the target's order. Offsets and sizes are in bits.

mod overlap;
mod run;
mod scan;
mod spread;
mod zip;

use std::fmt;

use airtight_targets::ByteOrder;
use run::{Run, Runs, Unit};
pub use scan::Scan;
pub use spread::Spread;

use crate::{Cell, Lattice, Map, Thresholds};

/// Cells of two contents, each pair with its offset.
type CellPairs<'a> = smallvec::SmallVec<[(u64, &'a Cell, &'a Cell); 8]>;

thread_local! {
    /// The runs that this thread has handled since it was last asked.
    static WORK: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

fn count_work(runs: u64) {
    WORK.set(WORK.get() + runs);
}

/// Where more different pointers than this are forgotten, so is which of them stood where.
const MAX_FORGOTTEN: u64 = 48;

/// Ranges of bits, in order.
type Stretches = smallvec::SmallVec<[(u64, u64); 4]>;

/// A stretch of memory. Every access must lie inside it.
#[derive(Clone)]
pub struct Content {
    size: u64,
    order: ByteOrder,
    /// By starting offset; they cover the whole size without overlap.
    runs: Map<Run>,
}

impl Content {
    /// `count` cells like `cell`.
    pub fn filled(cell: Cell, count: u64, order: ByteOrder) -> Self {
        let (size, mut runs) = (count * u64::from(cell.width.bits), Map::default());
        if count > 0 {
            runs.insert(0, Run { count, unit: Unit::Cell(cell) });
        }
        Self { size, order, runs }
    }

    /// These cells one after the other.
    pub fn of_cells(cells: impl IntoIterator<Item = Cell>, order: ByteOrder) -> Self {
        let mut runs = Runs::new();
        cells.into_iter().for_each(|cell| run::push(&mut runs, Run::single(cell)));
        Self::from_runs(runs, order)
    }

    fn from_runs(runs: Runs, order: ByteOrder) -> Self {
        let mut content = Self { size: 0, order, runs: Map::default() };
        content.size = content.insert(0, runs);
        content
    }

    /// Returns the end of the last run.
    fn insert(&mut self, mut at: u64, runs: Runs) -> u64 {
        for run in runs {
            let size = run.size();
            self.runs.insert(at, run);
            at += size;
        }
        at
    }

    /// The runs that contents have handled in this thread since the last call, as a measure of time that repeats.
    pub fn take_work() -> u64 {
        WORK.take()
    }

    /// How many runs it consists of.
    pub fn weight(&self) -> u64 {
        self.weight_in(0, self.size, u64::MAX)
    }

    /// How many runs there are in `from..to`, counted no further than a limit.
    fn weight_in(&self, from: u64, to: u64, limit: u64) -> u64 {
        let mut weight = 0;
        self.all_runs(from, to, |_, run| {
            weight +=
                if let Unit::Group(group) = &run.unit { group.weight_in(0, group.size, limit - weight) } else { 1 };
            weight < limit
        });
        weight
    }

    /// The size in bits.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The marks of the regions that it points to.
    pub fn marks(&self) -> u64 {
        self.runs.marks() & !run::UNINITIALIZED
    }

    /// A number that tells this version from every other that is alive.
    pub fn identity(&self) -> usize {
        self.runs.identity()
    }

    /// Tests the runs that overlap `from..to`, each with its start.
    fn all_runs<'a>(&'a self, from: u64, to: u64, test: impl FnMut(u64, &'a Run) -> bool) -> bool {
        from >= to || self.runs.all(self.runs.floor(from).map_or(from, |(start, _)| start), to, test)
    }

    fn extract_into(&self, from: u64, to: u64, out: &mut Runs) {
        self.all_runs(from, to, |start, run| {
            run.slice(from.max(start) - start, to.min(start + run.size()) - start, self.order, out);
            true
        });
    }

    fn extract(&self, from: u64, to: u64) -> Runs {
        let mut out = Runs::new();
        self.extract_into(from, to, &mut out);
        out
    }

    /// Puts `runs` in the place of `from..to`.
    fn replace(&mut self, from: u64, to: u64, runs: Runs) {
        let mut starts: smallvec::SmallVec<[u64; 8]> = smallvec::SmallVec::new();
        let (mut before, mut after) = (Runs::new(), Runs::new());
        self.all_runs(from, to, |start, run| {
            starts.push(start);
            run.slice(0, from.saturating_sub(start), self.order, &mut before);
            run.slice(to - start, run.size(), self.order, &mut after);
            true
        });
        let Some((&first, others)) = starts.split_first() else { return };
        for &start in others {
            self.runs.remove(start);
        }
        self.insert(first, before);
        self.insert(from, runs);
        self.insert(to, after);
    }

    /// The cell of `bits` bits at an offset.
    pub fn cell(&self, offset: u64, bits: u8) -> Cell {
        if let Some((start, run)) = self.runs.floor(offset) {
            let phase = if run.count == 1 { offset - start } else { (offset - start) % run.unit_size() };
            match &run.unit {
                Unit::Cell(cell) if phase == 0 && cell.width.bits == bits => return cell.clone(),
                Unit::Group(group) if phase + u64::from(bits) <= group.size => return group.cell(phase, bits),
                Unit::Cell(_) | Unit::Group(_) => {}
            }
        }
        run::concatenate(&self.extract(offset, offset + u64::from(bits)), self.order)
    }

    /// Stores a cell at an offset: a strong update.
    pub fn store_cell(&mut self, offset: u64, cell: Cell) {
        let size = u64::from(cell.width.bits);
        if self.runs.get(offset).is_some_and(|old| old.size() == size) {
            self.runs.insert(offset, Run::single(cell));
        } else {
            self.replace(offset, offset + size, Runs::from_iter([Run::single(cell)]));
        }
    }

    /// The `size` bits at an offset.
    pub fn slice(&self, offset: u64, size: u64) -> Self {
        if size == self.size { self.clone() } else { Self::from_runs(self.extract(offset, offset + size), self.order) }
    }

    /// Stores `part` at an offset: a strong update.
    pub fn store(&mut self, offset: u64, part: &Self) {
        if part.size == self.size {
            *self = part.clone();
        } else {
            self.replace(offset, offset + part.size, part.extract(0, part.size));
        }
    }

    /// Takes over `from..to` from another version of the same region.
    pub fn copy_range(&mut self, other: &Self, from: u64, to: u64) {
        if to - from == self.size {
            *self = other.clone();
            return;
        }
        let stretches = self.differences_in(other, from, to);
        match (stretches.first(), stretches.last()) {
            (Some(&(first, _)), Some(&(_, end))) if stretches.len() > 4 => {
                // Between the first and the last difference, both are cut alike, so the runs can be shared.
                let (inner, last) = (stretches[1].0, stretches[stretches.len() - 1].0);
                self.runs.graft(&other.runs, inner, last);
                for (from, to) in [(first.max(from), stretches[0].1), (last, end.min(to))] {
                    self.replace(from, to, other.extract(from, to));
                }
            }
            _ => {
                for (from, to) in stretches.into_iter().map(|stretch| (stretch.0.max(from), stretch.1.min(to))) {
                    let theirs = other.extract(from, to);
                    if theirs != self.extract(from, to)
                        || self.cell_around(from).0 < from
                        || self.cell_around(to - 1).1 > to
                    {
                        self.replace(from, to, theirs);
                    }
                }
            }
        }
    }

    /// The start and end of the cell that holds a bit.
    fn cell_around(&self, bit: u64) -> (u64, u64) {
        let Some((start, run)) = self.runs.floor(bit) else { return (bit, bit + 1) };
        let unit = bit - (bit - start) % run.unit_size();
        match &run.unit {
            Unit::Cell(_) => (unit, unit + run.unit_size()),
            Unit::Group(group) => {
                let (from, to) = group.cell_around(bit - unit);
                (unit + from, unit + to)
            }
        }
    }

    /// Compares `from..to` of both, out to whole cells of `self`, since a part of a cell says less than the cell.
    fn compare_in(&self, other: &Self, from: u64, to: u64, test: impl Fn(&Runs, &Runs) -> bool) -> bool {
        self.differences_in(other, from, to).into_iter().all(|stretch| {
            let (from, to) = (self.cell_around(stretch.0.max(from)).0, self.cell_around(stretch.1.min(to) - 1).1);
            test(&self.extract(from, to), &other.extract(from, to))
        })
    }

    /// Whether `from..to` is written alike in both.
    pub fn equals_in(&self, other: &Self, from: u64, to: u64) -> bool {
        self.compare_in(other, from, to, |mine, theirs| mine == theirs)
    }

    /// Whether `from..to` of `other` is included in the same bits of `self`.
    pub fn includes_in(&self, other: &Self, from: u64, to: u64) -> bool {
        self.compare_in(other, from, to, |mine, theirs| zip::includes(mine, theirs, self.order))
    }

    /// The cells in which two contents of one size differ, with their offsets, if they are cut alike there. That is the
    /// common case, and needs no walk over their runs.
    fn differing_cells<'a>(&'a self, other: &'a Self) -> Option<CellPairs<'a>> {
        let mut cells = smallvec::SmallVec::new();
        let alike = self.runs.all_differences(&other.runs, |start, mine, theirs| match (mine, theirs) {
            (Some(Run { count: 1, unit: Unit::Cell(a) }), Some(Run { count: 1, unit: Unit::Cell(b) }))
                if a.width.bits == b.width.bits =>
            {
                cells.extend((a != b).then_some((start, a, b)));
                true
            }
            _ => mine == theirs,
        });
        alike.then_some(cells)
    }

    /// The stretches in which two contents of one size do not share their runs.
    fn differences(&self, other: &Self) -> Stretches {
        self.differences_in(other, 0, self.size)
    }

    /// Those that overlap `from..to`. All but the first and the last start and end where runs of both do.
    fn differences_in(&self, other: &Self, from: u64, to: u64) -> Stretches {
        let mut stretches = Stretches::new();
        let mut add = |start: u64, mine: Option<&Run>, theirs: Option<&Run>| {
            count_work(1);
            let end = start + mine.map_or(0, Run::size).max(theirs.map_or(0, Run::size));
            if mine != theirs && end > from {
                match stretches.last_mut() {
                    Some(last) if start < last.1 => last.1 = last.1.max(end),
                    _ => stretches.push((start, end)),
                }
            }
            true
        };
        let first = [self, other].map(|side| side.runs.floor(from).map_or(0, |run| run.0));
        self.runs.all_differences_between(&other.runs, first[0].min(first[1]), to, &mut add);
        stretches
    }

    /// Combines two contents of one size where they differ. `cells` is told the offset of the cells, and must return
    /// a superset of both.
    pub fn combine(&self, other: &Self, cells: &mut dyn FnMut(u64, &Cell, &Cell) -> Cell) -> Self {
        let mut result = self.clone();
        if let Some(differing) = self.differing_cells(other) {
            for (offset, mine, theirs) in differing {
                let combined = Some(cells(offset, mine, theirs)).filter(|combined| combined != mine);
                combined.into_iter().for_each(|cell| result.runs.insert(offset, Run::single(cell)));
            }
            return result;
        }
        for (from, to) in self.differences(other) {
            let mine = self.extract(from, to);
            let combined = zip::combine(&mine, &other.extract(from, to), from, self.order, cells);
            if combined != mine {
                result.replace(from, to, combined);
            }
        }
        result
    }

    /// Visits the cells that overlap `from..to`, each once however often it repeats.
    pub fn for_each_cell(&self, from: u64, to: u64, visit: &mut dyn FnMut(&Cell)) {
        for run in self.extract(from, to) {
            match &run.unit {
                Unit::Cell(cell) => visit(cell),
                Unit::Group(group) => group.for_each_cell(0, group.size, visit),
            }
        }
    }

    /// Whether any bit of `from..to` may be uninitialised.
    pub fn may_be_uninitialized(&self, from: u64, to: u64) -> bool {
        let mut found = false;
        if self.runs.marks() & run::UNINITIALIZED != 0 {
            self.for_each_cell(from, to, &mut |cell| found |= cell.uninitialized);
        }
        found
    }

    /// Visits the cells that hold an address.
    pub fn for_each_pointer(&self, visit: &mut dyn FnMut(&Cell)) {
        self.runs.for_each_marked(!run::UNINITIALIZED, |_, run| match &run.unit {
            Unit::Cell(cell) => visit(cell),
            Unit::Group(group) => group.for_each_pointer(visit),
        });
    }

    /// Any bits, which stay uninitialised where they may be, and may still be the addresses that they were.
    pub fn forgotten(&self) -> Self {
        let (mut regions, mut pointers) = (Vec::new(), 0);
        self.for_each_pointer(&mut |cell| {
            regions.extend(cell.value.targets().iter().map(|target| target.region));
            pointers += 1;
        });
        count_work(pointers);
        if pointers > MAX_FORGOTTEN && self.size.is_multiple_of(8) {
            let value = crate::Pointer::anywhere(crate::Int::range(0, 255), regions.into_iter()).into();
            let uninitialized = self.runs.marks() & run::UNINITIALIZED != 0;
            return Self::filled(Cell { value, uninitialized, ..Cell::any(8) }, self.size / 8, self.order);
        }
        let (mut runs, mut end) = (Runs::new(), 0);
        let fill = |runs: &mut Runs, bits: u64| {
            for (count, width) in [(bits / 8, 8), ((bits % 8).min(1), bits % 8)] {
                if count > 0 {
                    run::push(runs, Run { count, unit: Unit::Cell(Cell::any(width as u8)) });
                }
            }
        };
        self.runs.for_each_marked(u64::MAX, |start, run| {
            fill(&mut runs, start - end);
            let unit = match &run.unit {
                Unit::Cell(cell) => Unit::Cell(cell.forgotten()),
                Unit::Group(group) => Unit::Group(group.forgotten()),
            };
            run::push(&mut runs, Run { count: run.count, unit });
            end = start + run.size();
        });
        fill(&mut runs, self.size - end);
        Self::from_runs(runs, self.order)
    }

    /// The same with every cell changed. `change` is told the cell's offset from `base`; for a cell that repeats, the
    /// bits of its stride are set in that, so that the lowest bit gives the alignment of all.
    pub fn map_placed(&self, base: u64, change: &mut dyn FnMut(u64, &Cell) -> Cell) -> Self {
        let mut result = self.clone();
        self.runs.for_each(|start, run| {
            let stride = if run.count > 1 { run.unit_size() } else { 0 };
            let unit = match &run.unit {
                Unit::Cell(cell) => Unit::Cell(change((base + start) | stride, cell)),
                Unit::Group(group) => {
                    Unit::Group(group.map_placed(base + start, &mut |inner, cell| change(inner | stride, cell)))
                }
            };
            result.runs.insert(start, Run { count: run.count, unit });
        });
        result
    }

    /// The same with the cells changed that have one of `marks`; with `None`, all cells.
    pub fn map_cells(&self, marks: Option<u64>, change: &mut dyn FnMut(&Cell) -> Cell) -> Self {
        let mut result = self.clone();
        let mut visit = |start, run: &Run| {
            let unit = match &run.unit {
                Unit::Cell(cell) => Unit::Cell(change(cell)),
                Unit::Group(group) => Unit::Group(group.map_cells(marks, change)),
            };
            if unit != run.unit {
                result.runs.insert(start, Run { count: run.count, unit });
            }
        };
        match marks {
            Some(marks) => self.runs.for_each_marked(marks & !run::UNINITIALIZED, &mut visit),
            None => self.runs.for_each(&mut visit),
        }
        result
    }
}

/// Equality of form. Contents that are written differently may still stand for the same set.
impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.runs.all_differences(&other.runs, |_, mine, theirs| mine == theirs)
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut map = out.debug_map();
        self.runs.for_each(|start, run| _ = map.entry(&start, run));
        map.finish()
    }
}

impl Lattice for Content {
    fn includes(&self, other: &Self) -> bool {
        if let Some(differing) = self.differing_cells(other) {
            return differing.into_iter().all(|(_, mine, theirs)| mine.includes(theirs));
        }
        self.differences(other).into_iter().all(|(from, to)| {
            let (mine, theirs) = (self.extract(from, to), other.extract(from, to));
            let single = matches!((&*mine, &*theirs), ([a], [b]) if a.is_cell() && b.is_cell());
            // A join may cut cells in another order than the comparison does. Fixpoints end only if it counts too.
            let unchanged = || zip::combine(&mine, &theirs, from, self.order, &mut |_, a, b| a.join(b)) == mine;
            zip::includes(&mine, &theirs, self.order) || (!single && unchanged())
        })
    }

    fn join(&self, other: &Self) -> Self {
        self.combine(other, &mut |_, a, b| a.join(b))
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        self.combine(next, &mut |_, a, b| a.widen(b, thresholds))
    }
}
