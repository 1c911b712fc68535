//! The values of expressions.

use airtight_domains::{Float, Int, Pointer, Precision as Format, Target, Value, Width};
use airtight_ir::{Expr, ExprKind, Scalar, SiteId, UnaryOp};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::experience::Proof;
use airtight_memory::facts::{conditions, constraints};
use airtight_memory::state::State;
use airtight_memory::term::{Term, format};
use airtight_prepare::Kind;

use crate::expressions::{access, addresses, arithmetic, bounded, guard, narrowing};

/// Evaluates an expression and its checks. The state loses the memories in which a memory error ends the run.
pub fn evaluate(memory: &mut Memory, state: &mut State, expr: &Expr) -> Option<Term> {
    let term = match &expr.kind {
        ExprKind::Int(value) => Term::constant(*value),
        ExprKind::Float(value) => match expr.ty {
            Scalar::Float(float) => Float::constant(*value).round(format(float)).into(),
            Scalar::Int(_) | Scalar::Pointer => memory.any(expr.ty).into(),
        },
        ExprKind::Any => memory.any(expr.ty).into(),
        ExprKind::Read(access) => access::load(memory, state, access, expr.ty)
            .map(|term| bounded::bounded_read(memory, state, access, expr.ty, term))?,
        ExprKind::Address(place) => addresses::address_of(memory, state, place)?,
        ExprKind::Function(function) => {
            let mut pointer = Pointer::to([Target::start_of(memory.regions.of_function(*function))]);
            let function = &memory.program.functions[*function];
            if function.weak && function.body.is_none() {
                pointer.absolute = Int::constant(0);
            }
            Value::from(pointer).into()
        }
        ExprKind::Unary { op, operand, site } => {
            let operand = evaluate(memory, state, operand)?;
            let mark = memory.log.mark();
            let result = unary(memory, state, *op, operand, expr.ty, *site)?;
            narrowing::assume_passed(memory, state, expr, &result, mark)?;
            result
        }
        ExprKind::Binary { op, left, right, site } => {
            let operands = [evaluate(memory, state, left)?, evaluate(memory, state, right)?];
            let mark = memory.log.mark();
            let result = arithmetic::binary(memory, state, *op, [left, right], operands, expr.ty, *site)?;
            narrowing::assume_passed(memory, state, expr, &result, mark)?;
            result
        }
        ExprKind::Compare { .. } => {
            let test = guard::test(memory, state, expr)?;
            let possible = [false, true].map(|outcome| guard::may_give(memory, state, &test, outcome));
            Int::range(i128::from(!possible[0]), i128::from(possible[1])).into()
        }
        ExprKind::Convert { operand, site } => {
            let term = evaluate(memory, state, operand)?;
            convert(memory, state, term, operand.ty, expr.ty, *site)?
        }
        ExprKind::Offset { pointer, index, scale } => {
            let (pointer, index) = (evaluate(memory, state, pointer)?, integer(memory, state, index)?);
            addresses::offset(memory, state, &pointer, &index.times((*scale).into()))?
        }
        ExprKind::Distance { left, right, scale, site } => {
            let (left, right) = (evaluate(memory, state, left)?, evaluate(memory, state, right)?);
            addresses::distance(memory, state, &left, &right, scale.0, *site)?
        }
        ExprKind::AsRecord { pointer, record } => {
            let pointer = evaluate(memory, state, pointer)?;
            addresses::as_record(memory, pointer, *record)
        }
    };
    (!term.value.is_empty()).then_some(term)
}

/// Evaluates an expression to plain integers, as tight as the relations allow.
pub fn integer(memory: &mut Memory, state: &mut State, expr: &Expr) -> Option<Term> {
    let term = evaluate(memory, state, expr)?;
    let term = as_number(memory, term, memory.width(expr.ty));
    constraints::tighten(state, term)
}

/// A term as plain integers. An address can be any integer, and its region escapes.
pub(crate) fn as_number(memory: &mut Memory, term: Term, width: Width) -> Term {
    if term.value.as_int().is_some() {
        return term;
    }
    memory.escape(&term.value);
    width.any().into()
}

/// The value of an expression, with no trace in the state or the log.
pub fn peek(memory: &mut Memory, state: &State, expr: &Expr) -> Option<Value> {
    memory.quietly(|memory| evaluate(memory, &mut state.clone(), expr)).map(|term| term.value)
}

