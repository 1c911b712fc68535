//! What a test on one of several cells tells about the index or the pointer that chose it.

use airtight_domains::{Cell, Int, Lattice, Pointer, Target, Value};
use airtight_ir::{Access, Base, Scalar};
use airtight_memory::Memory;
use airtight_memory::door::scalars;
use airtight_memory::facts::selections;
use airtight_memory::location::Mode;
use airtight_memory::state::State;
use airtight_memory::term::meet;

use crate::expressions::{access, evaluate, narrowing};

/// A test on an element of a table tells about its index if there are no more candidates than this.
const MAX_CANDIDATES: u128 = 64;

/// Narrows a read that may go to one of several cells.
pub(crate) fn narrow_selected(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    ty: Scalar,
    wanted: &Value,
) -> Option<()> {
    narrow_candidates(memory, state, access, ty, wanted)?;
    let width = memory.stored_width(access, ty);
    let location = access::locate(memory, state, access, Mode::Read)?;
    let cell = scalars::cell_at(memory, state, &location, access, width.bits);
    if !cell.uninitialized && !matches!(ty, Scalar::Float(_)) {
        let had = access::load(memory, state, access, ty)?.value;
        let left = Some(meet(&had, wanted)).filter(|left| !left.is_empty())?;
        selections::select(memory, state, access, &location, Cell::new(&left, width));
    }
    Some(())
}

/// A test on one of several cells rules out the indices or addresses of those that cannot pass it.
fn narrow_candidates(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    ty: Scalar,
    wanted: &Value,
) -> Option<()> {
    let mut operands = Vec::new();
    access.place.for_each_operand(&mut |operand| operands.push(operand));
    let values: Vec<Value> = operands
        .iter()
        .map(|operand| Some(evaluate::evaluate(memory, state, operand)?.value))
        .collect::<Option<_>>()?;
    for (at, (operand, had)) in operands.iter().zip(&values).enumerate() {
        let is_pointer = at == 0 && matches!(access.place.base, Base::Pointer { .. });
        let Some(cases) = candidates(had, is_pointer).filter(|cases| cases.len() > 1) else { continue };
        let mut left = Value::EMPTY;
        for case in cases {
            memory.work += 1;
            let mut chosen = values.clone();
            chosen[at] = case.clone();
            if access::load_with(memory, state, access, ty, &chosen).is_none_or(|found| may_be_among(&found, wanted)) {
                left = left.join(&case);
            }
        }
        narrowing::narrow(memory, state, operand, had, &meet(had, &left))?;
    }
    Some(())
}

/// Whether a value may be one of `wanted`, which is a part of a value that includes it.
fn may_be_among(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (Value::Float(_), _) | (_, Value::Float(_)) => !found.to_float().meet(wanted.to_float()).is_empty(),
        _ => {
            let (a, b) = (found.to_pointer(), wanted.to_pointer());
            let meets = |mine: &Target| b.targets().iter().any(|theirs| theirs.region == mine.region);
            (a.dangling && b.dangling)
                || !a.absolute.meet(&b.absolute).is_empty()
                || a.targets().iter().any(meets)
                || may_be_address(&a, &b)
                || may_be_address(&b, &a)
        }
    }
}

/// Whether the plain numbers of one value may stand for an address in the other. A read that knows less than the first
/// did finds "any number" where that found a pointer.
fn may_be_address(numbers: &Pointer, addresses: &Pointer) -> bool {
    numbers.absolute.count() > 1 && (addresses.dangling || !addresses.targets().is_empty())
}

/// Each single index or address of a value, if they are few.
pub fn candidates(value: &Value, is_pointer: bool) -> Option<Vec<Value>> {
    members(value, MAX_CANDIDATES).filter(|_| is_pointer != value.as_int().is_some())
}

/// Values that together make up `value`, each with one number or offset, if no more than `limit` are needed.
pub fn members(value: &Value, limit: u128) -> Option<Vec<Value>> {
    let pointer = value.to_pointer();
    let count = pointer.absolute.count()
        + pointer
            .targets()
            .iter()
            .map(|target| target.offset.count().saturating_mul(target.start.count()).min(limit + 1))
            .sum::<u128>();
    if count > limit || pointer.dangling {
        return None;
    }
    let single = |target: &Target, start, offset| {
        Target { start: Int::constant(start), offset: Int::constant(offset), ..target.clone() }.into()
    };
    let addresses = pointer.targets().iter().flat_map(|target| {
        target
            .start
            .members()
            .flat_map(move |start| target.offset.members().map(move |offset| single(target, start, offset)))
    });
    Some(pointer.absolute.members().map(Value::constant).chain(addresses).collect())
}
