//! Arithmetic on sets of mathematical integers.

use super::{Int, LIMIT, common_step, gcd};
use crate::Lattice;

/// Up to this many pairs of members, an operation is done on each pair.
const ENUMERATION_LIMIT: u128 = 32;

/// A step for products of this size: itself if it fits, and else its power of two.
fn product_step(a: u128, b: u128) -> u64 {
    match a.checked_mul(b).map(u64::try_from) {
        Some(Ok(step)) => step,
        _ => 1 << (a.trailing_zeros() + b.trailing_zeros()).min(63),
    }
}

impl Int {
    /// Lifts an operation: `exact` on each pair of members if they are few, and else `bounds` on each pair of intervals.
    pub(super) fn lift(
        &self,
        other: &Self,
        exact: impl Fn(i128, i128) -> Option<i128>,
        bounds: impl Fn(&Self, &Self) -> Self,
    ) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let exact = |a, b| exact(a, b).filter(|value| (-LIMIT..=LIMIT).contains(value));
        if let (Some(a), Some(b)) = (self.as_constant(), other.as_constant()) {
            return exact(a, b).map_or(Self::ANY, Self::constant);
        }
        if self.count().saturating_mul(other.count()) <= ENUMERATION_LIMIT {
            let exact = &exact;
            let results = self.members().flat_map(|a| other.members().map(move |b| exact(a, b)));
            return results.collect::<Option<Vec<_>>>().map_or(Self::ANY, Self::of);
        }
        self.by_pieces(other, bounds)
    }

    fn by_pieces(&self, other: &Self, bounds: impl Fn(&Self, &Self) -> Self) -> Self {
        if self.pieces.is_none() && other.pieces.is_none() {
            return bounds(self, other);
        }
        let other =
            if self.intervals().count() * other.intervals().count() > 16 { other.hull() } else { other.clone() };
        let bounds = &bounds;
        Self::union(self.pieces().flat_map(|a| other.pieces().map(move |b| bounds(&a, &b))))
    }

    fn bounded(low: i128, high: i128, step: u64, anchor: i128) -> Self {
        if low < -LIMIT || high > LIMIT { Self::ANY } else { Self::congruent(low, high, step, anchor) }
    }

    /// Each member plus `amount`.
    pub fn plus(&self, amount: i128) -> Self {
        if amount == 0 || self.is_empty() {
            return self.clone();
        }
        let (low, high) = (self.low + amount, self.high + amount);
        if low < -LIMIT || high > LIMIT {
            return Self::ANY;
        }
        let moved =
            |pieces: &Vec<(i128, i128)>| pieces.iter().map(|piece| (piece.0 + amount, piece.1 + amount)).collect();
        Self {
            low,
            high,
            step: self.step,
            pieces: self.pieces.as_deref().map(|pieces| std::sync::Arc::new(moved(pieces))),
        }
    }

    /// Each member times `factor`.
    pub fn times(&self, factor: i128) -> Self {
        match factor {
            1 => self.clone(),
            _ if self.is_empty() => Self::EMPTY,
            // Indices times strides, and negations: no product here can overflow.
            _ if self.pieces.is_none()
                && self.within(-(1 << 64), 1 << 64)
                && self.step < 1 << 32
                && (1..1 << 32).contains(&factor.unsigned_abs()) =>
            {
                let (a, b) = (self.low * factor, self.high * factor);
                Self { low: a.min(b), high: a.max(b), step: self.step * factor.unsigned_abs() as u64, pieces: None }
            }
            _ => self.by_pieces(&Self::constant(factor), Self::interval_product),
        }
    }

    /// All sums.
    pub fn add(&self, other: &Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (_, Some(amount)) => self.plus(amount),
            (Some(amount), _) => other.plus(amount),
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            _ if self.step == 1 && other.step == 1 => self.by_pieces(other, Self::interval_sum),
            _ => self.lift(other, i128::checked_add, Self::interval_sum),
        }
    }

    fn interval_sum(&self, other: &Self) -> Self {
        Self::bounded(self.low + other.low, self.high + other.high, gcd(self.step, other.step), self.low + other.low)
    }

    /// All differences.
    pub fn subtract(&self, other: &Self) -> Self {
        self.add(&other.times(-1))
    }

    /// All products.
    pub fn multiply(&self, other: &Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (_, Some(factor)) => self.times(factor),
            (Some(factor), _) => other.times(factor),
            _ => self.lift(other, i128::checked_mul, Self::interval_product),
        }
    }

    fn interval_product(&self, other: &Self) -> Self {
        let corners = [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        let [Some(a), Some(b), Some(c), Some(d)] = corners.map(|(x, y)| x.checked_mul(y)) else { return Self::ANY };
        // (l + i s)(m + j t) - l m is a sum of multiples of l t, m s and s t.
        let terms = [
            product_step(self.low.unsigned_abs(), other.step.into()),
            product_step(other.low.unsigned_abs(), self.step.into()),
            product_step(self.step.into(), other.step.into()),
        ];
        Self::bounded(a.min(b).min(c).min(d), a.max(b).max(c).max(d), terms.into_iter().fold(0, gcd), a)
    }

    /// All quotients, rounded towards zero, by the divisors other than zero.
    pub fn divide(&self, divisor: &Self) -> Self {
        let bounds = |a: &Self, b: &Self| {
            let corners = [a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high];
            let exact = b.as_constant().and_then(|b| u64::try_from(b.abs()).ok()).filter(|&b| a.is_multiple_of(b));
            let step = exact.map_or(1, |b| a.step / b);
            let [low, high] = [i128::min, i128::max].map(|pick| corners.into_iter().fold(corners[0], pick));
            Self::congruent(low, high, step, corners[0])
        };
        let [negative, positive] = [divisor.at_most(-1), divisor.at_least(1)];
        self.lift(&negative, i128::checked_div, bounds).join(&self.lift(&positive, i128::checked_div, bounds))
    }

    /// All remainders, with the sign of the dividend, by the divisors other than zero.
    pub fn remainder(&self, divisor: &Self) -> Self {
        let magnitude = divisor.at_least(1).join(&divisor.at_most(-1).times(-1));
        let bounds = |a: &Self, b: &Self| match b.as_constant() {
            _ if a.high < b.low => a.clone(),
            Some(b) if a.high / b - a.low / b <= 1 => {
                let base = a.low / b * b;
                a.plus(-base).at_most(b - 1).join(&a.plus(-base - b).at_least(0))
            }
            _ => Self::congruent(0, a.high.min(b.high - 1), common_step(gcd(a.step, b.step), b.low), a.low),
        };
        let of = |dividend: Self| dividend.lift(&magnitude, i128::checked_rem, bounds);
        of(self.at_least(0)).join(&of(self.at_most(-1).times(-1)).times(-1))
    }

    /// Each member times two to the power of each count in `0..64`.
    pub fn shift_left(&self, count: &Self) -> Self {
        let count = count.clamp(0, 63);
        if self.count() <= 2 {
            return Self::union(count.members().map(|count| self.times(1 << count)));
        }
        self.multiply(&Self::of(count.members().map(|count| 1 << count)))
    }

    /// Each member divided by two to the power of each count in `0..64`, rounded down.
    pub fn shift_right(&self, count: &Self) -> Self {
        let bounds = |a: &Self, b: &Self| {
            let low = (a.low >> b.low).min(a.low >> b.high);
            let high = (a.high >> b.low).max(a.high >> b.high);
            let exact = b.as_constant().filter(|&count| i128::from(a.step.trailing_zeros()) >= count);
            Self::congruent(low, high, exact.map_or(1, |count| a.step >> count), low)
        };
        self.lift(&count.clamp(0, 63), |a, b| Some(a >> b), bounds)
    }

    /// The lesser of each pair.
    pub fn minimum(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        self.at_most(other.high).join(&other.at_most(self.high))
    }

    /// The greater of each pair.
    pub fn maximum(&self, other: &Self) -> Self {
        self.times(-1).minimum(&other.times(-1)).times(-1)
    }
}
