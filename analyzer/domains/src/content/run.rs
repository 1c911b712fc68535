//! Runs: `count` times one element. A sequence of runs describes adjacent bits of memory.

use std::fmt;

use airtight_targets::ByteOrder;
use smallvec::SmallVec;

use super::Content;
use crate::{Cell, Marked, Width};

pub(super) type Runs = SmallVec<[Run; 2]>;

/// The mark of runs that may be uninitialised, which no region has.
pub(super) const UNINITIALIZED: u64 = 1 << 62;

/// The element of a run. Each repetition may take another of its values.
#[derive(Clone, PartialEq)]
pub(super) enum Unit {
    Cell(Cell),
    Group(Content),
}

#[derive(Clone, PartialEq)]
pub(super) struct Run {
    pub count: u64,
    pub unit: Unit,
}

impl fmt::Debug for Run {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.unit {
            Unit::Cell(Cell { value, width, uninitialized }) => {
                let (sign, unset) = (if width.signed { 'i' } else { 'u' }, if *uninitialized { "?" } else { "" });
                write!(out, "{} x {sign}{}{unset} {value:?}", self.count, width.bits)
            }
            Unit::Group(group) => write!(out, "{} x {group:?}", self.count),
        }
    }
}

impl Marked for Run {
    fn marks(&self) -> u64 {
        match &self.unit {
            Unit::Cell(cell) => {
                let pointers = if let crate::Value::Pointer(pointer) = &cell.value { pointer.marks() } else { 0 };
                pointers | if cell.uninitialized { UNINITIALIZED } else { 0 }
            }
            Unit::Group(group) => group.runs.marks(),
        }
    }
}

impl Run {
    pub fn single(cell: Cell) -> Self {
        Self { count: 1, unit: Unit::Cell(cell) }
    }

    pub fn is_cell(&self) -> bool {
        self.count == 1 && matches!(self.unit, Unit::Cell(_))
    }

    pub fn unit_size(&self) -> u64 {
        match &self.unit {
            Unit::Cell(cell) => cell.width.bits.into(),
            Unit::Group(group) => group.size,
        }
    }

    pub fn size(&self) -> u64 {
        self.count * self.unit_size()
    }

    /// Appends the bits `from..to` of this run to `out`.
    pub fn slice(&self, from: u64, to: u64, order: ByteOrder, out: &mut Runs) {
        let size = self.unit_size();
        let mut at = from;
        while at < to {
            let (phase, whole) = (at % size, (to - at) / size);
            if phase == 0 && whole > 0 && (whole > 1 || matches!(self.unit, Unit::Cell(_))) {
                push(out, Self { count: whole, unit: self.unit.clone() });
                at += whole * size;
                continue;
            }
            let length = (size - phase).min(to - at);
            match &self.unit {
                Unit::Cell(cell) => push(out, Self::single(cell.slice(phase as u8, length as u8, order))),
                Unit::Group(group) => group.extract_into(phase, phase + length, out),
            }
            at += length;
        }
    }
}

/// Appends a run, merged with the last if their elements are equal.
pub(super) fn push(out: &mut Runs, run: Run) {
    super::count_work(1);
    match out.last_mut() {
        Some(last) if last.unit == run.unit => last.count += run.count,
        _ => out.push(run),
    }
}

/// Appends `count` times the sequence `element`.
pub(super) fn push_repeated(out: &mut Runs, mut element: Runs, count: u64, order: ByteOrder) {
    if let [run] = element.as_mut_slice() {
        run.count *= count;
    } else if count > 1 {
        return push(out, Run { count, unit: Unit::Group(Content::from_runs(element, order)) });
    }
    element.into_iter().for_each(|run| push(out, run));
}

/// The runs, of at most 64 bits in all, as one cell.
pub(super) fn concatenate(runs: &[Run], order: ByteOrder) -> Cell {
    // Memory starts as a run of bytes that are all zero or all uninitialised.
    if let [Run { count: count @ 2.., unit: Unit::Cell(cell) }] = runs
        && (cell.value.is_empty() || (cell.value.as_constant() == Some(0) && !cell.uninitialized))
    {
        return Cell { width: Width::unsigned(cell.width.bits * *count as u8), ..cell.clone() };
    }
    if let [Run { count: count @ 2.., unit: Unit::Cell(cell) }] = runs
        && let Some(whole) = cell.repeated_unknown(*count as u8)
    {
        return whole;
    }
    let mut whole: Option<Cell> = None;
    for run in runs {
        let cell = match &run.unit {
            Unit::Cell(cell) => cell.clone(),
            Unit::Group(group) => group.cell(0, group.size as u8),
        };
        for _ in 0..run.count {
            whole = Some(whole.map_or_else(|| cell.clone(), |whole| whole.followed_by(&cell, order)));
        }
    }
    whole.unwrap_or(Cell::any(8))
}

/// A position in a sequence of runs.
pub(super) struct Cursor<'a> {
    runs: &'a [Run],
    /// The bits of the first run that lie behind the position.
    passed: u64,
    order: ByteOrder,
}

impl<'a> Cursor<'a> {
    pub fn new(runs: &'a [Run], order: ByteOrder) -> Self {
        Self { runs, passed: 0, order }
    }

    pub fn run(&self) -> Option<&'a Run> {
        self.runs.first()
    }

    /// The bits up to the end of the current element.
    pub fn left_in_unit(&self) -> u64 {
        self.run().map_or(0, |run| run.unit_size() - self.passed % run.unit_size())
    }

    /// The bits up to the end of the current run.
    pub fn left_in_run(&self) -> u64 {
        self.run().map_or(0, |run| run.size() - self.passed)
    }

    /// How many stretches of `length` bits from here on are alike; at least 1.
    pub fn repeats(&self, length: u64) -> u64 {
        match self.run() {
            Some(run) if length.is_multiple_of(run.unit_size()) => (self.left_in_run() / length).max(1),
            _ => 1,
        }
    }

    /// The next `length` bits.
    pub fn peek(&self, mut length: u64) -> Runs {
        let (mut out, mut from) = (Runs::new(), self.passed);
        for run in self.runs {
            let taken = length.min(run.size() - from);
            run.slice(from, from + taken, self.order, &mut out);
            (length, from) = (length - taken, 0);
            if length == 0 {
                break;
            }
        }
        out
    }

    pub fn skip(&mut self, length: u64) {
        self.passed += length;
        while let Some(run) = self.run().filter(|run| run.size() <= self.passed) {
            self.passed -= run.size();
            self.runs = &self.runs[1..];
        }
    }
}
