//! Sets of integers: a few intervals with one congruence.
//!
//! One form serves as an interval, as a small set, and as "any value but zero". The members are mathematical integers;
//! [`Int::wrap`] brings them into a machine type.

mod arithmetic;
mod bitwise;
mod comparison;
mod order;
mod spelling;
mod width;

use std::sync::Arc;

pub use comparison::Relation;
use smallvec::SmallVec;
pub use width::Width;

use crate::Lattice;

/// Beyond this many intervals, the nearest are merged.
const MAX_PIECES: usize = 8;
/// No member lies beyond this, so that sums of members never overflow.
const LIMIT: i128 = 1 << 120;

/// `low`, `low + step`, and so on up to `high`.
type Piece = (i128, i128, u64);
type Pieces = SmallVec<[Piece; 16]>;

/// A set of integers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int {
    low: i128,
    high: i128,
    /// Any two members differ by a multiple of this; 0 for at most one member.
    step: u64,
    /// The intervals, if there are several.
    pieces: Option<Arc<Vec<(i128, i128)>>>,
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

/// `value` modulo a positive `step`, avoiding the slow 128-bit division where possible.
fn residue(value: i128, step: u64) -> u64 {
    if step.is_power_of_two() {
        value as u64 & (step - 1)
    } else if let Ok(small) = u64::try_from(value) {
        small % step
    } else {
        value.rem_euclid(step.into()) as u64
    }
}

/// A common divisor of `step` and `distance`: the greatest, if it fits.
fn common_step(step: u64, distance: i128) -> u64 {
    match step {
        0 => u64::try_from(distance.unsigned_abs()).unwrap_or(1 << distance.trailing_zeros().min(63)),
        _ => gcd(step, residue(distance, step)),
    }
}

impl Int {
    /// No integer.
    pub const EMPTY: Self = Self { low: 1, high: 0, step: 0, pieces: None };
    /// The result of arithmetic too large to follow. It covers every machine type.
    pub const ANY: Self = Self { low: -LIMIT, high: LIMIT, step: 1, pieces: None };

    /// One integer.
    pub const fn constant(value: i128) -> Self {
        Self { low: value, high: value, step: 0, pieces: None }
    }

    /// `low..=high`.
    pub fn range(low: i128, high: i128) -> Self {
        Self::congruent(low, high, 1, 0)
    }

    /// The integers of `low..=high` that differ from `anchor` by a multiple of `step`.
    pub fn congruent(low: i128, high: i128, step: u64, anchor: i128) -> Self {
        let (low, high) = (low.max(-LIMIT), high.min(LIMIT));
        let (low, high) = match step {
            _ if low > high => return Self::EMPTY,
            0 => (low.max(anchor), high.min(anchor)),
            1 => (low, high),
            _ => (low + i128::from(residue(anchor - low, step)), high - i128::from(residue(high - anchor, step))),
        };
        match low.cmp(&high) {
            std::cmp::Ordering::Less => Self { low, high, step, pieces: None },
            std::cmp::Ordering::Equal => Self::constant(low),
            std::cmp::Ordering::Greater => Self::EMPTY,
        }
    }

    /// A superset of these integers, exact if they are few.
    pub fn of(values: impl IntoIterator<Item = i128>) -> Self {
        Self::assemble(&mut values.into_iter().map(|value| (value, value, 0)).collect::<Pieces>())
    }

