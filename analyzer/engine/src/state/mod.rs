//! Abstract states: sets of memories at one point of the program.

mod constraints;
mod initial;
mod merge;
mod regions;
mod relations;
mod storage;
mod subjects;

use std::rc::Rc;

use airtight_domains::{Cell, Content, Int, Map, Polyhedron, Region, Value};
pub(crate) use merge::{Ages, Class, Key, Merge};
pub(crate) use regions::{Ghost, Identity, Regions, is_transient};
pub(crate) use relations::offsets;
use smallvec::SmallVec;
pub(crate) use storage::{Course, Fill, Storage, Tail, Text};
pub(crate) use subjects::{Subject, Subjects};

use crate::interpreter::Interpreter;
use crate::plan::Slot;

/// States that are kept apart.
pub(crate) type States = SmallVec<[State; 1]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    /// By region. A local that is missing is uninitialised; a block that is missing does not exist.
    pub memory: Map<Storage>,
    pub relations: Rc<Polyhedron>,
    /// What the registers of the current function were copied from. A test on one then tells about the other.
    pub copies: Vec<Duplicate>,
    /// The cells that the registers of the current function select.
    pub selections: Vec<crate::memory::Selection>,
}

/// Two scalars with the same bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Duplicate {
    pub holder: Slot,
    pub source: Slot,
    /// The holder is the absolute value of the source, both floats.
    pub magnitude: bool,
}

impl State {
    pub fn get(&self, region: Region) -> Option<&Storage> {
        self.memory.get(region.0.into())
    }

    pub fn set(&mut self, region: Region, storage: Storage) {
        self.memory.insert(region.0.into(), storage);
    }
}

impl Interpreter<'_> {
    /// `size` bytes, each like `byte`.
    pub(crate) fn bytes(&self, byte: Cell, size: u64) -> Content {
        Content::filled(byte, size, self.order)
    }

    /// What a region that is missing from a state holds; `None` for one that then does not exist.
    pub(crate) fn missing(&self, region: Region) -> Option<Storage> {
        match self.regions.object_id(region) {
            Some(object) if !is_transient(region) => Some(self.constant(object)),
            Some(_) => Some(self.bytes(Cell::uninitialized(8), self.regions.fixed_size(region)?).into()),
            None => None,
        }
    }

    /// What is known of a region, unless it does not exist.
    pub(crate) fn storage(&self, state: &State, region: Region) -> Option<Storage> {
        state.get(region).cloned().or_else(|| self.missing(region))
    }

    /// The cell in a slot. The caller notes the read in the footprint.
    pub(crate) fn cell(&self, state: &State, slot: Slot) -> Cell {
        match state.get(slot.region) {
            Some(storage) => storage.content.cell(slot.offset, slot.bits),
            None if is_transient(slot.region) => Cell::uninitialized(slot.bits),
            None => self
                .missing(slot.region)
                .map_or(Cell::any(slot.bits), |known| known.content.cell(slot.offset, slot.bits)),
        }
    }

    /// Changes a region. The caller notes the write in the footprint and outdates relations.
    pub(crate) fn change<R>(
        &self,
        state: &mut State,
        region: Region,
        change: impl FnOnce(&mut Storage) -> R,
    ) -> Option<R> {
        if state.get(region).is_none() {
            state.set(region, self.missing(region)?);
        }
        state.memory.update(region.0.into(), change)
    }

    /// The possible sizes of a region in bytes.
    pub(crate) fn size(&self, state: &State, region: Region) -> Int {
        match self.regions.fixed_size(region) {
            Some(size) => Int::constant(size.into()),
            None => self.storage(state, region).and_then(|storage| storage.size().cloned()).unwrap_or(Int::EMPTY),
        }
    }

    /// Takes a region out of the state, with all that was said about it.
    pub(crate) fn remove(&mut self, state: &mut State, region: Region) -> Option<Storage> {
        self.outdate_region(state, region);
        state.memory.remove(region.0.into())
    }

    /// Changes every pointer in memory that may aim at a region.
    pub(crate) fn redirect(&mut self, state: &mut State, region: Region, change: &dyn Fn(&Value) -> Value) {
        state.selections.retain(|known| !known.holds_address());
        let mut holders: SmallVec<[u64; 8]> = SmallVec::new();
        state.memory.for_each_marked(region.mark(), |holder, _| holders.push(holder));
        let mut cells = |cell: &Cell| match cell.value.targets().iter().any(|target| target.region == region) {
            true => Cell { value: change(&cell.value), ..cell.clone() },
            false => cell.clone(),
        };
        for holder in holders {
            state.memory.update(holder, |storage| storage.map_cells(region.mark(), &mut cells));
        }
    }

    /// Ends a region, surely or perhaps: the pointers to it dangle.
    pub(crate) fn end(&mut self, state: &mut State, region: Region, surely: bool) {
        self.redirect(state, region, &|value| {
            let mut pointer =
                value.to_pointer().map(|target| (!surely || target.region != region).then(|| target.clone()));
            pointer.dangling = true;
            pointer.into()
        });
        self.note_end(region);
        if surely {
            self.remove(state, region);
        }
    }

    fn ghost_slot(&self, ghost: Ghost) -> Slot {
        Slot { region: self.regions.of_ghost(ghost), offset: 0, bits: self.address.bits }
    }

    pub(crate) fn ghost(&mut self, state: &State, ghost: Ghost) -> Value {
        let slot = self.ghost_slot(ghost);
        self.footprint.note(slot.region, 0, slot.bits.into(), false);
        self.cell(state, slot).read_as(false)
    }

    pub(crate) fn set_ghost(&mut self, state: &mut State, ghost: Ghost, value: &Value) {
        let slot = self.ghost_slot(ghost);
        self.footprint.note(slot.region, 0, slot.bits.into(), true);
        state.set(slot.region, Content::filled(Cell::new(value, self.address), 1, self.order).into());
    }
}
