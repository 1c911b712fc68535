//! What one thread sees of the others' stores, and shows of its own, as it runs.

use std::collections::BTreeMap;

use airtight_domains::{Cell, Content, Lattice, Region, Spread, Value};

use super::Role;
use crate::interpreter::{Effect, Interpreter};
use crate::state::{Ghost, State, is_transient};

impl Interpreter<'_> {
    pub(super) fn interfere(&mut self, state: &mut State, region: Region, stores: &BTreeMap<(Spread, u64), Content>) {
        self.work += stores.len() as u64;
        stores.iter().for_each(|((spread, _), content)| self.mix_in(state, region, spread, content));
    }

    /// Whether others may run now, and whether they see this thread's stores now.
    pub(super) fn exposure(&mut self, state: &State) -> (bool, bool) {
        let started = self.ghost(state, Ghost::Started).as_constant() != Some(0);
        (started, started && self.ghost(state, Ghost::Sections).as_int().is_none_or(|depth| depth.contains(0)))
    }

    /// Whether another thread may store to a region.
    pub(crate) fn is_shared(&self, region: Region) -> bool {
        self.thread.as_ref().is_some_and(|thread| thread.interference.contains_key(&region))
    }

    /// Mixes in what others may have stored to a region by now; returns whether they may store again at any time.
    pub(crate) fn observe(&mut self, state: &mut State, region: Region) -> bool {
        self.note_shielded_read(state, region);
        let Some(interference) =
            self.thread.as_ref().filter(|_| self.is_shared(region)).map(|thread| thread.interference.clone())
        else {
            return false;
        };
        let (_, exposed) = self.exposure(state);
        if let Some(stores) = interference.get(&region).filter(|_| exposed) {
            self.interfere(state, region, stores);
        }
        exposed
    }

    /// Whether this thread may find a store to a region half done, or be interrupted by one in the middle of a read.
    pub(crate) fn is_torn(&self, region: Region) -> bool {
        self.is_shared(region) || self.thread.as_ref().is_some_and(|thread| thread.torn.contains(&region))
    }

    /// A cell that may be read or written word by word while another thread runs, or byte by byte if its region or its
    /// bit `offset` there is not aligned.
    pub(crate) fn torn(&self, cell: Cell, region: Region, offset: u64) -> Cell {
        if !self.is_torn(region) {
            return cell;
        }
        let (word, bits) = (self.program.machine.atomic_size.0 * 8, u64::from(cell.width.bits));
        let unit = word.min(self.regions.align(region) * 8);
        let aligned = match bits.is_power_of_two() && offset.is_multiple_of(8) {
            true => bits.min(word) <= unit && offset.is_multiple_of(bits.min(word)),
            false => offset % unit + bits <= unit,
        };
        let grain = if aligned { word } else { 8 };
        let first = if aligned { word } else { 8 - offset % 8 };
        let starts = [0].into_iter().chain((first..bits).step_by(grain as usize));
        let part = |from: u64| {
            cell.slice(from as u8, if from == 0 { first } else { grain }.min(bits - from) as u8, self.order)
        };
        starts.map(part).reduce(|whole, next| whole.followed_by(&next, self.order)).unwrap_or(cell)
    }

    /// Whether a read of a slot may give a value that the slot never holds as a whole.
    pub(crate) fn may_tear(&self, state: &State, slot: crate::plan::Slot) -> bool {
        let cell = self.thread.as_ref().map(|_| self.cell(state, slot));
        cell.is_some_and(|cell| !cell.includes(&self.torn(cell.clone(), slot.region, slot.offset)))
    }

    /// Whether a block was made before this handler or task began, so that others may still use it.
    pub(crate) fn is_inherited(&self, block: Region) -> bool {
        self.thread.as_ref().is_some_and(|thread| thread.inherited.get(block.0.into()).is_some())
    }

    /// Lets the others see a store, now or when the critical section ends.
    pub(crate) fn publish(&mut self, state: &State, region: Region, spread: &Spread, content: &Content) {
        let Some(role) = self.thread.as_ref().map(|thread| thread.role) else { return };
        // Another thread can hold the address of a local or a block only if that is stored somewhere or has escaped.
        if is_transient(region) && !self.escapes.contains(region) {
            return;
        }
        let (started, exposed) = self.exposure(state);
        if exposed || (started && is_transient(region)) {
            let lasting = role != Role::Handler || is_transient(region);
            self.log.effect(Effect::Store { region, spread: spread.clone(), content: content.clone(), lasting });
        }
        if started && (!exposed || role == Role::Handler) && !is_transient(region) {
            self.note_hidden_store(state, (region, spread.clone(), content.size()));
        }
    }

    /// Lets the others see a store of which only `sure` bits are certain, and which may stop after any further `grain`.
    pub(crate) fn publish_partial(
        &mut self,
        state: &State,
        region: Region,
        spread: &Spread,
        content: &Content,
        sure: u64,
        grain: u64,
    ) {
        if self.thread.is_none() {
            return;
        }
        let rest = content.size() - sure;
        let grain = if rest.is_multiple_of(grain) { grain } else { 8 };
        if sure > 0 {
            self.publish(state, region, spread, &content.slice(0, sure));
        }
        let any_grain = content.slice_among(&Spread::at(sure).and(grain, rest / grain), grain);
        self.publish(state, region, &spread.clone().moved(sure).and(grain, rest / grain), &any_grain);
    }

    /// A bit-field store rewrites its neighbours with the values that they had a moment before.
    pub(crate) fn publish_neighbours(&mut self, state: &State, region: Region, spread: &Spread, size: u64) {
        let Some(storage) = self.thread.as_ref().and_then(|_| self.storage(state, region)) else { return };
        let word = self.program.machine.atomic_size.0.max(4) * 8;
        let lead = spread.first() % word;
        let length = (lead + size).next_multiple_of(word).min(storage.content.size() + lead - spread.last());
        let words = spread.clone().moved_back(lead);
        self.note_read(state, region, words.first(), words.last() + length);
        self.publish(state, region, &words, &storage.content.slice_among(&words, length));
    }

    pub(crate) fn note_end(&mut self, region: Region) {
        if let Some(thread) = &mut self.thread {
            thread.ended.insert(region);
        }
    }

    /// Handlers and tasks may begin from here on.
    pub(crate) fn start_threads(&mut self, state: &mut State) {
        if self.thread.is_some() && self.ghost(state, Ghost::Started).as_constant() != Some(1) {
            self.uncacheable += 1;
            self.set_ghost(state, Ghost::Started, &Value::constant(1));
            self.log.effect(Effect::Start(State { memory: state.memory.clone(), ..State::default() }));
        }
    }
}
