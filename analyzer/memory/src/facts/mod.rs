//! Facts about memory: what a state knows beyond the values of its cells.
//!
//! Each kind hears of every change that goes through the door, and may sharpen what is read. The strings, tails and
//! fills of a region lie with its content, so that summaries carry them along; `Storage` merges those.

pub mod conditions;
pub mod constraints;
pub mod copies;
pub mod fills;
pub mod relations;
pub mod selections;
pub mod strings;
pub mod tails;

use airtight_domains::{Cell, Int, Region, Spread};

use crate::context::Memory;
use crate::footprint::Footprint;
use crate::location::{Payload, Spot};
use crate::plan::Merge;
use crate::state::{Ghosts, State, Storage, Subject};
use crate::term::Term;

/// Calls a closure with each kind of fact, in the order in which they must hear of an event.
macro_rules! each_fact {
    (|$fact:ident| $body:expr) => {
        each_fact!(@ $fact, $body, copies::Copies, selections::Selections, constraints::Relations, fills::Fills, tails::Tails, strings::Strings)
    };
    (@ $fact:ident, $body:expr, $($kind:path),*) => {{
        $({ let $fact = $kind; $body; })*
    }};
}

/// What a summary or a store through an unknown pointer may change.
#[derive(Clone, Copy)]
pub struct Changes<'c> {
    pub footprint: Option<&'c Footprint>,
    pub havoc: bool,
}

/// What happens to memory.
pub enum Event<'e> {
    /// `size` bits at one of these offsets are about to be written. `sets` already has the new value.
    Storing { region: Region, spread: &'e Spread, size: u64, sets: Option<&'e Subject> },
    /// The content has been given a write of the program's own.
    Stored { spot: &'e Spot, payload: &'e Payload, surely: bool },
    /// A range of bits may have been given other values, by no write that can be followed.
    Blurred { region: Region, range: (u64, u64) },
    /// Regions are about to get other contents, which come with their own strings, tails and fills.
    Replacing(Changes<'e>),
    /// A call has returned that heard of all its changes itself, but did not have its caller's equalities.
    Returned(Changes<'e>),
    /// A region begins anew or ends.
    Removed(Region),
    /// Pointers to a local or a block now dangle, or have another name for it.
    Redirected,
    /// The relations leave a ghost only these values.
    Tightened { subject: &'e Subject, values: &'e Int },
}

/// A read of a scalar that is no bit-field.
pub struct Read<'r> {
    pub spot: &'r Spot,
    /// Whether it steps through an array, and surely this one.
    pub walks: bool,
}

/// One kind of fact.
trait Fact {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event);

    /// The cell that the content gives for a read, with what the fact adds.
    fn refine(&self, _: &mut Memory, _: &mut State, _: &Read, cell: Cell) -> Cell {
        cell
    }

    /// Whether it shows `size` bytes at a position, which end at `end`, to be initialised.
    fn covers(&self, _: &mut Memory, _: &mut State, _: Region, _position_size_end: [&Term; 3]) -> bool {
        false
    }

    /// Gives `result`, whose memory is merged already, what holds in both states.
    fn merge(&self, _: &mut Memory, _result: &mut State, _: [&State; 2], _: Merge) {}

    /// Whether all that it says of the first state holds of the second.
    fn includes(&self, _: &Memory, _: [&State; 2]) -> bool {
        true
    }
}

impl Changes<'_> {
    fn reach(self, memory: &Memory, region: Region, range: (u64, u64)) -> bool {
        self.footprint.is_some_and(|it| it.writes(region, range)) || (self.havoc && memory.is_exposed_to_havoc(region))
    }
}

pub(crate) fn tell(memory: &mut Memory, state: &mut State, event: &Event) {
    each_fact!(|fact| fact.hear(memory, state, event));
}

pub(crate) fn refined(memory: &mut Memory, state: &mut State, read: &Read, mut cell: Cell) -> Cell {
    each_fact!(|fact| cell = fact.refine(memory, state, read, cell));
    cell
}

/// Whether `size` bytes at a position are initialised, by the content or by a fact.
pub(crate) fn is_filled(memory: &mut Memory, state: &mut State, region: Region, position: &Term, size: &Term) -> bool {
    let Some(storage) = memory.storage(state, region) else { return false };
    let end = relations::sum(memory, state, position, size, true);
    let [from, to] =
        [position.int().low(), end.int().high()].map(|byte| byte.clamp(0, (storage.content.size() / 8).into()) as u64);
    let mut is_filled = !storage.content.may_be_uninitialized(from * 8, to * 8);
    each_fact!(|fact| is_filled = is_filled || fact.covers(memory, state, region, [position, size, &end]));
    is_filled
}

pub(crate) fn merge_facts(memory: &mut Memory, result: &mut State, states: [&State; 2], how: Merge) {
    each_fact!(|fact| fact.merge(memory, result, states, how));
}

pub(crate) fn facts_include(memory: &Memory, states: [&State; 2]) -> bool {
    let mut includes = true;
    each_fact!(|fact| includes = includes && fact.includes(memory, states));
    includes
}

/// Forgets what was said about the cells that a store of `size` bits may reach, but for the subject that it sets.
pub(crate) fn outdate(
    memory: &mut Memory,
    state: &mut State,
    region: Region,
    spread: &Spread,
    size: u64,
    sets: Option<&Subject>,
) {
    tell(memory, state, &Event::Storing { region, spread, size, sets });
}

/// Takes a region out of the state, with all that was said about it.
pub(crate) fn remove(memory: &mut Memory, state: &mut State, region: Region) -> Option<Storage> {
    tell(memory, state, &Event::Removed(region));
    state.memory.remove(region.0.into())
}

/// Drops from a region the strings, tails or fills that `change` takes out.
fn change_ghosts(memory: &Memory, state: &mut State, region: Region, change: impl FnOnce(&mut Ghosts)) {
    if state.get(region).is_some_and(|storage| storage.ghosts.is_some()) {
        memory.change(state, region, |storage| storage.change_ghosts(change));
    }
}
