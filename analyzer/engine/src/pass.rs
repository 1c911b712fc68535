//! One pass: the whole program under one plan.

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use airtight_domains::Region;
use airtight_ir::{FunctionId, Id, ObjectId, SiteId, Table};
use airtight_memory::Memory;
use airtight_memory::door::initial;
use airtight_memory::experience::{ANYWHERE, Proof};
use airtight_memory::plan::{Plan, Slot};
use airtight_memory::regions::Identity;
use airtight_memory::watch::Watch;
use airtight_prepare::Prepared;
use airtight_semantics::expressions::evaluate;
use airtight_solver::{Cost, STACK_BYTES, Solver};
use rustc_hash::FxHashMap;

use crate::explanations::Reached;
use crate::verdicts::Findings;

/// What a pass leaves behind.
pub(crate) struct Outcome {
    /// `None` if the budget ran out.
    pub findings: Option<Findings>,
    pub lessons: Lessons,
    pub facts: Table<SiteId, Option<Proof>>,
    pub work: u64,
    pub costs: Table<FunctionId, Cost>,
    /// Whether calls had to share contexts, and loops were followed more coarsely.
    pub is_large: bool,
    /// The functions whose contexts were merged.
    pub merged: Vec<FunctionId>,
}

/// What later plans can learn from a pass.
#[derive(Default)]
pub(crate) struct Lessons {
    /// Cells that were tested against constants and hold few values.
    pub flags: Vec<Slot>,
    pub stops: FxHashMap<(Region, u64), Vec<i128>>,
}

/// Runs passes one after the other. A later one takes over the calls that its plan does not change.
pub(crate) struct Passes<'a> {
    prepared: &'a Prepared<'a>,
    watch: &'a Watch,
    last: Option<(Memory<'a>, Solver)>,
    /// Whether the first pass had to share contexts. Later ones then build on its solution.
    is_large: bool,
    /// Set by another thread when the result is no longer wanted.
    dropped: Option<&'a AtomicBool>,
}

impl<'a> Passes<'a> {
    pub fn new(prepared: &'a Prepared<'a>, watch: &'a Watch, dropped: Option<&'a AtomicBool>) -> Self {
        Self { prepared, watch, last: None, is_large: false, dropped }
    }

    /// `number` counts the passes before this one.
    pub fn run(&mut self, plan: &Plan, number: usize) -> Outcome {
        let plan = Rc::new(plan.clone());
        // What a coarser pass has found of the whole program would make this one coarser.
        let is_reusable = |(memory, solver): &(Memory, Solver)| {
            self.is_large
                || !(memory.is_large
                    || memory.has_global_facts()
                    || solver.has_shared_contexts()
                    || memory.is_abandoned())
        };
        let (mut memory, mut solver) = self.last.take().filter(is_reusable).unwrap_or_else(|| {
            let mut memory = Memory::new(self.prepared, self.watch, plan.clone());
            initial::initialize(&mut memory, evaluate::peek);
            (memory, Solver::new(self.prepared.program))
        });
        memory.dropped = self.dropped;
        memory.begin_pass(plan, number);
        solver.budget.begin_pass();
        let solution = solver.solve(&mut memory);
        let findings = (!memory.is_abandoned()).then(|| Findings::new(self.prepared, &solution));
        let facts =
            std::mem::replace(&mut memory.experience.facts, self.prepared.program.sites.iter().map(|_| None).collect());
        let (merged, costs) = (solver.budget.merged.iter().copied().collect(), solver.budget.costs.clone());
        let (work, is_large) = (memory.work, memory.is_large);
        let outcome = Outcome { findings, facts, costs, is_large, work, merged, lessons: lessons(&memory) };
        self.is_large |= is_large && number == 0;
        self.last = Some((memory, solver));
        outcome
    }

    /// What each access through a pointer, or each call, has reached.
    pub fn reached(&self) -> Table<SiteId, Vec<Reached>> {
        let Some((last, _)) = &self.last else { return Table::default() };
        let reached = |region: &Region| match last.regions.identity(last.regions.original(*region)) {
            Identity::Object(object, _) => Some(Reached::Object(object)),
            Identity::Function(function) => Some(Reached::Function(function)),
            Identity::Block { site, .. } | Identity::Stack(site) => Some(Reached::Blocks(site)),
            Identity::Ghost(_) | Identity::Arguments(..) | Identity::Alias(_) => None,
        };
        last.experience.reached.values().iter().map(|regions| regions.iter().filter_map(reached).collect()).collect()
    }
}

fn lessons(memory: &Memory) -> Lessons {
    let experience = &memory.experience;
    let few = |value: &airtight_domains::Value| match value.as_int() {
        Some(values) => (2..=12).contains(&values.count()),
        None => value.to_pointer().absolute.as_constant() == Some(0) || (2..=8).contains(&value.targets().len()),
    };
    let mut flags: Vec<Slot> = experience
        .tested
        .iter()
        .filter(|(slot, value)| memory.regions.is_lasting(slot.region) && few(value))
        .map(|entry| *entry.0)
        .collect();
    flags.sort_unstable();
    let stored = experience.stored.iter().filter(|(key, _)| memory.regions.is_lasting(key.0));
    let mut stops: FxHashMap<_, Vec<i128>> = stored.map(|(key, bounds)| (*key, vec![bounds.0, bounds.1])).collect();
    for ((region, _), bounds) in experience.stored_among.iter().filter(|(key, _)| memory.regions.is_lasting(key.0)) {
        stops.entry((*region, ANYWHERE)).or_default().extend([bounds.0, bounds.1]);
    }
    Lessons { flags, stops }
}

/// The variable that a lasting region stands for.
pub(crate) fn object_of(region: Region) -> ObjectId {
    ObjectId::new((region.0 % Region::FIRST_TRANSIENT) as usize)
}

/// A thread with room for the calls of a program.
pub(crate) fn thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

pub(crate) fn result_of<T>(job: std::thread::ScopedJoinHandle<T>) -> T {
    job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
