//! Join, widening and inclusion of states, and which states are kept apart.

use airtight_domains::{Cell, Lattice, Region, Thresholds, Value};
use smallvec::SmallVec;

use crate::context::Memory;
use crate::facts;
use crate::plan::{Ages, Merge};
use crate::state::{State, States, Storage};

/// With more different keys than this, the keys are given up.
const MAX_KEYS: usize = 48;
const MAX_IN_A_ROW: usize = 32;

/// What a state variable holds, as far as that keeps states apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Constant(i128),
    Into(Region),
    Negative,
    NotNull,
    Other,
}

pub type Key = SmallVec<[Class; 2]>;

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

/// A superset of both states. To widen, `other` is the later one.
pub fn merge(memory: &mut Memory, state: &State, other: &State, how: Merge) -> State {
    merge_regions(memory, state, other, how, &mut |_| how)
}

/// The `round`-th widening at a place, in which a region that has only just begun to grow still has all its thresholds.
pub fn widen_by_age(memory: &mut Memory, state: &State, other: &State, round: u32, ages: &mut Ages) -> State {
    merge_regions(memory, state, other, Merge::Widen(round), &mut |region| Merge::Widen(ages.grow(region)))
}

/// Gives some regions of a state the merge of what two others have there.
pub fn merge_in(
    memory: &mut Memory,
    state: &mut State,
    sides: [&State; 2],
    regions: &[Region],
    how: &mut dyn FnMut(Region) -> Merge,
) {
    memory.work += regions.len() as u64;
    for &region in regions {
        let [old, new] = sides.map(|side| side.get(region).cloned().or_else(|| memory.absent(region)));
        let merged =
            old.into_iter().chain(new).reduce(|old, new| merge_storage(memory, region, &old, &new, how(region)));
        merged.into_iter().for_each(|merged| state.set(region, merged));
        memory.charge_region(region);
    }
}

fn merge_regions(
    memory: &mut Memory,
    state: &State,
    other: &State,
    how: Merge,
    each: &mut dyn FnMut(Region) -> Merge,
) -> State {
    let mut result = state.clone();
    let mut work = 1;
    memory.charge_runs();
    state.memory.all_differences(&other.memory, |key, mine, theirs| {
        let region = Region(key as u32);
        work += 1;
        let missing = if mine.is_none() || theirs.is_none() { memory.absent(region) } else { None };
        match (mine.or(missing.as_ref()), theirs.or(missing.as_ref())) {
            (Some(a), Some(b))
                if mine.is_some() && (a.is_same(b) || (how != Merge::Join && b.ghosts.is_none() && a.includes(b))) => {}
            (Some(a), Some(b)) => {
                let merged = merge_storage(memory, region, a, b, each(region));
                if mine.is_none_or(|mine| {
                    mine.content.identity() != merged.content.identity() || mine.ghosts != merged.ghosts
                }) {
                    result.set(region, merged);
                }
            }
            (None, Some(only)) => result.set(region, only.clone()),
            (_, None) => {}
        }
        memory.charge_region(region);
        true
    });
    memory.work += work;
    result.history = state.history.join(&other.history);
    facts::merge_facts(memory, &mut result, [state, other], how);
    result
}

pub fn merge_storage(memory: &Memory, region: Region, old: &Storage, new: &Storage, how: Merge) -> Storage {
    let Merge::Widen(round) = how else { return old.combine(new, &mut |_, a, b| a.join(b), None) };
    let mut cells = |offset: u64, a: &Cell, b: &Cell| widen_cell(memory, region, offset, a, b, round);
    let mut widened = old.combine(new, &mut cells, Some(&[]));
    if round > 40 && !widened.content.eq(&old.content) {
        // Contents whose shapes keep changing are given one shape.
        let mut all = Cell::any(8);
        widened.content.for_each_cell(0, widened.content.size(), &mut |cell| {
            all = all.join(&cell.slice(0, 1, memory.order).followed_by(&Cell::any(7), memory.order))
        });
        widened.content = memory.bytes(all, widened.content.size() / 8);
    }
    widened
}

