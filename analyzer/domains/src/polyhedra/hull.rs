//! Join and widening.
//!
//! The exact convex hull can have exponentially many faces. The join here keeps the affine hull (Karr), every face of
//! either side moved out far enough for the other, and for each two faces that move in opposite senses the face that
//! bridges them (the inversion join of Sankaranarayanan, Colón, Sipma and Manna). In the plane that is the exact hull
//! of boxes, and it finds the relations between counters that loops need.

use super::{Bound, Linear, MAX_ROWS, Polyhedron, Variable};
use crate::int::gcd;

/// A bridging face with a larger coefficient is an artefact of the bounds of types.
const MAX_BRIDGE_COEFFICIENT: u64 = 256;
/// So is one over many variables with coefficients other than 1.
const MAX_BRIDGE_COMPLEXITY: u32 = 14;
/// The exception is a counter beside a sum of numbers up to this.
const MAX_SUMMAND: u64 = 1 << 24;
/// The bridging faces that one join tries, the simplest first.
const MAX_BRIDGES: usize = 40;

/// A direction, and how far each side reaches in it.
struct Face {
    direction: Linear,
    left: i128,
    right: i128,
}

impl Face {
    /// The face between `self`, in which the right side reaches further, and `other`, in which the left does.
    fn bridge(&self, other: &Self) -> Option<Linear> {
        let (mine, theirs) =
            (u64::try_from(other.left - other.right).ok()?, u64::try_from(self.right - self.left).ok()?);
        let common = gcd(mine, theirs);
        let tight = |face: &Self| face.direction.plus(-face.left);
        let row = tight(self).combined((mine / common).into(), &tight(other), (theirs / common).into())?.tightened();
        let small = row.terms.iter().all(|term| term.1.unsigned_abs() <= MAX_BRIDGE_COEFFICIENT);
        let simple = small && (2..=4).contains(&row.terms.len()) && row.complexity() <= MAX_BRIDGE_COMPLEXITY;
        // A sum grows by at most so much with each step of a counter.
        let accumulates = row.terms.len() == 2 && mine.min(theirs) == 1 && mine.max(theirs) <= MAX_SUMMAND;
        (simple || accumulates).then_some(row)
    }
}

/// The forms that vanish wherever all of `left` do and wherever all of `right` do (Zassenhaus's algorithm).
fn common_equalities(left: Vec<Linear>, right: Vec<Linear>) -> Vec<Linear> {
    let lead = |form: &Linear| form.terms.first().map(|term| term.0);
    let weight = |form: &Linear, at: Option<Variable>| at.map_or(form.constant, |at| form.coefficient(at).into());
    // Each pair is a sum of forms of both sides, and the left side's share of it.
    let pairs = left
        .into_iter()
        .map(|form| (form.clone(), form))
        .chain(right.into_iter().map(|form| (form, Linear::default())));
    let (mut basis, mut found): (Vec<(Linear, Linear)>, Vec<Linear>) = (Vec::new(), Vec::new());
    for pair in pairs {
        let reduced = basis.iter().try_fold(pair, |(sum, share), (pivot, pivot_share)| {
            let (mine, theirs) = (weight(pivot, lead(pivot)), weight(&sum, lead(pivot)));
            if theirs == 0 {
                return Some((sum, share));
            }
            let common = i128::from(gcd(u64::try_from(mine.abs()).ok()?, u64::try_from(theirs.abs()).ok()?));
            let (mine, theirs) = (mine / common, -theirs / common);
            Some((sum.combined(mine, pivot, theirs)?, share.combined(mine, pivot_share, theirs)?))
        });
        match reduced {
            Some((sum, share)) if sum == Linear::default() => found.push(share),
            Some(pair) => basis.push(pair),
            None => {}
        }
    }
    found
}

impl Polyhedron {
    /// Its equalities, each as a form that is zero, but for those that `other` has too.
    fn own_equalities(&self, other: &Self) -> Vec<Linear> {
        let constants =
            self.bounds.iter().filter(|bound| bound.low == bound.high && other.bound(bound.variable) != Some(bound));
        let rows = self.rows.iter().filter(|row| row.terms[0].1 > 0 && self.is_equality(row));
        constants.map(|bound| Linear::from(bound.variable).plus(-bound.low)).chain(rows.cloned()).collect()
    }

    /// The number of equalities, which falls as the dimension grows.
    pub fn equalities(&self) -> usize {
        self.own_equalities(&Self::default()).len()
    }

    /// The same without the variables that `other` lacks.
    fn restricted_to(&self, other: &Self) -> Self {
        let mut result = self.clone();
        self.variables()
            .filter(|&variable| other.bound(variable).is_none())
            .for_each(|variable| result.forget(variable));
        result
    }