fn unary(
    memory: &mut Memory,
    state: &mut State,
    op: UnaryOp,
    operand: Term,
    ty: Scalar,
    site: Option<SiteId>,
) -> Option<Term> {
    if let Scalar::Float(_) = ty {
        return Some(operand.value.to_float().negate().into());
    }
    let width = memory.width(ty);
    let negated = as_number(memory, operand, width).times(-1);
    match op {
        UnaryOp::Negate => checked(memory, state, negated, width, site.map(|site| (site, Kind::Overflow))),
        UnaryOp::Complement => wrapped(state, negated.plus(-1), width),
    }
}

/// An integer brought into a type. A relation survives only if all its values wrap alike.
pub(crate) fn wrapped(state: &State, term: Term, width: Width) -> Option<Term> {
    if term.int().fits(width) {
        return Some(term);
    }
    let term = constraints::tighten(state, term)?;
    let (first, last) = (width.turns(term.int().low()), width.turns(term.int().high()));
    Some(if first == last && first.abs() < 2 {
        term.plus(-first * width.modulus())
    } else {
        term.int().wrap(width).into()
    })
}

/// The exact result of an operation, in a type. With a check, a result that does not fit fails.
pub(crate) fn checked(
    memory: &mut Memory,
    state: &State,
    term: Term,
    width: Width,
    check: Option<(SiteId, Kind)>,
) -> Option<Term> {
    let Some((site, kind)) = check.filter(|_| width.signed) else { return wrapped(state, term, width) };
    let term = if term.int().fits(width) { term } else { constraints::tighten(state, term)? };
    let values = term.int();
    if values.fits(width) {
        if kind == Kind::Overflow && !memory.quiet {
            memory.experience.passed(site, Proof::Result { low: values.low(), high: values.high() });
        }
        return Some(term);
    }
    let definite = values.clamp(width.least(), width.greatest()).is_empty();
    let when = conditions::condition(
        memory,
        state,
        site,
        &[term.times(-1).plus(width.least()), term.plus(-width.greatest())],
        definite,
    );
    memory.fail(site, kind, Action::Other, definite, |_| Detail::Result { values: values.clone(), width }.when(when));
    let passing = memory.passing(Some(site), kind, values.clamp(width.least(), width.greatest()));
    Some(passing.and_then(|passing| term.with(passing)).unwrap_or_else(|| width.any().into()))
}

pub(crate) fn convert(
    memory: &mut Memory,
    state: &mut State,
    term: Term,
    from: Scalar,
    to: Scalar,
    site: Option<SiteId>,
) -> Option<Term> {
    let width = memory.width(to);
    match (from, to) {
        (Scalar::Float(_), Scalar::Float(float)) => Some(term.value.to_float().round(format(float)).into()),
        (Scalar::Float(_), Scalar::Int(_) | Scalar::Pointer) => {
            Some(truncate(memory, term.value.to_float(), width, site).into())
        }
        (Scalar::Int(_) | Scalar::Pointer, Scalar::Float(float)) => {
            let number = as_number(memory, term, memory.width(from));
            let format: Format = format(float);
            Some(Float::from_int(constraints::tighten(state, number)?.int(), format).into())
        }
        _ if term.value.as_int().is_some() => wrapped(state, term, width),
        // An address may have its top bit set, and then extends to another number.
        _ if width.bits > memory.width(from).bits && memory.width(from).signed => {
            let number = as_number(memory, term, memory.width(from));
            wrapped(state, number, width)
        }
        _ if width.bits >= memory.address.bits => {
            Some(Term { value: term.value.map_numbers(|numbers| numbers.wrap(width)), form: term.form })
        }
        (Scalar::Int(_) | Scalar::Pointer, Scalar::Int(_) | Scalar::Pointer) => {
            Some(addresses::low_bits(memory, &term.value, width.modulus()).wrap(width).into())
        }
    }
}

fn truncate(memory: &mut Memory, float: Float, width: Width, site: Option<SiteId>) -> Int {
    let whole = float.truncate();
    if whole.fits(width) && !float.may_be_nan() {
        if let Some(site) = site.filter(|_| !memory.quiet) {
            memory.experience.passed(site, Proof::Result { low: whole.low(), high: whole.high() });
        }
        return whole;
    }
    if let Some(site) = site {
        let definite = whole.clamp(width.least(), width.greatest()).is_empty();
        memory.fail(site, Kind::Conversion, Action::Other, definite, |_| Detail::FloatResult { value: float, width });
    }
    memory.passing(site, Kind::Conversion, whole.clamp(width.least(), width.greatest())).unwrap_or_else(|| width.any())
}
