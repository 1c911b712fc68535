//! Walking two sequences of runs side by side, whatever their shapes.

use airtight_targets::ByteOrder;

use super::run::{Cursor, Run, Runs, Unit, concatenate, push, push_repeated};
use super::spread::blurred;
use crate::{Cell, Lattice};

/// Two runs whose elements never line up are compared element by element only if they are this short.
const MISMATCH_LIMIT: u64 = 256;

/// Combines two cells that stand at a bit offset.
pub(super) type Combine<'a> = dyn FnMut(u64, &Cell, &Cell) -> Cell + 'a;

/// The bits that both current runs still cover, if that is a long stretch of elements that never line up.
fn long_mismatch(a: &Cursor, b: &Cursor) -> Option<u64> {
    let (x, y) = (a.run()?.unit_size(), b.run()?.unit_size());
    let common = a.left_in_run().min(b.left_in_run());
    (!x.max(y).is_multiple_of(x.min(y)) && common / x.max(y) > MISMATCH_LIMIT).then_some(common / 8 * 8)
}

/// Combines sequences of equal size that start at bit `at`.
pub(super) fn combine(left: &[Run], right: &[Run], mut at: u64, order: ByteOrder, cells: &mut Combine) -> Runs {
    let (mut a, mut b, mut out) = (Cursor::new(left, order), Cursor::new(right, order), Runs::new());
    while let (Some(x), Some(y)) = (a.run(), b.run()) {
        let (length, count);
        if let Some(common) = long_mismatch(&a, &b) {
            (length, count) = (8, common / 8);
            let cell = cells(at, &blurred(&a.peek(common), 8, order), &blurred(&b.peek(common), 8, order));
            push(&mut out, Run { count, unit: Unit::Cell(cell) });
        } else {
            let left_leads = x.unit_size() >= y.unit_size();
            length = if left_leads { a.left_in_unit() } else { b.left_in_unit() };
            count = a.repeats(length).min(b.repeats(length));
            let (xs, ys) = (a.peek(length), b.peek(length));
            let element = match (if left_leads { &x.unit } else { &y.unit }, left_leads) {
                (Unit::Group(_), _) => combine(&xs, &ys, at, order, cells),
                (Unit::Cell(_), true) => combine_cell(&xs, &ys, at, order, cells),
                (Unit::Cell(_), false) => combine_cell(&ys, &xs, at, order, &mut |at, y, x| cells(at, x, y)),
            };
            push_repeated(&mut out, element, count, order);
        }
        a.skip(length * count);
        b.skip(length * count);
        at += length * count;
    }
    out
}

/// Combines one cell with as many bits in any shape, in whichever of the two shapes loses less.
fn combine_cell(whole: &[Run], parts: &[Run], at: u64, order: ByteOrder, cells: &mut Combine) -> Runs {
    let cell = concatenate(whole, order);
    let part_cells = || parts.iter().map(|run| if let Unit::Cell(cell) = &run.unit { Some(cell) } else { None });
    let alike = |flag: bool| {
        part_cells().all(|part| part.is_some_and(|part| part.is_divisible() && part.uninitialized == flag))
    };
    let single = matches!(parts, [Run { count: 1, unit: Unit::Cell(_) }]);
    let mixed = part_cells().any(|part| part.is_none_or(|part| part.uninitialized));
    let mut out = Runs::new();
    if single || alike(false) || (alike(true) && part_cells().flatten().all(|part| part.value.is_empty())) {
        out.push(Run::single(cells(at, &cell, &concatenate(parts, order))));
    } else if cell.is_divisible() || (mixed && cell.value.targets().is_empty()) {
        let (mut cursor, mut from) = (Cursor::new(parts, order), 0);
        while cursor.run().is_some() {
            let length = cursor.left_in_unit();
            let piece = [Run::single(cell.slice(from as u8, length as u8, order))];
            combine_cell(&piece, &cursor.peek(length), at + from, order, cells)
                .into_iter()
                .for_each(|run| push(&mut out, run));
            cursor.skip(length);
            from += length;
        }
    } else {
        out.push(Run::single(cells(at, &cell, &concatenate(parts, order))));
    }
    out
}

/// Whether `large` includes `small`. Only `small` is reshaped, since reshaping may enlarge.
pub(super) fn includes(large: &[Run], small: &[Run], order: ByteOrder) -> bool {
    let (mut a, mut b) = (Cursor::new(large, order), Cursor::new(small, order));
    while let Some(x) = a.run() {
        let length = x.unit_size();
        let mut count = a.repeats(length).min(b.repeats(length));
        let span = a.left_in_run().min(b.left_in_run()) / length;
        let holds = match &x.unit {
            Unit::Cell(cell) if count == 1 && span > MISMATCH_LIMIT => {
                count = span;
                cell.includes(&blurred(&b.peek(span * length), length, order))
            }
            Unit::Cell(cell) => cell.includes(&concatenate(&b.peek(length), order)),
            Unit::Group(_) => includes(&a.peek(length), &b.peek(length), order),
        };
        if !holds {
            return false;
        }
        a.skip(length * count);
        b.skip(length * count);
    }
    true
}
