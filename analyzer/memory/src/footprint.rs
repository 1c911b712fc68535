//! The parts of memory that a call reads or writes. Of its state, its result depends on nothing else.

use airtight_domains::{Choice, Map, Marked, Region};
use smallvec::SmallVec;

use crate::regions::is_private;
use crate::state::{State, Storage};

/// A region with its ghosts, as a range of bits.
pub const WHOLE: (u64, u64) = (0, u64::MAX);
const TOUCHED: u64 = 1;
const WRITTEN: u64 = 2;
/// A call's own touches are merged when there are this many more.
const MERGE_AFTER: usize = 1024;

/// Ranges of bits in ascending order, none of which adjoins the next.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranges(SmallVec<[(u64, u64); 2]>);

impl Ranges {
    fn of(mut ranges: SmallVec<[(u64, u64); 2]>) -> Self {
        ranges.sort();
        ranges.dedup_by(|next, last| {
            let adjoins = next.0 <= last.1;
            last.1 = if adjoins { last.1.max(next.1) } else { last.1 };
            adjoins
        });
        Self(ranges)
    }

    fn union(&self, other: &Self) -> Self {
        Self::of(self.iter().chain(other.iter()).collect())
    }

    /// The first range that ends behind a bit.
    fn reaching(&self, bit: u64) -> Option<&(u64, u64)> {
        self.0.get(self.0.partition_point(|range| range.1 <= bit))
    }

    fn covers(&self, other: &Self) -> bool {
        other.iter().all(|(from, to)| self.reaching(from).is_some_and(|own| own.0 <= from && to <= own.1))
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, u64)> + '_ {
        self.0.iter().copied()
    }

    pub(crate) fn overlaps(&self, (from, to): (u64, u64)) -> bool {
        self.reaching(from).is_some_and(|range| range.0 < to)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.0.first() == Some(&WHOLE)
    }
}

/// What a call touches of one region.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extent {
    /// Read or written.
    pub touched: Ranges,
    pub written: Ranges,
}

impl Extent {
    fn covers(&self, other: &Self) -> bool {
        self.touched.covers(&other.touched) && self.written.covers(&other.written)
    }

    fn union(&self, other: &Self) -> Self {
        Self { touched: self.touched.union(&other.touched), written: self.written.union(&other.written) }
    }
}

impl Marked for Extent {
    fn marks(&self) -> u64 {
        if self.written.is_empty() { TOUCHED } else { TOUCHED | WRITTEN }
    }
}

/// Callers share most of their footprints with their callees, and so most of the map.
#[derive(Clone, Debug, Default)]
pub struct Footprint(Map<Extent>);

/// Which part of a footprint is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Touches {
    All,
    Written,
}

impl Footprint {
    pub fn get(&self, region: Region) -> Option<&Extent> {
        self.0.get(region.0.into())
    }

    pub(crate) fn writes(&self, region: Region, range: (u64, u64)) -> bool {
        self.get(region).is_some_and(|extent| extent.written.overlaps(range))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(self.0.union(&other.0, |mine, theirs| match () {
            () if theirs.covers(mine) => Choice::Right,
            () if mine.covers(theirs) => Choice::Left,
            () => Choice::New(mine.union(theirs)),
        }))
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.0.all_differences(&other.0, |_, mine, theirs| {
            theirs.is_none_or(|theirs| mine.is_some_and(|mine| mine.covers(theirs)))
        })
    }

    pub fn add(&mut self, region: Region, extent: Extent) {
        match self.get(region) {
            Some(known) if known.covers(&extent) => {}
            Some(known) => self.0.insert(region.0.into(), known.union(&extent)),
            None => self.0.insert(region.0.into(), extent),
        }
    }

    pub fn remove(&mut self, region: Region) -> Option<Extent> {
        self.0.remove(region.0.into())
    }

    pub(crate) fn regions(&self, which: Touches) -> Vec<Region> {
        let mut regions = Vec::new();
        self.0.for_each_marked(which.marks(), |key, _| regions.push(Region(key as u32)));
        regions
    }

    /// Tests the regions in which two states do not share their storage, until one fails.
    pub(crate) fn all_differences<'a>(
        &'a self,
        which: Touches,
        states: [&'a State; 2],
        mut test: impl FnMut(Region, &'a Extent, [Option<&'a Storage>; 2]) -> bool,
    ) -> bool {
        self.0.all_differences_in(which.marks(), states.map(|state| &state.memory), |key, extent, sides| {
            matches!(sides, [Some(a), Some(b)] if a.is_same(b)) || test(Region(key as u32), extent, sides)
        })
    }
}

impl Touches {
    fn marks(self) -> u64 {
        if self == Self::All { TOUCHED } else { WRITTEN }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Touch {
    region: Region,
    written: bool,
    range: (u64, u64),
}

/// The footprint of the call that is under way.
#[derive(Default)]
pub struct Recorder {
    own: Vec<Touch>,
    /// How many of those are known to differ.
    distinct: usize,
    callees: Footprint,
    /// The footprints that `callees` already has.
    included: Vec<Footprint>,
    /// The regions whose sizes it has asked for, which are known only when the program runs.
    measured: std::cell::RefCell<Vec<Region>>,
    /// Whether the call stores through an unknown pointer.
    pub havocs: bool,
    /// The regions that it accesses while their content does not matter.
    pub overrun: Vec<Region>,
}

impl Recorder {
    pub(crate) fn note(&mut self, region: Region, from: u64, to: u64, written: bool) {
        let touch = Touch { region, written, range: (from, to) };
        if from < to && !is_private(region) && !self.own.iter().rev().take(4).any(|known| *known == touch) {
            self.own.push(touch);
        }
        if self.own.len() > 2 * self.distinct + MERGE_AFTER {
            self.own.sort_unstable();
            self.own.dedup();
            self.distinct = self.own.len();
        }
    }

    pub(crate) fn note_whole(&mut self, region: Region, written: bool) {
        self.note(region, WHOLE.0, WHOLE.1, written);
    }

    pub(crate) fn measure(&self, region: Region) -> Region {
        let mut measured = self.measured.borrow_mut();
        if !measured.iter().rev().take(8).any(|&known| known == region) {
            measured.push(region);
        }
        region
    }

    /// Adds the footprint of a callee.
    pub(crate) fn include(&mut self, callee: &Footprint) {
        if !self.included.iter().rev().take(32).any(|known| known.0.is_same(&callee.0)) {
            self.callees = self.callees.union(callee);
            self.included.push(callee.clone());
        }
    }

    /// The regions that the call's own statements have touched so far, and the footprint with that of its callees.
    pub(crate) fn so_far(&mut self) -> (Vec<Region>, Footprint) {
        self.measured.take().into_iter().for_each(|region| self.note_whole(region, false));
        self.own.sort_unstable();
        self.own.dedup();
        let (mut regions, mut all) = (Vec::new(), self.callees.clone());
        for touches in self.own.chunk_by(|a, b| a.region == b.region) {
            let ranges = |only_written: bool| {
                Ranges::of(touches.iter().filter(|it| it.written || !only_written).map(|it| it.range).collect())
            };
            regions.push(touches[0].region);
            all.add(touches[0].region, Extent { touched: ranges(false), written: ranges(true) });
        }
        self.overrun.sort_unstable();
        self.overrun.dedup();
        regions.extend(&self.overrun);
        (regions, all)
    }
}
