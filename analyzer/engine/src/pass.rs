//! One pass: the whole program under one plan.

use airtight_domains::{Int, Region};
use airtight_ir::{FunctionId, Id, ObjectId, Scalar, SiteId, Table};
use rustc_hash::FxHashMap;

use crate::calls::Passed;
use crate::graph::Prepared;
use crate::interpreter::{Fact, Interpreter, Invocation, Term};
use crate::plan::{Plan, Slot};
use crate::state::{Identity, State, States};
use crate::verdicts::Findings;

/// What a pass leaves behind.
pub(crate) struct Outcome {
    /// `None` if the budget ran out.
    pub findings: Option<Findings>,
    pub lessons: Lessons,
    pub work: u64,
    /// The functions whose contexts were merged.
    pub merged: Vec<FunctionId>,
}

/// What later plans and the messages can learn from a pass.
pub(crate) struct Lessons {
    pub facts: Table<SiteId, Option<Fact>>,
    /// What each access through a pointer, or each call, reached.
    pub reached: Table<SiteId, Vec<Reached>>,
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

pub(crate) fn run(prepared: &Prepared, plan: &Plan, number: usize) -> Outcome {
    let mut interpreter = Interpreter::new(prepared, plan, number);
    let initial = interpreter.initial_state();
    let calls = loop {
        let calls = interpreter.run_program(&initial);
        if !interpreter.escapes.take_outdated() || interpreter.is_abandoned() {
            break calls;
        }
    };
    let findings = (!interpreter.is_abandoned()).then(|| Findings::new(prepared, &calls));
    Outcome {
        findings,
        work: interpreter.work,
        merged: interpreter.cache.merged.iter().copied().collect(),
        lessons: interpreter.lessons(),
    }
}

impl Interpreter<'_> {
    fn run_program(&mut self, initial: &State) -> Vec<Invocation> {
        if self.prepared.roles.is_concurrent() {
            return self.run_threads(initial);
        }
        self.cache.clear();
        let mark = self.log.mark();
        self.run_entry(initial.clone());
        vec![self.log.invocation(mark)]
    }

    /// Runs the constructors and the entry.
    pub(crate) fn run_entry(&mut self, mut state: State) {
        if self.prepared.roles.starts.is_empty() {
            self.start_threads(&mut state);
        }
        let constructors = self.program.functions.iter().filter(|(_, function)| function.constructor).map(|(id, _)| id);
        let mut state = Some(state);
        for function in constructors.chain([self.prepared.roles.entry]) {
            let states = state.map(|state| self.run_root(state, function)).unwrap_or_default();
            state = self.join_all(states);
        }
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
        self.invoke(state, function, graph, &arguments, None, false).into_iter().map(|outcome| outcome.state).collect()
    }

    fn lessons(self) -> Lessons {
        let reached = |region: &Region| match self.regions.identity(*region) {
            Identity::Object(object, _) => Some(Reached::Object(object)),
            Identity::Function(function) => Some(Reached::Function(function)),
            Identity::Block { site, .. } | Identity::Stack(site) => Some(Reached::Blocks(site)),
            Identity::Ghost(_) | Identity::Arguments(..) => None,
        };
        let experience = &self.experience;
        let few = |value: &airtight_domains::Value| match value.as_int() {
            Some(values) => (2..=12).contains(&values.count()),
            None => value.to_pointer().absolute.as_constant() == Some(0),
        };
        let mut flags: Vec<Slot> = experience
            .tested
            .iter()
            .filter(|(slot, value)| self.regions.is_lasting(slot.region) && few(value))
            .map(|entry| *entry.0)
            .collect();
        flags.sort_unstable();
        let stored = experience.stored.iter().filter(|(key, _)| self.regions.is_lasting(key.0));
        Lessons {
            reached: experience
                .reached
                .values()
                .iter()
                .map(|regions| regions.iter().filter_map(reached).collect())
                .collect(),
            flags,
            stops: stored.map(|(key, bounds)| (*key, vec![bounds.0, bounds.1])).collect(),
            facts: self.experience.facts,
        }
    }
}

/// The variable that a lasting region stands for.
pub(crate) fn object_of(region: Region) -> ObjectId {
    ObjectId::new((region.0 % Region::FIRST_TRANSIENT) as usize)
}
