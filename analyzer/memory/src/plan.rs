//! Plans: where a pass spends precision. Every plan is sound.

use std::hash::Hash;

use airtight_domains::Region;
use airtight_ir::{FunctionId, ObjectId};
use airtight_prepare::Prepared;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that one round of the first pass may take while every call is analysed in its caller's own state.
const EXACT_WORK: u64 = 600_000;
const EXACT_WORK_PER_STATEMENT: u64 = 5;

/// A scalar at a known place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub region: Region,
    /// In bits.
    pub offset: u64,
    pub bits: u8,
}

impl Slot {
    pub fn range(self) -> (u64, u64) {
        (self.offset, self.offset + u64::from(self.bits))
    }
}

/// How closely the functions in focus are followed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    /// Counted loops of at most this many turns are unrolled.
    pub counted_turns: u32,
    /// This many turns of any other loop are unrolled.
    pub other_turns: u32,
    /// Unrolling of one loop stops after this much work.
    pub unroll_work: u64,
    /// This many states are kept apart at each point, whatever made them differ.
    pub paths: usize,
    /// An index or an operand of non-linear arithmetic is split into this many cases.
    pub cases: usize,
    /// Whether cells are related by polyhedra.
    pub relations: bool,
    /// Whether a loop's stores are followed also in an array that is already initialised.
    pub fills: bool,
    /// Whether states are kept apart by the values of [`Plan::keys`].
    pub keys: bool,
    /// The blocks of one allocation site that are told apart.
    pub blocks: u32,
    /// The levels of a recursion that are told apart.
    pub depth: u32,
    /// Whether loops are neither unrolled nor narrowed, and widened at once.
    pub coarse: bool,
}

impl Precision {
    /// The first pass, and every function that is out of focus later.
    pub const BASIC: Self = Self {
        counted_turns: 32,
        other_turns: 1,
        unroll_work: 3_000,
        paths: 1,
        cases: 0,
        relations: false,
        fills: false,
        keys: false,
        blocks: 1,
        depth: 4,
        coarse: false,
    };
}

/// The choices of one pass.
#[derive(Clone, Debug)]
pub struct Plan {
    pub precision: Precision,
    /// The functions that `precision` applies to.
    pub focus: FxHashSet<FunctionId>,
    /// The objects whose cells may be related or split.
    pub objects: FxHashSet<ObjectId>,
    /// State variables and flags.
    pub keys: Vec<Slot>,
    /// Where widening stops for a cell: the bounds of what an earlier pass stored there.
    pub stops: FxHashMap<(Region, u64), Vec<i128>>,
    /// Every call is analysed in its caller's own state, unless one round takes more work than this.
    pub exact_work: u64,
    /// After this much work, `precision` is no longer spent.
    pub budget: u64,
    /// After this much work, the pass is given up.
    pub limit: u64,
}

impl Plan {
    /// The plan of the first pass, which always finishes, for a program.
    pub fn first(prepared: &Prepared) -> Self {
        let statements = prepared.statements as u64;
        Self {
            precision: Precision::BASIC,
            focus: FxHashSet::default(),
            objects: FxHashSet::default(),
            keys: Vec::new(),
            stops: FxHashMap::default(),
            exact_work: prepared.scaled(EXACT_WORK + EXACT_WORK_PER_STATEMENT * statements),
            budget: u64::MAX,
            limit: u64::MAX,
        }
    }

    /// Whether an earlier plan has already done all that this one would, or has shown that this one costs too much.
    pub fn is_futile_after(&self, earlier: &Self, overran: bool) -> bool {
        let within = |a: &Self, b: &Self| a.focus.is_subset(&b.focus) && a.objects.is_subset(&b.objects);
        let costlier =
            self.precision.relations == earlier.precision.relations && self.precision.paths >= earlier.precision.paths;
        if overran {
            costlier && within(earlier, self) && self.budget <= earlier.budget
        } else {
            self.precision == earlier.precision && within(self, earlier)
        }
    }

    /// What the plan does, for the evidence.
    pub fn describe(&self) -> String {
        let Precision { counted_turns, other_turns, paths, cases, relations, keys, .. } = self.precision;
        let mut parts = vec![format!("counted loops unrolled up to {counted_turns} turns")];
        parts.extend((other_turns > 0).then(|| format!("other loops by {other_turns}")));
        parts.push(if paths > 1 {
            format!("up to {paths} paths kept apart")
        } else {
            "return codes kept apart".to_owned()
        });
        parts.extend(
            (keys && !self.keys.is_empty())
                .then(|| format!("states kept apart by {} state variables", self.keys.len())),
        );
        parts.extend((cases > 0).then(|| format!("indices and non-linear operands split into up to {cases} cases")));
        parts.extend(relations.then(|| "linear relations by convex polyhedra".to_owned()));
        match self.focus.len() {
            0 => parts.join(", "),
            functions => {
                format!("on a slice of {functions} functions and {} objects: {}", self.objects.len(), parts.join(", "))
            }
        }
    }
}

/// How two states become one.
#[derive(Clone, Copy, PartialEq)]
pub enum Merge {
    Join,
    /// The n-th widening at one place. Later ones use fewer thresholds, so that every chain ends.
    Widen(u32),
}

/// How often each region has been widened at one place.
#[derive(Default)]
pub struct Ages(FxHashMap<Region, u32>);

impl Ages {
    /// How many regions have grown.
    pub fn grown(&self) -> usize {
        self.0.len()
    }

    /// Counts a growth, and returns the number of earlier ones.
    pub fn grow(&mut self, region: Region) -> u32 {
        let age = self.0.entry(region).or_default();
        *age += 1;
        *age - 1
    }
}
