//! Floats as bit patterns.

use super::{Float, Precision};
use crate::{Int, Lattice, Width};

impl Float {
    /// The numbers that these unsigned bit patterns encode.
    pub fn from_bits(patterns: &Int, precision: Precision) -> Self {
        let (sign, infinity, decode): (i128, i128, fn(i128) -> f64) = match precision {
            _ if patterns.is_empty() => return Self::EMPTY,
            Precision::Single => (1 << 31, 0x7f80_0000, |bits| f32::from_bits(bits as u32).into()),
            Precision::Double => (1 << 63, 0x7ff << 52, |bits| f64::from_bits(bits as u64)),
            Precision::Other => return Self::ANY,
        };
        let half = |magnitudes: Int| {
            let numbers = magnitudes.at_most(infinity);
            let range = if numbers.is_empty() {
                Self::EMPTY
            } else {
                Self::range(decode(numbers.low()), decode(numbers.high()))
            };
            range.or_nan(!magnitudes.is_empty() && magnitudes.high() > infinity)
        };
        half(patterns.at_most(sign - 1)).join(&half(patterns.at_least(sign).plus(-sign)).negate())
    }

    /// The unsigned bit patterns that encode the members in a format of this many bits.
    pub fn to_bits(self, bits: u8) -> Int {
        let encode: fn(f64) -> i128 = match Precision::of_bits(bits) {
            _ if self.is_empty() => return Int::EMPTY,
            Precision::Single if !self.nan => |value| (value as f32).to_bits().into(),
            Precision::Double if !self.nan => |value| value.to_bits().into(),
            _ => return Width::unsigned(bits.min(64)).any(),
        };
        let half = |set: Self| {
            let set = set.meet(Self::range(0.0, f64::INFINITY));
            if set.is_empty() { Int::EMPTY } else { Int::range(encode(set.low), encode(set.high)) }
        };
        half(self).join(&half(self.negate()).plus(1 << (bits - 1)))
    }
}
