//! Memory that threads share.
//!
//! A state holds what its own thread has stored. A read adds what the others may have stored, unless a critical
//! section shields it; such a section shows only the values that its stores leave when it ends.

pub mod published;
pub mod stores;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use airtight_domains::{Region, Spread};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::state::{Havoc, Storage};
use crate::unknowns::ViewId;
use crate::views::stores::Stores;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Entry,
    Task,
    Handler,
}

/// What the others may do to some threads.
pub struct View {
    pub role: Role,
    /// Whether it stands for several threads, which see each other's stores.
    pub is_many: bool,
    /// What may be stored between any two of their steps.
    pub during: FxHashMap<Region, Rc<Stores>>,
    /// What may be stored between two runs of a handler.
    pub between: FxHashMap<Region, Rc<Stores>>,
    /// What the others may do through unknown pointers.
    pub havoc: Option<Havoc>,
    pub sections: Sections,
}

#[derive(Default)]
pub struct Sharing {
    /// Whether anything may run beside the entry.
    pub is_on: bool,
    pub views: Vec<View>,
    pub current: ViewId,
    /// The static objects of which every read may find any store, of any thread and at any time.
    pub insensitive: FxHashSet<Region>,
    /// The locals and blocks that end or change their names in some thread.
    pub ended: FxHashSet<Region>,
    /// Of those that really end, the families, each with the view in which it does.
    pub dead: FxHashSet<(ViewId, Region)>,
    /// What each alias held when it was first shown, with all the sizes that it may have.
    pub aliases: FxHashMap<Region, Storage>,
    /// The locals and blocks that may be stored to through an alias, which no critical section holds back.
    pub aliased: FxHashSet<Region>,
    /// Those that are there when handlers and tasks begin.
    pub inherited: BTreeSet<Region>,
}

impl View {
    pub fn new(role: Role, is_many: bool) -> Self {
        let (during, between, sections) = Default::default();
        Self { role, is_many, during, between, havoc: None, sections }
    }
}

impl Sharing {
    pub fn view(&self) -> Option<&View> {
        self.views.get(self.current.0).filter(|_| self.is_on)
    }

    pub fn role(&self) -> Role {
        self.view().map_or(Role::Entry, |view| view.role)
    }

    /// What the others may do to the current thread through unknown pointers.
    pub fn havoc(&self) -> Option<Havoc> {
        self.view()?.havoc
    }
}

/// Where a store goes, and its size in bits.
pub type Bits = (Region, Spread, u64);

#[derive(Default)]
pub struct Section {
    /// Only places that others store to.
    pub read: BTreeSet<Bits>,
    pub stored: BTreeSet<Bits>,
}

/// By [`Ghost::Opener`]; 0 stands for the rest of a handler.
pub type Sections = BTreeMap<i128, Section>;
