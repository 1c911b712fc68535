//! Sets of floats against the host's IEEE arithmetic.

use airtight_domains::{Float, Int, Lattice, Precision, Width};

use crate::integers::{self, RELATIONS, holds};
use crate::laws::STOPS;
use crate::seeds::{Rng, for_seeds, pick};

pub fn precision(rng: &mut Rng) -> Precision {
    pick(rng, &[Precision::Single, Precision::Double])
}

fn rounded(value: f64, precision: Precision) -> f64 {
    if precision == Precision::Single { f64::from(value as f32) } else { value }
}

fn number(rng: &mut Rng, precision: Precision) -> f64 {
    let single = precision == Precision::Single;
    let edges = [f64::MAX, f64::MIN_POSITIVE, 5e-324, 1e-160, 1e155];
    let single_edges = [f32::MAX, f32::MIN_POSITIVE, 1e-45, 1e-22, 2e19].map(f64::from);
    let magnitude = match rng.u8(..6) {
        0 => pick(rng, &[0.0, 0.0, 1.0, 0.1, 3.0, f64::INFINITY, f64::NAN]),
        1 => pick(rng, if single { &single_edges } else { &edges }),
        2 if single => f32::from_bits(rng.u32(..)).into(),
        2 => f64::from_bits(rng.u64(..)),
        _ => rng.f64() * 10.0,
    };
    rounded(if rng.bool() { magnitude } else { -magnitude }, precision)
}

/// A set and some of its members.
pub fn draw(rng: &mut Rng, precision: Precision) -> (Float, Vec<f64>) {
    let mut members: Vec<f64> = (0..pick(rng, &[1, 1, 2, 4])).map(|_| number(rng, precision)).collect();
    let set = members.iter().fold(Float::EMPTY, |set, &member| set.join(&Float::constant(member)));
    members.extend([0.0, -0.0, 1.0, -1.0, number(rng, precision)].into_iter().filter(|&inner| set.contains(inner)));
    (set, members)
}

pub fn pattern(value: f64, precision: Precision) -> u64 {
    if precision == Precision::Single { (value as f32).to_bits().into() } else { value.to_bits() }
}

pub fn decoded(pattern: u64, precision: Precision) -> f64 {
    if precision == Precision::Single { f32::from_bits(pattern as u32).into() } else { f64::from_bits(pattern) }
}

fn covers(lifted: fn(Float, Float, Precision) -> Float, single: fn(f32, f32) -> f32, double: fn(f64, f64) -> f64) {
    for_seeds(10_000, |rng| {
        let precision = precision(rng);
        let ((a, xs), (b, ys)) = (draw(rng, precision), draw(rng, precision));
        let result = lifted(a, b, precision);
        for (&x, &y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
            let z = if precision == Precision::Single { single(x as f32, y as f32).into() } else { double(x, y) };
            assert!(result.contains(z), "{x:?} of {a}, {y:?} of {b}: {z:?} not in {result}");
        }
    });
}

#[test]
fn arithmetic() {
    covers(Float::add, |x, y| x + y, |x, y| x + y);
    covers(|a, b, precision| a.add(b.negate(), precision), |x, y| x - y, |x, y| x - y);
    covers(Float::multiply, |x, y| x * y, |x, y| x * y);
    covers(Float::divide, |x, y| x / y, |x, y| x / y);
    covers(|a, _, _| a.magnitude(), |x, _| x.abs(), |x, _| x.abs());
    covers(|a, b, _| a.widen(&b, &STOPS), |_, y| y, |_, y| y);
}

#[test]
fn a_fused_multiply_add_is_covered() {
    for_seeds(30_000, |rng| {
        let precision = precision(rng);
        let ((a, xs), (b, ys)) = (draw(rng, precision), draw(rng, precision));
        let (x, y) = (pick(rng, &xs), pick(rng, &ys));
        let z = if rng.bool() { rounded(-x * y, precision) } else { number(rng, precision) };
        let fused = match precision {
            Precision::Single => (x as f32).mul_add(y as f32, z as f32).into(),
            _ => x.mul_add(y, z),
        };
        let result = a.multiply(b, precision).add(Float::constant(z), precision);
        assert!(result.contains(fused), "{x:?} * {y:?} + {z:?}: {fused:?} not in {result}");
    });
}

#[test]
fn a_product_that_rounds_to_zero_keeps_its_sign_for_a_fused_sum() {
    for (precision, small) in [(Precision::Single, f64::from(1e-30f32)), (Precision::Double, 1e-200)] {
        for (x, y) in [(small, small), (small, -small), (-small, small), (-small, -small)] {
            let product = Float::constant(x).multiply(Float::constant(y), precision);
            assert!(if x == y { product.high() > 0.0 } else { product.low() < 0.0 }, "{x:?} * {y:?}: {product}");
        }
    }
}

#[test]
fn comparisons() {
    for_seeds(10_000, |rng| {
        let precision = precision(rng);
        let ((a, xs), (b, ys)) = (draw(rng, precision), draw(rng, precision));
        for relation in RELATIONS {
            for (&x, &y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
                let kept = a.satisfying(relation, holds(x, relation, y), b, precision);
                assert!(kept.contains(x), "{x:?} of {a} {relation:?} {y:?} of {b}");
            }
        }
    });
}

#[test]
fn conversions() {
    for_seeds(10_000, |rng| {
        let (from, to, width) = (precision(rng), precision(rng), integers::width(rng));
        let (set, members) = draw(rng, from);
        for x in members {
            assert!(set.round(to).contains(rounded(x, to)), "{x:?} of {set}");
            assert!(rounded(x, to) != x || set.representable(to).contains(x), "{x:?} of {set}");
            assert!(x.is_nan() || x.abs() > 1e25 || set.truncate().contains(x as i128), "{x:?} of {set}");
            assert!(x.is_nan() || x.abs() < 1e25 || !set.truncate().fits(width), "{x:?} of {set}");
        }
        let ints = integers::draw(rng, width);
        let n = integers::member(rng, &ints);
        assert!(Float::from_int(&ints, to).contains(if to == Precision::Single {
            (n as f32).into()
        } else {
            n as f64
        }));
    });
}

#[test]
fn bit_patterns() {
    for_seeds(10_000, |rng| {
        let bits = pick(rng, &[32, 64]);
        let precision = Precision::of_bits(bits);
        let (set, members) = draw(rng, precision);
        assert!(members.iter().all(|&x| set.to_bits(bits).contains(pattern(x, precision).into())), "{set}");
        let patterns = integers::draw(rng, Width::unsigned(bits));
        let x = decoded(integers::member(rng, &patterns) as u64, precision);
        assert!(Float::from_bits(&patterns, precision).contains(x), "{x:?} of {patterns:?}");
    });
    assert_eq!(Float::from_bits(&Int::constant(0x3f80_0000), Precision::Single), Float::constant(1.0));
}
