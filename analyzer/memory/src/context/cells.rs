//! Looking at the regions of a state.

use airtight_domains::{Cell, Content, Int, Region, Value, Width};
use airtight_ir::{Access, ObjectId, Scalar, Signature, Step, TypeId, TypeKind};

use crate::context::Memory;
use crate::footprint::WHOLE;
use crate::plan::Slot;
use crate::regions::{Ghost, Identity, is_transient};
use crate::state::{State, Storage};
use crate::watch::Input;

impl<'a> Memory<'a> {
    /// `size` bytes, each like `byte`.
    pub fn bytes(&self, byte: Cell, size: u64) -> Content {
        Content::filled(byte, size, self.order)
    }

    /// What a region that is missing from a state holds; `None` for one that then does not exist.
    pub(crate) fn missing(&self, region: Region) -> Option<Storage> {
        match self.regions.object_id(region) {
            Some(object) if !is_transient(region) => Some(self.constant(object)),
            Some(_) => Some(self.bytes(Cell::uninitialized(8), self.regions.fixed_size(region)?).into()),
            None => self.sharing.aliases.get(&region).cloned(),
        }
    }

    /// The same for merging states: a local that pointers may aim at is missing only where it does not exist.
    pub(crate) fn absent(&self, region: Region) -> Option<Storage> {
        if self.regions.is_optional(region) { None } else { self.missing(region) }
    }

    /// What is known of a region, unless it does not exist.
    pub(crate) fn storage(&self, state: &State, region: Region) -> Option<Storage> {
        state.get(region).cloned().or_else(|| self.missing(region))
    }

    /// The cell in a slot, which leaves no trace in the footprint.
    pub(crate) fn cell(&self, state: &State, slot: Slot) -> Cell {
        match state.get(slot.region) {
            Some(storage) => storage.content.cell(slot.offset, slot.bits),
            None if is_transient(slot.region) => Cell::uninitialized(slot.bits),
            None => self
                .missing(slot.region)
                .map_or(Cell::any(slot.bits), |known| known.content.cell(slot.offset, slot.bits)),
        }
    }

    /// All that is known of a region, unless it does not exist.
    pub fn look(&mut self, state: &State, region: Region) -> Option<Storage> {
        self.look_at(state, region, WHOLE)
    }

    /// The same, for a caller that uses only a range of its bits.
    pub fn look_at(&mut self, state: &State, region: Region, (from, to): (u64, u64)) -> Option<Storage> {
        self.note_read(state, region, from, to);
        self.storage(state, region)
    }

    /// What the current thread has in a slot.
    pub fn look_in(&mut self, state: &State, slot: Slot) -> Cell {
        self.note_read(state, slot.region, slot.offset, slot.range().1);
        self.cell(state, slot)
    }

    /// The same for choosing how to split or group states, on which no result depends.
    pub fn hint_in(&self, state: &State, slot: Slot) -> Cell {
        self.cell(state, slot)
    }

    /// Changes a region, and tells nobody.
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
    pub fn size(&self, state: &State, region: Region) -> Int {
        match self.regions.fixed_size(region) {
            Some(size) => Int::constant(size.into()),
            None if self.sharing.aliases.contains_key(&self.footprint.measure(region)) => {
                self.sharing.aliases[&region].size().cloned().unwrap_or(Int::EMPTY)
            }
            None => self.storage(state, region).and_then(|storage| storage.size().cloned()).unwrap_or(Int::EMPTY),
        }
    }

    fn ghost_slot(&self, ghost: Ghost) -> Slot {
        Slot { region: self.regions.of_ghost(ghost), offset: 0, bits: self.address.bits }
    }

    pub fn ghost(&mut self, state: &State, ghost: Ghost) -> Value {
        let slot = self.ghost_slot(ghost);
        self.footprint.note(slot.region, 0, slot.bits.into(), false);
        self.cell(state, slot).read_as(false)
    }

    pub fn set_ghost(&mut self, state: &mut State, ghost: Ghost, value: &Value) {
        let slot = self.ghost_slot(ghost);
        self.footprint.note(slot.region, 0, slot.bits.into(), true);
        state.set(slot.region, Content::filled(Cell::new(value, self.address), 1, self.order).into());
    }

    /// One cell as a content.
    pub fn content_of(&self, cell: Cell) -> Content {
        Content::filled(cell, 1, self.order)
    }

    /// The bits that an access of this type reads or writes.
    pub fn stored_width(&self, access: &Access, ty: Scalar) -> Width {
        let width = self.width(ty);
        Width { bits: access.bit_field.map_or(access.size.0.clamp(1, 8) * 8, |field| field.width.0) as u8, ..width }
    }

    /// The slot of a variable or one of its members, where no check but that of initialisation can fail.
    pub fn fixed_slot(&mut self, access: &Access, bits: u8) -> Option<Slot> {
        let id = access.place.object()?;
        let mut offset = access.bit_field.map_or(0, |field| field.offset.0);
        for step in &access.place.steps {
            let Step::Member { offset: member, .. } = step else { return None };
            offset += member.0 * 8;
        }
        let object = &self.program.objects[id];
        (!object.weak && offset + u64::from(bits) <= object.size?.0 * 8).then(|| Slot {
            region: self.regions.of_object(id),
            offset,
            bits,
        })
    }

    /// A region whose size is known only when the program runs.
    pub fn sized(&self, byte: Cell, sizes: Int) -> Storage {
        Storage::sized(self.bytes(byte, self.regions.block_capacity()), sizes)
    }

    pub(crate) fn input(&self, region: Region) -> Option<&Input> {
        self.watch.inputs.get(&self.regions.object_id(region)?)
    }

    /// If a postcondition has made this block, whether it may be written.
    pub fn given(&self, region: Region) -> Option<bool> {
        let Identity::Block { site, .. } = self.regions.identity(self.regions.original(region)) else { return None };
        self.watch.given.get(&site).copied()
    }

    pub fn signature(&self, ty: TypeId) -> Option<&'a Signature> {
        if let TypeKind::Function(signature) = &self.program.types[ty].kind { Some(signature) } else { None }
    }

    pub(crate) fn constant(&self, object: ObjectId) -> Storage {
        let unknown = || self.bytes(Cell::any(8), self.regions.capacity(self.regions.of_object(object))).into();
        self.constants.get(&object).cloned().unwrap_or_else(unknown)
    }
}
