//! The objects behind a function's pointers may be one another, or variables.
//!
//! Each has a region of its own all the same. A store to one gives any value, weakly, to each scalar of the others
//! that could be the stored one, unless the precondition separates the two.

use airtight_domains::{Cell, Int, Region};
use airtight_ir::SiteId;

use crate::context::Memory;
use crate::door::{ghosts, stores};
use crate::location::{Location, Payload, Spot};
use crate::plan::Slot;
use crate::regions::is_transient;
use crate::state::State;
use crate::term::Term;
use crate::watch::layout::Leaf;
use crate::watch::{Input, SIZE, Separation, Side, Stretch};

/// `ranges` are the separated one, and then all that are valid in its object.
pub fn keep_separation(memory: &mut Memory, state: &mut State, index: usize, side: usize, ranges: &[[Term; 2]]) {
    let side = &memory.watch.separations[index].sides[side];
    let Some(own) = ghosts::stretch(memory, &ranges[0]) else { return };
    let starts_early = |input: &Input| !input.starts_at_pointer || own.position.int().high() <= 0;
    let is_whole = ranges.len() > 1
        && memory.input(own.region).is_some_and(starts_early)
        && ranges[1..].iter().all(|valid| {
            ghosts::stretch(memory, valid).is_some_and(|valid| ghosts::lies_within(memory, state, &valid, &own))
        });
    if is_whole {
        // Without relations to them, the bounds cost the polyhedron nothing.
        ghosts::set_ghost_variable(memory, state, side.is_whole, &Term::constant(1), SIZE);
        ghosts::set_ghost_variable(
            memory,
            state,
            side.range.pointer,
            &ranges[0][0].value.clone().into(),
            memory.address,
        );
    } else {
        ghosts::keep(memory, state, side.range, &ranges[0]);
    }
}

fn side_covers(memory: &mut Memory, state: &mut State, side: &Side, bytes: &Stretch) -> bool {
    let is_there = |memory: &Memory, state: &State| {
        let slot = Slot { region: memory.regions.of_object(side.range.pointer), offset: 0, bits: memory.address.bits };
        let cell = memory.cell(state, slot);
        !cell.uninitialized && cell.value.sole_target().is_some_and(|target| target.region == bytes.region)
    };
    let flag = memory.regions.of_object(side.is_whole);
    [flag, memory.regions.of_object(side.range.pointer)]
        .into_iter()
        .for_each(|it| memory.footprint.note_whole(it, false));
    if !is_there(memory, state) {
        return false;
    }
    if let Some(flag) = state.get(flag) {
        return !flag.content.may_be_uninitialized(0, flag.content.size());
    }
    let (range, is_set) = ghosts::kept(memory, state, side.range);
    is_set && ghosts::stretch(memory, &range).is_some_and(|range| ghosts::lies_within(memory, state, bytes, &range))
}

fn are_separated(memory: &mut Memory, state: &mut State, bytes: [&Stretch; 2]) -> bool {
    memory.watch.separations.iter().any(|Separation { sides }| {
        [0, 1].into_iter().any(|at| {
            side_covers(memory, state, &sides[at], bytes[0]) && side_covers(memory, state, &sides[1 - at], bytes[1])
        })
    })
}

fn leaves_of<'a>(memory: &Memory<'a>, region: Region) -> &'a [Leaf] {
    let leaves = memory.regions.object_id(region).and_then(|object| memory.watch.layouts.get(&object));
    leaves.map_or(&[], Vec::as_slice)
}

fn may_share(own: (Region, &Leaf), other: (Region, &Leaf)) -> bool {
    match [own.0, other.0].map(is_transient) {
        [true, is_input] => own.1.may_be(other.1, !is_input),
        [false, true] => other.1.may_be(own.1, true),
        [false, false] => false,
    }
}

/// The scalars of other objects that a store may change.
pub(crate) fn aliases_of<'a>(
    memory: &mut Memory<'a>,
    state: &mut State,
    spot: &Spot,
    written: &Stretch,
) -> Vec<(Region, &'a Leaf)> {
    let bits = written.size.int().high().min(1 << 48) as u64 * 8;
    let is_hit = |leaf: &&Leaf| spot.spreads.iter().any(|spread| spread.may_overlap(bits, &leaf.spread, leaf.size * 8));
    let hit: Vec<_> = leaves_of(memory, spot.region).iter().filter(is_hit).collect();
    let mut victims = Vec::new();
    for (&object, leaves) in memory.watch.layouts.iter().filter(|_| !hit.is_empty()) {
        let region = memory.regions.of_object(object);
        for leaf in leaves.iter().filter(|_| region != spot.region) {
            if !hit.iter().any(|own| may_share((spot.region, own), (region, leaf))) {
                continue;
            }
            memory.footprint.note_whole(region, false);
            let (first, last) = (leaf.spread.first() / 8, leaf.spread.last() / 8);
            let all =
                Stretch { region, position: Term::constant(first), size: Term::constant(last + leaf.size - first) };
            if state.get(region).is_some() && !are_separated(memory, state, [written, &all]) {
                victims.push((region, leaf));
            }
        }
    }
    victims
}

pub(crate) fn disturb(
    memory: &mut Memory,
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
        let location =
            Location { spots, registers: true, wild: false, flawed: false, tolerated: false, size: size.clone(), site };
        stores::write_unwatched(memory, state, &location, &Payload::scalar(memory.bytes(content, leaf.size), size));
    }
}

/// Whether bytes of two different regions may be the same.
pub fn may_alias(memory: &mut Memory, state: &mut State, [own, other]: [&Stretch; 2]) -> bool {
    let theirs = leaves_of(memory, other.region);
    let shares = |leaf| theirs.iter().any(|their| may_share((own.region, leaf), (other.region, their)));
    leaves_of(memory, own.region).iter().any(shares) && !are_separated(memory, state, [own, other])
}

/// Whether the sides of a struct assignment may overlap in part. Two elements of its own type cannot.
pub fn may_alias_in_part(memory: &mut Memory, state: &mut State, [to, from]: [&Location; 2]) -> bool {
    let mut pairs = to.spots.iter().flat_map(|own| from.spots.iter().map(move |other| [own, other]));
    pairs.any(|spots| {
        let is_cast = |spot: &&Spot| {
            let element = memory
                .input(spot.region)
                .and(memory.regions.object(spot.region))
                .map(|object| &memory.program.types[object.ty]);
            element.is_some_and(|ty| ty.size.is_none_or(|size| i128::from(size.0) < to.size.int().high()))
        };
        let [own, other] =
            spots.map(|it| Stretch { region: it.region, position: it.position.clone(), size: to.size.clone() });
        own.region != other.region && spots.iter().any(is_cast) && may_alias(memory, state, [&own, &other])
    })
}

/// Whether pointers into two different regions may be equal, because one stands for memory that is not known.
pub fn may_be_one_object(memory: &Memory, regions: [Region; 2]) -> bool {
    let is_made_up = |region| memory.input(region).is_some() || memory.given(region).is_some();
    regions.iter().any(|&region| is_made_up(region)) && regions.iter().all(|&it| is_made_up(it) || !is_transient(it))
}
