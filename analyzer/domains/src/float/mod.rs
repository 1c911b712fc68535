//! Sets of IEEE numbers: an interval, and whether NaN is among them.
//!
//! Rounding to nearest is monotone, so the rounded results of the ends are the ends of the rounded results. An interval
//! that holds zero holds both zeros.

mod elementary;
mod encoding;

use std::fmt;

pub use elementary::{Dyadic, Monadic};

use crate::{Int, Lattice, Relation, Thresholds};

/// A floating-point format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// IEEE binary32.
    Single,
    /// IEEE binary64.
    Double,
    /// Any other format. Its values are not followed.
    Other,
}

impl Precision {
    /// The format that is stored in this many bits.
    pub fn of_bits(bits: u8) -> Self {
        match bits {
            32 => Self::Single,
            64 => Self::Double,
            _ => Self::Other,
        }
    }

    /// Rounding twice, first to double, is harmless for `+`, `-`, `*`, `/` and square roots of singles.
    fn round(self, value: f64) -> f64 {
        if self == Self::Single { f64::from(value as f32) } else { value }
    }

    fn above(self, value: f64) -> f64 {
        if self == Self::Single { f64::from((value as f32).next_up()) } else { value.next_up() }
    }

    fn below(self, value: f64) -> f64 {
        -self.above(-value)
    }
}

/// A set of floating-point numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Float {
    low: f64,
    high: f64,
    nan: bool,
}

impl Float {
    /// No number.
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, nan: false };
    /// Every number, both infinities and NaN.
    pub const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, nan: true };

    /// `low..=high`, without NaN.
    pub fn range(low: f64, high: f64) -> Self {
        if low <= high { Self { low: low + 0.0, high: high + 0.0, nan: false } } else { Self::EMPTY }
    }

    /// One number, or NaN.
    pub fn constant(value: f64) -> Self {
        Self::range(value, value).or_nan(value.is_nan())
    }

    /// The same, and NaN too if `nan`.
    pub fn or_nan(self, nan: bool) -> Self {
        Self { nan: self.nan || nan, ..self }
    }

    /// The least number.
    pub fn low(self) -> f64 {
        self.low
    }

    /// The greatest number.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether NaN is a member.
    pub fn may_be_nan(self) -> bool {
        self.nan
    }

    /// Whether anything but NaN is a member.
    pub fn has_numbers(self) -> bool {
        self.low <= self.high
    }

    /// Whether it has no member.
    pub fn is_empty(self) -> bool {
        !self.nan && !self.has_numbers()
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: f64) -> bool {
        if value.is_nan() { self.nan } else { self.low <= value && value <= self.high }
    }

    /// Whether an infinity is a member.
    pub fn may_be_infinite(self) -> bool {
        self.contains(f64::INFINITY) || self.contains(f64::NEG_INFINITY)
    }

    /// The common members.
    pub fn meet(self, other: Self) -> Self {
        Self::range(self.low.max(other.low), self.high.min(other.high)).or_nan(self.nan && other.nan)
    }

    /// All `-x`.
    pub fn negate(self) -> Self {
        Self::range(-self.high, -self.low).or_nan(self.nan)
    }

    /// All `|x|`.
    pub fn magnitude(self) -> Self {
        self.meet(Self::range(0.0, f64::INFINITY))
            .join(&self.negate().meet(Self::range(0.0, f64::INFINITY)))
            .or_nan(self.nan)
    }

    /// The hull of an operation that is monotone in each operand. `ends` encloses its result for one pair.
    fn corners(self, other: Self, precision: Precision, ends: impl Fn(f64, f64) -> (f64, f64)) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        if precision == Precision::Other {
            return Self::ANY;
        }
        let mut result = Self::EMPTY.or_nan(self.nan || other.nan);
        if self.has_numbers() && other.has_numbers() {
            for (a, b) in
                [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)]
            {
                let (low, high) = ends(a, b);
                result = result.join(&Self::range(low, high).or_nan(low.is_nan()));
            }
        }
        result
    }

    /// All rounded sums.
    pub fn add(self, other: Self, precision: Precision) -> Self {
        self.corners(other, precision, |a, b| (precision.round(a + b), precision.round(a + b)))
    }

    /// All products, rounded or not: a compiler may fuse the multiplication with a later addition.
    pub fn multiply(self, other: Self, precision: Precision) -> Self {
        let ends = |a: f64, b: f64| {
            if a == 0.0 || b == 0.0 {
                return (0.0, 0.0);
            }
            let rounded = precision.round(a * b);
            if a.is_infinite() || b.is_infinite() {
                return (rounded, rounded);
            }
            // The sign of the rounding error; near zero the error itself may underflow.
            let error = if rounded.is_infinite() { -rounded } else { a.mul_add(b, -rounded) };
            let (tiny, positive) = (rounded.abs() < 1e-290, (a > 0.0) == (b > 0.0));
            let down = error < 0.0 || (tiny && (rounded != 0.0 || !positive));
            let up = error > 0.0 || (tiny && (rounded != 0.0 || positive));
            (if down { precision.below(rounded) } else { rounded }, if up { precision.above(rounded) } else { rounded })
        };
        let invalid = |a: Self, b: Self| a.contains(0.0) && b.may_be_infinite();
        self.corners(other, precision, ends).or_nan(invalid(self, other) || invalid(other, self))
    }

    /// All rounded quotients.
    pub fn divide(self, other: Self, precision: Precision) -> Self {
        if other.contains(0.0) && self.has_numbers() {
            let invalid = self.contains(0.0) || (self.may_be_infinite() && other.may_be_infinite());
            return Self { nan: self.nan || other.nan || invalid || precision == Precision::Other, ..Self::ANY };
        }
        let result = self.corners(other, precision, |a, b| (precision.round(a / b), precision.round(a / b)));
        // Infinity over infinity leaves a corner open, next to which lie both zero and infinity.
        if self.may_be_infinite() && other.may_be_infinite() { Self::ANY } else { result }
    }

    /// The members rounded to another format.
    pub fn round(self, precision: Precision) -> Self {
        match precision {
            _ if self.is_empty() => self,
            Precision::Other => Self::ANY,
            _ => Self::range(precision.round(self.low), precision.round(self.high)).or_nan(self.nan),
        }
    }

    /// The members that the format can hold.
    pub fn representable(self, precision: Precision) -> Self {
        let (low, high) = (precision.round(self.low), precision.round(self.high));
        let low = if low < self.low { precision.above(low) } else { low };
        Self::range(low, if high > self.high { precision.below(high) } else { high }).or_nan(self.nan)
    }

    /// Integers, rounded to a format.
    pub fn from_int(int: &Int, precision: Precision) -> Self {
        match precision {
            _ if int.is_empty() => Self::EMPTY,
            Precision::Single => Self::range((int.low() as f32).into(), (int.high() as f32).into()),
            Precision::Double => Self::range(int.low() as f64, int.high() as f64),
            Precision::Other => Self::ANY,
        }
    }

    /// The numbers rounded towards zero. NaN is left out, and huge numbers lie outside every machine type.
    pub fn truncate(self) -> Int {
        let cut = |value: f64| value.clamp(-1e30, 1e30) as i128;
        if self.has_numbers() { Int::range(cut(self.low), cut(self.high)) } else { Int::EMPTY }
    }

    /// The members for which `x relation y` can give `outcome` with some member `y` of `other`.
    pub fn satisfying(self, relation: Relation, outcome: bool, other: Self, precision: Precision) -> Self {
        // With NaN on either side, `!=` is true and every other relation false.
        let unordered = outcome == (relation == Relation::NotEqual);
        if other.is_empty() {
            return Self::EMPTY;
        }
        if (unordered && other.nan) || precision == Precision::Other {
            return self;
        }
        let (low, high) = (self.low, self.high);
        let numbers = match if outcome { relation } else { relation.negated() } {
            _ if !other.has_numbers() => Self::EMPTY,
            Relation::Equal => Self::range(low.max(other.low), high.min(other.high)),
            Relation::NotEqual if other.low != other.high => Self::range(low, high),
            Relation::NotEqual if low == high && low == other.low => Self::EMPTY,
            Relation::NotEqual => Self::range(
                if low == other.low { precision.above(low) } else { low },
                if high == other.low { precision.below(high) } else { high },
            ),
            Relation::Less if other.high == f64::NEG_INFINITY => Self::EMPTY,
            Relation::Less => Self::range(low, high.min(precision.below(other.high))),
            Relation::LessOrEqual => Self::range(low, high.min(other.high)),
            Relation::Greater if other.low == f64::INFINITY => Self::EMPTY,
            Relation::Greater => Self::range(low.max(precision.above(other.low)), high),
            Relation::GreaterOrEqual => Self::range(low.max(other.low), high),
        };
        numbers.or_nan(unordered && self.nan)
    }
}

