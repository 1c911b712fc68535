//! The facts about the whole program that the solver finds by iteration, and when each last grew.

use std::hash::Hash;

use airtight_domains::Region;
use airtight_ir::{FunctionId, SiteId};
use rustc_hash::FxHashMap;

/// Threads that see the same stores of the others, and so can share the summaries of functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ViewId(pub usize);

/// A calling context that many calls share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(pub usize);

/// Something that an analysed call may rely on, beyond its arguments and its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unknown {
    /// What other threads may store in a region. A call relies on it for each region that it touches.
    Interference(ViewId, Region),
    /// Whether other threads may reach or free a region. The same calls rely on it.
    Sharing(Region),
    /// Whether a block is there when handlers and tasks begin.
    Inheritance(Region),
    /// The functions that an unknown pointer may aim at.
    EscapedFunctions,
    /// The blocks that have a name, and those of them that have escaped.
    Blocks,
    /// What the critical sections that a site opens touch.
    Section(ViewId, i128),
    /// What a shared context returns, and what it touches.
    Summary(ContextId),
    /// How closely the plan follows a function.
    Precision(FunctionId),
    /// Whether the runs that fail at a site go on.
    Resumption(SiteId),
}

/// A moment of the iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Revision(u64);

#[derive(Default)]
pub struct Revisions {
    now: Revision,
    changed: FxHashMap<Unknown, Revision>,
}

impl Revisions {
    pub(crate) fn now(&self) -> Revision {
        self.now
    }

    /// Notes a change that no unknown stands for.
    pub(crate) fn advance(&mut self) -> Revision {
        self.now.0 += 1;
        self.now
    }

    pub(crate) fn change(&mut self, unknown: Unknown) {
        let now = self.advance();
        self.changed.insert(unknown, now);
    }

    pub(crate) fn has_changed(&self, unknown: Unknown, since: Revision) -> bool {
        self.changed.get(&unknown).is_some_and(|&changed| changed > since)
    }
}

pub(crate) const ENTRY: ViewId = ViewId(0);
