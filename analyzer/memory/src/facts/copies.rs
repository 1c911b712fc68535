//! Copies: two scalars with the same bits, one of them a register. A test on one then tells about the other.

use airtight_domains::Spread;

use crate::context::Memory;
use crate::facts::{Event, Fact};
use crate::plan::{Merge, Slot};
use crate::regions::Ghost;
use crate::state::{Duplicate, State};

/// The copies that a state remembers.
const MAX_COPIES: usize = 8;

pub struct Copies;

impl Fact for Copies {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        let is_changed = |slot: Slot| match *event {
            Event::Storing { region, spread, size, .. } => {
                slot.region == region && spread.may_overlap(size, &Spread::at(slot.offset), slot.bits.into())
            }
            Event::Replacing(changes) | Event::Returned(changes) => changes.reach(memory, slot.region, slot.range()),
            Event::Removed(region) => slot.region == region,
            Event::Stored { .. } | Event::Blurred { .. } | Event::Redirected | Event::Tightened { .. } => false,
        };
        state.copies.retain(|copy| !is_changed(copy.holder) && !is_changed(copy.source));
    }

    fn merge(&self, _: &mut Memory, result: &mut State, [_, other]: [&State; 2], _: Merge) {
        result.copies.retain(|copy| other.copies.contains(copy));
    }

    fn includes(&self, _: &Memory, [state, other]: [&State; 2]) -> bool {
        state.copies.iter().all(|copy| other.copies.contains(copy))
    }
}

pub fn remember_copy(memory: &mut Memory, state: &mut State, copy: Duplicate) {
    let is_register =
        |slot: Slot| memory.regions.object_id(slot.region).is_some_and(|object| memory.prepared.is_register[object]);
    let errno = memory.regions.of_ghost(Ghost::Errno);
    let steady = |slot: Slot| is_register(slot) || (!memory.is_torn(slot.region) && slot.region != errno);
    if copy.holder.region != copy.source.region
        && (is_register(copy.holder) || is_register(copy.source))
        && steady(copy.holder)
        && steady(copy.source)
        && !memory.cell(state, copy.source).uninitialized
    {
        if state.copies.len() == MAX_COPIES {
            state.copies.remove(0);
        }
        state.copies.push(copy);
    }
}
