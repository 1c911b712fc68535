//! Refinement: for the checks left open, slice backwards, extend the plan for that slice alone, and run again.

mod budgets;

mod planning;
mod slice;
mod strategies;

use std::sync::atomic::{AtomicBool, Ordering};

use airtight_ir::{FunctionId, SiteId, Table};
use airtight_memory::experience::Proof;
use airtight_memory::plan::Plan;
use airtight_memory::watch::Watch;
use airtight_prepare::Prepared;
use budgets::Budget;
use strategies::{FOR_LARGE, FOR_SMALL, Strategy};

use crate::explanations::Dependencies;
use crate::pass::{Lessons, Outcome, Passes, result_of, thread};
use crate::verdicts::{self, Findings};
use crate::{Analysis, Cost, Pass};

/// After a longer first pass, each refinement waits for the last, whose cached calls it needs.
const MAX_PAIRED_WORK: u64 = 1_000_000;

fn report(prepared: &Prepared, plan: &Plan, outcome: &Outcome) -> Pass {
    let name = |function: &FunctionId| &prepared.program.functions[*function].name;
    let mut limits: Vec<String> = outcome
        .merged
        .iter()
        .map(|function| format!("the calling contexts of `{}` were merged", name(function)))
        .collect();
    match outcome.findings {
        None if prepared.controls.monitor.has_cut_short() => {
            limits = vec!["refinement was stopped, so this pass proves nothing".to_owned()]
        }
        None => limits = vec!["the budget ran out, so this pass proves nothing".to_owned()],
        Some(_) if outcome.work > plan.budget => {
            limits.push("the budget ran out, so the rest was followed as in the first pass".to_owned())
        }
        Some(_) if outcome.is_large => {
            limits.push("the program took so much work that part of it was followed coarsely".to_owned())
        }
        Some(_) => {}
    }
    Pass {
        plan: plan.describe(),
        work: outcome.work,
        open: outcome.findings.as_ref().map_or(0, |findings| findings.open.len()),
        limits,
    }
}

/// All that the passes so far have found.
struct Refinement<'a> {
    prepared: &'a Prepared<'a>,
    watch: &'a Watch,
    first: Outcome,
    findings: Findings,
    lessons: Lessons,
    facts: Vec<Table<SiteId, Option<Proof>>>,
    costs: Table<FunctionId, Cost>,
    passes: Vec<Pass>,
    /// Each with whether it overran its budget.
    tried: Vec<(Plan, bool)>,
    is_over: bool,
}

/// Runs the first pass, and then refinements while checks are open.
pub(crate) fn analyse(prepared: &Prepared, watch: &Watch) -> Analysis {
    let (plan, mut runner) = (Plan::first(prepared), Passes::new(prepared, watch, None));
    let mut first = runner.run(&plan, 0);
    let passes = vec![report(prepared, &plan, &first)];
    let findings = first.findings.take().unwrap_or_else(|| unreachable!("the first plan has no limit"));
    let dependencies =
        (!findings.open.is_empty()).then(|| Dependencies::new(prepared, runner.reached(), &findings.reached));
    let (lessons, facts, costs) =
        (std::mem::take(&mut first.lessons), vec![std::mem::take(&mut first.facts)], first.costs.clone());
    let mut all = Refinement {
        prepared,
        watch,
        first,
        findings,
        lessons,
        facts,
        costs,
        passes,
        tried: Vec::new(),
        is_over: false,
    };
    // A higher effort begins with all that a lower one does, so it never proves less.
    for level in 1..=prepared.options.effort.min(3) {
        dependencies.iter().for_each(|known| all.run_level(level, known, &mut runner));
    }
    drop(runner);
    let Refinement { findings, facts, costs, passes, .. } = all;
    let sites = verdicts::enumerate(prepared);
    Analysis { costs, ..verdicts::conclude(prepared, sites, &findings, &facts, dependencies.as_ref(), passes) }
}

