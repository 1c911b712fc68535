//! Which function the work was spent in.

use airtight_ir::{FunctionId, Program, Table};

use super::Interpreter;
use crate::Cost;

/// In a strained pass, a function is followed coarsely once its own statements have cost more than these allow.
const BASE_ALLOWANCE: u64 = 50_000;
const ALLOWANCE_PER_STATEMENT: u64 = 1_000;
const ALLOWANCE_PER_CALL: u64 = 2_000;

pub(crate) struct Ledger {
    pub costs: Table<FunctionId, Cost>,
    /// The work up to which the functions have been charged.
    charged: u64,
    hasty: std::cell::Cell<bool>,
}

impl Ledger {
    pub fn new(program: &Program) -> Self {
        Self { costs: program.functions.iter().map(|_| Cost::default()).collect(), charged: 0, hasty: false.into() }
    }

    pub fn reused(&mut self, function: FunctionId) {
        self.costs[function].reused += 1;
    }
}

impl Interpreter<'_> {
    /// Charges the work since the last charge to the current function.
    pub(crate) fn charge(&mut self) {
        let since = self.work - std::mem::replace(&mut self.ledger.charged, self.work);
        self.frames.last().into_iter().for_each(|frame| self.ledger.costs[frame.function].work += since);
    }

    /// Whether the pass, or the current function, has cost so much that it now only aims to finish.
    pub(crate) fn is_hasty(&self) -> bool {
        let is_hot = |function: FunctionId| {
            let Some(graph) = &self.prepared.graphs[function] else { return false };
            let own = self.ledger.costs[function].work + self.work - self.ledger.charged;
            let tasks = if graph.dispatches { self.prepared.tabled } else { 0 };
            let calls = self.ledger.costs[function].analyses;
            own > BASE_ALLOWANCE + ALLOWANCE_PER_STATEMENT * (graph.size + tasks) as u64 + ALLOWANCE_PER_CALL * calls
        };
        let hasty = self.work > self.plan.haste_after
            || (self.plan.is_strained_after(self.work)
                && self.frames.last().is_some_and(|frame| is_hot(frame.function)));
        self.ledger.hasty.set(self.ledger.hasty.get() || hasty);
        hasty
    }

    /// Whether any part of this pass was hasty.
    pub(crate) fn was_hasty(&self) -> bool {
        self.ledger.hasty.get()
    }
}
