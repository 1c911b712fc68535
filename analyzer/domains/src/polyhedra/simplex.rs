//! Linear programming by the dual simplex method, in exact integers.
//!
//! Every variable has bounds, so the best corner of their box is a dual feasible start. Each later step is dual
//! feasible too and gives a valid bound, so overflow or too many steps cost precision only.

use super::linear::{Linear, Variable};
use super::{Bound, Polyhedron};
use crate::int::gcd;

const MAX_PIVOTS: usize = 40;

/// Rows `constant + sum of factor * y >= 0` over variables `y >= 0`. Row 0 is the objective, times `denominator`.
struct Tableau {
    columns: usize,
    factors: Vec<i64>,
    constants: Vec<i128>,
    denominator: i128,
}

impl Tableau {
    /// Adds the row for `form`, in which variable `j` is its corner plus or minus `y[j]`.
    fn push(&mut self, form: &Linear, sign: i64, corner: &[(Bound, bool)]) -> Option<()> {
        let start = self.factors.len();
        self.factors.resize(start + self.columns, 0);
        let mut constant = form.constant;
        for &(variable, factor) in &form.terms {
            let column = corner.iter().position(|(bound, _)| bound.variable == variable)?;
            let (bound, at_top) = corner[column];
            constant = constant.checked_add(i128::from(factor) * if at_top { bound.high } else { bound.low })?;
            self.factors[start + column] = sign * if at_top { -factor } else { factor };
        }
        self.constants.push(constant * i128::from(sign));
        Some(())
    }

    fn row(&self, row: usize) -> &[i64] {
        &self.factors[row * self.columns..][..self.columns]
    }

    /// The column that repairs `row` at the least cost to the objective.
    fn entering(&self, row: usize) -> Option<usize> {
        let (costs, gains) = (self.row(0), self.row(row));
        let cost = |a: usize, b: usize| -i128::from(costs[a]) * i128::from(gains[b]);
        (0..self.columns).filter(|&column| gains[column] > 0).min_by(|&a, &b| cost(a, b).cmp(&cost(b, a)))
    }

    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let (pivot_row, pivot_constant) = (smallvec::SmallVec::<[i64; 24]>::from(self.row(row)), self.constants[row]);
        let pivot = pivot_row[column];
        for (at, factors) in self.factors.chunks_mut(self.columns).enumerate() {
            let (weight, constant) = (factors[column], &mut self.constants[at]);
            if at == row {
                factors.iter_mut().for_each(|factor| *factor = -*factor);
                (factors[column], *constant) = (1, -*constant);
            } else if weight != 0 {
                for (factor, &theirs) in factors.iter_mut().zip(&pivot_row) {
                    *factor = factor
                        .checked_mul(pivot)?
                        .checked_sub(weight.checked_mul(theirs)?)
                        .filter(|&new| new != i64::MIN)?;
                }
                factors[column] = weight;
                *constant =
                    constant.checked_mul(pivot.into())?.checked_sub(pivot_constant.checked_mul(weight.into())?)?;
                if at == 0 {
                    self.denominator = self.denominator.checked_mul(pivot.into())?;
                }
                if pivot > 1 {
                    reduce(factors, constant, (at == 0).then_some(&mut self.denominator));
                }
            }
        }
        Some(())
    }
}

fn reduce(factors: &mut [i64], constant: &mut i128, denominator: Option<&mut i128>) {
    let mut divisor = factors.iter().fold(0, |all, factor| gcd(all, factor.unsigned_abs()));
    for number in [Some(*constant), denominator.as_deref().copied()].into_iter().flatten() {
        if divisor > 1 {
            divisor = gcd(divisor, (number.unsigned_abs() % u128::from(divisor)) as u64);
        }
    }
    if divisor > 1 {
        factors.iter_mut().for_each(|factor| *factor /= divisor as i64);
        *constant /= i128::from(divisor);
        denominator.into_iter().for_each(|denominator| *denominator /= i128::from(divisor));
    }
}

impl Polyhedron {
    /// The rows that chains of rows tie to these variables, but for row `skipped`, and the variables of them all.
    pub(super) fn component(
        &self,
        mut variables: Vec<Variable>,
        skipped: Option<usize>,
    ) -> (Vec<&Linear>, Vec<Variable>) {
        let mut rest: Vec<&Linear> =
            self.rows.iter().enumerate().filter(|(at, _)| Some(*at) != skipped).map(|(_, row)| row).collect();
        let mut rows = Vec::new();
        loop {
            let known = rows.len();
            rest.retain(|row| {
                let tied = row.terms.iter().any(|term| variables.contains(&term.0));
                if tied {
                    rows.push(*row);
                    for term in &row.terms {
                        if !variables.contains(&term.0) {
                            variables.push(term.0);
                        }
                    }
                }
                !tied
            });
            if rows.len() == known || rest.is_empty() {
                return (rows, variables);
            }
        }
    }

    /// An upper bound of `form` without row `skipped`: `None` if no point exists, and `i128::MAX` if none is known.
    /// The search stops once the bound is at most `enough`.
    pub(super) fn maximize(&self, form: &Linear, skipped: Option<usize>, enough: i128) -> Option<i128> {
        let mut best = self.box_maximum(form);
        if best <= enough || best == i128::MAX || self.rows.is_empty() {
            return Some(best);
        }
        let (rows, variables) = self.component(form.terms.iter().map(|term| term.0).collect(), skipped);
        let Some(mut tableau) = self.tableau(form, &rows, &variables).filter(|_| !rows.is_empty()) else {
            return Some(best);
        };
        for _ in 0..MAX_PIVOTS {
            super::charge(1 + (tableau.factors.len() / 32) as u64);
            let Some(row) = (1..tableau.constants.len()).find(|&row| tableau.constants[row] < 0) else { break };
            if tableau.pivot(row, tableau.entering(row)?).is_none() {
                break;
            }
            best = best.min(tableau.constants[0].div_euclid(tableau.denominator));
            if best <= enough {
                break;
            }
        }
        Some(best)
    }

    fn tableau(&self, form: &Linear, rows: &[&Linear], variables: &[Variable]) -> Option<Tableau> {
        let corner = variables.iter().map(|&variable| Some((*self.bound(variable)?, form.coefficient(variable) > 0)));
        let corner: Vec<(Bound, bool)> = corner.collect::<Option<_>>()?;
        let (columns, height) = (corner.len(), 1 + rows.len() + corner.len());
        let (factors, constants) = (Vec::with_capacity(columns * height), Vec::with_capacity(height));
        let mut tableau = Tableau { columns, factors, constants, denominator: 1 };
        tableau.push(form, 1, &corner)?;
        for row in rows {
            tableau.push(row, -1, &corner)?;
        }
        for (column, (bound, _)) in corner.iter().enumerate() {
            tableau.factors.extend((0..columns).map(|at| -i64::from(at == column)));
            tableau.constants.push(bound.high - bound.low);
        }
        Some(tableau)
    }
}
