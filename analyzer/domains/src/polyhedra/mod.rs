//! Convex polyhedra over bounded integer variables, kept as constraints alone.
//!
//! Without generators, a box costs its bounds and not its corners, and variables that no constraint ties never meet in
//! one computation. Where numbers grow too large or constraints too many, a constraint is dropped, which only enlarges.

mod hull;
mod linear;
mod projection;
mod simplex;

use std::cell::Cell;

pub use linear::{Linear, Variable};

/// Beyond this many constraints, the most complex are dropped.
const MAX_ROWS: usize = 64;
/// A constraint over more variables is dropped.
const MAX_TERMS: usize = 6;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

fn charge(work: u64) {
    WORK.set(WORK.get() + work);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bound {
    variable: Variable,
    low: i128,
    high: i128,
}

/// A set of integer points. A variable that it does not have may take any value.
///
/// An operation that answers `false` or `None` has found that no point is left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polyhedron {
    /// By variable.
    bounds: Vec<Bound>,
    /// Each is `row <= 0`, in lowest terms and over at least two variables.
    rows: Vec<Linear>,
}

impl Polyhedron {
    /// The steps of linear programming that this thread has done since the last call.
    pub fn take_work() -> u64 {
        WORK.take()
    }

    fn bound(&self, variable: Variable) -> Option<&Bound> {
        self.bounds.binary_search_by_key(&variable, |bound| bound.variable).ok().map(|at| &self.bounds[at])
    }