    /// The directions in which the two sides may differ, measured on both.
    fn faces(&self, other: &Self, hints: &[Linear]) -> Vec<Face> {
        let moved = self
            .bounds
            .iter()
            .zip(&other.bounds)
            .filter(|(a, b)| a != b)
            .map(|(bound, _)| Linear::from(bound.variable));
        let mut directions: Vec<Linear> = moved.flat_map(|unit| [unit.negated(), unit]).collect();
        let (left, right) = (
            self.rows.iter().filter(|row| !other.rows.contains(row)),
            other.rows.iter().filter(|row| !self.rows.contains(row)),
        );
        directions.extend(left.chain(right).map(Linear::direction));
        let changed: Vec<Variable> = directions.iter().flat_map(|form| form.terms.iter().map(|term| term.0)).collect();
        let applies = |hint: &&Linear| {
            hint.terms.iter().all(|term| self.bound(term.0).is_some())
                && hint.terms.iter().any(|term| changed.contains(&term.0))
        };
        directions.extend(hints.iter().filter(applies).map(|hint| hint.direction().tightened()));
        directions.sort_unstable();
        directions.dedup();
        let measure = |direction: Linear| {
            let [left, right] = [self, other]
                .map(|side| side.maximize(&direction, None, i128::MIN).filter(|most| most.unsigned_abs() < 1 << 90));
            Some(Face { left: left?, right: right?, direction })
        };
        directions.into_iter().filter_map(measure).collect()
    }

    /// Adds constraints that hold at every point that matters, the simplest first, unless they are implied.
    fn extend(&mut self, mut rows: Vec<Linear>, most: usize) {
        rows.sort_by(|a, b| (a.complexity(), &a.terms, b.constant).cmp(&(b.complexity(), &b.terms, a.constant)));
        rows.dedup_by(|a, b| a.terms == b.terms);
        rows.retain(|row| self.box_maximum(row) > 0);
        let before = self.bounds.clone();
        for row in rows.iter().take(most) {
            if self.rows.len() < MAX_ROWS && !self.entails(row) && !self.insert(row) {
                self.bounds.clone_from(&before);
            }
        }
    }

    /// A superset of both, over the variables that both have. Each of `hints` is a direction worth keeping.
    pub fn join(&self, other: &Self, hints: &[Linear]) -> Self {
        if self == other {
            return self.clone();
        }
        let (left, right) = (self.restricted_to(other), other.restricted_to(self));
        let hull = |(a, b): (&Bound, &Bound)| Bound { low: a.low.min(b.low), high: a.high.max(b.high), ..*a };
        let shared = left.rows.iter().filter(|row| right.rows.contains(row)).cloned().collect();
        let mut result = Self { bounds: left.bounds.iter().zip(&right.bounds).map(hull).collect(), rows: shared };
        for equality in common_equalities(left.own_equalities(&right), right.own_equalities(&left)) {
            let sides = [equality.negated(), equality];
            if !sides.iter().all(|side| result.entails(side)) {
                let before = result.bounds.clone();
                if !sides.iter().all(|side| result.insert(side)) {
                    result.bounds = before;
                }
            }
        }
        let known = result.rows.len();
        let faces = left.faces(&right, hints);
        result.extend(faces.iter().map(|face| face.direction.plus(-face.left.max(face.right))).collect(), usize::MAX);
        let (rising, falling) =
            (faces.iter().filter(|face| face.left < face.right), faces.iter().filter(|face| face.left > face.right));
        result.extend(rising.flat_map(|a| falling.clone().filter_map(|b| a.bridge(b))).collect(), MAX_BRIDGES);
        result.drop_redundant(known);
        result
    }

    /// A superset of `next`, which must include `self`, that keeps only the faces that did not move.
    ///
    /// `bounds` gives the new bounds of each variable, widened by the caller. A hint is a constraint to keep if both
    /// satisfy it. With `strict`, only constraints of `self` are kept, and then every chain is finite.
    pub fn widen(
        &self,
        next: &Self,
        bounds: impl Fn(Variable) -> Option<(i128, i128)>,
        hints: &[Linear],
        strict: bool,
    ) -> Self {
        let (old, next) = (self.restricted_to(next), next.restricted_to(self));
        let mut result = Self::default();
        for bound in &next.bounds {
            if let Some((low, high)) = bounds(bound.variable) {
                result.restrict(bound.variable, low.min(bound.low), high.max(bound.high));
            }
        }
        let mut rows: Vec<Linear> =
            old.rows.iter().filter(|row| next.rows.contains(row) || next.entails(row)).cloned().collect();
        if !strict {
            let stable = old.faces(&next, hints).into_iter().filter(|face| face.right <= face.left);
            rows.extend(stable.map(|face| face.direction.plus(-face.left)));
            rows.extend(hints.iter().filter(|hint| next.entails(hint)).cloned());
        }
        // Redundant constraints stay: they may outlast the ones that imply them.
        rows.sort_by_key(Linear::complexity);
        for row in rows.iter().filter(|row| row.terms.len() > 1) {
            let before = result.bounds.clone();
            if result.rows.len() < MAX_ROWS && !result.insert(row) {
                result.bounds = before;
            }
        }
        result
    }
}