impl Refinement<'_> {
    fn run_level(&mut self, level: u8, dependencies: &Dependencies, runner: &mut Passes) {
        let mut budget = Budget::new(level, &self.first, self.findings.open.len());
        let all = if budgets::is_small(&self.first) { FOR_SMALL } else { FOR_LARGE };
        let strategies: Vec<Strategy> = all.iter().copied().filter(|strategy| strategy.effort <= level).collect();
        let mut rest = strategies.as_slice();
        while let Some(plan) = self.next_plan(&mut rest, dependencies, &budget) {
            // The first refinement mostly closes something, and later ones mostly do not.
            let paired = self.passes.len() > 1
                && self.first.work <= MAX_PAIRED_WORK
                && !self.first.is_large
                && budget.left >= 2 * budget.each;
            let mut after = rest;
            let next = paired.then(|| self.next_plan(&mut after, dependencies, &budget)).flatten();
            match next {
                Some(next) => {
                    if self.run_pair(plan, next, &mut budget, runner) {
                        rest = after
                    }
                }
                None => self.add(runner.run(&plan, self.passes.len()), plan, &mut budget),
            }
        }
    }

    /// Takes strategies off a list until one gives a plan that is worth running.
    fn next_plan(&self, rest: &mut &[Strategy], dependencies: &Dependencies, budget: &Budget) -> Option<Plan> {
        while !rest.is_empty() && !budget.is_spent() && !self.is_over {
            let plan = planning::plan(dependencies, &self.findings, &self.lessons, rest);
            *rest = &rest[1..];
            let (work, first) = (budget.each.min(budget.left), self.first.work);
            let plan = plan.map(|plan| Plan {
                budget: work,
                limit: 2 * work + first,
                exact_work: work + first.min(plan.exact_work),
                ..plan
            });
            if let Some(plan) = plan.filter(|plan| !self.is_futile(plan)) {
                return Some(plan).filter(|_| !self.prepared.controls.monitor.cuts_short());
            }
        }
        None
    }

    fn is_futile(&self, plan: &Plan) -> bool {
        self.tried.iter().any(|(earlier, overran)| plan.is_futile_after(earlier, *overran))
    }

    /// Runs a plan, and on another thread the one that comes next if the first closes nothing. Returns whether it came
    /// to that. The second always starts afresh, so its result is the same with one thread.
    fn run_pair(&mut self, plan: Plan, next: Plan, budget: &mut Budget, runner: &mut Passes) -> bool {
        let (prepared, number, open, dropped) =
            (self.prepared, self.passes.len(), self.findings.open.len(), AtomicBool::new(false));
        let watch = self.watch;
        let run_next = || Passes::new(prepared, watch, Some(&dropped)).run(&next, number + 1);
        let outcome = std::thread::scope(|scope| {
            let job = (prepared.threads > 1).then(|| thread().spawn_scoped(scope, run_next).ok()).flatten();
            self.add(runner.run(&plan, number), plan, budget);
            if self.findings.open.len() < open || budget.left < next.budget || self.is_futile(&next) {
                dropped.store(true, Ordering::Relaxed);
                return None;
            }
            Some(job.map_or_else(run_next, result_of))
        });
        outcome.map(|outcome| self.add(outcome, next, budget)).is_some()
    }

    fn add(&mut self, mut outcome: Outcome, plan: Plan, budget: &mut Budget) {
        let pass = report(self.prepared, &plan, &outcome);
        let before = self.findings.open.len();
        // A large program's refinements build on each other, so none can follow one that was given up.
        self.is_over |= self.first.is_large && outcome.findings.is_none();
        let overran = outcome.work > plan.budget;
        self.tried.push((plan, overran));
        self.facts.push(outcome.facts);
        for (cost, more) in self.costs.values_mut().iter_mut().zip(outcome.costs.values()) {
            *cost = Cost {
                work: cost.work + more.work,
                analyses: cost.analyses + more.analyses,
                reused: cost.reused + more.reused,
            };
        }
        if let Some(found) = outcome.findings {
            self.findings.refine(found, self.passes.len());
            outcome.lessons.flags.extend(&self.lessons.flags);
            self.lessons = outcome.lessons;
        }
        budget.charge(outcome.work, before, self.findings.open.len());
        self.passes.push(Pass { open: self.findings.open.len(), ..pass });
    }
}
