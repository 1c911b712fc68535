//! Abstract states: sets of memories at one point of the program.

mod history;
mod selections;
mod storage;
mod subjects;

pub use history::{Fate, Havoc, History};
pub use selections::{Path, Selection};
pub use storage::{Course, Fill, Ghosts, Storage, Tail, Text};
pub use subjects::{Subject, Subjects};

use std::rc::Rc;

use airtight_domains::{Map, Polyhedron, Region};
use smallvec::SmallVec;

use crate::plan::Slot;
use crate::regions::FIRST_PRIVATE;

/// States that are kept apart.
pub type States = SmallVec<[State; 1]>;

#[derive(Clone, Debug, Default)]
pub struct State {
    /// By region. A private local that is missing is uninitialised; another local or a block then does not exist.
    pub(crate) memory: Map<Storage>,
    pub(crate) relations: Rc<Polyhedron>,
    /// What the registers of the current function were copied from. A test on one then tells about the other.
    pub(crate) copies: Vec<Duplicate>,
    /// The cells that the registers of the current function select.
    pub(crate) selections: Vec<Selection>,
    pub(crate) history: History,
}

/// Two scalars with the same bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Duplicate {
    pub holder: Slot,
    pub source: Slot,
    /// The holder is the absolute value of the source, both floats.
    pub magnitude: bool,
}

impl State {
    /// Its memory without the private locals of the calls that are under way, and its history.
    pub fn shared_part(&self) -> Self {
        let memory = self.memory.split(FIRST_PRIVATE.into()).0;
        Self { memory, history: self.history.clone(), ..Self::default() }
    }

    pub fn copies(&self) -> &[Duplicate] {
        &self.copies
    }

    /// Whether a local or a block exists.
    pub fn has(&self, region: Region) -> bool {
        self.get(region).is_some()
    }

    /// How many cells and ghosts its relations speak of.
    pub fn related(&self) -> usize {
        self.relations.variables().count()
    }

    /// Whether the current call may have done outside its footprint all that it may have in another state.
    pub fn has_history_of(&self, other: &Self) -> bool {
        self.history.includes(&other.history)
    }

    pub fn drop_relations(&mut self) {
        self.relations = Rc::default();
    }

    pub(crate) fn get(&self, region: Region) -> Option<&Storage> {
        self.memory.get(region.0.into())
    }

    pub(crate) fn set(&mut self, region: Region, storage: Storage) {
        self.memory.insert(region.0.into(), storage);
    }
}
