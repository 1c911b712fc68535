//! Sets of integers against the arithmetic of `i128`.

use airtight_domains::{Int, Lattice, Relation, Width};

use crate::laws::STOPS;
use crate::seeds::{Rng, for_seeds, pick};

pub const RELATIONS: [Relation; 6] = {
    use Relation::*;
    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
};

pub fn holds<T: PartialOrd>(a: T, relation: Relation, b: T) -> bool {
    match relation {
        Relation::Equal => a == b,
        Relation::NotEqual => a != b,
        Relation::Less => a < b,
        Relation::LessOrEqual => a <= b,
        Relation::Greater => a > b,
        Relation::GreaterOrEqual => a >= b,
    }
}

pub fn wrapped(value: i128, width: Width) -> i128 {
    let unused = 128 - u32::from(width.bits);
    if width.signed { value << unused >> unused } else { ((value as u128) << unused >> unused) as i128 }
}

pub fn width(rng: &mut Rng) -> Width {
    Width { bits: pick(rng, &[1, 3, 8, 8, 16, 32, 63, 64, 64]), signed: rng.bool() }
}

/// A value of the type, often a small one or one next to a power of two.
pub fn number(rng: &mut Rng, width: Width) -> i128 {
    let value = match rng.u8(..4) {
        0 => rng.i128(-4..20),
        1 => (1 << rng.u8(..=width.bits)) + rng.i128(-2..=2),
        2 => i128::from(rng.i64(..)) >> rng.u8(..64),
        _ => rng.u64(..).into(),
    };
    wrapped(value, width)
}

/// A set of values of the type, with at least one member.
pub fn draw(rng: &mut Rng, width: Width) -> Int {
    let shared = pick(rng, &[1, 1, 1, 2, 3, 4, 12, 256, 1 << 40, u64::MAX]);
    let anchor = number(rng, width);
    let pieces = pick(rng, &[0, 1, 1, 1, 2, 3, 12]);
    let piece = |rng: &mut Rng| {
        let (low, other) = (number(rng, width), number(rng, width));
        match rng.u8(..3) {
            0 => Int::congruent(low, (low + rng.i128(..=8).rem_euclid(9)).min(width.greatest()), shared, anchor),
            1 if shared == 1 => Int::constant(low),
            _ => Int::congruent(low.min(other), low.max(other), shared, anchor),
        }
    };
    let set = Int::union((0..pieces).map(|_| piece(rng)));
    if set.is_empty() { Int::constant(anchor) } else { set }
}

pub fn member(rng: &mut Rng, set: &Int) -> i128 {
    let (low, high) = pick(rng, &set.intervals().collect::<Vec<_>>());
    let step = i128::from(set.step().max(1));
    let last = (high - low) / step;
    low + step * [0, last, 1.min(last), rng.i128(0..=last)][rng.usize(..4)]
}

/// All members of a set of 8-bit values, and some of any other.
fn members(rng: &mut Rng, set: &Int) -> Vec<i128> {
    if set.count() <= 256 { set.members().collect() } else { (0..12).map(|_| member(rng, set)).collect() }
}

/// The ends of each interval are members, and the intervals are in order.
fn assert_well_formed(set: &Int) {
    let ends: Vec<i128> = set.intervals().flat_map(|(low, high)| [low, high]).collect();
    assert!(ends.is_sorted() && ends.iter().all(|&end| set.contains(end)), "{set:?}");
    assert_eq!(set.step() == 0, set.low() >= set.high(), "{set:?}");
}

/// `concrete` gives `None` where the operation is not defined.
fn covers(lifted: impl Fn(&Int, &Int) -> Int, concrete: impl Fn(i128, i128) -> Option<i128>) {
    for_seeds(600, |rng| {
        let (left, right) = (width(rng), width(rng));
        let right = pick(rng, &[left, left, right, Width::unsigned(6)]);
        let (a, b) = (draw(rng, left), draw(rng, right));
        let result = lifted(&a, &b);
        let machine = result.wrap(left);
        assert_well_formed(&result);
        assert!(machine.fits(left) && lifted(&a, &Int::EMPTY).is_empty() && lifted(&Int::EMPTY, &b).is_empty());
        let ys = members(rng, &b);
        for (x, y) in members(rng, &a).into_iter().flat_map(|x| ys.iter().map(move |&y| (x, y))) {
            let Some(z) = concrete(x, y) else { continue };
            assert!(result == Int::ANY || result.contains(z), "{x} of {a:?}, {y} of {b:?}: {z} not in {result:?}");
            assert!(machine.contains(wrapped(z, left)), "{z} of {result:?} wraps outside {machine:?}");
        }
    });
}