    /// The union of these sets.
    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let mut sets = sets.into_iter().filter(|set| !set.is_empty());
        let Some(first) = sets.next() else { return Self::EMPTY };
        let Some(second) = sets.next() else { return first };
        let mut parts = Pieces::new();
        [first, second].into_iter().chain(sets).for_each(|set| parts.extend(set.parts()));
        Self::assemble(&mut parts)
    }

    fn assemble(parts: &mut [Piece]) -> Self {
        parts.sort_unstable();
        let Some(&(low, ..)) = parts.first() else { return Self::EMPTY };
        let step = parts.iter().fold(0, |step, part| common_step(gcd(step, part.2), part.0 - low));
        let mut merged: SmallVec<[(i128, i128); 16]> = SmallVec::new();
        for &(from, to, _) in &*parts {
            match merged.last_mut() {
                Some(last) if from <= last.1 + i128::from(step) => last.1 = last.1.max(to),
                _ => merged.push((from, to)),
            }
        }
        if merged.len() > MAX_PIECES {
            let mut cuts: Vec<usize> = (1..merged.len()).collect();
            cuts.sort_by_key(|&at| (merged[at - 1].1 - merged[at].0, std::cmp::Reverse(at)));
            cuts.truncate(MAX_PIECES - 1);
            cuts.extend([0, merged.len()]);
            cuts.sort_unstable();
            merged = cuts.windows(2).map(|pair| (merged[pair[0]].0, merged[pair[1] - 1].1)).collect();
        }
        let high = merged[merged.len() - 1].1;
        Self { low, high, step, pieces: (merged.len() > 1).then(|| Arc::new(merged.to_vec())) }
    }

    /// The intervals, in order. Their ends are members.
    pub fn intervals(&self) -> impl Iterator<Item = (i128, i128)> + Clone + '_ {
        let several = self.pieces.as_deref().map_or(&[][..], Vec::as_slice);
        let single = (several.is_empty() && !self.is_empty()).then_some((self.low, self.high));
        single.into_iter().chain(several.iter().copied())
    }

    fn parts(&self) -> impl Iterator<Item = Piece> + Clone + '_ {
        self.intervals().map(|(low, high)| (low, high, if low == high { 0 } else { self.step }))
    }

    /// Each interval as a set of its own.
    pub fn pieces(&self) -> impl Iterator<Item = Self> + Clone + '_ {
        self.parts().map(|(low, high, step)| Self { low, high, step, pieces: None })
    }

    /// The same without gaps.
    pub fn hull(&self) -> Self {
        Self { pieces: None, ..*self }
    }

    /// One interval that includes both sets.
    pub(crate) fn hull_with(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other.hull() } else { self.hull() };
        }
        let step = common_step(gcd(self.step, other.step), other.low - self.low);
        Self { low: self.low.min(other.low), high: self.high.max(other.high), step, pieces: None }
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    /// The least member; 1 if there is none.
    pub fn low(&self) -> i128 {
        self.low
    }

    /// The greatest member; 0 if there is none.
    pub fn high(&self) -> i128 {
        self.high
    }

    /// Any two members differ by a multiple of this.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The only member.
    pub fn as_constant(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// The number of members.
    pub fn count(&self) -> u128 {
        let steps = |span: u128| if self.step <= 1 { span } else { span / u128::from(self.step) };
        self.intervals().map(|(low, high)| steps(high.abs_diff(low)) + 1).sum()
    }

    /// The members, in order.
    pub fn members(&self) -> impl Iterator<Item = i128> + Clone + '_ {
        let step = i128::from(self.step.max(1));
        self.intervals().flat_map(move |(low, high)| {
            std::iter::successors(Some(low), move |&member| (member < high).then_some(member + step))
        })
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i128) -> bool {
        self.intervals().any(|(low, high)| low <= value && value <= high)
            && (self.step <= 1 || residue(value - self.low, self.step) == 0)
    }

    /// Whether all members lie in `low..=high`.
    pub fn within(&self, low: i128, high: i128) -> bool {
        self.is_empty() || (low <= self.low && self.high <= high)
    }

    /// Whether all members are multiples of a positive `factor`.
    pub fn is_multiple_of(&self, factor: u64) -> bool {
        self.is_empty() || (self.step.is_multiple_of(factor) && residue(self.low, factor) == 0)
    }

    /// The members in `low..=high`.
    pub fn clamp(&self, low: i128, high: i128) -> Self {
        let cut = |(from, to): (i128, i128)| Self::congruent(from.max(low), to.min(high), self.step, self.low);
        match self.pieces {
            _ if self.within(low, high) => self.clone(),
            None => cut((self.low, self.high)),
            Some(_) => Self::union(self.intervals().map(cut)),
        }
    }

    /// The members from `low` up.
    pub fn at_least(&self, low: i128) -> Self {
        self.clamp(low, LIMIT)
    }

    /// The members up to `high`.
    pub fn at_most(&self, high: i128) -> Self {
        self.clamp(-LIMIT, high)
    }

    /// The members outside `low..=high`.
    pub fn outside(&self, low: i128, high: i128) -> Self {
        if high < self.low || self.high < low || (low == high && !self.contains(low)) {
            return self.clone();
        }
        self.at_most(low - 1).join(&self.at_least(high + 1))
    }

    /// The members other than `value`.
    pub fn without(&self, value: i128) -> Self {
        self.outside(value, value)
    }

    /// A superset of the common members.
    pub fn meet(&self, other: &Self) -> Self {
        if other.includes(self) {
            return self.clone();
        }
        if self.includes(other) {
            return other.clone();
        }
        let cut = |a: Piece, b: Piece| {
            let common = gcd(a.2, b.2);
            if common > 1 && residue(a.0 - b.0, common) != 0 {
                return Self::EMPTY;
            }
            let finer = if a.2 != 0 && b.2.is_multiple_of(a.2) { b } else { a };
            Self::congruent(a.0.max(b.0), a.1.min(b.1), finer.2, finer.0)
        };
        Self::union(self.parts().flat_map(|a| other.parts().map(move |b| cut(a, b))))
    }
}
