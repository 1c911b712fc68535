//! Finding the states at the head of a loop: widen until they are stable, then narrow.

use airtight_memory::facts::constraints;
use airtight_memory::merge::Key;
use airtight_memory::plan::{Ages, Merge};
use airtight_memory::state::{State, States};
use airtight_memory::{Memory, merge};
use airtight_semantics::driver::{Driver, Turn};

use crate::flow::splitting;
use crate::flow::splitting::MAX_HEADS;

/// Values that move on by one variable in each turn would need as many turns as there are variables. A loop that is
/// followed coarsely gives them up after this many.
const MAX_TURNS: u32 = 64;
/// A loop whose turns have each made a further region grow, this many times in a row, gets a guess for its head.
const CHAIN_TURNS: u32 = 8;

struct Head {
    key: Key,
    state: State,
    /// How often it has grown.
    round: u32,
    ages: Ages,
}

/// Returns states that cover `entry` and all that any number of turns makes of it. The last turn that was run
/// started from them, and the log keeps that turn alone.
pub(crate) fn find_invariant(memory: &mut Memory, solver: &mut dyn Driver, entry: States, turn: &mut Turn) -> States {
    // Relations between counters show only in a join of the first turns.
    stabilize_after(memory, solver, if memory.precision.relations { 2 } else { 0 }, entry, turn)
}

/// The same, with `joins` joins before the first widening.
pub(crate) fn stabilize_after(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    joins: u32,
    entry: States,
    turn: &mut Turn,
) -> States {
    if entry.is_empty() {
        return entry;
    }
    let mark = memory.log.mark();
    let mut keyed = memory.precision.keys;
    let mut heads: Vec<Head> = Vec::new();
    absorb(memory, &mut heads, entry.clone(), &mut keyed, joins);
    let (mut states, mut back);
    let (mut widened, mut turns, began) = (false, 0, memory.work);
    let (mut grown, mut chain) = (0, 0);
    loop {
        memory.log.cut(mark);
        states = heads.iter().filter_map(|head| reduced(memory, head.state.clone())).collect::<States>();
        back = turn(memory, solver, states.clone());
        if !absorb(memory, &mut heads, back.clone(), &mut keyed, joins) || memory.is_abandoned() {
            break;
        }
        turns += 1;
        widened = turns > joins || memory.precision.relations;
        solver.check_budget(memory);
        if let ([head], [first]) = (heads.as_mut_slice(), entry.as_slice()) {
            chain = if head.ages.grown() > grown { chain + 1 } else { 0 };
            grown = head.ages.grown();
            if chain == memory.prepared.scaled(CHAIN_TURNS)
                && !memory.precision.relations
                && let Some(guess) = solver.guess(memory, [first, &head.state], memory.work - began, turn)
            {
                (head.state, head.round, head.ages) =
                    (merge::merge(memory, first, &guess, Merge::Join), 0, Ages::default());
            }
        }
        if memory.precision.coarse && turns.is_multiple_of(memory.prepared.scaled(MAX_TURNS)) {
            heads.iter_mut().for_each(|head| merge::saturate(memory, &mut head.state));
        }
    }
    // The entry and what comes back from sound states are sound too, and often smaller.
    for _ in 0..if !widened || memory.precision.coarse {
        0
    } else if memory.precision.paths > 1 || memory.precision.relations {
        2
    } else {
        1
    } {
        let groups = self::heads(memory, entry.iter().cloned().chain(back).collect(), keyed);
        let covers = |memory: &mut Memory, old: &State| groups.iter().any(|(_, new)| merge::includes(memory, new, old));
        if states.iter().all(|old| covers(memory, old)) {
            break;
        }
        memory.log.retract(mark);
        states = groups.into_iter().map(|group| group.1).collect();
        back = turn(memory, solver, states.clone());
    }
    states
}

fn reduced(memory: &mut Memory, mut state: State) -> Option<State> {
    constraints::reduce(memory, &mut state).map(|()| state)
}

fn heads(memory: &mut Memory, states: States, keyed: bool) -> Vec<(Key, State)> {
    let states = if keyed { splitting::split_by_keys(memory, states) } else { states };
    merge::group_by(memory, states, |memory, state| if keyed { merge::key(memory, state) } else { Key::new() })
}

/// Makes the heads cover these states; returns whether they had to grow.
fn absorb(memory: &mut Memory, heads: &mut Vec<Head>, states: States, keyed: &mut bool, joins: u32) -> bool {
    let mut grew = false;
    for (key, state) in self::heads(memory, states, *keyed) {
        let Some(head) = heads.iter_mut().find(|head| head.key == key) else {
            heads.push(Head { key, state, round: 0, ages: Ages::default() });
            grew = true;
            continue;
        };
        if !merge::includes(memory, &head.state, &state) {
            head.state = match head.round.checked_sub(joins) {
                Some(round) => merge::widen_by_age(memory, &head.state, &state, round, &mut head.ages),
                None => merge::merge(memory, &head.state, &state, Merge::Join),
            };
            (head.round, grew) = (head.round + 1, true);
        }
    }
    if heads.len() > MAX_HEADS {
        *keyed = false;
        let all = merge::join_all(memory, heads.drain(..).map(|head| head.state));
        heads.extend(all.map(|state| Head { key: Key::new(), state, round: joins, ages: Ages::default() }));
    }
    grew
}
