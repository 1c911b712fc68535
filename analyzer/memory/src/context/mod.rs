//! The abstract memory of one pass: what is known of the whole program, and the record of the running call.
//!
//! A method that returns `None` has found that no execution goes on.

mod cells;
mod dependencies;
pub mod escapes;
mod journal;
pub mod resumption;
mod sharing;
mod table_reads;

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use airtight_domains::{ByteOrder, Content, Float, Region, Value, Width};
use airtight_ir::{FunctionId, IntType, ObjectId, Program, Scalar, TypeId, TypeKind};
use airtight_prepare::Prepared;
use rustc_hash::FxHashMap;

use crate::context::escapes::Escapes;
use crate::context::table_reads::TableReads;
use crate::experience::Experience;
use crate::footprint::Recorder;
use crate::log::Log;
use crate::plan::{Plan, Precision};
use crate::regions::{Regions, is_transient};
use crate::state::{State, Storage, Subjects};
use crate::unknowns::{Revisions, Unknown};
use crate::views::Sharing;
use crate::views::published::Published;
use crate::watch::Watch;

/// Handling so many runs of a content takes about as long as a statement.
const RUNS_PER_STEP: u64 = 16;

/// What regions held when a loop was entered, joined with all that a trial turn has stored in them.
pub(crate) struct Trial {
    pub entry: State,
    pub stored: FxHashMap<Region, Content>,
}

pub struct Memory<'a> {
    pub prepared: &'a Prepared<'a>,
    pub program: &'a Program,
    pub plan: Rc<Plan>,
    /// Counts the passes before this one, for progress reports.
    pub pass: usize,
    pub order: ByteOrder,
    /// Pointers and sizes as unsigned integers.
    pub address: Width,
    /// That of the current function.
    pub precision: Precision,
    pub regions: Regions<'a>,
    pub(crate) subjects: Subjects,
    /// The read-only objects, which states do not hold.
    pub(crate) constants: FxHashMap<ObjectId, Storage>,
    /// Memory as the program starts.
    pub(crate) initial: State,
    /// The function whose statements are run.
    pub function: Option<FunctionId>,
    /// A hash of the last calls that led to it, which names the blocks that it allocates.
    pub calling_context: u64,
    /// Whether a round has taken more work than exact calls may. Precision is spent more sparingly from then on.
    pub is_large: bool,
    pub watch: &'a Watch,
    pub(crate) traffic: Traffic,
    pub(crate) revisions: Revisions,
    pub resumed: resumption::Resumed,
    pub log: Log,
    pub experience: Experience,
    pub(crate) footprint: Recorder,
    pub(crate) table_reads: TableReads,
    pub(crate) trial: Option<Trial>,
    pub(crate) escapes: Escapes,
    pub(crate) sharing: Sharing,
    pub(crate) published: Published,
    /// Rises whenever a result depends on relations, which the footprint does not show.
    pub related: u64,
    /// Set while an expression is evaluated again, which reports nothing and relates nothing.
    pub quiet: bool,
    /// Set while a place is found again for its relations, which reports nothing.
    pub muted: bool,
    pub work: u64,
    runs: u64,
    /// Set by another thread when the result of this pass is no longer wanted.
    pub dropped: Option<&'a AtomicBool>,
}

impl<'a> Memory<'a> {
    pub fn new(prepared: &'a Prepared<'a>, watch: &'a Watch, plan: Rc<Plan>) -> Self {
        let program = prepared.program;

        Self {
            prepared,
            program,
            plan,
            pass: 0,
            order: program.machine.byte_order,
            address: Width::unsigned(program.machine.pointer_size.0 as u8 * 8),
            precision: Precision::BASIC,
            regions: Regions::new(prepared, watch),
            subjects: Subjects::default(),
            constants: FxHashMap::default(),
            initial: Default::default(),
            function: None,
            calling_context: 0,
            is_large: false,
            watch,
            traffic: Traffic::default(),
            revisions: Revisions::default(),
            resumed: Default::default(),
            log: Log::default(),
            experience: Experience::new(program),
            footprint: Recorder::default(),
            table_reads: TableReads::default(),
            trial: None,
            escapes: Escapes::default(),
            sharing: Sharing { is_on: prepared.roles.is_concurrent(), ..Sharing::default() },
            published: Published::default(),
            related: 0,
            quiet: false,
            muted: false,
            work: 0,
            runs: 0,

            dropped: None,
        }
    }

