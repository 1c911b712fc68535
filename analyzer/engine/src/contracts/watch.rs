//! What the interpreter must know of a lowered program, beyond its code.

use std::collections::{BTreeMap, BTreeSet};

use airtight_domains::{Cell, Region, Width};
use airtight_ir::{BlockId, FunctionId, ObjectId, SiteId};

use super::aliases::{Input, Separation};
use super::environment::Facts;
use super::frames::Frame;
use super::layout::Leaf;
use crate::interpreter::{Interpreter, Term};
use crate::memory::{Location, Payload};
use crate::plan::Slot;
use crate::state::{Identity, State};

/// It is empty for a program without contracts.
#[derive(Default)]
pub(crate) struct Watch {
    pub(super) frames: Vec<Frame>,
    /// The objects that stand for a caller's memory.
    pub(super) inputs: BTreeMap<ObjectId, Input>,
    /// The parts of the objects that may be one another.
    pub(super) layouts: BTreeMap<ObjectId, Vec<Leaf>>,
    pub(super) separations: Vec<Separation>,
    /// The sites that make the blocks which postconditions speak of, each with whether those may be written.
    pub(super) given: BTreeMap<SiteId, bool>,
    pub(super) facts: Facts,
    /// The variables that clauses tie to others, and that every plan should therefore relate.
    pub related: BTreeSet<ObjectId>,
    /// The functions that are analysed as tasks because a call creates them.
    pub tasks: BTreeSet<FunctionId>,
    /// The blocks of code that are not the user's.
    pub added_blocks: BTreeSet<(FunctionId, BlockId)>,
}

/// Two variables that hold a range of bytes.
#[derive(Clone, Copy)]
pub(super) struct Kept {
    pub pointer: ObjectId,
    pub size: ObjectId,
}

/// Some bytes of one region.
pub(crate) struct Stretch {
    pub region: Region,
    pub position: Term,
    pub size: Term,
}

pub(super) const SIZE: Width = Width::signed(64);

impl Watch {
    /// Whether every store must go through [`Interpreter::write`].
    pub fn sees_stores(&self) -> bool {
        !self.frames.is_empty() || !self.layouts.is_empty()
    }
}

impl Interpreter<'_> {
    /// A write with all that contracts add to it.
    pub(crate) fn write_watched(&mut self, state: &mut State, location: &Location, payload: &Payload) {
        let mut victims = Vec::new();
        for spot in location.spots.iter().filter(|_| location.size.int().high() > 0) {
            let written = Stretch { region: spot.region, position: spot.position.clone(), size: location.size.clone() };
            self.check_frames(state, location, &written);
            victims.extend(self.aliases_of(state, spot, &written));
        }
        self.write_unwatched(state, location, payload);
        self.disturb(state, victims, location.site, payload.is_initialized());
    }

    pub(crate) fn input(&self, region: Region) -> Option<&Input> {
        self.prepared.watch.inputs.get(&self.regions.object_id(region)?)
    }

    /// If a postcondition has made this block, whether it may be written.
    pub(crate) fn given(&self, region: Region) -> Option<bool> {
        let Identity::Block { site, .. } = self.regions.identity(region) else { return None };
        self.prepared.watch.given.get(&site).copied()
    }

    pub(super) fn set_ghost_variable(&mut self, state: &mut State, object: ObjectId, term: &Term, width: Width) {
        let region = self.regions.of_object(object);
        self.footprint.note_whole(region, true);
        self.set_variable(state, region, Cell::new(&term.value, width), term);
    }

    /// What a variable holds where it is set, and whether it surely is.
    pub(super) fn ghost_variable(&mut self, state: &mut State, object: ObjectId, width: Width) -> (Term, bool) {
        let slot = Slot { region: self.regions.of_object(object), offset: 0, bits: width.bits };
        self.footprint.note_whole(slot.region, false);
        let cell = self.cell(state, slot);
        let value = if cell.value.is_empty() { cell.value.clone() } else { cell.read_as(width.signed) };
        let is_related = !cell.uninitialized && self.relates(slot.region);
        let form = is_related.then(|| self.slot_variable(state, slot, &value, width)).flatten();
        (Term { value, form }, !cell.uninitialized)
    }

    pub(super) fn keep(&mut self, state: &mut State, kept: Kept, [pointer, size]: &[Term; 2]) {
        self.set_ghost_variable(state, kept.pointer, pointer, self.address);
        self.set_ghost_variable(state, kept.size, size, SIZE);
    }

    /// The bytes at a pointer, if they surely lie in one object.
    pub(super) fn stretch(&self, [pointer, size]: &[Term; 2]) -> Option<Stretch> {
        let region = crate::memory::offsets_in_one(&pointer.value, &pointer.value)?;
        (!self.regions.is_summary(region)).then(|| Stretch {
            region,
            position: self.position(pointer),
            size: size.clone(),
        })
    }

    /// The range that is kept, and whether it surely is.
    pub(super) fn kept(&mut self, state: &mut State, kept: Kept) -> ([Term; 2], bool) {
        let (pointer, is_set) = self.ghost_variable(state, kept.pointer, self.address);
        ([pointer, self.ghost_variable(state, kept.size, SIZE).0], is_set)
    }

    pub(super) fn lies_within(&mut self, state: &mut State, inner: &Stretch, outer: &Stretch) -> bool {
        if inner.region != outer.region {
            return false;
        }
        let [own_end, end] = [inner, outer].map(|it| self.sum(state, &it.position, &it.size, true));
        self.must_be_at_most(state, &outer.position, &inner.position) && self.must_be_at_most(state, &own_end, &end)
    }
}