pub fn widen_cell(memory: &Memory, region: Region, offset: u64, old: &Cell, new: &Cell, round: u32) -> Cell {
    if old.includes(new) {
        return old.clone();
    }
    if memory.precision.coarse && round > 0 && old.value.targets().is_empty() && new.value.targets().is_empty() {
        return old.join(new).join(&Cell::any(old.width.bits));
    }
    let (ints, floats) = memory.experience.stops(
        &memory.plan,
        region,
        offset,
        if memory.precision.coarse && round > 0 { u32::MAX } else { round },
    );
    old.widen(new, &Thresholds { ints: &ints, floats: &floats, size_of: &|region| memory.regions.capacity(region) })
}

/// Whether every memory of `other` is known to be one of `state`.
pub fn includes(memory: &mut Memory, state: &State, other: &State) -> bool {
    memory.work += 1;
    let regions = state.memory.all_differences(&other.memory, |key, mine, theirs| {
        let missing = if mine.is_none() || theirs.is_none() { memory.absent(Region(key as u32)) } else { None };
        theirs
            .or(missing.as_ref())
            .is_none_or(|b| mine.or(missing.as_ref()).is_some_and(|a| a.is_same(b) || a.includes(b)))
    });
    regions && state.history.includes(&other.history) && facts::facts_include(memory, [state, other])
}

pub fn join_all(memory: &mut Memory, states: impl IntoIterator<Item = State>) -> Option<State> {
    let mut states: States = states.into_iter().collect();
    // A join costs what its sides differ in, so many states are joined in pairs and not each into the sum.
    while states.len() > MAX_IN_A_ROW {
        let pair = |pair: &[State]| merge(memory, &pair[0], &pair[pair.len() - 1], Merge::Join);
        states = states.chunks(2).map(pair).collect();
    }
    states.into_iter().reduce(|all, state| merge(memory, &all, &state, Merge::Join))
}

/// The values of the state variables, if the current function keeps states apart by them.
pub fn key(memory: &Memory, state: &State) -> Key {
    let keys = if memory.precision.keys { &memory.plan.keys[..] } else { &[] };
    keys.iter().map(|&slot| Class::of(&memory.cell(state, slot))).collect()
}

/// Joins the states that have equal keys.
pub fn group_by<K: Ord>(memory: &mut Memory, states: States, key: impl Fn(&Memory, &State) -> K) -> Vec<(K, State)> {
    let mut groups: Vec<(K, States)> = Vec::new();
    for state in states {
        let key = key(memory, &state);
        match groups.binary_search_by(|group| group.0.cmp(&key)) {
            Ok(at) => groups[at].1.push(state),
            Err(at) => groups.insert(at, (key, smallvec::smallvec![state])),
        }
    }
    groups.into_iter().filter_map(|(key, states)| Some((key, join_all(memory, states)?))).collect()
}

/// Leaves at most `limit` states, or one for each key.
pub fn thin(memory: &mut Memory, mut states: States, limit: usize) -> States {
    if states.len() > 1 && memory.precision.paths > 1 && states.len() <= 2 * limit {
        let mut distinct = States::new();
        for state in states {
            if !distinct.iter().rev().take(4).any(|known| includes(memory, known, &state)) {
                distinct.push(state);
            }
        }
        states = distinct;
    }
    if states.len() <= limit {
        return states;
    }
    let groups = group_by(memory, states, key).into_iter().map(|group| group.1);
    if groups.len() > MAX_KEYS { join_all(memory, groups).into_iter().collect() } else { groups.collect() }
}

/// Gives any value to all that the current call has touched so far, so that no further turn of a loop can add to that.
pub fn saturate(memory: &mut Memory, state: &mut State) {
    let mut regions = memory.footprint.so_far().1.regions(crate::footprint::Touches::All);
    state.memory.all(crate::regions::FIRST_PRIVATE.into(), u64::MAX, |key, _| {
        let region = Region(key as u32);
        regions
            .extend(memory.regions.object(region).is_some_and(|it| it.function == memory.function).then_some(region));
        true
    });
    for region in regions {
        // The variables of contracts belong to no function, and are no part of the program.
        let is_data = memory.regions.is_block(region)
            || memory
                .regions
                .object(region)
                .is_some_and(|it| !it.read_only && (it.function.is_some() || !it.name.is_empty()));
        let Some(mut storage) = state.get(region).filter(|_| is_data).cloned() else { continue };
        storage.drop_facts();
        storage.content = storage.content.map_cells(None, &mut |cell| {
            memory.escape(&cell.value);
            cell.forgotten()
        });
        facts::tell(memory, state, &facts::Event::Removed(region));
        state.set(region, storage);
    }
}
