//! Recording a call: what fails in it, what it touches and what it relies on.

use airtight_domains::Region;
use airtight_ir::SiteId;
use airtight_prepare::Kind;

use crate::alarms::{Action, Alarm, Detail};
use crate::context::Memory;
use crate::footprint::Footprint;
use crate::log::Recording;
use crate::state::State;
use crate::unknowns::{Revision, Unknown};

impl Memory<'_> {
    pub fn begin_recording(&mut self) -> Recording {
        Recording { mark: self.log.mark(), caller: std::mem::take(&mut self.footprint), began: self.revisions.now() }
    }

    /// Makes the calls that have relied on an unknown out of date.
    pub fn announce_growth(&mut self, unknown: Unknown) {
        self.revisions.change(unknown);
    }

    pub fn revision(&self) -> Revision {
        self.revisions.now()
    }

    /// Adds the footprint of a callee to that of the current call.
    pub fn include_footprint(&mut self, callee: &Footprint) {
        self.footprint.include(callee);
    }

    /// Notes that the current call must be analysed again if an unknown grows.
    pub fn rely_on(&mut self, unknown: Unknown) {
        self.log.rely(unknown, self.revisions.now());
    }

    /// Records that a check may fail in the current statement, or with `definite` that it does.
    pub fn fail(
        &mut self,
        site: SiteId,
        kind: Kind,
        action: Action,
        definite: bool,
        detail: impl FnOnce(&Self) -> Detail,
    ) {
        if let Some(statement) = self.log.statement().filter(|_| !self.quiet && !self.muted) {
            let failure = Alarm { site, kind, action, definite, detail: detail(self).into(), statement };
            self.log.fail(failure);
        }
    }
}

impl Memory<'_> {
    pub(crate) fn note_read(&mut self, state: &State, region: Region, from: u64, to: u64) {
        self.note_touch(state, region, from, to, false);
    }

    /// Ghosts speak of a whole region, so one that has them is touched whole.
    pub(crate) fn note_touch(&mut self, state: &State, region: Region, from: u64, to: u64, written: bool) {
        if self.is_overrun(state, region) {
            return self.footprint.overrun.push(region);
        }
        match state.get(region) {
            Some(storage) if storage.ghosts.is_some() => {
                self.footprint.note_whole(region, false);
                self.footprint.note(region, from, if written { to.min(storage.content.size()) } else { from }, true);
            }
            Some(storage) => self.footprint.note(region, from, to.min(storage.content.size()), written),
            None if self.regions.is_constant(region) => {}
            None if self.regions.fixed_size(region).is_none() => self.footprint.note_whole(region, written),
            None => self.footprint.note(region, from, to.min(self.regions.capacity(region) * 8), written),
        }
    }
}
