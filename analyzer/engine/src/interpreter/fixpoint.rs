//! Finding the states at the head of a loop: widen until they are stable, then narrow.

use super::Interpreter;
use crate::state::{Ages, Key, Merge, State, States};

/// With more different keys than this at one head, the keys are given up there.
pub(super) const MAX_HEADS: usize = 32;

/// A loop that is not stable after this many turns gets a guess at its head, and another after as many more.
const GUESS_AFTER: u32 = 8;
/// A loop in a function that has touched less is too small to need one.
const MIN_TOUCHES: usize = 64;

/// One turn of a loop: from the states at its head to those that come back.
pub(crate) type Turn<'t, 'a> = dyn FnMut(&mut Interpreter<'a>, States) -> States + 't;

struct Head {
    key: Key,
    state: State,
    /// How often it has grown.
    round: u32,
    ages: Ages,
}

impl<'a> Interpreter<'a> {
    /// Returns states that cover `entry` and all that any number of turns makes of it. The last turn that was run
    /// started from them, and the log keeps that turn alone.
    pub(crate) fn stabilize(&mut self, entry: States, turn: &mut Turn<'_, 'a>) -> States {
        // Relations between counters show only in a join of the first turns.
        self.stabilize_after(if self.precision.relations { 2 } else { 0 }, entry, turn)
    }

    /// The same, with `joins` joins before the first widening.
    pub(super) fn stabilize_after(&mut self, joins: u32, entry: States, turn: &mut Turn<'_, 'a>) -> States {
        if entry.is_empty() {
            return entry;
        }
        let mark = self.log.mark();
        let mut keyed = self.precision.keys;
        let mut heads: Vec<Head> = Vec::new();
        self.absorb(&mut heads, entry.clone(), &mut keyed, joins);
        let (mut states, mut back);
        let (mut widened, mut turns) = (false, 0);
        loop {
            self.log.cut(mark);
            states = heads.iter().filter_map(|head| self.reduced(head.state.clone())).collect::<States>();
            back = turn(self, states.clone());
            if !self.absorb(&mut heads, back.clone(), &mut keyed, joins) || self.is_abandoned() {
                break;
            }
            turns += 1;
            widened = turns > joins || self.precision.relations;
            if let ([head], 0, false) = (
                heads.as_mut_slice(),
                turns % self.prepared.scaled(GUESS_AFTER),
                self.guessing || self.precision.relations,
            ) && self.footprint.len() > self.prepared.scaled(MIN_TOUCHES)
                && let Some(guess) = self.run_ahead(&head.state, turn)
            {
                head.state = self.merge(&head.state, &guess, Merge::Join);
            }
        }
        // The entry and what comes back from sound states are sound too, and often smaller.
        for _ in 0..if !widened || self.is_hasty() {
            0
        } else if self.precision.paths > 1 || self.precision.relations {
            2
        } else {
            1
        } {
            let groups = self.heads(entry.iter().cloned().chain(back).collect(), keyed);
            let covers = |this: &mut Self, old: &State| groups.iter().any(|(_, new)| this.includes(new, old));
            if states.iter().all(|old| covers(self, old)) {
                break;
            }
            self.log.cut(mark);
            states = groups.into_iter().map(|group| group.1).collect();
            back = turn(self, states.clone());
        }
        states
    }

    fn reduced(&mut self, mut state: State) -> Option<State> {
        self.reduce(&mut state).map(|()| state)
    }

    fn heads(&mut self, states: States, keyed: bool) -> Vec<(Key, State)> {
        let states = if keyed { self.split_by_keys(states) } else { states };
        self.group_by(states, |this, state| if keyed { this.key(state) } else { Key::new() })
    }

    /// Makes the heads cover these states; returns whether they had to grow.
    fn absorb(&mut self, heads: &mut Vec<Head>, states: States, keyed: &mut bool, joins: u32) -> bool {
        let mut grew = false;
        for (key, state) in self.heads(states, *keyed) {
            let Some(head) = heads.iter_mut().find(|head| head.key == key) else {
                heads.push(Head { key, state, round: 0, ages: Ages::default() });
                grew = true;
                continue;
            };
            if !self.includes(&head.state, &state) {
                head.state = match head.round.checked_sub(joins) {
                    Some(round) => self.widen_by_age(&head.state, &state, round, &mut head.ages),
                    None => self.merge(&head.state, &state, Merge::Join),
                };
                (head.round, grew) = (head.round + 1, true);
            }
        }
        if heads.len() > MAX_HEADS {
            *keyed = false;
            let all = self.join_all(heads.drain(..).map(|head| head.state));
            heads.extend(all.map(|state| Head { key: Key::new(), state, round: joins, ages: Ages::default() }));
        }
        grew
    }
}
