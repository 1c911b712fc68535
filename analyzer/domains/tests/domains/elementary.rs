//! The ranges of elementary functions against the host's C library, which Rust's float methods call.

use airtight_domains::{Dyadic, Int, Monadic, Precision};

use crate::floats::{draw, precision};
use crate::seeds::{for_seeds, pick};

macro_rules! both {
    ($function:expr, |$($x:ident),*| $body:expr) => {
        ($function, |$($x: f32),*| $body, |$($x: f64),*| $body)
    };
}

type One = (Monadic, fn(f32) -> f32, fn(f64) -> f64);
type Two = (Dyadic, fn(f32, f32) -> f32, fn(f64, f64) -> f64);

/// Rust computes the inverse hyperbolic functions itself, and less well, so those come from `libm`.
const MONADIC: &[One] = &[
    both!(Monadic::Acos, |x| x.acos()),
    both!(Monadic::Asin, |x| x.asin()),
    both!(Monadic::Atan, |x| x.atan()),
    both!(Monadic::Cos, |x| x.cos()),
    both!(Monadic::Sin, |x| x.sin()),
    both!(Monadic::Tan, |x| x.tan()),
    // `libm` gives numbers for some arguments outside the domain, where C asks for NaN.
    (
        Monadic::Acosh,
        |x| if x < 1.0 { f32::NAN } else { libm::acoshf(x) },
        |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) },
    ),
    (Monadic::Asinh, libm::asinhf, libm::asinh),
    (Monadic::Atanh, libm::atanhf, libm::atanh),
    (Monadic::Erf, libm::erff, libm::erf),
    (Monadic::Erfc, libm::erfcf, libm::erfc),
    both!(Monadic::Cosh, |x| x.cosh()),
    both!(Monadic::Sinh, |x| x.sinh()),
    both!(Monadic::Tanh, |x| x.tanh()),
    both!(Monadic::Exp, |x| x.exp()),
    both!(Monadic::Exp2, |x| x.exp2()),
    both!(Monadic::Expm1, |x| x.exp_m1()),
    both!(Monadic::Log, |x| x.ln()),
    both!(Monadic::Log10, |x| x.log10()),
    both!(Monadic::Log1p, |x| x.ln_1p()),
    both!(Monadic::Log2, |x| x.log2()),
    both!(Monadic::Cbrt, |x| x.cbrt()),
    both!(Monadic::Sqrt, |x| x.sqrt()),
    both!(Monadic::Magnitude, |x| x.abs()),
    both!(Monadic::Ceil, |x| x.ceil()),
    both!(Monadic::Floor, |x| x.floor()),
    both!(Monadic::Trunc, |x| x.trunc()),
    both!(Monadic::Round, |x| x.round()),
    both!(Monadic::Nearest, |x| x.round_ties_even()),
];

const DYADIC: &[Two] = &[
    both!(Dyadic::Atan2, |x, y| x.atan2(y)),
    both!(Dyadic::Hypot, |x, y| x.hypot(y)),
    both!(Dyadic::Power, |x, y| x.powf(y)),
    both!(Dyadic::Modulo, |x, y| x % y),
    (Dyadic::Remainder, libm::remainderf, libm::remainder),
    both!(Dyadic::CopySign, |x, y| x.copysign(y)),
    (Dyadic::Excess, libm::fdimf, libm::fdim),
    both!(Dyadic::Greater, |x, y| x.max(y)),
    both!(Dyadic::Lesser, |x, y| x.min(y)),
    (Dyadic::NextAfter, libm::nextafterf, libm::nextafter),
];

#[test]
fn functions_of_one_number() {
    for_seeds(60_000, |rng| {
        let (precision, (function, single, double)) = (precision(rng), pick(rng, MONADIC));
        let (set, members) = draw(rng, precision);
        let results = set.map(function, precision);
        for x in members {
            let y = if precision == Precision::Single { single(x as f32).into() } else { double(x) };
            assert!(results.contains(y), "{function:?} of {x:?} in {set}: {y:?} not in {results}");
        }
    });
}

#[test]
fn functions_of_two_numbers() {
    for_seeds(40_000, |rng| {
        let (precision, (function, single, double)) = (precision(rng), pick(rng, DYADIC));
        let ((a, xs), (b, ys)) = (draw(rng, precision), draw(rng, precision));
        let results = a.combine(function, b, precision);
        for (&x, &y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
            let z = if precision == Precision::Single { single(x as f32, y as f32).into() } else { double(x, y) };
            assert!(results.contains(z), "{function:?} of {x:?} in {a}, {y:?} in {b}: {z:?} not in {results}");
        }
    });
}

#[test]
fn scaling() {
    for_seeds(5000, |rng| {
        let (precision, power) = (precision(rng), rng.i32(-1200..1200) >> rng.u8(..8));
        let (set, members) = draw(rng, precision);
        let results = set.scaled(&Int::of([power.into(), rng.i128(-9..9)]), precision);
        for x in members {
            let y = if precision == Precision::Single {
                libm::ldexpf(x as f32, power).into()
            } else {
                libm::ldexp(x, power)
            };
            assert!(results.contains(y), "{x:?} of {set} by {power}: {y:?} not in {results}");
        }
    });
}
