//! The objects behind a function's pointers may be one another, or variables.
//!
//! Each has a region of its own all the same. A store to one gives any value, weakly, to each scalar of the others
//! that could be the stored one, unless the precondition separates the two.

use std::collections::BTreeSet;

use airtight_domains::{Cell, Int, Region};
use airtight_ir::{ObjectId, Program, SiteId};

use super::layout::{self, Leaf};
use super::watch::{Kept, SIZE, Stretch, Watch};
use crate::interpreter::{Interpreter, Term};
use crate::memory::{Location, Payload, Spot};
use crate::state::{State, is_transient};

/// An object that stands for a caller's memory.
pub(crate) struct Input {
    /// It leaves out what lies before the pointer.
    pub starts_at_pointer: bool,
    /// The pointer is one to `void`.
    pub is_untyped: bool,
}

/// One `\separated` of a precondition.
pub(super) struct Separation {
    pub sides: [Side; 2],
}

pub(super) struct Side {
    pub range: Kept,
    /// It is set if the range is all that may be used of its object.
    pub is_whole: ObjectId,
}

/// Works out the scalars of the inputs, and of the variables that they may be.
pub(super) fn relate(watch: &mut Watch, program: &Program, variables: &BTreeSet<ObjectId>) {
    let largest = 1 << (8 * program.machine.pointer_size.0 - 1).min(48);
    for &id in watch.inputs.keys().chain(variables.iter().filter(|_| !watch.inputs.is_empty())) {
        let (object, is_untyped) = (&program.objects[id], watch.inputs.get(&id).is_some_and(|input| input.is_untyped));
        let size = object.size.map_or(largest, |size| size.0);
        let typed = layout::leaves(program, object.ty, size).filter(|_| !is_untyped);
        watch.layouts.extend((size > 0).then(|| (id, typed.unwrap_or_else(|| vec![Leaf::untyped(size)]))));
    }
}

impl<'a> Interpreter<'a> {
    /// `ranges` are the separated one, and then all that are valid in its object.
    pub(crate) fn keep_separation(&mut self, state: &mut State, index: usize, side: usize, ranges: &[[Term; 2]]) {
        let side = &self.prepared.watch.separations[index].sides[side];
        let Some(own) = self.stretch(&ranges[0]) else { return };
        let starts_early = |input: &Input| !input.starts_at_pointer || own.position.int().high() <= 0;
        let is_whole = ranges.len() > 1
            && self.input(own.region).is_some_and(starts_early)
            && ranges[1..]
                .iter()
                .all(|valid| self.stretch(valid).is_some_and(|valid| self.lies_within(state, &valid, &own)));
        if is_whole {
            // Without relations to them, the bounds cost the polyhedron nothing.
            self.set_ghost_variable(state, side.is_whole, &Term::constant(1), SIZE);
            self.set_ghost_variable(state, side.range.pointer, &ranges[0][0].value.clone().into(), self.address);
        } else {
            self.keep(state, side.range, &ranges[0]);
        }
    }

    fn side_covers(&mut self, state: &mut State, side: &Side, bytes: &Stretch) -> bool {
        let is_there = |this: &Self, state: &State| {
            let slot = crate::plan::Slot {
                region: this.regions.of_object(side.range.pointer),
                offset: 0,
                bits: this.address.bits,
            };
            let cell = this.cell(state, slot);
            !cell.uninitialized && cell.value.sole_target().is_some_and(|target| target.region == bytes.region)
        };
        let flag = self.regions.of_object(side.is_whole);
        [flag, self.regions.of_object(side.range.pointer)]
            .into_iter()
            .for_each(|it| self.footprint.note_whole(it, false));
        if !is_there(self, state) {
            return false;
        }
        if let Some(flag) = state.get(flag) {
            return !flag.content.may_be_uninitialized(0, flag.content.size());
        }
        let (range, is_set) = self.kept(state, side.range);
        is_set && self.stretch(&range).is_some_and(|range| self.lies_within(state, bytes, &range))
    }

    fn are_separated(&mut self, state: &mut State, bytes: [&Stretch; 2]) -> bool {
        self.prepared.watch.separations.iter().any(|Separation { sides }| {
            [0, 1].into_iter().any(|at| {
                self.side_covers(state, &sides[at], bytes[0]) && self.side_covers(state, &sides[1 - at], bytes[1])
            })
        })
    }