    /// Its variables, in order.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.bounds.iter().map(|bound| bound.variable)
    }

    /// The constraints over several variables, each as `form <= 0`.
    pub fn constraints(&self) -> &[Linear] {
        &self.rows
    }

    /// The bounds that it keeps for a variable.
    pub fn bounds(&self, variable: Variable) -> Option<(i128, i128)> {
        self.bound(variable).map(|bound| (bound.low, bound.high))
    }

    /// Whether a constraint ties the variable to another.
    pub fn is_related(&self, variable: Variable) -> bool {
        self.rows.iter().any(|row| row.coefficient(variable) != 0)
    }

    /// Keeps the points at which `variable` lies in `low..=high`, of at most 65 bits; adds the variable if it is new.
    pub fn restrict(&mut self, variable: Variable, low: i128, high: i128) -> bool {
        match self.bounds.binary_search_by_key(&variable, |bound| bound.variable) {
            Ok(at) => {
                let bound = &mut self.bounds[at];
                (bound.low, bound.high) = (bound.low.max(low), bound.high.min(high));
                bound.low <= bound.high
            }
            Err(at) => {
                self.bounds.insert(at, Bound { variable, low, high });
                low <= high
            }
        }
    }

    /// The greatest value of `form` over the bounds alone; `i128::MAX` if a variable has none.
    fn box_maximum(&self, form: &Linear) -> i128 {
        let term = |sum: i128, &(variable, factor): &(Variable, i64)| {
            let bound = self.bound(variable)?;
            sum.checked_add(i128::from(factor).checked_mul(if factor > 0 { bound.high } else { bound.low })?)
        };
        form.terms.iter().try_fold(form.constant, term).unwrap_or(i128::MAX)
    }

    /// The least and greatest value of `form`; `-i128::MAX` and `i128::MAX` where none is known.
    pub fn range(&self, form: &Linear) -> Option<(i128, i128)> {
        let (low, high) = (-self.maximize(&form.negated(), None, i128::MIN)?, self.maximize(form, None, i128::MIN)?);
        (low <= high).then_some((low, high))
    }

    /// Whether `form <= 0` is known to hold at every point.
    pub fn entails(&self, form: &Linear) -> bool {
        self.maximize(form, None, 0).is_none_or(|most| most <= 0)
    }

    /// Whether a point, given by the value of each variable, is a member.
    pub fn contains(&self, value: impl Fn(Variable) -> i128) -> bool {
        let at = |form: &Linear| {
            form.constant + form.terms.iter().map(|term| value(term.0) * i128::from(term.1)).sum::<i128>()
        };
        self.bounds.iter().all(|bound| (bound.low..=bound.high).contains(&value(bound.variable)))
            && self.rows.iter().all(|row| at(row) <= 0)
    }

    /// The form with the values of constant variables put in.
    fn simplified(&self, form: &Linear) -> Linear {
        let mut result = Linear::constant(form.constant);
        for &(variable, factor) in &form.terms {
            match self.bound(variable) {
                Some(bound) if bound.low == bound.high => result.constant += bound.low * i128::from(factor),
                _ => result.terms.push((variable, factor)),
            }
        }
        result
    }

    /// Adds `form <= 0`, unless the bounds or a parallel constraint imply it. Contradictions may go unnoticed.
    fn insert(&mut self, form: &Linear) -> bool {
        let row = self.simplified(form).tightened();
        let most = self.box_maximum(&row);
        match *row.terms() {
            [] => return row.constant <= 0,
            _ if most <= 0 || most == i128::MAX => {}
            [(variable, 1)] => return self.restrict(variable, i128::MIN, -row.constant),
            [(variable, _)] => return self.restrict(variable, row.constant, i128::MAX),
            _ if row.terms.len() > MAX_TERMS => {}
            _ => match self.rows.iter_mut().find(|known| known.terms == row.terms) {
                Some(known) => known.constant = known.constant.max(row.constant),
                None => self.rows.push(row),
            },
        }
        true
    }

    /// Keeps the points at which `form <= 0`, and tightens the bounds that follow.
    pub fn assume(&mut self, form: &Linear) -> bool {
        self.entails(form) || (self.insert(form) && self.close(form.terms.iter().map(|term| term.0).collect()))
    }

    /// Tightens the bounds of all variables that are tied to these.
    pub fn close(&mut self, changed: Vec<Variable>) -> bool {
        let (rows, variables) = self.component(changed, None);
        if rows.is_empty() {
            return true;
        }
        for variable in variables {
            if self.is_related(variable) {
                let Some((low, high)) = self.range(&variable.into()) else { return false };
                if !self.restrict(variable, low, high) {
                    return false;
                }
            }
        }
        let feasible = std::mem::take(&mut self.rows).iter().all(|row| self.insert(row));
        self.limit();
        feasible
    }

    /// Whether `-row` is a constraint too.
    fn is_equality(&self, row: &Linear) -> bool {
        let opposite = |other: &Linear| {
            other.constant == -row.constant
                && other.terms.len() == row.terms.len()
                && other.terms.iter().zip(&row.terms).all(|(a, b)| a.0 == b.0 && a.1 == -b.1)
        };
        self.rows.iter().any(opposite)
    }

    /// Drops the constraints from `first` on that the others imply, the most complex first.
    fn drop_redundant(&mut self, first: usize) {
        self.rows[first..].sort_by_key(Linear::complexity);
        for at in (first..self.rows.len()).rev() {
            let row = &self.rows[at];
            if !self.is_equality(row) && self.maximize(row, Some(at), 0).is_some_and(|most| most <= 0) {
                self.rows.remove(at);
            }
        }
    }

    fn limit(&mut self) {
        if self.rows.len() > MAX_ROWS {
            self.drop_redundant(0);
            self.rows.truncate(MAX_ROWS * 3 / 4);
        }
    }

    /// Whether every point of `other` is known to be one of `self`.
    pub fn includes(&self, other: &Self) -> bool {
        let inside = |bound: &Bound| {
            let variable = Linear::from(bound.variable);
            other.entails(&variable.plus(-bound.high)) && other.entails(&variable.negated().plus(bound.low))
        };
        self.bounds.iter().all(inside) && self.rows.iter().all(|row| other.rows.contains(row) || other.entails(row))
    }
}
