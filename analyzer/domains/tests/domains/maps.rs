//! The persistent map against `BTreeMap`.

use std::collections::BTreeMap;

use airtight_domains::{Choice, Map, Marked};

use crate::seeds::{Rng, for_seeds, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry(u8);

impl Marked for Entry {
    fn marks(&self) -> u64 {
        1 << (self.0 % 64)
    }
}

type Pair = (Map<Entry>, BTreeMap<u64, Entry>);

fn key(rng: &mut Rng) -> u64 {
    pick(rng, &[0, 0, 1 << 20, 1 << 63, u64::MAX - 40]) + rng.u64(..40)
}

fn change(rng: &mut Rng, (map, model): &mut Pair) {
    let (key, entry) = (key(rng), Entry(rng.u8(..)));
    let replace = |old: &mut Entry| std::mem::replace(old, entry);
    match rng.u8(..4) {
        0 => assert_eq!(map.remove(key), model.remove(&key)),
        1 => assert_eq!(map.update(key, replace), model.get_mut(&key).map(replace)),
        _ => {
            map.insert(key, entry);
            model.insert(key, entry);
        }
    }
}

fn check(rng: &mut Rng, (map, model): &Pair) {
    let (from, to, marks) = (key(rng), key(rng), rng.u64(..) & rng.u64(..));
    assert_eq!(map.get(from), model.get(&from));
    assert_eq!(map.floor(from), model.range(..=from).next_back().map(|(&key, entry)| (key, entry)));
    assert_eq!(map.marks(), model.values().fold(0, |all, entry| all | entry.marks()));
    let mut inside = model.keys().filter(|key| (from..to).contains(key));
    assert!(map.all(from, to, |key, _| inside.next() == Some(&key)) && inside.next().is_none());
    let mut marked = Vec::new();
    map.for_each_marked(marks, |key, _| marked.push(key));
    assert!(model.iter().filter(|(_, entry)| entry.marks() & marks != 0).map(|(&key, _)| key).eq(marked));
}

#[test]
fn versions_agree_with_their_models() {
    for_seeds(1000, |rng| {
        let mut old = Pair::default();
        (0..rng.u8(..60)).for_each(|_| change(rng, &mut old));
        let mut new = if rng.bool() { old.clone() } else { Pair::default() };
        (0..rng.u8(..20)).for_each(|_| change(rng, &mut new));
        check(rng, &old);
        check(rng, &new);
        let cut = key(rng);
        let ((low, high), mut below) = (new.0.split(cut), new.1.clone());
        let above = below.split_off(&cut);
        check(rng, &(low, below));
        check(rng, &(high, above));
        let (low, high) = new.0.split(1 << 63);
        check(rng, &(low.followed_by(&high), new.1.clone()));
        let mut listed = Vec::new();
        old.0.all_differences(&new.0, |key, mine, theirs| {
            assert_eq!((mine, theirs), (old.1.get(&key), new.1.get(&key)));
            listed.push(key);
            true
        });
        assert!(listed.is_sorted_by(|a, b| a < b));
        assert!(old.1.keys().chain(new.1.keys()).all(|key| old.1.get(key) == new.1.get(key) || listed.contains(key)));
    });
}

#[test]
fn unions_and_grafts_agree_with_their_models() {
    for_seeds(1000, |rng| {
        let mut left = Pair::default();
        (0..rng.u8(..60)).for_each(|_| change(rng, &mut left));
        let mut right = if rng.bool() { left.clone() } else { Pair::default() };
        (0..rng.u8(..20)).for_each(|_| change(rng, &mut right));
        let mut greater = left.1.clone();
        for (&key, &new) in &right.1 {
            greater.entry(key).and_modify(|old| old.0 = old.0.max(new.0)).or_insert(new);
        }
        let choose = |a: &Entry, b: &Entry| match a.0.cmp(&b.0) {
            std::cmp::Ordering::Greater => Choice::Left,
            std::cmp::Ordering::Less => Choice::Right,
            std::cmp::Ordering::Equal => Choice::New(*a),
        };
        let union = (left.0.union(&right.0, choose), greater);
        let ends = [key(rng), key(rng)];
        let (from, to) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        left.0.graft(&right.0, from, to);
        left.1.retain(|key, _| !(from..to).contains(key));
        left.1.extend(right.1.range(from..to));
        for pair in [union, left] {
            check(rng, &pair);
            assert!(pair.1.iter().all(|(&key, entry)| pair.0.get(key) == Some(entry)));
        }
    });
}

#[test]
fn shared_entries_are_not_visited() {
    let mut old = Map::default();
    (0..1000).for_each(|key| old.insert(key, Entry(0)));
    let mut new = old.clone();
    new.insert(500, Entry(1));
    assert!(old.all_differences(&new, |key, _, _| key == 500));
}