    fn leaves_of(&self, region: Region) -> &'a [Leaf] {
        let leaves = self.regions.object_id(region).and_then(|object| self.prepared.watch.layouts.get(&object));
        leaves.map_or(&[], Vec::as_slice)
    }

    fn may_share(&self, own: (Region, &Leaf), other: (Region, &Leaf)) -> bool {
        match [own.0, other.0].map(is_transient) {
            [true, is_input] => own.1.may_be(other.1, !is_input),
            [false, true] => other.1.may_be(own.1, true),
            [false, false] => false,
        }
    }

    /// The scalars of other objects that a store may change.
    pub(super) fn aliases_of(&mut self, state: &mut State, spot: &Spot, written: &Stretch) -> Vec<(Region, &'a Leaf)> {
        let bits = written.size.int().high().min(1 << 48) as u64 * 8;
        let is_hit =
            |leaf: &&Leaf| spot.spreads.iter().any(|spread| spread.may_overlap(bits, &leaf.spread, leaf.size * 8));
        let hit: Vec<_> = self.leaves_of(spot.region).iter().filter(is_hit).collect();
        let mut victims = Vec::new();
        for (&object, leaves) in self.prepared.watch.layouts.iter().filter(|_| !hit.is_empty()) {
            let region = self.regions.of_object(object);
            for leaf in leaves.iter().filter(|_| region != spot.region) {
                if !hit.iter().any(|own| self.may_share((spot.region, own), (region, leaf))) {
                    continue;
                }
                self.footprint.note_whole(region, false);
                let (first, last) = (leaf.spread.first() / 8, leaf.spread.last() / 8);
                let all =
                    Stretch { region, position: Term::constant(first), size: Term::constant(last + leaf.size - first) };
                if state.get(region).is_some() && !self.are_separated(state, [written, &all]) {
                    victims.push((region, leaf));
                }
            }
        }
        victims
    }

    pub(super) fn disturb(
        &mut self,
        state: &mut State,
        victims: Vec<(Region, &Leaf)>,
        site: SiteId,
        is_initialized: bool,
    ) {
        for (region, leaf) in victims {
            let (first, last, size) = (leaf.spread.first() / 8, leaf.spread.last() / 8, Term::constant(leaf.size));
            let position = Int::range(first.into(), last.into()).into();
            let spreads = smallvec::smallvec![leaf.spread.clone()];
            let spot = Spot { region, spreads, position, end: last + leaf.size, array: None, stride: 0 };
            // A store that may go to a register instead is a weak one.
            let (spots, content) = (smallvec::smallvec![spot], Cell { uninitialized: !is_initialized, ..Cell::any(8) });
            let location = Location { spots, registers: true, wild: false, flawed: false, size: size.clone(), site };
            self.write_unwatched(state, &location, &Payload::scalar(self.bytes(content, leaf.size), size));
        }
    }

    /// Whether bytes of two different regions may be the same.
    pub(crate) fn may_alias(&mut self, state: &mut State, [own, other]: [&Stretch; 2]) -> bool {
        let theirs = self.leaves_of(other.region);
        let shares = |leaf| theirs.iter().any(|their| self.may_share((own.region, leaf), (other.region, their)));
        self.leaves_of(own.region).iter().any(shares) && !self.are_separated(state, [own, other])
    }

    /// Whether the sides of a struct assignment may overlap in part. Two elements of its own type cannot.
    pub(crate) fn may_alias_in_part(&mut self, state: &mut State, [to, from]: [&Location; 2]) -> bool {
        let mut pairs = to.spots.iter().flat_map(|own| from.spots.iter().map(move |other| [own, other]));
        pairs.any(|spots| {
            let is_cast = |spot: &&Spot| {
                let element = self
                    .input(spot.region)
                    .and(self.regions.object(spot.region))
                    .map(|object| &self.program.types[object.ty]);
                element.is_some_and(|ty| ty.size.is_none_or(|size| i128::from(size.0) < to.size.int().high()))
            };
            let [own, other] =
                spots.map(|it| Stretch { region: it.region, position: it.position.clone(), size: to.size.clone() });
            own.region != other.region && spots.iter().any(is_cast) && self.may_alias(state, [&own, &other])
        })
    }

    /// Whether pointers into two different regions may be equal, because one stands for memory that is not known.
    pub(crate) fn may_be_one_object(&self, regions: [Region; 2]) -> bool {
        let is_made_up = |region| self.input(region).is_some() || self.given(region).is_some();
        regions.iter().any(|&region| is_made_up(region))
            && regions.iter().all(|&it| is_made_up(it) || !is_transient(it))
    }
}
