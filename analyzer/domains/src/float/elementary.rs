//! The elementary functions of mathematics, as a library computes them.
//!
//! IEEE 754 fixes square roots, remainders and roundings exactly. Any other function may be some units in the last
//! place from the true result, but keeps its sign and the limits of its range. The ends come from the `libm` crate, so
//! that they are the same on every host.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Float, Precision};
use crate::{Int, Lattice};

const INFINITY: f64 = f64::INFINITY;
const NUMBERS: Float = Float { low: -INFINITY, high: INFINITY, nan: false };
const POSITIVE: Float = Float { low: 0.0, high: INFINITY, nan: false };
const UNIT: Float = Float { low: -1.0, high: 1.0, nan: false };
/// The units in the last place by which a library and `libm` together may err.
const ERROR: f64 = 20.0;

/// The functions of one number, under their names in C where those are telling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs)]
#[rustfmt::skip]
pub enum Monadic {
    Acos, Asin, Atan, Cos, Sin, Tan, Acosh, Asinh, Atanh, Cosh, Sinh, Tanh,
    Exp, Exp2, Expm1, Log, Log10, Log1p, Log2, Cbrt, Sqrt, Erf, Erfc,
    Magnitude, Ceil, Floor, Trunc, Round, Nearest,
}

/// The functions of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dyadic {
    /// `atan2`
    Atan2,
    /// `hypot`
    Hypot,
    /// `pow`
    Power,
    /// `fmod`
    Modulo,
    /// `remainder`
    Remainder,
    /// `copysign`
    CopySign,
    /// `fdim`
    Excess,
    /// `fmax`
    Greater,
    /// `fmin`
    Lesser,
    /// `nextafter`
    NextAfter,
}

impl Precision {
    /// The relative error of a library, the absolute one near zero, and the greatest finite number.
    fn tolerances(self) -> (f64, f64, f64) {
        match self {
            Self::Single => (ERROR * f64::from(f32::EPSILON), ERROR * f64::from(f32::from_bits(1)), f32::MAX.into()),
            Self::Double | Self::Other => (ERROR * f64::EPSILON, ERROR * f64::from_bits(1), f64::MAX),
        }
    }
}

impl Float {
    fn numbers(self) -> Self {
        self.meet(NUMBERS)
    }

    fn mirrored(self) -> Self {
        self.join(&self.negate())
    }

    /// The same with the error of a library, which changes no sign.
    fn blurred(self, precision: Precision) -> Self {
        let (relative, absolute, greatest) = precision.tolerances();
        let raise = |end: f64| match end {
            ..0.0 => (end.max(-greatest) * (1.0 - relative) + absolute).min(0.0),
            _ => end * (1.0 + relative) + absolute,
        };
        let low = if self.low == 0.0 { 0.0 } else { -raise(-self.low) };
        if self.has_numbers() { Self::range(low, raise(self.high)).round(precision).or_nan(self.nan) } else { self }
    }

    /// The results of a function that rises or falls on `domain`, and gives NaN outside it.
    fn monotone(self, domain: Self, function: fn(f64) -> f64) -> Self {
        let inside = self.meet(domain);
        let ends = [inside.low, inside.high].map(|end| Self::constant(function(end)));
        if inside.has_numbers() { ends[0].join(&ends[1]) } else { Self::EMPTY }.or_nan(!domain.includes(&self))
    }

    /// A sine or cosine, whose first maximum is at `crest`.
    fn wave(self, function: fn(f64) -> f64, crest: f64, precision: Precision) -> Self {
        let reach = self.magnitude().high;
        if !self.has_numbers() || reach > 1e4 {
            return UNIT.or_nan(self.nan || self.may_be_infinite());
        }
        let passes = |place: f64| ((self.high - place) / TAU + 1e-9).floor() >= (self.low - place) / TAU - 1e-9;
        // Reducing an argument to one period errs in proportion to its size.
        let end = |at: f64| {
            let slack = if at.abs() <= 1.5 { 0.0 } else { at.abs() * precision.tolerances().0 };
            Self::range(function(at) - slack, function(at) + slack)
        };
        let extremes = [(crest, 1.0), (crest + PI, -1.0)].into_iter().filter(|extreme| passes(extreme.0));
        let hull =
            extremes.fold(end(self.low).join(&end(self.high)), |all, extreme| all.join(&Self::constant(extreme.1)));
        hull.or_nan(self.nan)
    }

