//! Forgetting and assigning variables, by Gaussian and Fourier-Motzkin elimination.

use super::{Linear, Polyhedron, Variable};

/// Stands for the old value of a variable while it is assigned.
const OLD: Variable = Variable(u32::MAX);

impl Polyhedron {
    /// Takes out the bounds and constraints of a variable, and returns them.
    fn detach(&mut self, variable: Variable) -> Vec<Linear> {
        let Ok(at) = self.bounds.binary_search_by_key(&variable, |bound| bound.variable) else { return Vec::new() };
        let bound = self.bounds.remove(at);
        let mut rows: Vec<Linear> = self.rows.extract_if(.., |row| row.coefficient(variable) != 0).collect();
        if !rows.is_empty() {
            rows.extend([Linear::from(variable).plus(-bound.high), Linear::from(variable).negated().plus(bound.low)]);
        }
        rows
    }

    /// Removes a variable, and keeps what it implied about the others.
    pub fn forget(&mut self, variable: Variable) {
        let rows = self.detach(variable);
        let factor = |row: &Linear| i128::from(row.coefficient(variable));
        let (above, below): (Vec<&Linear>, Vec<&Linear>) = rows.iter().partition(|row| factor(row) > 0);
        let equalities = above.iter().filter(|row| below.contains(&&row.negated()));
        let definition = equalities.min_by_key(|row| (factor(row), row.complexity()));
        let cancel = |a: &Linear, b: &Linear| a.combined(-factor(b), b, factor(a));
        let implied: Vec<Linear> = match definition {
            Some(&definition) => {
                let opposite = definition.negated();
                let from_above = above.iter().filter_map(|row| cancel(row, &opposite));
                from_above.chain(below.iter().filter_map(|row| cancel(definition, row))).collect()
            }
            None => above.iter().flat_map(|a| below.iter().filter_map(|b| cancel(a, b))).collect(),
        };
        let (known, before) = (self.rows.len(), (!implied.is_empty()).then(|| self.bounds.clone()));
        if !implied.iter().all(|row| self.insert(row)) {
            // No point was left, so any polyhedron will do; this one has sane bounds.
            self.bounds = before.unwrap_or_default();
        }
        if definition.is_none() || self.rows.len() > known + 2 {
            self.drop_redundant(known);
        }
        self.limit();
    }

    /// Gives a variable another name, which must be free.
    pub fn rename(&mut self, from: Variable, to: Variable) {
        let Ok(at) = self.bounds.binary_search_by_key(&from, |bound| bound.variable) else { return };
        let bound = self.bounds.remove(at);
        self.restrict(to, bound.low, bound.high);
        self.rows.iter_mut().for_each(|row| row.rename(from, to));
    }

    /// Sets a variable to `form`, whose value is known to lie in `low..=high`.
    pub fn assign(&mut self, variable: Variable, form: &Linear, low: i128, high: i128) {
        if form.terms() == [(variable, 1)] && self.bound(variable).is_some() {
            for row in &mut self.rows {
                row.constant -= form.constant * i128::from(row.coefficient(variable));
            }
            if let Some(bound) = self.bounds.iter_mut().find(|bound| bound.variable == variable) {
                (bound.low, bound.high) = (low, high);
            }
            return;
        }
        let mut form = form.clone();
        if form.coefficient(variable) == 0 {
            self.forget(variable);
        } else {
            self.rename(variable, OLD);
            form.rename(variable, OLD);
        }
        self.restrict(variable, low, high);
        if let Some(difference) = form.subtract(&variable.into()) {
            let before = self.bounds.clone();
            if !(self.insert(&difference) && self.insert(&difference.negated())) {
                self.bounds = before;
            }
        }
        self.forget(OLD);
    }
}

impl Linear {
    fn rename(&mut self, from: Variable, to: Variable) {
        if let Some(term) = self.terms.iter_mut().find(|term| term.0 == from) {
            term.0 = to;
            self.terms.sort_unstable();
        }
    }
}
