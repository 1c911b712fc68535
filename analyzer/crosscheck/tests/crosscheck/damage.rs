//! Truncated and damaged files. `AIRTIGHT_MUTATIONS` sets how many variants of each file are tried.

use airtight_crosscheck::{Elf, cross_check};
use fastrand::Rng;

use crate::build::{LINK, Project, SAMPLE};

fn mutate(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..1 << random.u8(..5) {
        // The header is at the start and the section table at the end; they steer all else.
        let at = match random.u8(..8) {
            0 => random.usize(..64),
            1 | 2 => bytes.len() - random.usize(8..1200),
            _ => random.usize(..bytes.len() - 8),
        };
        match random.u8(..5) {
            0 => bytes[at] ^= 1 << random.u8(..8),
            1 => bytes[at] = bytes[at].wrapping_add_signed(random.i8(-16..16)),
            2 => bytes[at..at + random.usize(1..=8)].fill(random.choice([0, 0x7f, 0x80, 0xff]).unwrap()),
            3 => bytes[at..at + 4].copy_from_slice(&original[random.usize(..original.len() - 4)..][..4]),
            _ => bytes[at] = random.u8(..),
        }
    }
    bytes
}

#[test]
fn damage_gives_an_error_or_a_comparison() {
    let count = std::env::var("AIRTIGHT_MUTATIONS").map_or(400, |count| count.parse().unwrap());
    for (seed, (target, flags)) in (0..).zip([
        ("cortex-m4", format!("-gdwarf-2 {LINK} -Wl,-N")),
        ("e6500", format!("-g {LINK} -Wl,-N -O1 -flto")),
        ("mpc5554", "-gdwarf-4 -r -nostdlib".to_owned()),
        ("cortex-a53", "-g -r -nostdlib -gz".to_owned()),
    ]) {
        let project = Project::new(target, &SAMPLE);
        let (path, program) = (project.build(&flags).path("out.elf"), project.program());
        let original = std::fs::read(&path).unwrap();
        let (mut random, mut refused, mut different) = (Rng::with_seed(seed), 0, 0);
        for _ in 0..count {
            std::fs::write(&path, mutate(&original, &mut random)).unwrap();
            match Elf::open(&path) {
                Ok(elf) => {
                    different += usize::from(!cross_check(&program, &project.target, &elf).mismatches.is_empty())
                }
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0 && different > 0, "{target}: {refused} refused, {different} with mismatches");
    }
}

#[test]
fn every_truncation_is_refused() {
    let project = Project::new("mpc5554", &SAMPLE);
    let path = project.build(&format!("-g {LINK} -Wl,-N")).path("out.elf");
    let whole = std::fs::read(&path).unwrap();
    for length in (4..whole.len()).step_by(37) {
        std::fs::write(&path, &whole[..length]).unwrap();
        let message = Elf::open(&path).err().unwrap().to_string();
        assert!(message.contains("out.elf: the ELF is truncated"), "{length}: {message}");
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let project = Project::new(
        "cortex-m4",
        &[("empty", ""), ("image.hex", ":020000040800F2"), ("lib.a", "!<arch>\n"), ("text", "hello")],
    );
    for (name, expected) in [
        ("empty", "it is empty"),
        ("image.hex", "HEX"),
        ("lib.a", "a library"),
        ("text", "ELF signature"),
        (".", "a folder"),
        ("missing", "cannot be read"),
    ] {
        let message = Elf::open(&project.path(name)).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
