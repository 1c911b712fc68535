//! String lengths against real buffers.

use airtight_domains::{Character, Int, Length};

use crate::seeds::{Rng, for_seeds, pick};

fn first_terminator(buffer: &[u8]) -> i128 {
    buffer.iter().position(|&byte| byte == 0).unwrap_or(buffer.len()) as i128
}

fn buffer(rng: &mut Rng, size: u64) -> Vec<u8> {
    (0..size).map(|_| rng.u8(..4)).collect()
}

/// A set of numbers up to `most` with `member` among them.
fn around(rng: &mut Rng, member: i128, most: u64) -> Int {
    Int::of((0..pick(rng, &[0, 1, 3])).map(|_| rng.u64(..=most).into()).chain([member]))
}

fn draw(rng: &mut Rng, size: u64) -> (Length, Vec<u8>) {
    let buffer = buffer(rng, size);
    (Length { size, first: around(rng, first_terminator(&buffer), size) }, buffer)
}

#[track_caller]
fn assert_covers(length: &Length, buffer: &[u8]) {
    assert_eq!(length.size, buffer.len() as u64);
    assert!(length.first.contains(first_terminator(buffer)), "{length:?} of {buffer:?}");
    assert!(length.first.within(0, length.size.into()), "{length:?}");
}

#[test]
fn cut_glue_and_replace() {
    for_seeds(20_000, |rng| {
        let size = rng.u64(..10);
        let at = rng.u64(..=size);
        let part_size = rng.u64(..=size - at);
        let ((length, mut bytes), (part, part_bytes)) = (draw(rng, size), draw(rng, part_size));
        let (left, right) = length.cut(at);
        assert_covers(&left, &bytes[..at as usize]);
        assert_covers(&right, &bytes[at as usize..]);
        assert_covers(&length.glue(&part), &[&bytes[..], &part_bytes].concat());
        bytes[at as usize..][..part_bytes.len()].copy_from_slice(&part_bytes);
        assert_covers(&length.replaced(at, &part), &bytes);
    });
}

#[test]
fn repetition() {
    for_seeds(5000, |rng| {
        let size = rng.u64(..4);
        let parts: Vec<Vec<u8>> = (0..rng.u8(..4)).map(|_| buffer(rng, size)).collect();
        let first = Int::of(parts.iter().chain([&buffer(rng, size)]).map(|part| first_terminator(part)));
        assert_covers(&Length { size, first }.repeated(parts.len() as u64), &parts.concat());
        assert_covers(&Length::filled(size, Character::Zero), &vec![0; size as usize]);
    });
}

#[test]
fn read_guard_and_write() {
    for_seeds(20_000, |rng| {
        let size = rng.u64(1..10);
        let ((length, mut bytes), at) = (draw(rng, size), rng.usize(..size as usize));
        let places = around(rng, at as i128, size - 1);
        let class = |byte: u8| Character::of(&Int::constant(byte.into()));
        assert!([class(bytes[at]), Character::Any].contains(&length.character_at(&places)));
        assert_covers(&length.guard(&places, class(bytes[at])), &bytes);
        bytes[at] = rng.u8(..2);
        assert_covers(&length.stored(&places, pick(rng, &[class(bytes[at]), Character::Any])), &bytes);
    });
}

/// Allamigeon, Godard and Hymans (2006), example 1.
#[test]
fn the_example_of_the_paper() {
    use Character::{NonZero, Zero};
    let mut length = Length::unknown(10);
    for (place, character, low, high) in [(0, NonZero, 1, 10), (4, Zero, 1, 4), (1, NonZero, 2, 10), (2, Zero, 2, 2)] {
        let replaced = length.replaced(place, &Length::filled(1, character));
        length = length.stored(&Int::constant(place.into()), character);
        assert_eq!((&length.first, &replaced.first), (&Int::range(low, high), &Int::range(low, high)));
    }
}
