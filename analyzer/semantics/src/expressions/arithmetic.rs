//! Binary operators on numbers, with their checks and the relations that they give.

use airtight_domains::{Float, Int, Lattice, Width};
use airtight_ir::{BinaryOp, Expr, Scalar, SiteId};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::experience::Proof;
use airtight_memory::facts::{constraints, relations};
use airtight_memory::state::State;
use airtight_memory::term::{Term, format};
use airtight_prepare::Kind;
use airtight_prepare::graph::variable_in;

use crate::expressions::{addresses, evaluate, thresholds};

pub(crate) fn binary(
    memory: &mut Memory,
    state: &mut State,
    op: BinaryOp,
    exprs: [&Expr; 2],
    [left, right]: [Term; 2],
    ty: Scalar,
    site: Option<SiteId>,
) -> Option<Term> {
    let square = op == BinaryOp::Multiply && is_same_register(memory, exprs);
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
    let width = memory.width(ty);
    if left.value.as_int().is_none() || right.value.as_int().is_none() {
        let unchecked = site.is_none() || !width.signed || matches!(op, BinaryOp::Add | BinaryOp::Subtract);
        if let Some(result) =
            addresses::address_arithmetic(memory, state, op, &left, &right, width).filter(|_| unchecked)
        {
            return Some(result);
        }
    }
    let (left, right) =
        (evaluate::as_number(memory, left, width), evaluate::as_number(memory, right, memory.width(exprs[1].ty)));
    let overflow = site.map(|site| (site, Kind::Overflow));
    match op {
        BinaryOp::Add | BinaryOp::Subtract => {
            // The room that is left, as in `SIZE - used`.
            if let (BinaryOp::Subtract, Some(size @ 2..), None) =
                (op, left.value.as_constant(), right.value.as_constant())
            {
                thresholds::notice_bound(memory, state, exprs[1], size);
            }
            let sum = relations::sum(memory, state, &left, &right, op == BinaryOp::Add);
            evaluate::checked(memory, state, sum, width, overflow)
        }
        BinaryOp::Multiply => {
            let product = self::product(memory, state, left, right, square)?;
            evaluate::checked(memory, state, product, width, overflow)
        }
        BinaryOp::Divide | BinaryOp::Remainder => {
            division(memory, state, op == BinaryOp::Divide, left, right, width, site)
        }
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
            shift(memory, state, op == BinaryOp::ShiftLeft, left, right, width, site)
        }
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => bitwise(memory, state, op, left, right),
    }
}

fn is_same_register(memory: &Memory, [left, right]: [&Expr; 2]) -> bool {
    let plain = |expr: &Expr| match &expr.kind {
        airtight_ir::ExprKind::Convert { operand, .. } => matches!(operand.kind, airtight_ir::ExprKind::Read(_)),
        _ => true,
    };
    variable_in(left).is_some_and(|object| memory.prepared.is_register[object] && variable_in(right) == Some(object))
        && plain(left)
        && plain(right)
}

fn product(memory: &mut Memory, state: &mut State, left: Term, right: Term, square: bool) -> Option<Term> {
    let (left, right) = (constraints::tighten(state, left)?, constraints::tighten(state, right)?);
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
            constraints::between(memory, state, values, &below, &above)
        }
    })
}

/// The quotient of a term by a positive constant, rounded down, given its values.
pub(crate) fn quotient(memory: &mut Memory, state: &mut State, dividend: &Term, divisor: i128, values: Int) -> Term {
    let Some(form) = &dividend.form else { return values.into() };
    let exact = i64::try_from(divisor).ok().and_then(|divisor| form.divided(divisor));
    let Some(quotient) = exact.or_else(|| relations::scratch(memory, state, &values)) else { return values.into() };
    let slack = if u64::try_from(divisor).is_ok_and(|divisor| dividend.int().is_multiple_of(divisor)) {
        0
    } else {
        divisor - 1
    };
    let rest = form.combined(1, &quotient, -divisor);
    constraints::describe(state, rest.as_ref().map(|rest| rest.negated()));
    constraints::describe(state, rest.map(|rest| rest.plus(-slack)));
    Term::new(values, Some(quotient))
}

/// The remainder of a dividend that is not negative, given its values.
fn rest(memory: &mut Memory, state: &mut State, dividend: &Term, divisor: &Term, values: Int) -> Term {
    match divisor.value.as_constant() {
        Some(divisor) if dividend.int().low() / divisor == dividend.int().high() / divisor => {
            dividend.plus(-(dividend.int().low() / divisor * divisor))
        }
        _ if constraints::is_at_most(state, &dividend.plus(1), divisor) => dividend.clone(),
        _ => constraints::between(memory, state, values, &[], &[dividend.clone(), divisor.plus(-1)]),
    }
}

