//! One pass: the whole program under one plan.

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use airtight_domains::{Int, Region};
use airtight_ir::{FunctionId, Id, ObjectId, Scalar, SiteId, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::calls::{Passed, Visit};
use crate::graph::Prepared;
use crate::interpreter::{ANYWHERE, Fact, Interpreter, Invocation, Ledger, Term};
use crate::plan::{Plan, Slot};
use crate::state::{Identity, State, States, Subjects};
use crate::verdicts::Findings;

/// What a pass leaves behind.
pub(crate) struct Outcome {
    /// `None` if the budget ran out.
    pub findings: Option<Findings>,
    pub lessons: Lessons,
    pub facts: Table<SiteId, Option<Fact>>,
    pub work: u64,
    pub costs: Table<FunctionId, crate::Cost>,
    /// Whether some of the program was followed coarsely.
    pub hasty: bool,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Reached {
    Object(ObjectId),
    Function(FunctionId),
    /// Any block that is allocated at a site.
    Blocks(SiteId),
}

/// Runs passes one after the other. A later one takes over the calls that its plan does not change.
pub(crate) struct Passes<'a> {
    prepared: &'a Prepared<'a>,
    last: Option<(Interpreter<'a>, State)>,
    /// Set by another thread when the result is no longer wanted.
    dropped: Option<&'a AtomicBool>,
}

impl<'a> Passes<'a> {
    pub fn new(prepared: &'a Prepared<'a>, dropped: Option<&'a AtomicBool>) -> Self {
        Self { prepared, last: None, dropped }
    }

    /// `number` counts the passes before this one.
    pub fn run(&mut self, plan: &Plan, number: usize) -> Outcome {
        let plan = &Rc::new(plan.clone());
        // What escaped in a coarser pass would make stores through unknown pointers coarser in this one.
        let reusable = self.last.take().filter(|(last, _)| !last.escapes.clobbered && !last.is_abandoned());
        let (mut interpreter, initial) = reusable.unwrap_or_else(|| {
            let mut interpreter = Interpreter::new(self.prepared, plan.clone());
            let initial = interpreter.initial_state();
            (interpreter, initial)
        });
        interpreter.dropped = self.dropped;
        interpreter.begin_pass(plan, number);
        let calls = loop {
            let calls = interpreter.run_program(&initial);
            if !interpreter.escapes.take_outdated() || interpreter.is_abandoned() {
                break calls;
            }
            interpreter.cache.clear();
        };
        let findings = (!interpreter.is_abandoned()).then(|| Findings::new(self.prepared, &calls));
        let facts = std::mem::replace(
            &mut interpreter.experience.facts,
            self.prepared.program.sites.iter().map(|_| None).collect(),
        );
        let merged = interpreter.cache.merged.iter().copied().collect();
        let (costs, hasty) = (interpreter.ledger.costs.clone(), interpreter.was_hasty());
        let outcome =
            Outcome { findings, facts, costs, hasty, work: interpreter.work, merged, lessons: interpreter.lessons() };
        self.last = Some((interpreter, initial));
        outcome
    }

    /// What each access through a pointer, or each call, has reached.
    pub fn reached(&self) -> Table<SiteId, Vec<Reached>> {
        let Some((last, _)) = &self.last else { return Table::default() };
        let reached = |region: &Region| match last.regions.identity(*region) {
            Identity::Object(object, _) => Some(Reached::Object(object)),
            Identity::Function(function) => Some(Reached::Function(function)),
            Identity::Block { site, .. } | Identity::Stack(site) => Some(Reached::Blocks(site)),
            Identity::Ghost(_) | Identity::Arguments(..) => None,
        };
        last.experience.reached.values().iter().map(|regions| regions.iter().filter_map(reached).collect()).collect()
    }
}

impl Interpreter<'_> {
    fn begin_pass(&mut self, plan: &Rc<Plan>, number: usize) {
        let changed: FxHashSet<Region> =
            plan.focus.iter().chain(&self.cache.merged).map(|&function| self.regions.of_function(function)).collect();

        let coarse = self.was_hasty();
        (self.ledger, self.pool.handled) = (Ledger::new(self.program), 0);
        self.cache.keep_unless(|region| coarse || changed.contains(&region));

        self.subjects = Subjects::default();
        airtight_domains::Polyhedron::take_work();
        self.experience.entered.clear();
        (self.plan, self.pass, self.work) = (plan.clone(), number, 0);
    }

    fn run_program(&mut self, initial: &State) -> Vec<Invocation> {
        if self.prepared.roles.is_concurrent() {
            return self.run_threads(initial);
        }
        let mark = self.log.mark();
        self.run_epochs(&mut |this| this.run_entry(initial.clone()));
        vec![self.log.invocation(mark)]
    }

    /// Runs the constructors and the entry.
    pub(crate) fn run_entry(&mut self, mut state: State) {
        self.register_destructors(&mut state);
        if self.prepared.roles.starts.is_empty() {
            self.start_threads(&mut state);
        }
        let constructors = self.program.functions.iter().filter(|(_, function)| function.constructor).map(|(id, _)| id);
        let mut state = Some(state);
        for function in constructors.chain([self.prepared.roles.entry]) {
            let states = state.map(|state| self.run_root(state, function)).unwrap_or_default();
            state = self.join_all(states);
        }
        state.into_iter().for_each(|state| self.run_exit_handlers(state));
    }

    /// Calls a function from outside, with any arguments.
    pub(crate) fn run_root(&mut self, state: State, function: FunctionId) -> States {
        let Some(graph) = &self.prepared.graphs[function] else { return smallvec::smallvec![state] };
        let mut arguments = Vec::new();
        let first = graph
            .body
            .parameters
            .first()
            .and_then(|&parameter| self.program.scalar(self.program.objects[parameter].ty));
        if let Some(ty @ Scalar::Int(_)) = first.filter(|_| &*self.program.functions[function].name == "main") {
            // C promises that `argc` is not negative.
            arguments.push(Passed::Scalar(Term::from(Int::range(0, self.width(ty).greatest())), ty));
        }
        self.invoke(state, Visit { function, graph, arguments: &arguments, site: None }, false)
            .into_iter()
            .map(|outcome| outcome.state)
            .collect()
    }

    fn lessons(&self) -> Lessons {
        let experience = &self.experience;
        let few = |value: &airtight_domains::Value| match value.as_int() {
            Some(values) => (2..=12).contains(&values.count()),
            None => value.to_pointer().absolute.as_constant() == Some(0) || (2..=8).contains(&value.targets().len()),
        };
        let mut flags: Vec<Slot> = experience
            .tested
            .iter()
            .filter(|(slot, value)| self.regions.is_lasting(slot.region) && few(value))
            .map(|entry| *entry.0)
            .collect();
        flags.sort_unstable();
        let stored = experience.stored.iter().filter(|(key, _)| self.regions.is_lasting(key.0));
        let mut stops: FxHashMap<_, Vec<i128>> = stored.map(|(key, bounds)| (*key, vec![bounds.0, bounds.1])).collect();
        for ((region, _), bounds) in experience.stored_among.iter().filter(|(key, _)| self.regions.is_lasting(key.0)) {
            stops.entry((*region, ANYWHERE)).or_default().extend([bounds.0, bounds.1]);
        }
        Lessons { flags, stops }
    }
}

/// The variable that a lasting region stands for.
pub(crate) fn object_of(region: Region) -> ObjectId {
    ObjectId::new((region.0 % Region::FIRST_TRANSIENT) as usize)
}
