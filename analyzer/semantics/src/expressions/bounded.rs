//! Values that come from outside, within what the user knows of them.

use airtight_domains::{Float, Int, Lattice, Value};
use airtight_ir::{Access, Expr, ExprKind, FunctionId, Scalar};
use airtight_memory::Memory;
use airtight_memory::state::State;
use airtight_memory::term::{Term, format};
use airtight_prepare::{Cells, Ends};

use crate::driver::Passed;
use crate::expressions::evaluate;

/// What a function without a body returns, if that is not any value.
pub(crate) fn bounded_result(memory: &Memory, function: FunctionId) -> Option<Passed> {
    let function = &memory.program.functions[function];
    let (_, range) = memory.prepared.bounds.results.iter().find(|known| known.0 == function.name)?;
    let ty = memory.program.scalar(memory.signature(function.ty)?.result)?;
    Some(Passed::Scalar(bounded(&memory.any(ty), &Int::range(range.0, range.1), ty).into(), ty))
}

/// A value that was read, within what is known of its place.
pub(crate) fn bounded_read(memory: &mut Memory, state: &State, access: &Access, ty: Scalar, term: Term) -> Term {
    let facts = &memory.prepared.bounds;
    let is_named = access.place.object().is_some_and(|object| facts.cells.iter().all(|cells| cells.object != object));
    if facts.cells.is_empty() && facts.registers.is_empty() || is_named || access.bit_field.is_some() {
        return term;
    }
    let address = Expr { kind: ExprKind::Address(access.place.clone().into()), ty: Scalar::Pointer };
    let Some(address) = evaluate::peek(memory, state, &address) else { return term };
    let in_variable = address.sole_target().and_then(|target| {
        let is_hit = |cells: &&Cells| {
            let is_inside =
                |&((low, high), step): &(Ends, u64)| Int::congruent(low, high, step, low).includes(&target.position());
            memory.regions.of_object(cells.object) == target.region
                && cells.size == access.size.0
                && cells.positions.iter().any(is_inside)
        };
        facts.cells.iter().find(is_hit).map(|cells| Int::range(cells.values.0, cells.values.1))
    });
    let of_register =
        |at| facts.registers.iter().find(|known| known.0 == at).map(|&(_, (low, high))| Int::range(low, high));
    let in_registers = || {
        let addresses = address.as_int().filter(|addresses| addresses.count() <= facts.registers.len() as u128)?;
        Some(Int::union(addresses.members().map(of_register).collect::<Option<Vec<_>>>()?))
    };
    // Read with another sign, the same bits are another number.
    let range = in_variable
        .or_else(in_registers)
        .filter(|range| matches!(ty, Scalar::Float(_)) || range.fits(memory.width(ty)));
    match range {
        Some(range) => Term { value: bounded(&term.value, &range, ty), form: term.form },
        None => term,
    }
}

/// The members of `value` that lie in a range; all, if none does.
fn bounded(value: &Value, range: &Int, ty: Scalar) -> Value {
    let left: Value = match (value, ty) {
        (Value::Float(float), Scalar::Float(ty)) => float.meet(Float::from_int(&range.hull(), format(ty))).into(),
        (Value::Int(int), Scalar::Int(_)) => int.meet(range).into(),
        _ => return value.clone(),
    };
    if left.is_empty() { value.clone() } else { left }
}
