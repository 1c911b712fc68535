//! Backward reasoning: from what an expression must be to what the cells that it reads must hold.

use airtight_domains::{Character, Int, Lattice, Spread, Value};
use airtight_ir::{Access, BinaryOp, Expr, ExprKind, Scalar, UnaryOp};
use airtight_memory::Memory;
use airtight_memory::door::{assumptions, volatility};
use airtight_memory::facts::{relations, strings};
use airtight_memory::location::{Mode, Spot};
use airtight_memory::log::Mark;
use airtight_memory::state::State;
use airtight_memory::term::{Term, format, meet};
use airtight_prepare::Kind;
use airtight_prepare::graph::unconverted;

use crate::expressions::inverses::{Overflow, before_conversion, before_float_operation, before_operation};
use crate::expressions::{access, address_narrowing, candidates, evaluate, guard};

/// Keeps the memories in which `expr`, whose value was `had`, has one of `wanted`.
pub fn narrow(memory: &mut Memory, state: &mut State, expr: &Expr, had: &Value, wanted: &Value) -> Option<()> {
    if wanted.is_empty() {
        return None;
    }
    if wanted.includes(had) {
        return Some(());
    }
    memory.quietly(|memory| narrow_expr(memory, state, expr, wanted))
}

/// Narrows an operand to what `allowed` makes of its value.
pub(crate) fn narrow_operand(
    memory: &mut Memory,
    state: &mut State,
    operand: &Expr,
    allowed: impl FnOnce(&Value) -> Option<Value>,
) -> Option<()> {
    let had = evaluate::evaluate(memory, state, operand)?.value;
    allowed(&had).map_or(Some(()), |wanted| narrow(memory, state, operand, &had, &meet(&had, &wanted)))
}

fn narrow_expr(memory: &mut Memory, state: &mut State, expr: &Expr, wanted: &Value) -> Option<()> {
    let width = memory.width(expr.ty);
    let passes = match expr.kind {
        ExprKind::Binary { op: BinaryOp::ShiftLeft | BinaryOp::ShiftRight, site: Some(site), .. } => {
            !memory.tolerates(site, Kind::Shift)
        }
        ExprKind::Binary { site: Some(site), .. } | ExprKind::Unary { site: Some(site), .. } => {
            !memory.tolerates(site, Kind::Overflow)
        }
        _ => false,
    };
    match (&expr.kind, wanted) {
        (ExprKind::Read(access), _) => narrow_read(memory, state, access, expr.ty, wanted),
        (ExprKind::Convert { operand, .. }, _) => {
            let whole = width.bits >= memory.address.bits;
            narrow_operand(memory, state, operand, |had| {
                before_conversion(had, wanted, operand.ty, expr.ty, width)
                    .filter(|_| whole || had.as_int().is_some() || matches!(had, Value::Float(_)))
            })
        }
        (ExprKind::Compare { .. }, _) => {
            let test = guard::test(memory, state, expr)?;
            wanted.as_constant().map_or(Some(()), |truth| guard::assume(memory, state, &test, truth != 0))
        }
        (ExprKind::Unary { operand, .. }, Value::Float(float)) => {
            narrow_operand(memory, state, operand, |_| Some(float.negate().into()))
        }
        (ExprKind::Unary { op, operand, site }, Value::Int(wanted)) => narrow_operand(memory, state, operand, |had| {
            let bias = if *op == UnaryOp::Complement { -1 } else { 0 };
            let exact = had.as_int()?.times(-1).plus(bias);
            let results = Overflow::at(*site, passes).results(exact, wanted, width)?;
            Some(results.plus(-bias).times(-1).into())
        }),
        (ExprKind::Binary { op, left, right, site }, Value::Int(wanted)) if !matches!(expr.ty, Scalar::Float(_)) => {
            let (a, b) =
                (evaluate::evaluate(memory, state, left)?.value, evaluate::evaluate(memory, state, right)?.value);
            let (Some(x), Some(y)) = (a.as_int(), b.as_int()) else { return Some(()) };
            let Some([x_left, y_left]) = before_operation(*op, x, y, wanted, width, Overflow::at(*site, passes)) else {
                return Some(());
            };
            narrow(memory, state, left, &a, &x.meet(&x_left).into())?;
            narrow(memory, state, right, &b, &y.meet(&y_left).into())
        }
        (ExprKind::Binary { op, left, right, .. }, Value::Float(wanted)) if let Scalar::Float(float) = expr.ty => {
            // A fused product is not rounded, so it may lie between the floats with which the sum is wanted.
            let is_fusable = |operand: &Expr| matches!(op, BinaryOp::Add | BinaryOp::Subtract) && is_product(operand);
            if is_fusable(left) || is_fusable(right) {
                return Some(());
            }
            [(left, right, false), (right, left, true)].into_iter().try_for_each(|(operand, other, mirrored)| {
                let other = evaluate::evaluate(memory, state, other)?.value.to_float();
                narrow_operand(memory, state, operand, |_| {
                    before_float_operation(*op, other, mirrored, *wanted, format(float)).map(Value::from)
                })
            })
        }
        (ExprKind::Offset { pointer, index, scale }, _) => {
            address_narrowing::narrow_offset(memory, state, pointer, index, (*scale).into(), wanted)
        }
        (ExprKind::AsRecord { pointer, record }, _) => {
            address_narrowing::narrow_record(memory, state, pointer, *record, wanted)
        }
        (ExprKind::Address(place), _) => address_narrowing::narrow_address(memory, state, expr, place, wanted),
        (ExprKind::Distance { left, right, scale, .. }, Value::Int(wanted)) => {
            address_narrowing::narrow_distance(memory, state, [left, right], *scale, wanted)
        }
        (ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Any | ExprKind::Function(_), _)
        | (ExprKind::Unary { .. } | ExprKind::Binary { .. } | ExprKind::Distance { .. }, _) => Some(()),
    }
}

