//! Runs a property on many seeds.

pub use fastrand::Rng;

/// Names the seed if its run panics.
struct Seed(u64);

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the failing seed is {}", self.0);
        }
    }
}

/// Runs `property` on `count` seeds, times the value of `AIRTIGHT_SEEDS` if that is set.
pub fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    let factor: u64 = std::env::var("AIRTIGHT_SEEDS").map_or(1, |text| text.parse().expect("a whole number"));
    for seed in (0..count * factor).map(Seed) {
        property(&mut Rng::with_seed(seed.0));
    }
}

/// One of `choices`.
pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
