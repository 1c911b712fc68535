//! Linear forms over integer variables.

use smallvec::SmallVec;

use crate::int::gcd;

/// A dimension of a polyhedron.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

/// Variables in order, each with a coefficient other than zero.
pub(super) type Terms = SmallVec<[(Variable, i64); 4]>;

/// Larger coefficients and constants are refused, so that their products never overflow.
const MAX_COEFFICIENT: i128 = 1 << 32;
const MAX_CONSTANT: i128 = 1 << 90;

/// A sum of multiples of variables, plus a constant. Operations give `None` where a number grows too large.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    pub(super) terms: Terms,
    pub(super) constant: i128,
}

impl From<Variable> for Linear {
    fn from(variable: Variable) -> Self {
        Self { terms: Terms::from_slice(&[(variable, 1)]), constant: 0 }
    }
}

impl Linear {
    /// A constant of at most 65 bits.
    pub fn constant(constant: i128) -> Self {
        Self { terms: Terms::new(), constant }
    }

    /// The variables, each with its coefficient.
    pub fn terms(&self) -> &[(Variable, i64)] {
        &self.terms
    }

    /// The constant part.
    pub fn offset(&self) -> i128 {
        self.constant
    }

    /// The coefficient of a variable.
    pub fn coefficient(&self, variable: Variable) -> i64 {
        self.terms.iter().find(|term| term.0 == variable).map_or(0, |term| term.1)
    }

    /// The same plus a constant of at most 65 bits.
    pub fn plus(&self, amount: i128) -> Self {
        Self { terms: self.terms.clone(), constant: self.constant + amount }
    }

    /// The negation.
    pub fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(variable, factor)| (variable, -factor)).collect(),
            constant: -self.constant,
        }
    }

    /// `self * mine + other * theirs`.
    pub fn combined(&self, mine: i128, other: &Self, theirs: i128) -> Option<Self> {
        let constant = self.constant.checked_mul(mine)?.checked_add(other.constant.checked_mul(theirs)?)?;
        let (mut terms, mut a, mut b) = (Terms::new(), self.terms(), other.terms());
        while let Some(variable) = a.first().into_iter().chain(b.first()).map(|term| term.0).min() {
            let mut sum = 0i128;
            for (rest, factor) in [(&mut a, mine), (&mut b, theirs)] {
                if let Some((term, others)) = rest.split_first().filter(|(term, _)| term.0 == variable) {
                    sum = sum.checked_add(factor.checked_mul(term.1.into())?)?;
                    *rest = others;
                }
            }
            if sum.unsigned_abs() > MAX_COEFFICIENT.unsigned_abs() {
                return None;
            }
            if sum != 0 {
                terms.push((variable, sum as i64));
            }
        }
        (constant.unsigned_abs() <= MAX_CONSTANT.unsigned_abs()).then_some(Self { terms, constant })
    }

    /// The sum.
    pub fn add(&self, other: &Self) -> Option<Self> {
        self.combined(1, other, 1)
    }

    /// The difference.
    pub fn subtract(&self, other: &Self) -> Option<Self> {
        self.combined(1, other, -1)
    }

    /// The multiple.
    pub fn times(&self, factor: i128) -> Option<Self> {
        self.combined(factor, &Self::default(), 0)
    }

    /// The quotient, if every number in the form is a multiple of a positive `divisor`.
    pub fn divided(&self, divisor: i64) -> Option<Self> {
        let exact = self.constant % i128::from(divisor) == 0 && self.terms.iter().all(|term| term.1 % divisor == 0);
        let terms = self.terms.iter().map(|&(variable, factor)| (variable, factor / divisor)).collect();
        exact.then(|| Self { terms, constant: self.constant / i128::from(divisor) })
    }

    /// The greatest common divisor of the coefficients.
    pub(super) fn divisor(&self) -> i64 {
        self.terms.iter().fold(0, |all, term| gcd(all, term.1.unsigned_abs())) as i64
    }

    /// The constraint `self <= 0` in lowest terms, tightened to the integers.
    pub(super) fn tightened(mut self) -> Self {
        let divisor = self.divisor();
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = -(-self.constant).div_euclid(divisor.into());
        }
        self
    }

    /// The form without its constant.
    pub(super) fn direction(&self) -> Self {
        Self { terms: self.terms.clone(), constant: 0 }
    }

    /// Orders constraints by how much they cost and how seldom they matter.
    pub(super) fn complexity(&self) -> u32 {
        self.terms.iter().map(|term| 3 + term.1.unsigned_abs().ilog2()).sum()
    }
}
