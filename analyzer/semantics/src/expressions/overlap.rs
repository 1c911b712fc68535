//! The two sides of a struct assignment must be apart or the very same bytes (C17 6.5.16.1).

use airtight_domains::Spread;
use airtight_ir::Access;
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::door::inputs;
use airtight_memory::location::{Location, Mode};
use airtight_memory::state::State;
use airtight_prepare::Kind;

use crate::expressions::access;

pub(crate) fn check_copy_overlap(
    memory: &mut Memory,
    state: &mut State,
    to: &Location,
    target: &Access,
    source: &Access,
) {
    let Some(from) = memory.mutely(|memory| access::locate(memory, state, source, Mode::Read)) else { return };
    let size = i128::from(target.size.0);
    let starts_inside = |a: &Spread, b: &Spread| a.clone().moved(8).may_overlap(target.size.0 * 8 - 8, b, 8);
    let mut pairs = to.spots.iter().flat_map(|a| from.spots.iter().map(move |b| (a, b)));
    let partly = pairs.any(|(a, b)| {
        let mut spreads = a.spreads.iter().flat_map(|x| b.spreads.iter().map(move |y| (x, y)));
        (a.region == b.region || memory.regions.may_be_same([a.region, b.region]))
            && !a.position.int().subtract(b.position.int()).clamp(1 - size, size - 1).within(0, 0)
            && spreads.any(|(x, y)| starts_inside(x, y) || starts_inside(y, x))
    });
    if partly || to.wild || from.wild || inputs::may_alias_in_part(memory, state, [to, &from]) {
        memory.fail(target.site, Kind::Overlap, Action::Write, false, |_| Detail::PartialOverlap);
    }
}
