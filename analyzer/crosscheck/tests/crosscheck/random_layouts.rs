//! Random types through the front end and the real compiler. `AIRTIGHT_RANDOM_TYPES` sets how many each target gets.

use airtight_crosscheck::MismatchKind;

use crate::build::{Project, listed};
use crate::random_types::Sample;

const BATCH: usize = 125;

fn project(target: &str, seed: usize) -> Project {
    let source = Sample::new(&airtight_targets::Target::named(target).unwrap().abi, seed as u64, BATCH).source;
    Project::new(target, &[("types.c", &source)])
}

#[test]
fn random_types_agree_down_to_their_initial_bits() {
    let count = std::env::var("AIRTIGHT_RANDOM_TYPES").map_or(BATCH, |count| count.parse().unwrap());
    let targets =
        ["cortex-m0", "cortex-m4", "tms570", "arm7tdmi-apcs", "cortex-a9-linux", "cortex-a53", "mpc5554", "e6500"];
    for (index, target) in targets.into_iter().enumerate() {
        for seed in (0..count.div_ceil(BATCH)).map(|batch| batch * targets.len() + index) {
            let flags = format!("-c -fno-eliminate-unused-debug-types -gdwarf-{}", 2 + seed % 7 % 4);
            let comparison = project(target, seed).build(&flags).compare();
            assert_eq!(listed(&comparison), [""; 0], "{target}, seed {seed}");
            assert!(
                comparison.members > BATCH && comparison.initial_values == comparison.symbols,
                "{target}, seed {seed}"
            );
        }
    }
}

#[test]
fn the_same_types_with_other_flags_do_not() {
    for (target, flag, cause) in
        [("mpc5554", "-fpack-struct", "-fpack-struct"), ("cortex-m4", "-fno-short-enums", "4-byte enums")]
    {
        let comparison = project(target, 0).build(&format!("-c -g {flag} -D_Static_assert(...)=")).compare();
        assert!(comparison.mismatches.iter().any(|mismatch| mismatch.kind == MismatchKind::Size), "{flag}");
        let explained = comparison.mismatches.iter().filter(|mismatch| mismatch.cause.contains(cause)).count();
        assert!(explained * 10 >= comparison.mismatches.len() * 9, "{flag}: {:#?}", comparison.mismatches);
    }
}