fn narrow_read(memory: &mut Memory, state: &mut State, access: &Access, ty: Scalar, wanted: &Value) -> Option<()> {
    let width = memory.stored_width(access, ty);
    if access.size.0 > 8 || (access.volatile && !memory.prepared.options.trust_volatile) {
        return Some(());
    }
    let Some(slot) = access::slot_of(memory, state, access, width.bits) else {
        return candidates::narrow_selected(memory, state, access, ty, wanted);
    };
    if volatility::is_unsteady(memory, access, slot.region, &[Spread::at(slot.offset)]) {
        return Some(());
    }
    assumptions::assume_slot(memory, state, access, slot, ty, wanted)
}

fn is_product(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Unary { operand, .. } | ExprKind::Convert { operand, .. } => is_product(operand),
        kind => matches!(kind, ExprKind::Binary { op: BinaryOp::Multiply, .. }),
    }
}

/// Whether the conversions around a byte are all between integers, and so keep zero apart from the rest.
fn keeps_zero(expr: &Expr) -> bool {
    matches!(expr.ty, Scalar::Int(int) if int.bits >= 8)
        && if let ExprKind::Convert { operand, .. } = &expr.kind { keeps_zero(operand) } else { true }
}

/// Narrows the operands of an operation that may have failed since a mark to those with which it gives `result`.
pub(crate) fn assume_passed(
    memory: &mut Memory,
    state: &mut State,
    expr: &Expr,
    result: &Term,
    mark: Mark,
) -> Option<()> {
    let Some((site, kind)) = memory.log.failures(mark).next().filter(|it| !it.definite).map(|it| (it.site, it.kind))
    else {
        return Some(());
    };
    let last = i128::from(memory.width(expr.ty).bits) - 1;
    let within = |had: &Value, keep: &dyn Fn(&Int) -> Int| {
        Some(keep(had.as_int()?)).filter(|it| !it.is_empty()).map(Value::from)
    };
    memory.quietly(|memory| match &expr.kind {
        _ if memory.tolerates(site, kind) => Some(()),
        ExprKind::Binary { op: BinaryOp::Divide | BinaryOp::Remainder, right, .. } if kind == Kind::Division => {
            narrow_operand(memory, state, right, |had| within(had, &|divisor| divisor.without(0)))
        }
        ExprKind::Binary { op: op @ (BinaryOp::ShiftLeft | BinaryOp::ShiftRight), left, right, .. } => {
            narrow_operand(memory, state, right, |had| within(had, &|count| count.clamp(0, last)))?;
            let is_up = *op == BinaryOp::ShiftLeft;
            narrow_operand(memory, state, left, |had| within(had, &|value| value.at_least(0)).filter(|_| is_up))
        }
        _ => narrow_expr(memory, state, expr, &result.value),
    })
}

/// The spot of a one-byte read that is about to be made, or just was, if it is steady and valid.
fn character_spot(memory: &mut Memory, state: &mut State, access: &Access) -> Option<Spot> {
    let plain =
        access.size.0 == 1 && access.bit_field.is_none() && !access.volatile && memory.fixed_slot(access, 8).is_none();
    let location = plain.then(|| memory.mutely(|memory| access::locate(memory, state, access, Mode::Read)))??;
    location
        .sole()
        .filter(|spot| {
            !location.flawed
                && !memory.is_shared(spot.region)
                && !volatility::is_unsteady(memory, access, spot.region, &spot.spreads)
                && !memory.regions.is_summary(spot.region)
        })
        .cloned()
}

/// Whether a read takes a character of a string that may or may not be its terminator.
pub fn reads_from_string(memory: &mut Memory, state: &mut State, access: &Access) -> bool {
    let spot = character_spot(memory, state, access).filter(|spot| relations::relates(memory, spot.region));
    spot.is_some_and(|spot| strings::may_end_string(memory, state, access, spot))
}

/// Keeps the memories in which a character that `expr` reads has one of `wanted` (the paper's guard).
pub fn narrow_string(memory: &mut Memory, state: &mut State, expr: &Expr, wanted: &Value) -> Option<()> {
    let (ExprKind::Read(access), Some(wanted), Scalar::Int(_)) = (&unconverted(expr).kind, wanted.as_int(), expr.ty)
    else {
        return Some(());
    };
    let character = Character::of(wanted);
    if character == Character::Any || !strings::follows_strings(memory) || !keeps_zero(expr) {
        return Some(());
    }
    character_spot(memory, state, access)
        .map_or(Some(()), |spot| strings::assume_character(memory, state, spot, character))
}