impl Lattice for Float {
    fn includes(&self, other: &Self) -> bool {
        (self.nan || !other.nan) && (!other.has_numbers() || (self.low <= other.low && other.high <= self.high))
    }

    fn join(&self, other: &Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high), nan: self.nan || other.nan }
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        let joined = self.join(next);
        if !self.has_numbers() {
            return joined;
        }
        // Powers of two are values of every format. A filter's output settles below one of them.
        let powers = [0, 4, 8, 12, 16, 24, 32, 64].into_iter().map(|power| 2f64.powi(power));
        let stops = powers.flat_map(|stop| [stop, -stop]).chain([0.0]).chain(thresholds.floats.iter().copied());
        let Self { mut low, mut high, nan } = joined;
        if low < self.low {
            low = stops.clone().filter(|&stop| stop <= low).fold(f64::NEG_INFINITY, f64::max);
        }
        if high > self.high {
            high = stops.filter(|&stop| stop >= high).fold(f64::INFINITY, f64::min);
        }
        Self::range(low, high).or_nan(nan)
    }
}

impl fmt::Display for Float {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let show = |value: f64| {
            if f64::from(value as f32) == value { format!("{:?}", value as f32) } else { format!("{value:?}") }
        };
        match (self.has_numbers(), self.nan) {
            (false, false) => return write!(out, "no value"),
            (false, true) => return write!(out, "NaN"),
            (true, _) if self.low == self.high => write!(out, "{}", show(self.low))?,
            (true, _) => write!(out, "{} to {}", show(self.low), show(self.high))?,
        }
        if self.nan { write!(out, " or NaN") } else { Ok(()) }
    }
}
