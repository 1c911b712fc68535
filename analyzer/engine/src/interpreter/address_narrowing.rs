//! Backward reasoning through address arithmetic: from where a pointer must aim to its base and its index.

use airtight_domains::{Int, Lattice, Pointer, Target, Value, Width};
use airtight_ir::{Bytes, Expr, Place, Step, TypeId};

use super::{Interpreter, meet, multipliers};
use crate::state::State;

impl Interpreter<'_> {
    pub(super) fn narrow_offset(
        &mut self,
        state: &mut State,
        pointer: &Expr,
        index: &Expr,
        scale: i128,
        wanted: &Value,
    ) -> Option<()> {
        let (base, steps) = (self.evaluate(state, pointer)?.value, self.evaluate(state, index)?.value);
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
            self.narrow(state, index, &steps, &meet(&steps, &multipliers(&distances, scale).into()))?;
        }
        self.narrow(state, pointer, &base, &left.into())
    }

    pub(super) fn narrow_record(
        &mut self,
        state: &mut State,
        pointer: &Expr,
        record: TypeId,
        wanted: &Value,
    ) -> Option<()> {
        let had = self.evaluate(state, pointer)?;
        let unchanged = self.as_record(had.clone(), record).value == had.value;
        let plain = wanted.to_pointer().absolute;
        let wanted = if unchanged {
            wanted.clone()
        } else {
            had.value.map_numbers(|numbers| if numbers.count() > 1 { numbers.clone() } else { plain })
        };
        self.narrow(state, pointer, &had.value, &wanted)
    }

    pub(super) fn narrow_address(
        &mut self,
        state: &mut State,
        expr: &Expr,
        place: &Place,
        wanted: &Value,
    ) -> Option<()> {
        match (place.steps.last(), wanted.sole_target(), self.evaluate(state, expr)?.value.sole_target()) {
            (Some(Step::Index { index, stride, count }), Some(target), Some(had))
                if count.map(|count| count * stride.0) == had.window && target.window == had.window =>
            {
                self.narrow_operand(state, index, |had| {
                    had.as_int().map(|_| multipliers(&target.offset, stride.0.into()).into())
                })
            }
            _ => Some(()),
        }
    }

    pub(super) fn narrow_distance(
        &mut self,
        state: &mut State,
        [left, right]: [&Expr; 2],
        scale: Bytes,
        wanted: &Int,
    ) -> Option<()> {
        let (a, b) = (self.evaluate(state, left)?.value, self.evaluate(state, right)?.value);
        let (true, Some(target), Some(base)) = (self.share_a_region(&a, &b), a.sole_target(), b.sole_target()) else {
            return Some(());
        };
        if !target.position().subtract(&base.position()).fits(Width::signed(self.address.bits)) {
            return Some(());
        }
        let slack = i128::from(scale.0) - 1;
        let allowed =
            wanted.times(scale.0.into()).add(&Int::range(-slack, slack)).add(&base.position()).subtract(&target.start);
        self.narrow(state, left, &a, &Target { offset: target.offset.meet(&allowed), ..target.clone() }.into())
    }
}
