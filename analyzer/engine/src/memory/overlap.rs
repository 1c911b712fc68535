//! The two sides of a struct assignment must be apart or the very same bytes (C17 6.5.16.1).

use airtight_domains::Spread;
use airtight_ir::Access;

use super::location::{Location, Mode};
use crate::Kind;
use crate::interpreter::{Action, Interpreter};
use crate::state::State;

/// Whether the text of a copy leaves room for its sides to overlap in part.
pub(crate) fn may_share_bytes(target: &Access, source: &Access) -> bool {
    let objects = [target, source].map(|access| access.place.object());
    let is_whole = |access: &Access| access.place.object().is_some() && access.place.steps.is_empty();
    target.size.0 > 1 && !is_whole(target) && !is_whole(source) && (objects[0] == objects[1] || objects.contains(&None))
}

impl Interpreter<'_> {
    pub(crate) fn check_copy_overlap(&mut self, state: &mut State, to: &Location, target: &Access, source: &Access) {
        let Some(from) = self.mutely(|this| this.locate(state, source, Mode::Read)) else { return };
        let size = i128::from(target.size.0);
        let starts_inside = |a: &Spread, b: &Spread| a.clone().moved(8).may_overlap(target.size.0 * 8 - 8, b, 8);
        let mut pairs = to.spots.iter().flat_map(|a| from.spots.iter().map(move |b| (a, b)));
        let partly = pairs.any(|(a, b)| {
            let mut spreads = a.spreads.iter().flat_map(|x| b.spreads.iter().map(move |y| (x, y)));
            a.region == b.region
                && !a.position.int().subtract(b.position.int()).clamp(1 - size, size - 1).within(0, 0)
                && spreads.any(|(x, y)| starts_inside(x, y) || starts_inside(y, x))
        });
        if partly || to.wild || from.wild || self.may_alias_in_part(state, [to, &from]) {
            let values = |_: &Self| "one side may start inside the other".to_owned();
            self.fail(target.site, Kind::Overlap, Action::Write, false, values);
        }
    }
}
