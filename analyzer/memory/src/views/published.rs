//! What the threads of a program have been found to do, as each knows it itself.

use std::collections::BTreeMap;

use airtight_domains::{Cell, Content, Region, Spread};
use airtight_ir::FunctionId;

use crate::plan::Ages;
use crate::state::{State, Storage};
use crate::unknowns::ViewId;

/// The view that stores, whether threads that cannot interrupt it see that too, and the region.
pub type Source = (ViewId, bool, Region);

/// What may be stored at each place and size, and how often that has grown.
pub type Accumulated = BTreeMap<(Spread, u64), (Content, u32)>;

/// All of it with the addresses that its own thread knows, but for `start`.
#[derive(Default)]
pub struct Published {
    pub stores: BTreeMap<Source, Accumulated>,
    /// For each view and family of locals or blocks, what they hold when they are shown, and how often that has grown.
    pub snapshots: BTreeMap<(Region, ViewId), (Storage, u32)>,
    /// The argument of each task, and how often it has grown.
    pub arguments: BTreeMap<(ViewId, FunctionId), (Cell, u32)>,
    /// The state in which the entry starts the others.
    pub started: Option<State>,
    pub ages: Ages,
    /// The same as the others see it.
    pub start: Option<State>,
}
