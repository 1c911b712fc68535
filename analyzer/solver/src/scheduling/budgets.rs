//! The budgets that bound a pass. They choose contexts and widening, and nothing else.

use std::collections::BTreeSet;

use airtight_ir::{FunctionId, Program, Table};
use airtight_memory::Memory;
use airtight_memory::plan::Precision;

use crate::scheduling::Solver;

/// A call that takes no more work, without its shared callees, is always analysed in its caller's own state.
const INLINE_WORK: u64 = 300;
/// The work that one analysis of a function may take before its loops are followed coarsely.
const WORK_PER_CALL: u64 = 2_000;
const WORK_PER_STATEMENT: u64 = 50;
/// The shared contexts of any function. Each of its call sites pays for more with [`INLINE_WORK`].
const MIN_CONTEXTS: u64 = 4;

pub struct Budget {
    pub costs: Table<FunctionId, Cost>,
    /// The most work that one analysis of each function has taken, without its shared callees.
    weights: Table<FunctionId, u64>,
    /// The work up to which the functions have been charged.
    charged: u64,
    /// The work at the start of the round.
    round_began: u64,

    /// The functions whose calls had to share contexts.
    pub merged: BTreeSet<FunctionId>,
}

impl Budget {
    pub fn new(program: &Program) -> Self {
        Self {
            costs: program.functions.iter().map(|_| Cost::default()).collect(),
            weights: program.functions.iter().map(|_| 0).collect(),
            charged: 0,
            round_began: 0,

            merged: BTreeSet::new(),
        }
    }

    /// Starts the accounts of another pass.
    pub fn begin_pass(&mut self) {
        self.costs.values_mut().fill(Cost::default());
        (self.charged, self.round_began) = (0, 0);
        self.merged.clear();
    }

    pub(crate) fn begin_round(&mut self, work: u64) {
        self.round_began = work;
    }
}

impl Solver {
    /// Charges the work since the last charge to the current function.
    pub(crate) fn charge(&mut self, memory: &mut Memory) {
        let budget = &mut self.budget;
        let since = memory.work - std::mem::replace(&mut budget.charged, memory.work);
        memory.is_large |=
            memory.work - budget.round_began > memory.plan.exact_work || memory.work / 8 > memory.plan.exact_work;
        if let Some(frame) = self.frames.last_mut() {
            budget.costs[frame.function].work += since;
            frame.work += since;
        }
    }

    /// Notes what an analysis of a function has taken, and counts that for its caller if it is part of the caller.
    pub(crate) fn weigh(&mut self, memory: &mut Memory, function: FunctionId, work: u64) {
        let weight = &mut self.budget.weights[function];
        *weight = work.max(*weight);
        if self.weighs_little(memory, function) {
            self.frames.last_mut().into_iter().for_each(|caller| caller.work += work);
        }
    }

    fn weight(&self, memory: &Memory, function: FunctionId) -> u64 {
        let size = memory.prepared.graphs[function].as_ref().map_or(1, |graph| graph.size as u64 / 2);
        self.budget.weights[function].max(size).max(1)
    }

    fn weighs_little(&self, memory: &Memory, function: FunctionId) -> bool {
        self.weight(memory, function) <= memory.prepared.scaled(INLINE_WORK)
    }

    /// Whether a call is analysed in its caller's own state.
    pub(crate) fn is_exact(&mut self, memory: &mut Memory, function: FunctionId) -> bool {
        self.charge(memory);
        match self.active[function] {
            0 if self.frames.is_empty() => true,
            depth if !memory.is_large => depth < memory.plan.precision.depth,
            depth => depth == 0 && self.weighs_little(memory, function),
        }
    }

    pub(crate) fn most_contexts(&self, memory: &Memory, function: FunctionId) -> usize {
        let paid = u64::from(memory.prepared.call_sites[function]) * INLINE_WORK / self.weight(memory, function);
        memory.prepared.scaled(MIN_CONTEXTS + paid) as usize
    }

    /// Makes the loops of the current function coarse once it has taken its share of work.
    pub(crate) fn coarsen_if_due(&mut self, memory: &mut Memory) {
        self.charge(memory);
        let Some(frame) = self.frames.last().filter(|_| memory.is_large) else { return };
        let size = memory.prepared.graphs[frame.function].as_ref().map_or(0, |graph| graph.size as u64);
        let refined = if memory.precision == Precision::BASIC { 0 } else { memory.precision.unroll_work };
        if frame.work > memory.prepared.scaled(WORK_PER_CALL + WORK_PER_STATEMENT * size + refined) + frame.allowance {
            memory.precision.coarse = true;
        }
    }
}

pub(crate) fn precision_of(memory: &Memory, function: FunctionId) -> Precision {
    let affordable = memory.work <= memory.plan.budget;
    if affordable && memory.plan.focus.contains(&function) { memory.plan.precision } else { Precision::BASIC }
}

/// What the analysis of one function took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// Steps of work in its own statements.
    pub work: u64,
    /// The calls for which its body was analysed.
    pub analyses: u64,
    /// The calls that the cache answered.
    pub reused: u64,
}
