//! Guessing the head of a loop in which a value moves on by one variable in each turn.
//!
//! Widening would need as many turns as the chain has variables. Trial turns instead start from any numbers and descend
//! to the values that are stored. Nothing of them is kept but the guess, which ordinary turns must confirm.

use airtight_memory::door::trial;
use airtight_memory::state::State;
use airtight_memory::{Memory, merge};
use airtight_semantics::driver::Turn;

use crate::scheduling::Solver;

const TRIAL_TURNS: u32 = 4;
/// The ordinary turns that confirm a guess may take this many times the work of those before it.
const CONFIRMATION: u64 = 8;

impl Solver {
    /// `spent` is the work of the turns so far. Each trial may take twice that.
    pub(crate) fn guess_head(
        &mut self,
        memory: &mut Memory,
        [entry, head]: [&State; 2],
        spent: u64,
        turn: &mut Turn,
    ) -> Option<State> {
        self.frames.last().filter(|frame| frame.allowance == 0 && self.trial_ends.is_none())?;
        let (cache, began, was_coarse) = (std::mem::take(&mut self.cache), memory.work, memory.precision.coarse);
        self.frames.last_mut()?.allowance = u64::MAX / 2;
        memory.precision.coarse = false;
        let mut guess = Some(trial::with_any_numbers(memory, head));
        for _ in 0..TRIAL_TURNS {
            let Some(start) = guess.take() else { break };
            // A call from the cache would not show its stores.
            (self.cache, self.trial_ends) = (Default::default(), Some(memory.work + 2 * spent));
            trial::begin(memory, entry);
            let back = turn(memory, self, smallvec::smallvec![start]);
            let back = merge::join_all(memory, back).filter(|_| self.trial_ends >= Some(memory.work));
            guess = trial::end(memory, head, back.as_ref());
        }
        (self.cache, self.trial_ends) = (cache, None);
        memory.precision.coarse = was_coarse && guess.is_none();
        self.frames.last_mut()?.allowance =
            memory.work - began + if guess.is_some() { CONFIRMATION * spent } else { 1 };
        guess
    }
}
