//! The rounds of a pass. Each analyses again what relied on something that has grown, until nothing has.

use airtight_memory::Memory;
use airtight_memory::interference::effects;

use crate::call_graph::CallGraph;
use crate::scheduling::resumption::Resumption;
use crate::scheduling::{Solver, resumption};

/// Values that move on by one variable in each round would need as many rounds as there are variables. A large program
/// gives them up after this many.
const MAX_ROUNDS: u32 = 144;

/// The calls of all threads, once they are stable.
pub struct Solution {
    pub calls: CallGraph,
    /// Which statements were reached before any run went on behind an error that cuts code off, if one did.
    pub before_errors: Option<Vec<bool>>,
    /// The operations with such errors.
    pub cutting: std::collections::BTreeSet<airtight_ir::SiteId>,
}

impl Solver {
    pub fn solve(&mut self, memory: &mut Memory) -> Solution {
        let mut resumption = Resumption::default();
        self.create_threads(memory);
        loop {
            while self.run_round(memory) && !memory.is_abandoned() {}
            let calls = CallGraph::new(self.threads.runs(None), false);
            if memory.is_abandoned() || !resumption::resume_dead_ends(memory, &calls, &mut resumption) {
                return Solution { calls, before_errors: resumption.before_errors, cutting: resumption.cutting };
            }
        }
    }

    /// Returns whether anything was analysed or has grown.
    fn run_round(&mut self, memory: &mut Memory) -> bool {
        let (began, mut is_busy) = (memory.revision(), false);
        self.contexts.round += 1;
        if memory.pass == 0 && memory.is_large && self.contexts.round.is_multiple_of(memory.prepared.scaled(MAX_ROUNDS))
        {
            airtight_memory::interference::insensitivity::give_up_all(memory);
        }
        self.budget.begin_round(memory.work);
        for view in memory.views() {
            memory.enter_view(view);
            self.thread = self.threads.first_of(view);
            for context in CallGraph::new(self.threads.runs(Some(view)), true).contexts {
                is_busy |= self.update_context(memory, context);
            }
            is_busy |= self.update_threads(memory, view);
            let calls = CallGraph::new(self.threads.runs(Some(view)), false).nodes.into_iter().map(|node| node.call);
            let news = effects::share(memory, &Vec::from_iter(calls), self.contexts.round);
            if news.has_start_grown {
                self.threads.restart();
                is_busy = true;
            }
            news.tasks.into_iter().for_each(|(task, argument)| is_busy |= self.threads.spawn(task, argument));
        }
        is_busy || memory.revision() != began
    }
}
