//! The abstract interpreter: one pass over the program under one plan.
//!
//! A method that returns `None` has found that no execution goes on.

mod address_narrowing;
mod addresses;
mod arithmetic;
mod candidates;
mod evaluate;
mod execute;
mod experience;
mod filters;
mod fixpoint;
mod flow;
mod guard;
mod inverses;
mod ledger;
mod log;
mod narrowing;
mod splitting;
mod term;
mod thresholds;
mod unrolling;
mod waves;

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use airtight_domains::{ByteOrder, Cell, Float, Precision as Format, Region, Value, Width};
use airtight_ir::{FloatType, FunctionId, IntType, ObjectId, Program, Scalar, Table, TypeId, TypeKind};
pub(crate) use experience::{ANYWHERE, Experience, Fact};
pub(crate) use inverses::multipliers;
pub(crate) use ledger::Ledger;
pub(crate) use log::{Action, Effect, Failure, Invocation, Log};
pub(crate) use narrowing::meet;
use rustc_hash::FxHashMap;
pub(crate) use term::Term;

use crate::calls::{Cache, Pool, Summary};
use crate::concurrency::Thread;
use crate::graph::Prepared;
use crate::memory::{Escapes, Footprint, TableReads};
use crate::plan::{Plan, Precision};
use crate::state::{Identity, Regions, Storage, Subjects};

/// A call that is under way.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub function: FunctionId,
    /// The calls of the same function that were under way before it.
    pub depth: u32,
    /// A hash of the calls that led to it.
    pub context: u64,
}

pub(crate) struct Interpreter<'a> {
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
    pub subjects: Subjects,
    /// The read-only objects, which states do not hold.
    pub constants: FxHashMap<ObjectId, Storage>,
    pub frames: Vec<Frame>,
    /// How many calls of each function are under way.
    pub active: Table<FunctionId, u32>,
    pub summaries: Vec<Summary>,
    pub log: Log,
    pub experience: Experience,
    pub footprint: Footprint,
    pub cache: Cache,
    pub pool: Pool,
    pub ledger: Ledger,
    /// Set in an eager turn of a loop, outside its modules.
    wave: Option<waves::Wave<'a>>,
    /// Set while the head of a loop is guessed at.
    guessing: bool,
    pub table_reads: TableReads,
    pub escapes: Escapes,
    /// What the others may do meanwhile; `None` in a program without concurrency.
    pub thread: Option<Thread>,
    /// Rises whenever a result depends on more than the footprint shows.
    pub uncacheable: u64,
    /// Rises whenever a result depends on relations, which the footprint does not show either.
    pub related: u64,
    /// The outermost frame that a recursive call has gone back to. Calls inside it depend on its being there.
    pub recursion_base: usize,
    /// Set while an expression is evaluated again, which reports nothing and relates nothing.
    pub quiet: bool,
    /// Set while a place is found again for its relations, which reports nothing.
    pub muted: bool,
    pub work: u64,
    /// Set by another thread when the result of this pass is no longer wanted.
    pub dropped: Option<&'a AtomicBool>,
}

impl<'a> Interpreter<'a> {
    pub fn new(prepared: &'a Prepared<'a>, plan: Rc<Plan>) -> Self {
        let program = prepared.program;

        Self {
            prepared,
            program,
            plan,
            pass: 0,
            order: program.machine.byte_order,
            address: Width::unsigned(program.machine.pointer_size.0 as u8 * 8),
            precision: Precision::BASIC,
            regions: Regions::new(program),
            subjects: Subjects::default(),
            constants: FxHashMap::default(),
            frames: Vec::new(),
            active: program.functions.iter().map(|_| 0).collect(),
            summaries: Vec::new(),
            log: Log::default(),
            experience: Experience::new(program),
            footprint: Footprint::default(),
            cache: Cache::new(program),
            pool: Pool::default(),
            ledger: Ledger::new(program),
            wave: None,
            guessing: false,
            table_reads: TableReads::default(),
            escapes: Escapes::default(),
            thread: None,
            uncacheable: 0,
            related: 0,
            recursion_base: usize::MAX,
            quiet: false,
            muted: false,
            work: 0,
            dropped: None,
        }
    }

    /// Whether the limit of work is passed. Nothing goes on then, and the pass is discarded.
    pub fn is_abandoned(&self) -> bool {
        self.work > self.plan.limit || self.dropped.is_some_and(|dropped| dropped.load(Ordering::Relaxed))
    }

    /// The region of a variable of the current function, or of a static one.
    pub fn region(&mut self, object: ObjectId) -> Region {
        match self.frames.last() {
            Some(frame) if frame.depth > 0 => self.regions.of(Identity::Object(object, frame.depth)),
            _ => self.regions.of_object(object),
        }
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
}

/// The bits of a cell, read in a scalar type.
pub(crate) fn read_cell(cell: &Cell, ty: Scalar) -> Value {
    match ty {
        Scalar::Float(_) => cell.read_float().into(),
        Scalar::Int(int) => cell.read_as(int.signed),
        Scalar::Pointer => cell.read_as(false),
    }
}

pub(crate) fn format(float: FloatType) -> Format {
    match float {
        FloatType::Single => Format::Single,
        FloatType::Double => Format::Double,
        FloatType::Half | FloatType::Wide => Format::Other,
    }
}
