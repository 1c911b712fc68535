//! How much work the refinements of each level of effort may take.

use crate::pass::Outcome;

/// A program whose first pass takes more work, or enters more functions, is a large one.
const SMALL_WORK: u64 = 40_000;
const SMALL_FUNCTIONS: usize = 50;
/// Each open check of a large program adds this much to the budget of a refinement, up to a multiple of the first pass.
const WORK_PER_CHECK: u64 = 2_000;

const MAX_BONUS: u64 = 1_000_000;
/// With more open checks than this, a refinement that closes less than a hundredth of them is the last of its level.
const MANY_CHECKS: usize = 200;

/// The work of one level: enough for a small program, and in proportion for a large one.
pub(super) struct Budget {
    /// For one refinement.
    pub each: u64,
    /// For all that are still to come.
    pub left: u64,
}

pub(super) fn is_small(first: &Outcome) -> bool {
    first.work <= SMALL_WORK && first.costs.values().iter().filter(|cost| cost.analyses > 0).count() <= SMALL_FUNCTIONS
}

impl Budget {
    /// For a level from 1 to 3, with this many checks open.
    pub fn new(level: u8, first: &Outcome, open: usize) -> Self {
        let level = usize::from(level - 1);
        if is_small(first) {
            // What a small program does not yield to four times the work, it seldom yields to forty times.
            return Self { each: 300_000 << level, left: [1_800_000, 900_000, 1_200_000][level] };
        }
        let factor = [1, 8, 64][level];
        let bonus = if first.is_large { 0 } else { (WORK_PER_CHECK * open as u64).min(4 * first.work).min(MAX_BONUS) };
        Self { each: (200_000 + first.work / 2 + bonus) * factor, left: (400_000 + first.work + 3 * bonus) * factor }
    }

    /// Charges a refinement, which has left `open` of `before` checks open.
    pub fn charge(&mut self, work: u64, before: usize, open: usize) {
        let is_fruitless = before > MANY_CHECKS && (before - open) * 100 < before;
        self.left = if is_fruitless { 0 } else { self.left.saturating_sub(work) };
    }

    pub fn is_spent(&self) -> bool {
        self.left <= self.each / 2
    }
}
