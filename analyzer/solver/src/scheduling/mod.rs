//! What is analysed when: calls in their contexts, threads, and the rounds that find the facts about the whole program.

mod acceleration;
mod budgets;
mod contexts;
mod exact;
mod frames;
mod resumption;
mod rounds;
mod threads;

pub use budgets::Cost;
pub use frames::STACK_BYTES;
pub use rounds::Solution;

use airtight_ir::{FunctionId, Program, SiteId, Table};
use airtight_memory::Memory;
use airtight_memory::state::{State, States};
use airtight_semantics::driver::{Driver, Outcomes, Passed, Turn, Visit};

use crate::flow::fixpoint;
use crate::scheduling::budgets::Budget;
use crate::scheduling::contexts::Contexts;
use crate::scheduling::exact::Cache;
use crate::scheduling::frames::Frame;
use crate::scheduling::threads::Threads;

pub struct Solver {
    /// The calls that are under way.
    frames: Vec<Frame>,
    /// How many of them each function has.
    active: Table<FunctionId, u32>,
    pub budget: Budget,

    cache: Cache,
    contexts: Contexts,
    threads: Threads,
    /// The function of the thread that is being analysed.
    thread: Option<FunctionId>,
    /// During a trial turn of a loop, the work at which that is given up.
    trial_ends: Option<u64>,
}

impl Solver {
    pub fn new(program: &Program) -> Self {
        Self {
            frames: Vec::new(),
            active: program.functions.iter().map(|_| 0).collect(),
            budget: Budget::new(program),

            cache: Cache::default(),
            contexts: Contexts::default(),
            threads: Threads::default(),
            thread: None,
            trial_ends: None,
        }
    }

    pub fn has_shared_contexts(&self) -> bool {
        !self.contexts.is_empty()
    }
}

impl Driver for Solver {
    fn invoke(&mut self, memory: &mut Memory, state: State, visit: Visit, used: bool) -> Outcomes {
        self.call_function(memory, state, visit, used)
    }

    fn call_back(
        &mut self,
        memory: &mut Memory,
        state: State,
        function: FunctionId,
        arguments: &[Passed],
        site: SiteId,
    ) -> Outcomes {
        airtight_semantics::calls::enter(memory, self, state, function, arguments, site, None)
    }

    fn stabilize(&mut self, memory: &mut Memory, entry: States, turn: &mut Turn) -> States {
        fixpoint::find_invariant(memory, self, entry, turn)
    }

    fn guess(&mut self, memory: &mut Memory, states: [&State; 2], spent: u64, turn: &mut Turn) -> Option<State> {
        self.guess_head(memory, states, spent, turn)
    }

    fn check_budget(&mut self, memory: &mut Memory) {
        self.coarsen_if_due(memory);
    }
}
