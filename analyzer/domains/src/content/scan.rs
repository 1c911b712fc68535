//! What the bytes alone say about a string.

use super::Content;
use super::run::{Run, Runs, Unit};
use crate::{Cell, Character, Length, Value};

/// Behind the first byte that may be a terminator, this many runs are looked at, and then only the last byte.
const MAX_DOUBTS: u32 = 128;

/// The result of reading bytes up to the first terminator.
#[derive(Clone, Debug)]
pub struct Scan {
    /// Where the terminator may be. An uninitialised byte counts as any byte.
    pub length: Length,
    /// The first byte on the way that may be uninitialised.
    pub uninitialized: Option<u64>,
}

impl Scan {
    fn empty() -> Self {
        Self { length: Length::filled(0, Character::NonZero), uninitialized: None }
    }

    fn of_byte(byte: &Cell) -> Self {
        let character = match byte.read_as(false) {
            Value::Int(values) if !byte.uninitialized => Character::of(&values),
            _ => Character::Any,
        };
        Self { length: Length::filled(1, character), uninitialized: byte.uninitialized.then_some(0) }
    }

    fn append(&mut self, next: &Self) {
        if self.length.may_be_unterminated() {
            self.uninitialized = self.uninitialized.or(next.uninitialized.map(|at| at + self.length.size));
        }
        self.length = self.length.glue(&next.length);
    }
}

impl Content {
    /// Looks for the first terminator in `size` bytes from byte `from`.
    pub fn scan(&self, from: u64, size: u64) -> Scan {
        let (mut scan, end) = (Scan::empty(), (from + size) * 8);
        let (mut at, mut doubts) = (from * 8, 0);
        while at < end && scan.length.may_be_unterminated() && doubts < MAX_DOUBTS {
            super::count_work(1);
            let Some((start, run)) = self.runs.floor(at) else { break };
            let (unit, stop) = (run.unit_size(), end.min(start + run.size()));
            let aligned = unit.is_multiple_of(8) && (at - start).is_multiple_of(unit) && stop - at >= unit;
            let part = match &run.unit {
                Unit::Cell(cell) if aligned && unit == 8 => Scan::of_byte(cell),
                Unit::Cell(cell @ Cell { value: Value::Pointer(_), .. }) if aligned => {
                    Scan { length: Length::unknown(unit / 8), uninitialized: cell.uninitialized.then_some(0) }
                }
                Unit::Cell(cell) if aligned && stop - at > unit => {
                    Self::from_runs(Runs::from_elem(Run::single(cell.clone()), 1), self.order).scan(0, unit / 8)
                }
                Unit::Group(group) if unit.is_multiple_of(8) && start.is_multiple_of(8) => {
                    let phase = (at - start) % unit;
                    group.scan(phase / 8, (unit - phase).min(stop - at) / 8)
                }
                Unit::Cell(_) | Unit::Group(_) => Scan::of_byte(&self.cell(at, 8)),
            };
            let count = if aligned && part.length.size * 8 == unit { (stop - at) / unit } else { 1 };
            scan.append(&Scan { length: part.length.repeated(count), ..part });
            at = (from + scan.length.size) * 8;
            doubts += u32::from(!scan.length.terminated().is_empty());
        }
        let is_cut_short = doubts == MAX_DOUBTS && scan.length.may_be_unterminated() && at < end;
        let uninitialized = (is_cut_short && self.may_be_uninitialized(at, end)).then_some(0);
        let mut length = Length::unknown(size - scan.length.size);
        if is_cut_short && self.cell(end - 8, 8) == Cell::byte(crate::Int::constant(0)) {
            length.first = length.terminated();
        }
        scan.append(&Scan { length, uninitialized });
        scan
    }
}
