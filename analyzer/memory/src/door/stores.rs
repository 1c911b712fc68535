//! Writing bytes to the content of regions, with all that follows from that.

use airtight_domains::{Int, Lattice, Spread};

use crate::context::Memory;
use crate::door::{havoc, trial};
use crate::facts;
use crate::facts::{Event, relations, strings};
use crate::location::{Location, Payload, Spot, grain_of};
use crate::state::{Havoc, State, Storage, Text};
use crate::threads::visibility;

pub(crate) fn write_unwatched(memory: &mut Memory, state: &mut State, location: &Location, payload: &Payload) {
    if location.registers || location.wild {
        payload.content.for_each_cell(0, payload.content.size(), &mut |cell| memory.escape(&cell.value));
    }
    let surely = location.sole().is_some_and(|spot| !memory.regions.is_summary(spot.region));
    let sizes = location.size.int();
    for spot in location.spots.iter().filter(|_| payload.content.size() > 0 && sizes.high() > 0) {
        for spread in spot.spreads.iter().filter(|_| payload.bit_field) {
            // The neighbours in the same word are written again.
            let lead = spread.first() % 64;
            visibility::observe(
                memory,
                state,
                spot.region,
                &spread.clone().moved_back(lead),
                (lead + payload.content.size()).next_multiple_of(64),
            );
        }
        memory.note_pointees(spot.region, &payload.content);
        let has_facts = !memory.is_overrun(state, spot.region)
            && state.get(spot.region).is_some_and(|storage| storage.ghosts.is_some());
        let pinned = has_facts.then(|| {
            let [position, size] = [&spot.position, &location.size].map(|term| relations::pinned(memory, state, term));
            let terminator = payload.terminator.as_ref().map(|term| relations::pinned(memory, state, term));
            (Spot { position, ..spot.clone() }, Payload { size, terminator, ..payload.clone() })
        });
        for spread in &spot.spreads {
            store_stretch(memory, state, spot, spread, payload, sizes, surely && spot.single().is_some());
        }
        if let Some((spot, payload)) = pinned {
            facts::tell(memory, state, &Event::Stored { spot: &spot, payload: &payload, surely });
        }
        if let Some(from) = spot.single().filter(|_| surely).map(|bits| bits / 8) {
            payload.strings.iter().for_each(|text| {
                strings::adopt_text(memory, state, spot.region, Text { start: text.start + from, ..text.clone() })
            });
        }
    }
    if location.wild {
        havoc::havoc(memory, state, if payload.is_initialized() { Havoc::Values } else { Havoc::Uninitialized });
    }
}

fn store_stretch(
    memory: &mut Memory,
    state: &mut State,
    spot: &Spot,
    spread: &Spread,
    payload: &Payload,
    sizes: &Int,
    strong: bool,
) {
    let (region, first, end) = (spot.region, spread.first(), spot.end * 8);
    let most = payload.content.size().min(sizes.high().min(1 << 48) as u64 * 8).min(end.saturating_sub(first));
    let sure = most.min(sizes.low() as u64 * 8);
    let content = payload.content.slice(0, most);
    if most == 0 {
        return;
    }
    let (spread, content) = if spread.last() + most > end {
        let grain = spread.grain(grain_of(sizes)).min(most);
        (
            Spread::at(first).and(grain, (end - first) / grain),
            content.slice_among(&Spread::at(0).and(grain, most / grain), grain),
        )
    } else {
        (spread.clone(), content)
    };
    let is_kept = !memory.is_overrun(state, region);
    if is_kept {
        visibility::fold(memory, state, region, &spread, content.size());
    }
    facts::outdate(memory, state, region, &spread, content.size(), payload.sets.as_ref());
    memory.note_touch(state, region, first, spread.last() + content.size(), true);
    trial::note_store(memory, region, &spread, &content);
    let store = |storage: &mut Storage| {
        let memory = &mut storage.content;
        if sure < most && content.size() == most {
            // The write may stop at any grain, also inside a cell.
            let (grain, rest) = (grain_of(sizes), most - sure);
            let grain = if rest.is_multiple_of(grain) { grain } else { 8 };
            let tail = content.slice(sure, rest).cut_into(grain);
            if strong {
                let old = memory.slice(first + sure, rest).cut_into(grain);
                memory.store(first + sure, &old.join(&tail));
            } else {
                memory.store_cut(&spread.clone().moved(sure), &tail, grain);
            }
        }
        match content.slice(0, sure.min(content.size())) {
            head if head.size() == 0 && content.size() == most => {}
            head if strong => memory.store(first, &head),
            head if content.size() == most => memory.store_among(&spread, &head),
            _ => memory.store_cut(&spread, &content, content.size()),
        }
    };
    if is_kept {
        memory.change(state, region, store);
    }
    if payload.bit_field {
        visibility::publish_neighbours(memory, state, region, &spread, content.size());
    }
    if sure < most && content.size() == most {
        visibility::publish_partial(memory, state, region, &spread, &content, sure, grain_of(sizes));
    } else if payload.bytewise {
        visibility::publish_bytes(memory, state, region, &spread, &content);
    } else {
        visibility::publish(memory, state, region, &spread, &content);
    }
}
