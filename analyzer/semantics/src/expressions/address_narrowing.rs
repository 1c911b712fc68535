//! Backward reasoning through address arithmetic: from where a pointer must aim to its base and its index.

use airtight_domains::{Int, Lattice, Pointer, Target, Value, Width};
use airtight_ir::{Bytes, Expr, Place, Step, TypeId};
use airtight_memory::Memory;
use airtight_memory::state::State;
use airtight_memory::term::meet;

use crate::expressions::inverses::multipliers;
use crate::expressions::{addresses, evaluate, narrowing};

pub(crate) fn narrow_offset(
    memory: &mut Memory,
    state: &mut State,
    pointer: &Expr,
    index: &Expr,
    scale: i128,
    wanted: &Value,
) -> Option<()> {
    let (base, steps) =
        (evaluate::evaluate(memory, state, pointer)?.value, evaluate::evaluate(memory, state, index)?.value);
    let (Some(bytes), wanted) = (steps.as_int().map(|steps| steps.times(scale)), wanted.to_pointer()) else {
        return Some(());
    };
    if scale == 0
        || !bytes.within(-(1 << 62), 1 << 62)
        || base.targets().iter().any(|target| !target.offset.within(-(1 << 62), 1 << 62))
    {
        return Some(());
    }
    // Read again without relations, the base may have lost its targets or have them under other windows.
    let same = |a: &Target, b: &Target| (a.region, a.window) == (b.region, b.window);
    let explained = wanted.targets().iter().all(|like| base.targets().iter().any(|own| same(own, like)))
        && base.targets().iter().all(|own| {
            wanted.targets().iter().all(|like| like.region != own.region)
                || wanted.targets().iter().any(|like| same(own, like))
        });
    let has_addresses = !base.targets().is_empty() || wanted.dangling;
    if !explained || (has_addresses && base.to_pointer().absolute.count().max(wanted.absolute.count()) > 1) {
        return Some(());
    }
    let mut distances = Int::EMPTY;
    let mut left: Pointer = base.to_pointer().map(|target| {
        let like = wanted.targets().iter().find(|like| same(like, target))?;
        distances = distances.join(&like.offset.subtract(&target.offset));
        Some(Target { offset: target.offset.meet(&like.offset.subtract(&bytes)), ..target.clone() })
    });
    left.dangling &= wanted.dangling;
    if wanted.absolute.is_empty() {
        left.absolute = Int::EMPTY;
    }
    if left.absolute.is_empty() && !left.dangling {
        narrowing::narrow(memory, state, index, &steps, &meet(&steps, &multipliers(&distances, scale).into()))?;
    }
    narrowing::narrow(memory, state, pointer, &base, &left.into())
}

pub(crate) fn narrow_record(
    memory: &mut Memory,
    state: &mut State,
    pointer: &Expr,
    record: TypeId,
    wanted: &Value,
) -> Option<()> {
    let had = evaluate::evaluate(memory, state, pointer)?;
    let unchanged = addresses::as_record(memory, had.clone(), record).value == had.value;
    let plain = wanted.to_pointer().absolute;
    let wanted = if unchanged {
        wanted.clone()
    } else {
        had.value.map_numbers(|numbers| if numbers.count() > 1 { numbers.clone() } else { plain })
    };
    narrowing::narrow(memory, state, pointer, &had.value, &wanted)
}

pub(crate) fn narrow_address(
    memory: &mut Memory,
    state: &mut State,
    expr: &Expr,
    place: &Place,
    wanted: &Value,
) -> Option<()> {
    match (place.steps.last(), wanted.sole_target(), evaluate::evaluate(memory, state, expr)?.value.sole_target()) {
        (Some(Step::Index { index, stride, count }), Some(target), Some(had))
            if count.map(|count| count * stride.0) == had.window && target.window == had.window =>
        {
            narrowing::narrow_operand(memory, state, index, |had| {
                had.as_int().map(|_| multipliers(&target.offset, stride.0.into()).into())
            })
        }
        _ => Some(()),
    }
}

pub(crate) fn narrow_distance(
    memory: &mut Memory,
    state: &mut State,
    [left, right]: [&Expr; 2],
    scale: Bytes,
    wanted: &Int,
) -> Option<()> {
    let (a, b) = (evaluate::evaluate(memory, state, left)?.value, evaluate::evaluate(memory, state, right)?.value);
    let (true, Some(target), Some(base)) =
        (addresses::share_a_region(memory, &a, &b), a.sole_target(), b.sole_target())
    else {
        return Some(());
    };
    if !target.position().subtract(&base.position()).fits(Width::signed(memory.address.bits)) {
        return Some(());
    }
    let slack = i128::from(scale.0) - 1;
    let allowed =
        wanted.times(scale.0.into()).add(&Int::range(-slack, slack)).add(&base.position()).subtract(&target.start);
    narrowing::narrow(
        memory,
        state,
        left,
        &a,
        &Target { offset: target.offset.meet(&allowed), ..target.clone() }.into(),
    )
}
