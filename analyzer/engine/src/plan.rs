//! Plans: where a pass spends precision. Every plan is sound.

use airtight_domains::Region;
use airtight_ir::{FunctionId, ObjectId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::Prepared;

/// A scalar at a known place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot {
    pub region: Region,
    /// In bits.
    pub offset: u64,
    pub bits: u8,
}

/// How closely the functions in focus are followed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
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
    };
}

/// The choices of one pass.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub precision: Precision,
    /// The functions that `precision` applies to.
    pub focus: FxHashSet<FunctionId>,
    /// The objects whose cells may be related or split.
    pub objects: FxHashSet<ObjectId>,
    /// Whether relations end where the focus does, so that the calls around it can be cached.
    pub confined: bool,
    /// State variables and flags.
    pub keys: Vec<Slot>,
    /// Where widening stops for a cell: the bounds of what an earlier pass stored there.
    pub stops: FxHashMap<(Region, u64), Vec<i128>>,
    /// After this much work, the calling contexts of the dearest functions are merged. After twice as much the pass is
    /// strained: it is hasty in the functions that have cost most for their size, and pools very large footprints.
    pub merge_after: u64,
    /// After this much work, the whole pass is hasty: it no longer unrolls or narrows, widens at once, and summarises
    /// new blocks.
    pub haste_after: u64,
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
            confined: false,
            keys: Vec::new(),
            stops: FxHashMap::default(),
            merge_after: prepared.scaled(600_000 + 20 * statements),
            haste_after: 4 * prepared.scaled(300_000 + 100 * statements),
            budget: u64::MAX,
            limit: u64::MAX,
        }
    }

    /// Whether a pass that has done this much work is strained.
    pub fn is_strained_after(&self, work: u64) -> bool {
        work / 2 > self.merge_after
    }

    /// Whether an earlier plan has already done all that this one would, or has shown that this one costs too much.
    pub fn is_futile_after(&self, earlier: &Self, overran: bool) -> bool {
        let within = |a: &Self, b: &Self| a.focus.is_subset(&b.focus) && a.objects.is_subset(&b.objects);
        let dearer =
            self.precision.relations == earlier.precision.relations && self.precision.paths >= earlier.precision.paths;
        if overran {
            dearer && within(earlier, self) && self.budget <= earlier.budget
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
