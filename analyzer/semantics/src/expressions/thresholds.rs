//! Noticing what the program compares its variables with.

use airtight_domains::{Lattice, Value};
use airtight_ir::{BinaryOp, Expr, ExprKind, Step};
use airtight_memory::Memory;
use airtight_memory::experience::ANYWHERE;
use airtight_memory::state::State;
use airtight_prepare::graph::unconverted;

use crate::expressions::access;

/// Remembers that a plain variable or member is meant to stay below `bound`.
pub(crate) fn notice_bound(memory: &mut Memory, state: &mut State, expr: &Expr, bound: i128) {
    if let ExprKind::Read(access) = &unconverted(expr).kind
        && access.place.steps.iter().all(|step| matches!(step, Step::Member { .. }))
    {
        notice(memory, state, expr, &Value::EMPTY, &Value::constant(bound), true, false);
    }
}

/// Remembers what a variable is compared with, for widening and for later plans.
pub fn notice(
    memory: &mut Memory,
    state: &mut State,
    expr: &Expr,
    value: &Value,
    with: &Value,
    literal: bool,
    equality: bool,
) {
    let expr = unconverted(expr);
    match &expr.kind {
        _ if memory.quiet => {}
        ExprKind::Read(access) => {
            let bits = memory.stored_width(access, expr.ty).bits;
            let Some(slot) = memory.quietly(|memory| access::slot_of(memory, state, access, bits)) else {
                let mut regions = memory.experience.reached[access.site].clone();
                regions.extend(access.place.object().map(|object| memory.regions.of_object(object)));
                return regions
                    .into_iter()
                    .for_each(|region| memory.experience.compared(region, ANYWHERE, with, literal));
            };
            let sources = state.copies().iter().filter(|copy| copy.holder == slot).map(|copy| copy.source);
            let alike = state.copies().iter().filter(|copy| copy.source == slot).map(|copy| copy.holder);
            for slot in sources.chain(alike).chain([slot]) {
                memory.experience.compared(slot.region, slot.offset, with, literal);
                if literal && (equality || with.as_constant() == Some(0)) {
                    let seen = memory.experience.tested.entry(slot).or_insert(Value::EMPTY);
                    *seen = seen.join(value);
                }
            }
        }
        ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Subtract), left, right, .. } => {
            if let (ExprKind::Int(amount), Some(with)) = (&unconverted(right).kind, with.as_int()) {
                let with = with.plus(if *op == BinaryOp::Add { -amount } else { *amount });
                notice(memory, state, left, value, &with.into(), literal, false);
            }
        }
        _ => {}
    }
}
