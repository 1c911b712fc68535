//! Machine integer types, and wrapping into them.

use super::{Int, gcd};

/// A two's-complement type of 1 to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Width {
    /// The number of bits.
    pub bits: u8,
    /// Whether the top bit counts negatively.
    pub signed: bool,
}

impl Width {
    /// The unsigned type of this many bits.
    pub const fn unsigned(bits: u8) -> Self {
        Self { bits, signed: false }
    }

    /// The signed type of this many bits.
    pub const fn signed(bits: u8) -> Self {
        Self { bits, signed: true }
    }

    /// The least value.
    pub fn least(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    /// The greatest value.
    pub fn greatest(self) -> i128 {
        self.least() + self.modulus() - 1
    }

    /// The number of values.
    pub fn modulus(self) -> i128 {
        1 << self.bits
    }

    /// All values.
    pub fn any(self) -> Int {
        Int::range(self.least(), self.greatest())
    }

    /// How many times the modulus `value` lies above the type.
    pub fn turns(self, value: i128) -> i128 {
        (value - self.least()) >> self.bits
    }
}

impl Int {
    /// Whether all members are values of the type.
    pub fn fits(&self, width: Width) -> bool {
        self.within(width.least(), width.greatest())
    }

    /// The members modulo the size of the type.
    pub fn wrap(&self, width: Width) -> Self {
        if self.fits(width) {
            return self.clone();
        }
        let (least, greatest) = (width.least(), width.greatest());
        let turned = |piece: &Self, turns: i128| piece.plus(-turns * width.modulus()).clamp(least, greatest);
        Self::union(self.pieces().flat_map(|piece| {
            let (first, last) = (width.turns(piece.low), width.turns(piece.high));
            if last - first <= 1 {
                return [turned(&piece, first), turned(&piece, first + 1)];
            }
            // Only the power of two in the step survives.
            let step = gcd(piece.step, 1 << width.bits.min(63));
            [Self::congruent(least, greatest, step, piece.low), Self::EMPTY]
        }))
    }

    /// A superset of the members that wrap to a member of `result`.
    pub fn wrapping_to(&self, result: &Self, width: Width) -> Self {
        let (first, last) = (width.turns(self.low), width.turns(self.high));
        if self.is_empty() || last - first > 3 {
            return self.clone();
        }
        Self::union((first..=last).map(|turns| self.meet(&result.plus(turns * width.modulus()))))
    }
}
