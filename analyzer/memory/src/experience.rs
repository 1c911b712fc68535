//! What a pass notices on its way. It guides widening, later plans and messages, and no verdict relies on it.

use airtight_domains::{Int, Region, Value};
use airtight_ir::{Program, SiteId, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::plan::{Plan, Slot};

/// Stands for the offset of any cell of an array.
pub const ANYWHERE: u64 = u64::MAX;
/// The constants that are remembered for one cell.
const MAX_STOPS: usize = 24;

/// What one cell is compared with.
#[derive(Default)]
struct Stops {
    constants: SmallVec<[i128; 4]>,
    /// The bounds of the last variable that it was compared with.
    latest: SmallVec<[i128; 2]>,
    floats: SmallVec<[f64; 2]>,
}

/// The values with which a check passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proof {
    Index {
        low: i128,
        high: i128,
        count: u64,
    },
    /// The first and last byte that was accessed, and the least size of the region.
    Bytes {
        low: i128,
        high: i128,
        size: i128,
    },
    Result {
        low: i128,
        high: i128,
    },
    Divisor {
        low: i128,
        high: i128,
    },
    Count {
        low: i128,
        high: i128,
    },
}

pub struct Experience {
    stops: FxHashMap<(Region, u64), Stops>,
    pub facts: Table<SiteId, Option<Proof>>,
    /// The regions that each access through a pointer, or each call, reached.
    pub reached: Table<SiteId, SmallVec<[Region; 2]>>,
    /// The values that cells had when they were tested for equality, or pointed into one of several objects.
    pub tested: FxHashMap<Slot, Value>,
    /// The bounds of the last range that was stored in each cell.
    pub stored: FxHashMap<(Region, u64), (i128, i128)>,
    /// The bounds of all that each store to one of many elements stored.
    pub stored_among: FxHashMap<(Region, SiteId), (i128, i128)>,
    pub entered: rustc_hash::FxHashSet<airtight_ir::FunctionId>,
}

impl Experience {
    pub fn new(program: &Program) -> Self {
        Self {
            stops: FxHashMap::default(),
            facts: program.sites.iter().map(|_| None).collect(),
            reached: program.sites.iter().map(|_| SmallVec::new()).collect(),
            tested: FxHashMap::default(),
            stored: FxHashMap::default(),
            stored_among: FxHashMap::default(),
            entered: Default::default(),
        }
    }

    /// Remembers what a cell is compared with; `literal` if that stands in the program's text.
    pub fn compared(&mut self, region: Region, offset: u64, with: &Value, literal: bool) {
        let stops = self.stops.entry((region, offset)).or_default();
        match with {
            Value::Float(float) => {
                for bound in [float.low(), float.high()] {
                    if bound.is_finite() && stops.floats.len() < MAX_STOPS && !stops.floats.contains(&bound) {
                        stops.floats.push(bound);
                    }
                }
            }
            Value::Int(int) if literal => {
                if stops.constants.len() < MAX_STOPS && !stops.constants.contains(&int.low()) {
                    stops.constants.push(int.low());
                }
            }
            Value::Int(int) => stops.latest = SmallVec::from_buf([int.low(), int.high()]),
            Value::Pointer(pointer) => {
                let offsets = Int::union(pointer.targets().iter().map(|target| target.offset.clone()));
                stops.latest = SmallVec::from_buf([offsets.low(), offsets.high()]);
            }
        }
    }

    /// The thresholds for the `round`-th widening of a cell.
    pub(crate) fn stops(&self, plan: &Plan, region: Region, offset: u64, round: u32) -> (Vec<i128>, Vec<f64>) {
        let (mut ints, mut floats) = (vec![-1, 0], Vec::new());
        for key in [(region, offset), (region, ANYWHERE)].into_iter().filter(|_| round < 20) {
            ints.extend(plan.stops.get(&key).into_iter().flatten());
            let Some(stops) = self.stops.get(&key) else { continue };
            let bounds = stops.constants.iter().chain(stops.latest.iter().filter(|_| round < 8));
            ints.extend(bounds.flat_map(|bound| [bound - 1, *bound, bound + 1]));
            floats.extend(&stops.floats);
        }
        (ints, floats)
    }

    pub fn reach(&mut self, site: SiteId, region: Region) {
        let regions = &mut self.reached[site];
        if !regions.contains(&region) && regions.len() < 64 {
            regions.push(region);
        }
    }

    pub fn passed(&mut self, site: SiteId, mut fact: Proof) {
        if let Some(mut known) = self.facts[site] {
            if let (Proof::Bytes { size, .. }, Proof::Bytes { size: other, .. }) = (&mut fact, known) {
                // Bytes of regions of different sizes make no one statement.
                *size = if *size == other { other } else { -1 };
            }
            let ((low, high), (known_low, known_high)) = (fact.ends(), known.ends());
            (*low, *high) = (*known_low.min(low), *known_high.max(high));
        }
        self.facts[site] = Some(fact);
    }
}

impl Proof {
    fn ends(&mut self) -> (&mut i128, &mut i128) {
        match self {
            Self::Index { low, high, .. }
            | Self::Bytes { low, high, .. }
            | Self::Result { low, high }
            | Self::Divisor { low, high }
            | Self::Count { low, high } => (low, high),
        }
    }
}
