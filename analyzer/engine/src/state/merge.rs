//! Join, widening and inclusion of states, and which states are kept apart.

use std::rc::Rc;

use airtight_domains::{Cell, Lattice, Region, Thresholds, Value};
use smallvec::SmallVec;

use super::{State, States, Storage};
use crate::interpreter::Interpreter;

/// With more different keys than this, the keys are given up.
const MAX_KEYS: usize = 48;
const MAX_IN_A_ROW: usize = 32;

/// How two states become one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Merge {
    Join,
    /// The n-th widening at one place. Later ones use fewer thresholds, so that every chain ends.
    Widen(u32),
}

/// What a state variable holds, as far as that keeps states apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Constant(i128),
    Into(Region),
    Negative,
    NotNull,
    Other,
}

/// How often each region has been widened at one place.
pub(crate) type Ages = rustc_hash::FxHashMap<Region, u32>;

pub(crate) type Key = SmallVec<[Class; 2]>;

impl Class {
    pub fn of(cell: &Cell) -> Self {
        match &cell.value {
            _ if cell.uninitialized => Self::Other,
            Value::Int(int) if int.high() < 0 && int.step() != 0 => Self::Negative,
            Value::Int(int) => int.as_constant().map_or(Self::Other, Self::Constant),
            Value::Pointer(pointer) if pointer.absolute.is_empty() => {
                cell.value.sole_target().map_or(Self::NotNull, |target| Self::Into(target.region))
            }
            Value::Pointer(_) | Value::Float(_) => Self::Other,
        }
    }
}

