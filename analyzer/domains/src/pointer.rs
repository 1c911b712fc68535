//! Sets of addresses: the `<address, offset, size>` triples of Allamigeon, Godard and Hymans.

use smallvec::SmallVec;

use crate::{Int, Lattice, Thresholds};

/// A piece of storage whose address is not known as a number: a variable, a function or a heap block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region(pub u32);

impl Region {
    /// Regions from this number up can end, so the pointers to them must be found again.
    pub const FIRST_TRANSIENT: u32 = 1 << 30;

    /// The marks of those regions.
    pub const TRANSIENT_MARKS: u64 = u64::MAX >> 2;

    /// The mark of values that may point here; the regions that never end share one.
    pub fn mark(self) -> u64 {
        if self.0 < Self::FIRST_TRANSIENT { 1 << 63 } else { 1 << (self.0 % 62) }
    }
}

/// Addresses in one region, with the member or row that they were derived from (their window).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// The region.
    pub region: Region,
    /// The size of the window in bytes; `None` if it runs to the end of the region.
    pub window: Option<u64>,
    /// Where the window starts in the region.
    pub start: Int,
    /// The distance from the start of the window.
    pub offset: Int,
}

impl Target {
    /// The first byte of a region.
    pub fn start_of(region: Region) -> Self {
        Self { region, window: None, start: Int::constant(0), offset: Int::constant(0) }
    }

    /// The distance from the start of the region.
    pub fn position(&self) -> Int {
        self.start.add(&self.offset)
    }

    fn key(&self) -> (Region, Option<u64>) {
        (self.region, self.window)
    }
}

/// A set of pointers, or of integers that were made from pointers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pointer {
    /// Plain numbers: null and absolute addresses.
    pub absolute: Int,
    /// The address of something that has ended.
    pub dangling: bool,
    /// Ordered by region and size of window, with one entry for each.
    targets: SmallVec<[Target; 1]>,
}

impl Pointer {
    /// Numbers alone.
    pub fn absolute(absolute: Int) -> Self {
        Self { absolute, dangling: false, targets: SmallVec::new() }
    }

    /// Addresses in regions alone.
    pub fn to(targets: impl IntoIterator<Item = Target>) -> Self {
        let mut pointer = Self::absolute(Int::EMPTY);
        targets.into_iter().for_each(|target| pointer.add(target));
        pointer
    }

    /// Numbers that may stand for any address in these regions.
    pub(crate) fn anywhere(absolute: Int, regions: impl Iterator<Item = Region>) -> Self {
        let mut regions: SmallVec<[Region; 16]> = regions.collect();
        regions.sort_unstable();
        regions.dedup();
        Self { absolute, dangling: false, targets: regions.into_iter().map(Target::start_of).collect() }
    }

    /// The regions that it may aim at.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// Adds addresses.
    pub fn add(&mut self, target: Target) {
        if target.offset.is_empty() || target.start.is_empty() {
            return;
        }
        match self.targets.binary_search_by_key(&target.key(), Target::key) {
            Ok(at) => {
                let known = &mut self.targets[at];
                (known.start, known.offset) = (known.start.join(&target.start), known.offset.join(&target.offset));
            }
            Err(at) => self.targets.insert(at, target),
        }
    }

    /// The same with each target changed or dropped.
    pub fn map(&self, mut change: impl FnMut(&Target) -> Option<Target>) -> Self {
        let targets = Self::to(self.targets.iter().filter_map(&mut change)).targets;
        Self { absolute: self.absolute.clone(), dangling: self.dangling, targets }
    }

    /// The marks of its regions.
    pub fn marks(&self) -> u64 {
        self.targets.iter().fold(0, |marks, target| marks | target.region.mark())
    }

    fn find(&self, like: &Target) -> Option<&Target> {
        self.targets.binary_search_by_key(&like.key(), Target::key).ok().map(|at| &self.targets[at])
    }
}

impl Lattice for Pointer {
    fn includes(&self, other: &Self) -> bool {
        let covers = |theirs: &Target| {
            self.find(theirs)
                .is_some_and(|mine| mine.start.includes(&theirs.start) && mine.offset.includes(&theirs.offset))
        };
        (self.dangling || !other.dangling)
            && self.absolute.includes(&other.absolute)
            && other.targets.iter().all(covers)
    }

    fn join(&self, other: &Self) -> Self {
        let mut result =
            Self { dangling: self.dangling || other.dangling, ..Self::absolute(self.absolute.join(&other.absolute)) };
        let mut theirs = other.targets.iter().peekable();
        for mine in &self.targets {
            while let Some(before) = theirs.next_if(|target| target.key() < mine.key()) {
                result.targets.push(before.clone());
            }
            result.targets.push(mine.clone());
            theirs.next_if(|target| target.key() == mine.key()).into_iter().for_each(|same| result.add(same.clone()));
        }
        result.targets.extend(theirs.cloned());
        result
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        let mut result = self.join(next).map(|joined| {
            let Some(old) = self.find(joined) else { return Some(joined.clone()) };
            let region = i128::from((thresholds.size_of)(joined.region));
            let window = joined.window.map_or(region - joined.start.low(), i128::from);
            // A loop that steps over the end of its array stops a little behind it.
            let mut stops = vec![-256, -1, 0, window - 1, window, window + 4096];
            stops.extend(thresholds.ints);
            let far = 1 << 63;
            let start =
                old.start.widen_within(&joined.start, &[0, region - joined.window.map_or(0, i128::from)], -far, far);
            Some(Target { start, offset: old.offset.widen_within(&joined.offset, &stops, -far, far), ..joined.clone() })
        });
        result.absolute = self.absolute.widen(&next.absolute, thresholds);
        result
    }
}