pub(crate) fn division(
    memory: &mut Memory,
    state: &mut State,
    quotient: bool,
    left: Term,
    right: Term,
    width: Width,
    site: Option<SiteId>,
) -> Option<Term> {
    let (left, right) = (constraints::tighten(state, left)?, constraints::tighten(state, right)?);
    let (a, b) = (left.int(), right.int());
    let overflows = width.signed && a.contains(width.least()) && b.contains(-1);
    if let Some(site) = site {
        if b.contains(0) {
            memory.fail(site, Kind::Division, Action::Other, b.step() == 0, |_| Detail::Divisor(b.clone()));
        } else if !memory.quiet {
            memory.experience.passed(site, Proof::Divisor { low: b.low(), high: b.high() });
        }
        if overflows {
            let definite = a.step() == 0 && b.step() == 0;
            memory.fail(site, Kind::Overflow, Action::Other, definite, |_| Detail::LeastByMinusOne(width));
        }
    }
    let divisors = if b.contains(0) { memory.passing(site, Kind::Division, b.without(0)) } else { Some(b.clone()) };
    let Some(right) = divisors.and_then(|divisors| right.with(divisors)) else { return Some(width.any().into()) };
    let b = right.int();
    let mut values = if quotient { a.divide(b) } else { a.remainder(b) };
    if overflows {
        let passing = memory.passing(site, Kind::Overflow, values.clamp(width.least(), width.greatest()));
        values = passing.filter(|_| a.step() != 0 || b.step() != 0).unwrap_or_else(|| width.any());
    }
    Some(match (quotient, b.as_constant()) {
        _ if a.low() < 0 || b.low() < 0 => values.into(),
        (true, Some(divisor)) => self::quotient(memory, state, &left, divisor, values),
        (true, None) => constraints::between(memory, state, values, &[], &[left]),
        (false, _) => rest(memory, state, &left, &right, values),
    })
}

fn shift(
    memory: &mut Memory,
    state: &mut State,
    up: bool,
    left: Term,
    right: Term,
    width: Width,
    site: Option<SiteId>,
) -> Option<Term> {
    let (mut left, mut right) = (constraints::tighten(state, left)?, constraints::tighten(state, right)?);
    let (count, last) = (right.int(), i128::from(width.bits) - 1);
    if !count.within(0, last) {
        let definite = count.clamp(0, last).is_empty();
        site.inspect(|&site| {
            memory.fail(site, Kind::Shift, Action::Other, definite, |_| Detail::ShiftCount {
                count: count.clone(),
                bits: width.bits,
            })
        });
        let Some(counts) = memory.passing(site, Kind::Shift, count.clamp(0, last)) else {
            return Some(width.any().into());
        };
        right = right.with(counts)?;
    } else if let Some(site) = site.filter(|_| !memory.quiet) {
        memory.experience.passed(site, Proof::Count { low: count.low(), high: count.high() });
    }
    if let Some((site, value)) = site.zip(Some(left.int())).filter(|(_, value)| up && value.low() < 0) {
        memory.fail(site, Kind::Shift, Action::Other, value.high() < 0, |_| Detail::Shifted(value.clone()));
        let Some(values) = memory.passing(Some(site), Kind::Shift, value.at_least(0)) else {
            return Some(width.any().into());
        };
        left = left.with(values)?;
    }
    let (value, count) = (left.int(), right.int());
    match (up, count.as_constant(), site) {
        (false, Some(count), _) => Some(quotient(memory, state, &left, 1 << count, value.shift_right(right.int()))),
        (false, None, _) if value.low() >= 0 => {
            Some(constraints::between(memory, state, value.shift_right(count), &[], std::slice::from_ref(&left)))
        }
        (false, None, _) => Some(value.shift_right(count).into()),
        (true, constant, _) => {
            let shifted = constant.map_or_else(|| value.shift_left(count).into(), |count| left.times(1 << count));
            evaluate::checked(memory, state, shifted, width, site.map(|site| (site, Kind::Shift)))
        }
    }
}

fn bitwise(memory: &mut Memory, state: &mut State, op: BinaryOp, left: Term, right: Term) -> Option<Term> {
    let (left, right) = (constraints::tighten(state, left)?, constraints::tighten(state, right)?);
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
            rest(memory, state, &left, &Term::constant(mask + 1), values)
        }
        (BinaryOp::And, Some(mask)) if let Some(unit) = cleared(mask) => {
            constraints::between(memory, state, values, &[left.plus(1 - unit)], &[left])
        }
        (BinaryOp::And, _) if b.low() >= 0 => constraints::between(memory, state, values, &[], &[left, right]),
        (BinaryOp::And, _) => constraints::between(memory, state, values, &[], &[left]),
        _ if a.shares_no_bit_with(b) => {
            Term { form: relations::sum(memory, state, &left, &right, true).form, value: values.into() }
        }
        _ => values.into(),
    })
}
