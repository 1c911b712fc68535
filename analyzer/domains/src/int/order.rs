//! Inclusion, join and widening of sets of integers.

use super::{Int, MAX_PIECES, Pieces, residue};
use crate::{Lattice, Thresholds};

/// A set this small is joined, not widened, so that flags and state variables keep their values.
const WIDENING_GRACE: u128 = 3;

impl Int {
    /// The ranges between the intervals.
    fn gaps(&self) -> impl Iterator<Item = (i128, i128)> + '_ {
        self.intervals().zip(self.intervals().skip(1)).map(|(before, after)| (before.1 + 1, after.0 - 1))
    }

    /// Whether no member lies in `from..=to`.
    fn avoids(&self, from: i128, to: i128) -> bool {
        self.intervals().all(|(low, high)| Self::congruent(from.max(low), to.min(high), self.step, low).is_empty())
    }

    /// Widens towards the thresholds and then `least` and `greatest`, which must enclose both sets.
    pub fn widen_within(&self, next: &Self, thresholds: &[i128], least: i128, greatest: i128) -> Self {
        if self.includes(next) {
            return self.clone();
        }
        let joined = self.join(next);
        if self.is_empty() || joined.count() <= WIDENING_GRACE {
            return joined;
        }
        let stops = || thresholds.iter().copied().filter(|stop| (least..=greatest).contains(stop));
        let mut low = joined.low;
        let mut high = joined.high;
        if low < self.low {
            low = stops().filter(|&stop| stop <= low).max().unwrap_or(least.min(low));
        }
        if high > self.high {
            high = stops().filter(|&stop| stop >= high).min().unwrap_or(greatest.max(high));
        }
        // A gap stays if it is untouched, and otherwise shrinks to its thresholds, so that gaps never multiply.
        let mut result = Self::congruent(low, high, joined.step, joined.low);
        for (from, to) in self.gaps() {
            let intruders = next.clamp(from, to);
            if intruders.is_empty() {
                result = result.outside(from, to);
            } else if let Some(stop) = stops().filter(|stop| (intruders.high..to).contains(stop)).min() {
                result = result.outside(stop + 1, to);
            }
        }
        result
    }
}

impl Lattice for Int {
    fn includes(&self, other: &Self) -> bool {
        if other.is_empty() {
            return true;
        }
        self.low <= other.low
            && other.high <= self.high
            && (self.step <= 1
                || (other.step.is_multiple_of(self.step) && residue(other.low - self.low, self.step) == 0))
            && (self.pieces.is_none() || self.gaps().all(|(from, to)| other.avoids(from, to)))
    }

    fn join(&self, other: &Self) -> Self {
        if self.includes(other) {
            return self.clone();
        }
        if other.includes(self) {
            return other.clone();
        }
        if self.pieces.is_none()
            && other.pieces.is_none()
            && self.step <= 1
            && other.step <= 1
            && self.step + other.step > 0
            && self.low <= other.high + 1
            && other.low <= self.high + 1
        {
            return self.hull_with(other);
        }
        let mut parts = Pieces::new();
        for set in [self, other] {
            // `{0, 8}` is two members, which a finer step must not fill in.
            if set.step > 1 && set.count() <= MAX_PIECES as u128 {
                parts.extend(set.members().map(|member| (member, member, 0)));
            } else {
                parts.extend(set.parts());
            }
        }
        Self::assemble(&mut parts)
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        self.widen_within(next, thresholds.ints, -(1 << 64), 1 << 64)
    }
}