    /// All results of a function.
    pub fn map(self, function: Monadic, precision: Precision) -> Self {
        if precision == Precision::Other || self.is_empty() {
            return self.round(precision);
        }
        let from = |low: f64| Self::range(low, INFINITY);
        let greatest = Self::constant(precision.tolerances().2).mirrored();
        let exact = |function| self.monotone(NUMBERS, function);
        let (results, limits) = match function {
            Monadic::Acos => (self.monotone(UNIT, libm::acos), Self::range(0.0, PI)),
            Monadic::Asin => (self.monotone(UNIT, libm::asin), NUMBERS),
            Monadic::Atan => (exact(libm::atan), NUMBERS),
            Monadic::Cos => (self.wave(libm::cos, 0.0, precision), UNIT),
            Monadic::Sin => (self.wave(libm::sin, FRAC_PI_2, precision), UNIT),
            Monadic::Tan if self.magnitude().high <= 1.57 => (exact(libm::tan), NUMBERS),
            // No float is a pole.
            Monadic::Tan => return greatest.or_nan(self.nan || self.may_be_infinite()),
            Monadic::Acosh => (self.monotone(from(1.0), libm::acosh), NUMBERS),
            Monadic::Asinh => (exact(libm::asinh), NUMBERS),
            Monadic::Atanh => (self.monotone(UNIT, libm::atanh), NUMBERS),
            Monadic::Cosh => (self.magnitude().monotone(NUMBERS, libm::cosh), from(1.0)),
            Monadic::Sinh => (exact(libm::sinh), NUMBERS),
            Monadic::Tanh => (exact(libm::tanh), UNIT),
            Monadic::Exp => (exact(libm::exp), if self.high <= 0.0 { UNIT } else { NUMBERS }),
            Monadic::Exp2 => (exact(libm::exp2), if self.high <= 0.0 { UNIT } else { NUMBERS }),
            Monadic::Expm1 => (exact(libm::expm1), from(-1.0)),
            Monadic::Log => (self.monotone(POSITIVE, libm::log), NUMBERS),
            Monadic::Log10 => (self.monotone(POSITIVE, libm::log10), NUMBERS),
            Monadic::Log1p => (self.monotone(from(-1.0), libm::log1p), NUMBERS),
            Monadic::Log2 => (self.monotone(POSITIVE, libm::log2), NUMBERS),
            Monadic::Cbrt => (exact(libm::cbrt), NUMBERS),
            Monadic::Erf => (exact(libm::erf), UNIT),
            Monadic::Erfc => (exact(libm::erfc), Self::range(0.0, 2.0)),
            Monadic::Sqrt => return self.monotone(POSITIVE, f64::sqrt).round(precision),
            Monadic::Magnitude => return self.magnitude(),
            Monadic::Ceil => return exact(f64::ceil),
            Monadic::Floor => return exact(f64::floor),
            Monadic::Trunc => return exact(f64::trunc),
            Monadic::Round => return exact(f64::round),
            Monadic::Nearest => return exact(f64::round_ties_even),
        };
        results.blurred(precision).meet(limits.round(precision).or_nan(true))
    }

    /// All results of a function with `self` as its first argument.
    pub fn combine(self, function: Dyadic, other: Self, precision: Precision) -> Self {
        if precision == Precision::Other || self.is_empty() || other.is_empty() {
            return self.add(other, precision);
        }
        let (nan, either) = (self.nan || other.nan, |test: bool, set: Self| if test { set } else { Self::EMPTY });
        let corners =
            |a: Self, b, exact: fn(f64, f64) -> f64| a.corners(b, precision, |x, y| (exact(x, y), exact(x, y)));
        let signed = |magnitudes: Self, like: Self| {
            either(like.nan || like.high >= 0.0, magnitudes)
                .join(&either(like.nan || like.low <= 0.0, magnitudes.negate()))
        };
        let undivided = nan || self.may_be_infinite() || other.contains(0.0);
        let (size, other_size) = (self.magnitude(), other.magnitude());
        match function {
            Dyadic::Atan2 => {
                let widest = Self::range(0.0, if other.low > 0.0 { FRAC_PI_2 } else { PI });
                signed(widest.blurred(precision), self).or_nan(nan)
            }
            Dyadic::Hypot => {
                let infinite = either(self.may_be_infinite() || other.may_be_infinite(), Self::constant(INFINITY));
                corners(size, other_size, libm::hypot).blurred(precision).join(&infinite)
            }
            Dyadic::Power => self.power(other, precision),
            Dyadic::Modulo => signed(Self::range(0.0, size.high.min(precision.below(other_size.high))), self.numbers())
                .or_nan(undivided),
            Dyadic::Remainder => {
                Self::range(0.0, size.high.min(other_size.high / 2.0)).round(precision).mirrored().or_nan(undivided)
            }
            Dyadic::CopySign => signed(size, other),
            Dyadic::Excess => {
                let high = self.add(other.negate(), precision).high;
                Self::range(precision.round(self.low - other.high).max(0.0), high.max(0.0)).or_nan(nan)
            }
            Dyadic::Greater | Dyadic::Lesser => {
                let pick = if function == Dyadic::Greater { f64::max } else { f64::min };
                // A quiet NaN gives way to the other argument; a signalling one need not.
                corners(self, other, pick).join(&either(self.nan, other)).join(&either(other.nan, self))
            }
            Dyadic::NextAfter => Self::range(precision.below(self.low), precision.above(self.high)).or_nan(nan),
        }
    }

    /// The logarithm of a power of a magnitude is a product, so its extremes lie at the corners.
    fn power(self, exponent: Self, precision: Precision) -> Self {
        let ends = |x: f64, y: f64| (libm::pow(x, y), libm::pow(x, y));
        let mut result = self.magnitude().corners(exponent, precision, ends).blurred(precision);
        if self.nan || exponent.nan {
            result = result.join(&Self::constant(1.0));
        }
        let whole = exponent.low == exponent.high && exponent.low.fract() == 0.0;
        // The negative zero has a negative odd power too.
        let negative = self.low < 0.0 || (self.low == 0.0 && exponent.low < 0.0);
        if negative && !(whole && exponent.low % 2.0 == 0.0) {
            result = result.mirrored().or_nan(self.low < 0.0 && !whole);
        }
        result
    }

    /// Each member times two to the power of each of `exponents`.
    pub fn scaled(self, exponents: &Int, precision: Precision) -> Self {
        let powers = Self::range(exponents.low().clamp(-5000, 5000) as f64, exponents.high().clamp(-5000, 5000) as f64);
        let scale = |x: f64, power: f64| precision.round(libm::scalbn(x, power as i32));
        self.corners(powers, precision, |x, power| (scale(x, power), scale(x, power)))
    }
}
