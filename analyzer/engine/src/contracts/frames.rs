//! `assigns`: while a function runs, each store is compared with the ranges that its clause had when it began.
//!
//! Those are kept in the state, so that a cached call is reused only under the same ones.

use airtight_domains::{Pointer, Region, Target, Value};
use airtight_ir::{FunctionId, ObjectId, SiteId, Storage};

use super::watch::{Kept, SIZE, Stretch};
use crate::Kind;
use crate::interpreter::{Action, Interpreter, Term};
use crate::memory::Location;
use crate::plan::Slot;
use crate::state::{Identity, State};

/// The `assigns` of one function that has a body.
pub(super) struct Frame {
    pub function: FunctionId,
    /// Where a store outside it fails.
    pub site: SiteId,
    /// It is set while the function runs.
    pub is_open: ObjectId,
    /// It points to the blocks that were there when the function began. Newer ones are its own.
    pub older_blocks: ObjectId,
    pub ranges: Vec<Kept>,
    /// The `static` locals that need no mention, since no caller can see them.
    pub private_statics: std::collections::BTreeSet<ObjectId>,
}

impl Interpreter<'_> {
    fn is_reentered(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.depth > 0)
    }

    pub(crate) fn open_frame(&mut self, state: &mut State, index: usize, ranges: &[[Term; 2]]) {
        let (watch, models) = (&self.prepared.watch, self.prepared.models.values());
        let frame = &watch.frames[index];
        if self.is_reentered() {
            return self.reopen_frame(state, frame, ranges);
        }
        let mut blocks = Vec::new();
        if !watch.given.is_empty() || models.iter().flatten().any(|model| model.kinds.contains(&Kind::Policy)) {
            // No footprint says which blocks exist.
            self.uncacheable += 1;
            state.memory.all(Region::FIRST_TRANSIENT.into(), u64::MAX, |key, _| {
                let region = Region(key as u32);
                blocks.extend(
                    matches!(self.regions.identity(region), Identity::Block { .. }).then(|| Target::start_of(region)),
                );
                true
            });
        }
        let older = Value::from(Pointer::to(blocks)).map_numbers(|_| airtight_domains::Int::constant(0));
        self.set_ghost_variable(state, frame.older_blocks, &older.into(), self.address);
        self.set_ghost_variable(state, frame.is_open, &Term::constant(1), SIZE);
        frame.ranges.iter().zip(ranges).for_each(|(&kept, range)| self.keep(state, kept, range));
    }

    /// The outermost call's ranges stay in force, which checks an inner call only if its own are no smaller.
    fn reopen_frame(&mut self, state: &mut State, frame: &Frame, ranges: &[[Term; 2]]) {
        for (&kept, range) in frame.ranges.iter().zip(ranges) {
            let outer = self.kept(state, kept).0;
            let both = self.stretch(&outer).zip(self.stretch(range));
            if !both.is_some_and(|(outer, own)| self.lies_within(state, &outer, &own)) {
                let why = "the function calls itself with other ranges, which only `--modular` follows";
                self.fail(frame.site, Kind::Contract, Action::Other, false, |_| why.to_owned());
            }
        }
    }

    pub(crate) fn close_frame(&mut self, state: &mut State, index: usize) {
        let frame = &self.prepared.watch.frames[index];
        let ranges = frame.ranges.iter().flat_map(|kept| [kept.pointer, kept.size]);
        for object in
            ranges.chain([frame.is_open, frame.older_blocks]).filter(|_| !self.is_reentered()).collect::<Vec<_>>()
        {
            let region = self.regions.of_object(object);
            self.footprint.note_whole(region, true);
            self.remove(state, region);
        }
    }

    fn may_be_open(&mut self, state: &State, frame: &Frame) -> bool {
        let slot = Slot { region: self.regions.of_object(frame.is_open), offset: 0, bits: SIZE.bits };
        self.footprint.note_whole(slot.region, false);
        !self.cell(state, slot).value.is_empty()
    }

    /// A store through a pointer of which nothing is known.
    pub(crate) fn break_frames(&mut self, state: &State) {
        for frame in &self.prepared.watch.frames {
            if self.may_be_open(state, frame) {
                let why = "it stores through a pointer of which nothing is known, or calls through one";
                self.fail(frame.site, Kind::Contract, Action::Other, false, |_| why.to_owned());
            }
        }
    }

    pub(super) fn check_frames(&mut self, state: &mut State, location: &Location, written: &Stretch) {
        let owner = self.owner_of(written.region);
        if owner.is_some() && owner == self.frames.last().map(|frame| (frame.function, frame.depth)) {
            return;
        }
        for frame in &self.prepared.watch.frames {
            if !self.may_be_open(state, frame) || self.is_private(state, frame, written.region) {
                continue;
            }
            let ranges: Vec<_> = frame.ranges.iter().map(|&kept| self.kept(state, kept).0).collect();
            let is_listed =
                ranges.iter().flat_map(|range| range[0].value.targets()).any(|it| it.region == written.region);
            let ranges: Vec<_> = ranges.iter().filter_map(|range| self.stretch(range)).collect();
            if ranges.iter().any(|range| self.lies_within(state, written, range)) || is_tiled(written, &ranges) {
                continue;
            }
            let (name, function) = (self.regions.name(written.region), &self.program.functions[frame.function].name);
            let values = match is_listed {
                true => format!("{name} may be written outside the part that the `assigns` of `{function}` lists"),
                false => format!("{name} is not in the `assigns` of `{function}`"),
            };
            let surely = !is_listed && location.sole().is_some() && written.size.int().low() > 0;
            self.fail(location.site, Kind::Contract, Action::Write, surely, |_| values.clone());
            self.fail(frame.site, Kind::Contract, Action::Other, surely, |_| values);
        }
    }

    /// The call that a local belongs to.
    fn owner_of(&self, region: Region) -> Option<(FunctionId, u32)> {
        match self.regions.identity(region) {
            Identity::Object(object, depth) => {
                let object = &self.program.objects[object];
                object
                    .function
                    .filter(|_| matches!(object.storage, Storage::Automatic | Storage::Temporary))
                    .zip(Some(depth))
            }
            Identity::Arguments(function, depth) => Some((function, depth)),
            Identity::Stack(site) => self.program.sites[site].function.zip(Some(0)),
            Identity::Function(_) | Identity::Ghost(_) | Identity::Block { .. } => None,
        }
    }

    /// Whether no caller of the frame's function can see a region.
    fn is_private(&mut self, state: &mut State, frame: &Frame, region: Region) -> bool {
        if let Some(owner) = self.owner_of(region) {
            // No footprint says which calls are under way.
            self.uncacheable += 1;
            let innermost = self.frames.iter().rposition(|call| call.function == frame.function);
            return innermost
                .is_some_and(|at| self.frames[at..].iter().any(|call| (call.function, call.depth) == owner));
        }
        match self.regions.identity(region) {
            Identity::Object(object, _) => frame.private_statics.contains(&object),
            Identity::Block { .. } => {
                let older = self.ghost_variable(state, frame.older_blocks, self.address).0.value;
                self.active[frame.function] <= 1 && older.targets().iter().all(|target| target.region != region)
            }
            Identity::Ghost(_) => true,
            Identity::Function(_) | Identity::Stack(_) | Identity::Arguments(..) => false,
        }
    }
}

/// Whether several ranges together surely cover all that a store may reach.
fn is_tiled(written: &Stretch, ranges: &[Stretch]) -> bool {
    let sure = ranges.iter().filter(|range| range.region == written.region);
    let mut sure: Vec<_> =
        sure.map(|it| (it.position.int().high(), it.position.int().low() + it.size.int().low())).collect();
    sure.sort_unstable();
    written.position.int().intervals().all(|(first, last)| {
        let reached =
            sure.iter().fold(first, |reached, &(from, to)| if from <= reached { reached.max(to) } else { reached });
        reached >= last + written.size.int().high()
    })
}
