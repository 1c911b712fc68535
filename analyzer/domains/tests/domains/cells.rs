//! Cells against strings of bits, each of which may be uninitialised.

use airtight_domains::{ByteOrder, Cell, Int, Lattice, Pointer, Precision, Region, Target, Value, Width};

use crate::laws::STOPS;
use crate::seeds::{Rng, for_seeds, pick};
use crate::{floats, integers};

/// Bits in memory order; `None` is uninitialised.
pub type Bits = Vec<Option<bool>>;

/// Where the one region of these tests lies in the concrete memory.
const ADDRESS: i128 = 0x2345_6780;

pub fn order(rng: &mut Rng) -> ByteOrder {
    pick(rng, &[ByteOrder::Little, ByteOrder::Big])
}

pub fn encoded(value: Option<u64>, bits: u8, order: ByteOrder) -> Bits {
    let place = |at| if order == ByteOrder::Little { at } else { bits - 1 - at };
    (0..bits).map(|at| value.map(|value| value >> place(at) & 1 == 1)).collect()
}

pub fn decoded(bits: &[Option<bool>], order: ByteOrder) -> Option<u64> {
    let append = |value: u64, bit: &Option<bool>| Some(value << 1 | u64::from((*bit)?));
    if order == ByteOrder::Big { bits.iter().try_fold(0, append) } else { bits.iter().rev().try_fold(0, append) }
}

/// A cell and some of its members.
pub fn draw(rng: &mut Rng, bits: u8) -> (Cell, Vec<Option<u64>>) {
    let width = Width { bits, signed: rng.bool() };
    let (value, mut members): (Value, Vec<_>) = match rng.u8(..12) {
        0 => return (Cell::uninitialized(bits), vec![None]),
        1 => return (Cell::any(bits), vec![Some(0), Some(rng.u64(..))]),
        2 => (Value::constant(0), vec![Some(0)]),
        3..6 if bits == 32 || bits == 64 => {
            let (set, members) = floats::draw(rng, Precision::of_bits(bits));
            (set.into(), members.iter().map(|&x| Some(floats::pattern(x, Precision::of_bits(bits)))).collect())
        }
        6 if bits == 32 => {
            let offset = rng.i128(0..9);
            let mut pointer = Pointer::to([Target { offset: Int::constant(offset), ..Target::start_of(Region(0)) }]);
            pointer.absolute = pick(rng, &[Int::EMPTY, Int::constant(0)]);
            (pointer.into(), vec![Some((ADDRESS + offset) as u64)])
        }
        _ => {
            let set = integers::draw(rng, width);
            let members = (0..3).map(|_| Some(integers::member(rng, &set) as u64)).collect();
            (set.into(), members)
        }
    };
    let uninitialized = rng.u8(..10) == 0;
    members.extend(uninitialized.then_some(None));
    (Cell { uninitialized, ..Cell::new(&value, width) }, members)
}

/// Whether every way to read the cell covers these bits.
pub fn holds(cell: &Cell, bits: &[Option<bool>], order: ByteOrder) -> bool {
    assert_eq!(usize::from(cell.width.bits), bits.len());
    let Some(pattern) = decoded(bits, order) else { return cell.uninitialized };
    let as_integer = |signed| {
        let (number, read) = (integers::wrapped(pattern.into(), Width { signed, ..cell.width }), cell.read_as(signed));
        read.to_pointer().absolute.contains(number)
            || read.targets().iter().any(|target| target.position().contains(number - ADDRESS))
    };
    let precision = Precision::of_bits(cell.width.bits);
    as_integer(false)
        && as_integer(true)
        && (precision == Precision::Other || cell.read_float().contains(floats::decoded(pattern, precision)))
}

#[test]
fn cutting_and_putting_together() {
    for_seeds(10_000, |rng| {
        let (order, first) = (order(rng), pick(rng, &[1, 5, 8, 16, 24, 32]));
        let second = pick(rng, &[3, 8, 16, 32, 32]);
        let ((a, xs), (b, ys)) = (draw(rng, first), draw(rng, second));
        let bits = [encoded(pick(rng, &xs), first, order), encoded(pick(rng, &ys), second, order)].concat();
        let whole = a.followed_by(&b, order);
        assert!(holds(&whole, &bits, order), "{a:?} then {b:?}");
        for (cell, size) in [(a, first), (whole, first + second)] {
            let from = rng.u8(..size);
            let length = rng.u8(1..=size - from);
            let part = &bits[from.into()..][..length.into()];
            assert!(holds(&cell.slice(from, length, order), part, order), "{length} bits at {from} of {cell:?}");
        }
    });
}

#[test]
fn joins_and_inclusions_keep_every_member() {
    for_seeds(10_000, |rng| {
        let (order, bits) = (order(rng), pick(rng, &[1, 8, 16, 32, 32, 64]));
        let ((a, xs), (b, _)) = (draw(rng, bits), draw(rng, bits));
        let above = [a.join(&b), b.join(&a), a.widen(&b, &STOPS), b.widen(&a, &STOPS)];
        for cell in above.iter().chain(b.includes(&a).then_some(&b)) {
            assert!(xs.iter().all(|&x| holds(cell, &encoded(x, bits, order), order)), "{cell:?} of {a:?} and {b:?}");
        }
    });
}