    /// Starts another pass, which takes over all that its plan does not change.
    pub fn begin_pass(&mut self, plan: Rc<Plan>, number: usize) {
        // A function that leaves the focus keeps its better result.
        plan.focus.iter().for_each(|&function| self.revisions.change(Unknown::Precision(function)));
        self.subjects = Subjects::default();
        airtight_domains::Polyhedron::take_work();
        airtight_domains::Content::take_work();
        self.experience.entered.clear();
        (self.plan, self.pass, self.work, self.runs) = (plan, number, 0, 0);
    }

    /// Whether the pass has found facts about the whole program, which a more precise one might not.
    pub fn has_global_facts(&self) -> bool {
        self.sharing.is_on || self.escapes.is_relied_on || self.resumed.all || !self.resumed.sites.is_empty()
    }

    /// Whether the limit of work is passed. Nothing goes on then, and the pass is discarded.
    pub fn is_abandoned(&self) -> bool {
        self.work > self.plan.limit
            || (self.pass > 0 && self.prepared.controls.monitor.cuts_short())
            || self.dropped.is_some_and(|dropped| dropped.load(Ordering::Relaxed))
    }

    /// Counts as work what contents have done since the last call, and returns that in runs.
    pub fn charge_runs(&mut self) -> u64 {
        let (runs, before) = (airtight_domains::Content::take_work(), self.runs / RUNS_PER_STEP);
        self.runs += runs;
        self.work += self.runs / RUNS_PER_STEP - before;
        runs
    }

    /// The bits that hold a scalar; at most 64 of them.
    pub fn width(&self, scalar: Scalar) -> Width {
        match scalar {
            Scalar::Int(IntType { bits, signed }) => Width { bits, signed },
            Scalar::Float(_) => Width::unsigned(self.program.machine.size_of(scalar).0.min(8) as u8 * 8),
            Scalar::Pointer => self.address,
        }
    }

    /// Any value of a scalar type.
    pub fn any(&self, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Float(_) => Float::ANY.into(),
            Scalar::Int(_) | Scalar::Pointer => self.width(scalar).any().into(),
        }
    }

    /// Any value of a type, if it is a scalar one.
    pub fn any_of(&self, ty: TypeId) -> Option<Value> {
        match self.program.types[ty].kind {
            TypeKind::Bool => Some(airtight_domains::Int::range(0, 1).into()),
            _ => self.program.scalar(ty).map(|scalar| self.any(scalar)),
        }
    }

    pub fn mutely<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = std::mem::replace(&mut self.muted, true);
        let result = work(self);
        self.muted = before;
        result
    }

    pub fn quietly<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = std::mem::replace(&mut self.quiet, true);
        let result = work(self);
        self.quiet = before;
        result
    }
}

/// The work that has gone into carrying static objects from state to state.
#[derive(Default)]
pub struct Traffic {
    /// Since the last stage.
    pub by_region: FxHashMap<Region, u64>,
    pub total: u64,
    pub stage: u64,
}

impl Memory<'_> {
    /// Charges a region with the work that contents have done since the last call.
    pub(crate) fn charge_region(&mut self, region: Region) {
        let runs = 1 + self.charge_runs();
        if self.is_large && !is_transient(region) && self.regions.object(region).is_some() {
            let traffic = &mut self.traffic;
            *traffic.by_region.entry(region).or_default() += runs;
            traffic.total += runs;
        }
    }
}
