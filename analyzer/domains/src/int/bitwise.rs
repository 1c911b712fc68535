//! Bitwise operations, on two's-complement patterns of unlimited length.

use super::Int;

/// The least and greatest `x | y` for `x` and `y` in two ranges of patterns (Warren, Hacker's Delight, section 4-3).
fn or_bounds((mut a, mut b): (u128, u128), (mut c, mut d): (u128, u128)) -> (u128, u128) {
    let (least, greatest) = ((a, c), (b, d));
    let bits =
        || (0..128 - ((least.0 ^ greatest.0) | (least.1 ^ greatest.1)).leading_zeros()).rev().map(|at| 1u128 << at);
    for bit in bits() {
        let raised = |x: u128| (x | bit) & !(bit - 1);
        if !a & c & bit != 0 && raised(a) <= greatest.0 {
            a = raised(a);
            break;
        }
        if a & !c & bit != 0 && raised(c) <= greatest.1 {
            c = raised(c);
            break;
        }
    }
    for bit in bits().filter(|bit| greatest.0 & greatest.1 & bit != 0) {
        let lowered = |x: u128| (x - bit) | (bit - 1);
        if lowered(b) >= least.0 {
            b = lowered(b);
            break;
        }
        if lowered(d) >= least.1 {
            d = lowered(d);
            break;
        }
    }
    (a | c, b | d)
}

impl Int {
    /// For members of one sign: the bits that all of them share, as a mask.
    fn known_bits(&self) -> i128 {
        if self.step == 0 {
            return -1;
        }
        let varying = (self.low ^ self.high) as u128;
        !((u128::MAX >> varying.leading_zeros()) as i128) | ((1 << self.step.trailing_zeros()) - 1)
    }

    /// The integers of `low..=high` whose lowest `known` bits are those of `pattern`.
    fn with_low_bits(low: i128, high: i128, known: i128, pattern: i128) -> Self {
        let count = known.trailing_ones().min(63);
        Self::congruent(low, high, 1 << count, pattern & ((1 << count) - 1))
    }

    /// Applies `bounds` to operands of one sign each, whose patterns are ordered like their values.
    fn by_signs(&self, other: &Self, exact: fn(i128, i128) -> i128, bounds: fn(&Self, &Self) -> Self) -> Self {
        let signed = |a: &Self, b: &Self| {
            if a.low >= 0 && b.low >= 0 {
                return bounds(a, b);
            }
            let halves = |set: &Self| [set.at_most(-1), set.at_least(0)].into_iter().filter(|half| !half.is_empty());
            Self::union(halves(a).flat_map(|x| halves(b).map(move |y| bounds(&x, &y))))
        };
        self.lift(other, |a, b| Some(exact(a, b)), signed)
    }

    /// All `~x`.
    pub fn complement(&self) -> Self {
        self.times(-1).plus(-1)
    }

    fn interval_or(&self, other: &Self) -> Self {
        let (mine, theirs) = (self.known_bits(), other.known_bits());
        // Operands with no bit in common add up, which keeps gaps and steps.
        if (self.low | !mine) & (other.low | !theirs) == 0 {
            return self.add(other);
        }
        let (low, high) = or_bounds((self.low as u128, self.high as u128), (other.low as u128, other.high as u128));
        let known = (mine & theirs) | (mine & self.low) | (theirs & other.low);
        Self::with_low_bits(low as i128, high as i128, known, self.low | other.low)
    }

    fn interval_and(&self, other: &Self) -> Self {
        for (value, mask) in [(self, other), (other, self)] {
            // A mask of the low bits is a remainder, which is exact across a wrap.
            if let Some(mask @ 1..=0xffff_ffff_ffff_ffff) = mask.as_constant().filter(|mask| mask & (mask + 1) == 0) {
                return value.wrap(super::Width::unsigned(mask.count_ones() as u8));
            }
        }
        self.complement().interval_or(&other.complement()).complement()
    }

    /// All `x | y`.
    pub fn or(&self, other: &Self) -> Self {
        self.by_signs(other, |a, b| a | b, Self::interval_or)
    }

    /// All `x & y`.
    pub fn and(&self, other: &Self) -> Self {
        self.by_signs(other, |a, b| a & b, Self::interval_and)
    }

    /// All `x ^ y`.
    pub fn xor(&self, other: &Self) -> Self {
        let bounds = |a: &Self, b: &Self| {
            let known = a.known_bits() & b.known_bits();
            let pattern = a.low ^ b.low;
            let by_bits = Self::with_low_bits(pattern & known, pattern | !known, known, pattern);
            by_bits.meet(&a.interval_or(b).hull().subtract(&a.interval_and(b).hull()))
        };
        self.by_signs(other, |a, b| a ^ b, bounds)
    }

    /// Whether no member of `self` has a set bit in common with any of `other`, so that `|` is `+`.
    pub fn shares_no_bit_with(&self, other: &Self) -> bool {
        let possible = |set: &Self| set.low | !set.known_bits();
        self.low >= 0 && other.low >= 0 && possible(self) & possible(other) == 0
    }
}
