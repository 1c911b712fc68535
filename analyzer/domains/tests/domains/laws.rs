//! The laws of a lattice, for every implementation.

use std::fmt::Debug;

use airtight_domains::{Int, Lattice, Pointer, Region, Target, Thresholds, Value, Width};

use crate::seeds::{Rng, for_seeds, pick};
use crate::{cells, contents, floats, integers};

pub const STOPS: Thresholds = Thresholds { ints: &[-3, 0, 7, 100], floats: &[-2.5, 0.1, 1e6], size_of: &|_| 64 };

/// `draw` gives elements of one lattice, which `shape` chooses. No chain may grow more than `height` times.
fn obeys_the_laws<T: Lattice + Debug>(seeds: u64, height: usize, draw: impl Fn(&mut Rng, u64) -> T) {
    for_seeds(seeds, |rng| {
        let shape = rng.u64(..);
        let (a, b) = (draw(rng, shape), draw(rng, shape));
        assert!(a.includes(&a.clone()), "{a:?}");
        for above in [a.join(&b), a.widen(&b, &STOPS), a.widen(&b, &Thresholds::NONE)] {
            assert!(above.includes(&a) && above.includes(&b), "{above:?}\nlacks {a:?}\nor {b:?}");
        }
    });
    for_seeds(seeds / 100, |rng| {
        let shape = rng.u64(..);
        let (mut chain, mut steps) = (draw(rng, shape), 0);
        for _ in 0..3 * height {
            let next = draw(rng, shape);
            while !chain.includes(&next) {
                (chain, steps) = (chain.widen(&next, &STOPS), steps + 1);
                assert!(steps <= height, "{chain:?}\nstill lacks {next:?}");
            }
        }
    });
}

fn pointer(rng: &mut Rng) -> Pointer {
    let target = |rng: &mut Rng| Target {
        region: Region(rng.u32(..2)),
        window: pick(rng, &[None, Some(8)]),
        start: integers::draw(rng, Width::unsigned(6)),
        offset: integers::draw(rng, Width::signed(32)),
    };
    let mut pointer = Pointer::to((0..rng.usize(..3)).map(|_| target(rng)));
    pointer.dangling = rng.u8(..8) == 0;
    pointer.absolute = if rng.bool() { Int::EMPTY } else { integers::draw(rng, Width::unsigned(32)) };
    pointer
}

#[test]
fn integers() {
    obeys_the_laws(5000, 60, |rng, shape| integers::draw(rng, integers::width(&mut Rng::with_seed(shape))));
}

#[test]
fn floats() {
    obeys_the_laws(2000, 30, |rng, shape| floats::draw(rng, floats::precision(&mut Rng::with_seed(shape))).0);
}

#[test]
fn pointers() {
    obeys_the_laws(1000, 200, |rng, _| pointer(rng));
}

#[test]
fn values() {
    obeys_the_laws(1000, 200, |rng, _| match rng.u8(..8) {
        0 => Value::from(floats::draw(rng, airtight_domains::Precision::Single).0),
        1..4 => integers::draw(rng, Width::signed(32)).into(),
        _ => pointer(rng).into(),
    });
}

#[test]
fn cells() {
    obeys_the_laws(10_000, 60, |rng, shape| cells::draw(rng, [1, 3, 8, 16, 32, 64][shape as usize % 6]).0);
}

#[test]
fn contents() {
    obeys_the_laws(1000, 200, contents::draw);
}
