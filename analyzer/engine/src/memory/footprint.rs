//! The parts of memory that the calls under way have read or written. A call's result depends on nothing else.

use airtight_domains::Region;

use crate::interpreter::Interpreter;
use crate::state::State;

/// A range of bits. `0..u64::MAX` is a whole region with its ghosts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Touch {
    pub region: Region,
    pub written: bool,
    pub from: u64,
    pub to: u64,
}

impl Touch {
    /// Stands for reads and writes of every static object. It sorts last.
    pub const ALL_STATIC: Self = Self { region: Region(u32::MAX), written: true, from: 0, to: u64::MAX };

    /// Whether it may be a write to a region.
    pub fn writes(&self, region: Region) -> bool {
        (self.written && self.region == region) || (*self == Self::ALL_STATIC && !crate::state::is_transient(region))
    }

    /// Whether it only says that the function of its region ran.
    pub fn is_call(&self) -> bool {
        self.to == 0
    }

    pub fn is_whole(&self) -> bool {
        self.to == u64::MAX
    }
}

#[derive(Default)]
pub(crate) struct Footprint {
    touches: Vec<Touch>,
    /// Where the touches of the current call start.
    start: usize,
    /// The length at which they are merged next.
    limit: usize,
}

/// The footprint of a caller, set aside during a call.
pub(crate) struct Suspended(usize, usize);

impl Footprint {
    pub fn note(&mut self, region: Region, from: u64, to: u64, written: bool) {
        let touch = Touch { region, written, from, to };
        if self.touches[self.start..].last() != Some(&touch) {
            self.extend(&[touch]);
        }
    }

    /// The touches of the current call so far, perhaps with repeats; very many if they are of every static object.
    pub fn len(&self) -> usize {
        let touches = &self.touches[self.start..];
        if touches.contains(&Touch::ALL_STATIC) { usize::MAX } else { touches.len() }
    }

    pub fn note_call(&mut self, function: Region) {
        self.note(function, 0, 0, false);
    }

    pub fn note_whole(&mut self, region: Region, written: bool) {
        self.note(region, 0, u64::MAX, written);
    }

    pub fn extend(&mut self, touches: &[Touch]) {
        self.touches.extend_from_slice(touches);
        if self.touches.len() > self.limit {
            let merged = self.take();
            self.touches.extend(merged);
            self.limit = 2 * self.touches.len() - self.start + 4096;
        }
    }

    /// The touches of the current call, in order and merged.
    fn take(&mut self) -> Vec<Touch> {
        let mut touches = self.touches.split_off(self.start);
        touches.sort();
        touches.dedup_by(|next, last| {
            let adjoins = (next.region, next.written) == (last.region, last.written) && next.from <= last.to;
            last.to = if adjoins { last.to.max(next.to) } else { last.to };
            adjoins
        });
        touches
    }

    pub fn begin_call(&mut self) -> Suspended {
        let caller = Suspended(self.start, self.limit);
        (self.start, self.limit) = (self.touches.len(), self.touches.len() + 4096);
        caller
    }

    /// Returns the footprint of the call, which the caller has yet to add to its own.
    pub fn end_call(&mut self, caller: Suspended) -> Vec<Touch> {
        let touches = self.take();
        (self.start, self.limit) = (caller.0, caller.1);
        touches
    }
}

impl Interpreter<'_> {
    pub(crate) fn note_read(&mut self, state: &State, region: Region, from: u64, to: u64) {
        self.note_touch(state, region, from, to, false);
    }

    /// Ghosts speak of a whole region, so one that has them is touched whole.
    pub(crate) fn note_touch(&mut self, state: &State, region: Region, from: u64, to: u64, written: bool) {
        match state.get(region) {
            Some(storage) if storage.ghosts.is_some() => self.footprint.note_whole(region, written),
            None if self.regions.is_constant(region) => {}
            None if self.regions.fixed_size(region).is_none() => self.footprint.note_whole(region, written),
            Some(_) | None => self.footprint.note(region, from, to, written),
        }
    }
}
