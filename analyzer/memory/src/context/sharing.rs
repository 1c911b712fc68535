//! What other threads can do to the current one.

use airtight_domains::Region;

use crate::context::Memory;
use crate::regions::{Ghost, is_transient};
use crate::state::{Havoc, State};
use crate::unknowns::ViewId;
use crate::views::{Role, View};

impl Memory<'_> {
    /// Adds threads that see the same stores; with `is_many`, those of each other too.
    pub fn add_view(&mut self, role: Role, is_many: bool) -> ViewId {
        self.sharing.views.push(View::new(role, is_many));
        ViewId(self.sharing.views.len() - 1)
    }

    pub fn views(&self) -> impl Iterator<Item = ViewId> + use<> {
        (0..self.sharing.views.len()).map(ViewId)
    }

    pub fn view(&self) -> ViewId {
        self.sharing.current
    }

    /// From now on, calls are analysed as the threads of this view make them.
    pub fn enter_view(&mut self, view: ViewId) {
        self.sharing.current = view;
    }

    pub fn role(&self) -> Role {
        self.sharing.role()
    }

    /// What other threads may do to a region through unknown pointers.
    pub(crate) fn foreign_havoc(&self, region: Region) -> Option<Havoc> {
        let view = self.sharing.view()?;
        let havoc = if self.sharing.insensitive.contains(&region) { self.escapes.strongest } else { view.havoc };
        havoc.filter(|_| self.is_exposed_to_havoc(region))
    }

    /// Whether others may run now, and whether they see this thread's stores now.
    pub(crate) fn exposure(&mut self, state: &State) -> (bool, bool) {
        let started = self.ghost(state, Ghost::Started).as_constant() != Some(0);
        (started, started && self.ghost(state, Ghost::Sections).as_int().is_none_or(|depth| depth.contains(0)))
    }

    /// Whether others may store through unknown pointers at any time, surely outside a critical section.
    pub(crate) fn is_under_havoc(&mut self, state: &State) -> bool {
        self.sharing.view().is_some_and(|view| view.havoc.is_some())
            && self.ghost(state, Ghost::Started).as_constant() == Some(1)
            && self.ghost(state, Ghost::Sections).as_constant() == Some(0)
    }

    /// Whether what the state holds for a static object does not matter: it is followed flow-insensitively, or any read
    /// of it gives any value.
    pub(crate) fn is_overrun(&mut self, state: &State, region: Region) -> bool {
        self.sharing.is_on
            && !is_transient(region)
            && (self.sharing.insensitive.contains(&region)
                || (self.foreign_havoc(region).is_some() && self.is_under_havoc(state)))
    }

    /// Whether another thread may store to a region.
    pub fn is_shared(&self, region: Region) -> bool {
        self.sharing.view().is_some_and(|view| view.during.contains_key(&region))
            || self.foreign_havoc(region).is_some()
    }

    /// Whether this thread may find a store to a region half done, or be interrupted by one in the middle of a read.
    pub fn is_torn(&self, region: Region) -> bool {
        self.is_shared(region) || self.sharing.view().is_some_and(|view| view.between.contains_key(&region))
    }

    /// Notes that a local or a block ends, or only changes its name.
    pub(crate) fn note_end(&mut self, region: Region, dies: bool) {
        self.sharing.dead.extend(dies.then(|| (self.sharing.current, self.regions.family(region))));
        self.sharing.ended.insert(region);
    }
}
