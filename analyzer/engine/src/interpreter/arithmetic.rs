//! Binary operators on numbers, with their checks and the relations that they give.

use airtight_domains::{Float, Int, Lattice, Width};
use airtight_ir::{BinaryOp, Expr, Scalar, SiteId};

use super::{Action, Fact, Interpreter, Term, format};
use crate::Kind;
use crate::graph::variable_in;
use crate::state::State;

impl Interpreter<'_> {
    pub(super) fn binary(
        &mut self,
        state: &mut State,
        op: BinaryOp,
        exprs: [&Expr; 2],
        [left, right]: [Term; 2],
        ty: Scalar,
        site: Option<SiteId>,
    ) -> Option<Term> {
        let square = op == BinaryOp::Multiply && self.is_same_register(exprs);
        if let Scalar::Float(float) = ty {
            let (a, b, format) = (left.value.to_float(), right.value.to_float(), format(float));
            return Some(Term::from(match op {
                BinaryOp::Add => a.add(b, format),
                BinaryOp::Subtract => a.add(b.negate(), format),
                BinaryOp::Multiply if square => a.magnitude().multiply(a.magnitude(), format),
                BinaryOp::Multiply => a.multiply(b, format),
                BinaryOp::Divide => a.divide(b, format),
                BinaryOp::Remainder
                | BinaryOp::And
                | BinaryOp::Or
                | BinaryOp::Xor
                | BinaryOp::ShiftLeft
                | BinaryOp::ShiftRight => Float::ANY,
            }));
        }
        let width = self.width(ty);
        if left.value.as_int().is_none() || right.value.as_int().is_none() {
            let unchecked = site.is_none() || !width.signed || matches!(op, BinaryOp::Add | BinaryOp::Subtract);
            if let Some(result) = self.address_arithmetic(state, op, &left, &right, width).filter(|_| unchecked) {
                return Some(result);
            }
        }
        let (left, right) = (self.as_number(left, width), self.as_number(right, self.width(exprs[1].ty)));
        let overflow = site.map(|site| (site, Kind::Overflow));
        match op {
            BinaryOp::Add | BinaryOp::Subtract => {
                // The room that is left, as in `SIZE - used`.
                if let (BinaryOp::Subtract, Some(size @ 2..), None) =
                    (op, left.value.as_constant(), right.value.as_constant())
                {
                    self.notice_bound(state, exprs[1], size);
                }
                let sum = self.sum(state, &left, &right, op == BinaryOp::Add);
                self.checked(state, sum, width, overflow)
            }
            BinaryOp::Multiply => {
                let product = self.product(state, left, right, square)?;
                self.checked(state, product, width, overflow)
            }
            BinaryOp::Divide | BinaryOp::Remainder => {
                self.division(state, op == BinaryOp::Divide, left, right, width, site)
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                self.shift(state, op == BinaryOp::ShiftLeft, left, right, width, site)
            }
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => self.bitwise(state, op, left, right),
        }
    }

    fn is_same_register(&self, [left, right]: [&Expr; 2]) -> bool {
        let plain = |expr: &Expr| match &expr.kind {
            airtight_ir::ExprKind::Convert { operand, .. } => matches!(operand.kind, airtight_ir::ExprKind::Read(_)),
            _ => true,
        };
        variable_in(left).is_some_and(|object| self.prepared.is_register[object] && variable_in(right) == Some(object))
            && plain(left)
            && plain(right)
    }

    /// The sum or difference. An operand without a form gets a variable, so that the other's relations carry over.
    pub(crate) fn sum(&mut self, state: &mut State, left: &Term, right: &Term, add: bool) -> Term {
        let related = left.form.is_some() || right.form.is_some();
        let [left, right] = [left, right]
            .map(|term| Term { form: related.then(|| self.form(state, term)).flatten(), value: term.value.clone() });
        if add { left.and(&right) } else { left.minus(&right) }
    }

    fn product(&mut self, state: &mut State, left: Term, right: Term, square: bool) -> Option<Term> {
        let (left, right) = (self.tighten(state, left)?, self.tighten(state, right)?);
        Some(match (left.value.as_constant(), right.value.as_constant()) {
            (_, Some(factor)) => left.times(factor),
            (Some(factor), _) => right.times(factor),
            _ if square => {
                let magnitude = left.int().at_least(0).join(&left.int().at_most(0).times(-1));
                magnitude.multiply(&magnitude).into()
            }
            _ => {
                let values = left.int().multiply(right.int());
                if left.int().low() < 0 || right.int().low() < 0 {
                    return Some(values.into());
                }
                // The product lies between each factor times the bounds of the other.
                let pairs = [(&left, right.int()), (&right, left.int())];
                let (below, above) = (
                    pairs.map(|(term, other)| term.times(other.low())),
                    pairs.map(|(term, other)| term.times(other.high())),
                );
                self.between(state, values, &below, &above)
            }
        })
    }

    /// A term with these values that lies above all of `below` and below all of `above`.
    pub(crate) fn between(&mut self, state: &mut State, values: Int, below: &[Term], above: &[Term]) -> Term {
        let related = below.iter().chain(above).any(|bound| bound.form.is_some());
        let Some(form) = related.then(|| self.scratch(state, &values)).flatten() else { return values.into() };
        below
            .iter()
            .filter_map(|bound| bound.form.as_ref())
            .for_each(|bound| self.describe(state, bound.subtract(&form)));
        above
            .iter()
            .filter_map(|bound| bound.form.as_ref())
            .for_each(|bound| self.describe(state, form.subtract(bound)));
        Term::new(values, Some(form))
    }

    /// The quotient of a term by a positive constant, rounded down, given its values.
    pub(crate) fn quotient(&mut self, state: &mut State, dividend: &Term, divisor: i128, values: Int) -> Term {
        let Some(form) = &dividend.form else { return values.into() };
        let exact = i64::try_from(divisor).ok().and_then(|divisor| form.divided(divisor));
        let Some(quotient) = exact.or_else(|| self.scratch(state, &values)) else { return values.into() };
        let slack = if u64::try_from(divisor).is_ok_and(|divisor| dividend.int().is_multiple_of(divisor)) {
            0
        } else {
            divisor - 1
        };
        let rest = form.combined(1, &quotient, -divisor);
        self.describe(state, rest.as_ref().map(|rest| rest.negated()));
        self.describe(state, rest.map(|rest| rest.plus(-slack)));
        Term::new(values, Some(quotient))
    }

    /// The remainder of a dividend that is not negative, given its values.
    fn rest(&mut self, state: &mut State, dividend: &Term, divisor: &Term, values: Int) -> Term {
        match divisor.value.as_constant() {
            Some(divisor) if dividend.int().low() / divisor == dividend.int().high() / divisor => {
                dividend.plus(-(dividend.int().low() / divisor * divisor))
            }
            _ if self.is_at_most(state, &dividend.plus(1), divisor) => dividend.clone(),
            _ => self.between(state, values, &[], &[dividend.clone(), divisor.plus(-1)]),
        }
    }

    pub(crate) fn division(
        &mut self,
        state: &mut State,
        quotient: bool,
        left: Term,
        right: Term,
        width: Width,
        site: Option<SiteId>,
    ) -> Option<Term> {
        let (left, right) = (self.tighten(state, left)?, self.tighten(state, right)?);
        let (a, b) = (left.int(), right.int());
        let overflows = width.signed && a.contains(width.least()) && b.contains(-1);
        if let Some(site) = site {
            if b.contains(0) {
                self.fail(site, Kind::Division, Action::Other, b.step() == 0, |_| format!("the divisor is {b}"));
            } else if !self.quiet {
                self.experience.passed(site, Fact::Divisor { low: b.low(), high: b.high() });
            }
            if overflows {
                let definite = a.step() == 0 && b.step() == 0;
                self.fail(site, Kind::Overflow, Action::Other, definite, |_| {
                    format!("the dividend can be {} and the divisor -1", width.least())
                });
            }
        }
        if overflows || b.contains(0) {
            return Some(width.any().into());
        }
        let values = if quotient { a.divide(b) } else { a.remainder(b) };
        Some(match (quotient, b.as_constant()) {
            _ if a.low() < 0 || b.low() < 0 => values.into(),
            (true, Some(divisor)) => self.quotient(state, &left, divisor, values),
            (true, None) => self.between(state, values, &[], &[left]),
            (false, _) => self.rest(state, &left, &right, values),
        })
    }

    fn shift(
        &mut self,
        state: &mut State,
        up: bool,
        left: Term,
        right: Term,
        width: Width,
        site: Option<SiteId>,
    ) -> Option<Term> {
        let (left, right) = (self.tighten(state, left)?, self.tighten(state, right)?);
        let (value, count, last) = (left.int(), right.int(), i128::from(width.bits) - 1);
        if !count.within(0, last) {
            let definite = count.clamp(0, last).is_empty();
            site.inspect(|&site| {
                self.fail(site, Kind::Shift, Action::Other, definite, |_| {
                    format!("the count is {count}, and the type has {} bits", width.bits)
                })
            });
            return Some(width.any().into());
        }
        if let Some(site) = site.filter(|_| !self.quiet) {
            self.experience.passed(site, Fact::Count { low: count.low(), high: count.high() });
        }
        match (up, count.as_constant(), site) {
            (false, Some(count), _) => Some(self.quotient(state, &left, 1 << count, value.shift_right(right.int()))),
            (false, None, _) if value.low() >= 0 => {
                Some(self.between(state, value.shift_right(count), &[], std::slice::from_ref(&left)))
            }
            (false, None, _) => Some(value.shift_right(count).into()),
            (true, _, Some(site)) if value.low() < 0 => {
                self.fail(site, Kind::Shift, Action::Other, value.high() < 0, |_| {
                    format!("the shifted value is {value}")
                });
                Some(width.any().into())
            }
            (true, constant, _) => {
                let shifted = constant.map_or_else(|| value.shift_left(count).into(), |count| left.times(1 << count));
                self.checked(state, shifted, width, site.map(|site| (site, Kind::Shift)))
            }
        }
    }

    fn bitwise(&mut self, state: &mut State, op: BinaryOp, left: Term, right: Term) -> Option<Term> {
        let (left, right) = (self.tighten(state, left)?, self.tighten(state, right)?);
        let (left, right) = if left.int().step() == 0 { (right, left) } else { (left, right) };
        let (a, b) = (left.int(), right.int());
        let values = match op {
            BinaryOp::And => a.and(b),
            BinaryOp::Or => a.or(b),
            _ => a.xor(b),
        };
        if (left.form.is_none() && right.form.is_none()) || a.low() < 0 {
            return Some(values.into());
        }
        // The low bits that a mask clears, if it keeps all the others that the value can have.
        let cleared = |mask: i128| {
            Some(1 << mask.trailing_zeros().min(64)).filter(|unit| a.and(&Int::constant(!mask)).high() < *unit)
        };
        Some(match (op, b.as_constant()) {
            (BinaryOp::And, Some(mask @ 1..)) if mask & (mask + 1) == 0 => {
                self.rest(state, &left, &Term::constant(mask + 1), values)
            }
            (BinaryOp::And, Some(mask)) if let Some(unit) = cleared(mask) => {
                self.between(state, values, &[left.plus(1 - unit)], &[left])
            }
            (BinaryOp::And, _) if b.low() >= 0 => self.between(state, values, &[], &[left, right]),
            (BinaryOp::And, _) => self.between(state, values, &[], &[left]),
            _ if a.shares_no_bit_with(b) => {
                Term { form: self.sum(state, &left, &right, true).form, value: values.into() }
            }
            _ => values.into(),
        })
    }
}