impl Interpreter<'_> {
    /// A superset of both states. To widen, `other` is the later one.
    pub(crate) fn merge(&mut self, state: &State, other: &State, how: Merge) -> State {
        self.merge_regions(state, other, how, &mut |_| how)
    }

    /// The `round`-th widening at a place, in which a region that has only just begun to grow still has all its thresholds.
    pub(crate) fn widen_by_age(&mut self, state: &State, other: &State, round: u32, ages: &mut Ages) -> State {
        self.merge_regions(state, other, Merge::Widen(round), &mut |region| {
            let age = ages.entry(region).or_default();
            *age += 1;
            Merge::Widen(*age - 1)
        })
    }

    fn merge_regions(
        &mut self,
        state: &State,
        other: &State,
        how: Merge,
        each: &mut dyn FnMut(Region) -> Merge,
    ) -> State {
        let mut result = state.clone();
        let mut work = 1;
        state.memory.all_differences(&other.memory, |key, mine, theirs| {
            let region = Region(key as u32);
            work += 1;
            let missing = if mine.is_none() || theirs.is_none() { self.missing(region) } else { None };
            match (mine.or(missing.as_ref()), theirs.or(missing.as_ref())) {
                (Some(a), Some(b))
                    if mine.is_some()
                        && (a.is_same(b) || (how != Merge::Join && b.ghosts.is_none() && a.includes(b))) => {}
                (Some(a), Some(b)) => {
                    let merged = self.merge_storage(region, a, b, each(region));
                    if mine.is_none_or(|mine| {
                        mine.content.identity() != merged.content.identity() || mine.ghosts != merged.ghosts
                    }) {
                        result.set(region, merged);
                    }
                }
                (None, Some(only)) => result.set(region, only.clone()),
                (_, None) => {}
            }
            true
        });
        self.work += work;
        result.copies.retain(|copy| other.copies.contains(copy));
        result.selections.retain(|known| how == Merge::Join || known.follows_from(&other.selections));
        result.selections = result.selections.iter().filter_map(|known| known.joined_with(&other.selections)).collect();
        if !Rc::ptr_eq(&state.relations, &other.relations) || how != Merge::Join {
            self.merge_relations(&mut result, state, other, how);
        }
        result
    }

    pub(crate) fn merge_storage(&self, region: Region, old: &Storage, new: &Storage, how: Merge) -> Storage {
        let Merge::Widen(round) = how else { return old.combine(new, &mut |_, a, b| a.join(b), None) };
        let mut cells = |offset: u64, a: &Cell, b: &Cell| self.widen_cell(region, offset, a, b, round);
        let mut widened = old.combine(new, &mut cells, Some(&[]));
        if round > 40 && !widened.content.eq(&old.content) {
            // Contents whose shapes keep changing are given one shape.
            let mut all = Cell::any(8);
            widened.content.for_each_cell(0, widened.content.size(), &mut |cell| {
                all = all.join(&cell.slice(0, 1, self.order).followed_by(&Cell::any(7), self.order))
            });
            widened.content = self.bytes(all, widened.content.size() / 8);
        }
        widened
    }

    pub(crate) fn widen_cell(&self, region: Region, offset: u64, old: &Cell, new: &Cell, round: u32) -> Cell {
        if old.includes(new) {
            return old.clone();
        }
        if self.is_hasty() && round > 0 && old.value.targets().is_empty() && new.value.targets().is_empty() {
            return old.join(new).join(&Cell::any(old.width.bits));
        }
        let (ints, floats) = self.experience.stops(
            &self.plan,
            region,
            offset,
            if self.is_hasty() && round > 0 { u32::MAX } else { round },
        );
        old.widen(new, &Thresholds { ints: &ints, floats: &floats, size_of: &|region| self.regions.capacity(region) })
    }

    /// Whether every memory of `other` is known to be one of `state`.
    pub(crate) fn includes(&mut self, state: &State, other: &State) -> bool {
        self.work += 1;
        let memory = state.memory.all_differences(&other.memory, |key, mine, theirs| {
            let missing = if mine.is_none() || theirs.is_none() { self.missing(Region(key as u32)) } else { None };
            theirs
                .or(missing.as_ref())
                .is_none_or(|b| mine.or(missing.as_ref()).is_some_and(|a| a.is_same(b) || a.includes(b)))
        });
        memory
            && state.copies.iter().all(|copy| other.copies.contains(copy))
            && state.selections.iter().all(|known| known.follows_from(&other.selections))
            && self.relations_include(state, other)
    }

    pub(crate) fn join_all(&mut self, states: impl IntoIterator<Item = State>) -> Option<State> {
        let mut states: States = states.into_iter().collect();
        // A join costs what its sides differ in, so many states are joined in pairs and not each into the sum.
        while states.len() > MAX_IN_A_ROW {
            let pair = |pair: &[State]| self.merge(&pair[0], &pair[pair.len() - 1], Merge::Join);
            states = states.chunks(2).map(pair).collect();
        }
        states.into_iter().reduce(|all, state| self.merge(&all, &state, Merge::Join))
    }

    /// The values of the state variables, if the current function keeps states apart by them.
    pub(crate) fn key(&self, state: &State) -> Key {
        let keys = if self.precision.keys { &self.plan.keys[..] } else { &[] };
        keys.iter().map(|&slot| Class::of(&self.cell(state, slot))).collect()
    }

    /// Joins the states that have equal keys.
    pub(crate) fn group_by<K: Ord>(&mut self, states: States, key: impl Fn(&Self, &State) -> K) -> Vec<(K, State)> {
        let mut groups: Vec<(K, States)> = Vec::new();
        for state in states {
            let key = key(self, &state);
            match groups.binary_search_by(|group| group.0.cmp(&key)) {
                Ok(at) => groups[at].1.push(state),
                Err(at) => groups.insert(at, (key, smallvec::smallvec![state])),
            }
        }
        groups.into_iter().filter_map(|(key, states)| Some((key, self.join_all(states)?))).collect()
    }

    /// Leaves at most `limit` states, or one for each key.
    pub(crate) fn thin(&mut self, mut states: States, limit: usize) -> States {
        if states.len() > 1 && self.precision.paths > 1 && states.len() <= 2 * limit {
            let mut distinct = States::new();
            for state in states {
                if !distinct.iter().rev().take(4).any(|known| self.includes(known, &state)) {
                    distinct.push(state);
                }
            }
            states = distinct;
        }
        if states.len() <= limit {
            return states;
        }
        let groups = self.group_by(states, Self::key).into_iter().map(|group| group.1);
        if groups.len() > MAX_KEYS { self.join_all(groups).into_iter().collect() } else { groups.collect() }
    }
}
