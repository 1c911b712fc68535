//! The regions whose addresses the analysis has lost sight of. A pointer of which nothing is known may aim at any.

use std::collections::BTreeSet;

use airtight_domains::{Cell, Content, Int, Region, Spread, Value};

use crate::interpreter::Interpreter;
use crate::state::{Identity, State, Storage};

/// More invalid addresses than this are an unknown pointer, not a mistaken one.
const MAX_MISTAKES: u128 = 4096;

#[derive(Default)]
pub(crate) struct Escapes {
    regions: BTreeSet<Region>,
    /// How many had escaped when the set was first relied on.
    relied_on: Option<usize>,
    /// Whether anything was written or called through an unknown pointer.
    pub clobbered: bool,
    /// Whether a thread frees through an unknown pointer, which is how it holds the blocks of the others.
    pub freed: bool,
}

impl Escapes {
    pub fn add(&mut self, value: &Value) {
        self.regions.extend(value.targets().iter().map(|target| target.region));
    }

    pub fn contains(&self, region: Region) -> bool {
        self.regions.contains(&region)
    }

    /// A number that rises with all that it learns.
    pub fn count(&self) -> usize {
        self.regions.len() + usize::from(self.freed)
    }

    /// Lets all that a content points to escape.
    pub fn add_all(&mut self, content: &Content) {
        if content.marks() != 0 {
            content.for_each_cell(0, content.size(), &mut |cell| self.add(&cell.value));
        }
    }

    /// Whether the set has grown since it was relied on, in which case the pass must be run again. That matters only
    /// once a store or a call has gone through an unknown pointer.
    pub fn take_outdated(&mut self) -> bool {
        let outdated = self.relied_on.is_some_and(|known| known < self.regions.len()) && self.clobbered;
        self.relied_on.take_if(|_| outdated);
        outdated
    }
}

impl Interpreter<'_> {
    /// The addresses at which `size` bytes do not lie in a register region.
    pub(crate) fn outside_registers(&self, addresses: &Int, size: i128) -> Int {
        let valid =
            self.prepared.registers.iter().map(|range| (i128::from(range.start).max(1), i128::from(range.end) - size));
        valid
            .filter(|(first, last)| first <= last)
            .fold(addresses.clone(), |left, (first, last)| left.outside(first, last))
    }

    /// Whether these addresses may be those of any escaped object.
    pub(crate) fn is_wild(&self, addresses: &Int) -> bool {
        addresses.count() > MAX_MISTAKES && self.outside_registers(addresses, 1).count() > MAX_MISTAKES
    }

    /// Whether a block may be gone although the pointers to it do not dangle.
    pub(crate) fn may_be_freed(&self, state: &State, region: Region) -> bool {
        let by_others = self.escapes.freed
            && self.escapes.contains(region)
            && matches!(self.regions.identity(region), Identity::Block { .. });
        by_others || state.get(region).is_some_and(Storage::may_be_freed)
    }

    /// The escaped regions, with all that they point to.
    pub(crate) fn escaped(&mut self, state: &State) -> Vec<Region> {
        let mut pending: Vec<Region> = self.escapes.regions.iter().copied().collect();
        self.escapes.relied_on.get_or_insert(pending.len());
        while let Some(region) = pending.pop() {
            self.work += 1;
            if !self.regions.is_constant(region) {
                self.footprint.note_whole(region, false);
            }
            if let Some(storage) = self.storage(state, region).filter(|storage| storage.content.marks() != 0) {
                storage.content.map_cells(Some(u64::MAX), &mut |cell| {
                    pending.extend(
                        cell.value
                            .targets()
                            .iter()
                            .map(|target| target.region)
                            .filter(|&next| self.escapes.regions.insert(next)),
                    );
                    cell.clone()
                });
            }
        }
        self.escapes.regions.iter().copied().collect()
    }

    /// A store through an unknown pointer has moved bytes that may be uninitialised.
    pub(super) fn unset_escaped(&mut self, state: &mut State) {
        let byte = self.content_of(Cell { uninitialized: true, ..Cell::any(8) });
        for region in self.escaped(state) {
            let bytes = self.regions.capacity(region);
            if bytes > 0 && self.regions.object(region).is_none_or(|object| !object.read_only) {
                let everywhere = Spread::at(0).and(8, bytes);
                self.mix_in(state, region, &everywhere, &byte);
                self.publish(state, region, &everywhere, &byte);
            }
        }
    }

    /// A store through an unknown pointer.
    pub(crate) fn clobber_escaped(&mut self, state: &mut State) {
        self.escapes.clobbered = true;
        self.break_frames(state);
        for region in self.escaped(state) {
            let writable = self.regions.object(region).is_none_or(|object| !object.read_only);
            if self.thread.is_some() && self.storage(state, region).is_none() {
                // A block of another thread, which this one's states do not hold.
                self.publish(state, region, &Spread::at(0), &self.bytes(Cell::any(8), self.regions.capacity(region)));
            }
            let Some(storage) = self.storage(state, region).filter(|storage| writable && storage.content.size() > 0)
            else {
                continue;
            };
            let any = self.bytes(Cell::any(8), storage.content.size() / 8);
            self.footprint.note_whole(region, true);
            self.outdate_region(state, region);
            self.drop_facts(state, region);
            if storage.content != any {
                let whole = storage.content.marks() == 0 && !storage.content.may_be_uninitialized(0, any.size());
                let content = if whole { any.clone() } else { storage.content.map_cells(None, &mut Cell::forgotten) };
                self.change(state, region, |storage| storage.content = content);
            }
            self.publish(state, region, &Spread::at(0), &any);
        }
    }
}