#[test]
fn sums_and_products() {
    covers(Int::add, i128::checked_add);
    covers(Int::subtract, i128::checked_sub);
    covers(Int::multiply, |x, y| Some(x.wrapping_mul(y)));
}

#[test]
fn quotients_and_remainders() {
    covers(Int::divide, i128::checked_div);
    covers(Int::remainder, i128::checked_rem);
}

#[test]
fn shifts() {
    let wide = |a: &Int, b: &Int| a.shift_left(b).wrap(Width::unsigned(64));
    covers(wide, |x, y| (0..64).contains(&y).then(|| wrapped(x << y, Width::unsigned(64))));
    covers(Int::shift_right, |x, y| (0..64).contains(&y).then(|| x >> y));
}

#[test]
fn bitwise_operations() {
    covers(Int::and, |x, y| Some(x & y));
    covers(Int::or, |x, y| Some(x | y));
    covers(Int::xor, |x, y| Some(x ^ y));
    covers(|a, b| a.complement().and(b), |x, y| Some(!x & y));
    covers(|a, b| if a.shares_no_bit_with(b) { a.add(b) } else { a.or(b) }, |x, y| Some(x | y));
}

#[test]
fn extremes() {
    covers(Int::minimum, |x, y| Some(x.min(y)));
    covers(Int::maximum, |x, y| Some(x.max(y)));
}

#[test]
fn comparisons() {
    for relation in RELATIONS {
        covers(|a, b| a.satisfying(relation, b), |x, y| holds(x, relation, y).then_some(x));
        for (x, y) in [(0, 1), (1, 1), (1, 0)] {
            assert_eq!(holds(x, relation, y), holds(y, relation.mirrored(), x));
            assert_ne!(holds(x, relation, y), holds(x, relation.negated(), y));
        }
    }
}

#[test]
fn set_operations() {
    for_seeds(3000, |rng| {
        let width = width(rng);
        let (a, b, low, high) = (draw(rng, width), draw(rng, width), number(rng, width), number(rng, width));
        let (inside, outside, common) = (a.clamp(low, high), a.outside(low, high), a.meet(&b));
        let above = [a.join(&b), b.join(&a), a.widen(&b, &STOPS), b.widen(&a, &STOPS)];
        above.iter().chain([&inside, &outside, &common]).for_each(assert_well_formed);
        assert!(inside.within(low, high));
        for x in members(rng, &a) {
            assert!(if (low..=high).contains(&x) { &inside } else { &outside }.contains(x), "{x} of {a:?}");
            assert!(above.iter().all(|set| set.contains(x)), "{x} of {a:?}, {b:?}");
            assert!(if b.contains(x) { common.contains(x) } else { !b.includes(&a) }, "{x} of {a:?}, {b:?}");
            assert!((1..9).all(|factor| !a.is_multiple_of(factor) || x % i128::from(factor) == 0));
        }
    });
}

#[test]
fn wrapping_forwards_and_backwards() {
    for_seeds(5000, |rng| {
        let (from, to) = (width(rng), width(rng));
        let set = draw(rng, from).plus(rng.i128(-1..=1) * number(rng, to));
        let wanted = draw(rng, to);
        let (image, origin) = (set.wrap(to), set.wrapping_to(&wanted, to));
        for x in members(rng, &set) {
            assert!(image.contains(wrapped(x, to)), "{x} of {set:?} into {to:?}");
            assert!(!wanted.contains(wrapped(x, to)) || origin.contains(x), "{x} of {set:?} into {wanted:?}");
        }
    });
}

#[test]
fn widening_ends_when_each_step_adds_a_neighbour() {
    for_seeds(300, |rng| {
        let width = Width::signed(32);
        let (mut set, mut steps) = (draw(rng, width), 0);
        for _ in 0..500 {
            let next = set.join(&set.plus(pick(rng, &[-8, -1, 1, 2, 1000])).clamp(width.least(), width.greatest()));
            steps += usize::from(!set.includes(&next));
            set = set.widen(&next, &STOPS);
        }
        assert!(steps < 40, "{set:?} after {steps} steps");
    });
}
