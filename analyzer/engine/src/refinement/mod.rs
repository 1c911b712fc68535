//! Refinement: for the checks left open, slice backwards, extend the plan for that slice alone, and run again.

mod dependencies;
mod origins;
mod slice;
mod strategies;

use std::rc::Rc;

pub(crate) use dependencies::Dependencies;
use slice::Slice;
use strategies::{FOR_LARGE, FOR_SMALL, Scope, Strategy};

use crate::graph::Prepared;
use crate::pass::{self, Lessons, Passes, object_of};
use crate::plan::Plan;
use crate::verdicts::{self, Findings};
use crate::{Analysis, Kind, Pass};

/// The state variables of one plan.
const MAX_KEYS: usize = 6;
/// A program whose first pass takes more work than this is a large one.
const SMALL_WORK: u64 = 40_000;

/// The work that one refinement may take, and that all may: enough for a small program, in proportion for a large one.
fn budgets(effort: u8, first: u64) -> (u64, u64) {
    let factor = [0, 1, 8, 64][usize::from(effort.min(3))];
    let (each, all) = if first <= SMALL_WORK { (300_000, 1_800_000) } else { (200_000 + first / 2, 400_000 + first) };
    (each * factor, all * factor)
}

fn report(prepared: &Prepared, plan: &Plan, outcome: &pass::Outcome) -> Pass {
    let name = |function: &airtight_ir::FunctionId| &prepared.program.functions[*function].name;
    let mut limits: Vec<String> = outcome
        .merged
        .iter()
        .map(|function| format!("the calling contexts of `{}` were merged", name(function)))
        .collect();
    match outcome.findings {
        None => limits = vec!["the budget ran out, so this pass proves nothing".to_owned()],
        Some(_) if outcome.work > plan.budget => {
            limits.push("the budget ran out, so the rest was followed as in the first pass".to_owned())
        }
        Some(_) if outcome.hasty => {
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

/// Runs the first pass, and then refinements while checks are open.
pub(crate) fn analyse(prepared: &Prepared) -> Analysis {
    let (plan, mut runner) = (Rc::new(Plan::first(prepared.statements)), Passes::new(prepared));
    let first = runner.run(&plan);
    let mut passes = vec![report(prepared, &plan, &first)];
    let (mut lessons, mut facts, mut costs) = (first.lessons, vec![first.facts], first.costs);
    let mut findings = first.findings.unwrap_or_else(|| unreachable!("the first plan has no limit"));
    let dependencies =
        (!findings.open.is_empty()).then(|| Dependencies::new(prepared, runner.reached(), &findings.reached));
    let (each, mut left) = budgets(prepared.options.effort, first.work);
    let mut tried: Vec<(Rc<Plan>, bool)> = Vec::new();
    let strategies = if first.work <= SMALL_WORK { FOR_SMALL } else { FOR_LARGE };
    for strategy in strategies.iter().filter(|strategy| strategy.effort <= prepared.options.effort) {
        let Some(known) = dependencies.as_ref().filter(|_| left > each / 2) else { break };
        let Some(plan) = plan_for(known, &findings, &lessons, strategy) else { continue };
        if tried.iter().any(|(earlier, overran)| plan.is_futile_after(earlier, *overran)) {
            continue;
        }
        let budget = each.min(left);
        let plan = Rc::new(Plan {
            budget,
            limit: 2 * budget + first.work,
            merge_after: budget + first.work.min(plan.merge_after),
            haste_after: 2 * (budget + first.work),
            ..plan
        });
        let mut outcome = runner.run(&plan);
        let pass = report(prepared, &plan, &outcome);
        left = left.saturating_sub(outcome.work);
        tried.push((plan.clone(), outcome.work > budget));
        facts.push(outcome.facts);
        for (function, more) in outcome.costs.iter() {
            let cost = &mut costs[function];
            (cost.work, cost.analyses, cost.reused) =
                (cost.work + more.work, cost.analyses + more.analyses, cost.reused + more.reused);
        }
        if let Some(found) = outcome.findings {
            findings.refine(found, passes.len());
            outcome.lessons.flags.extend(&lessons.flags);
            lessons = outcome.lessons;
        }
        passes.push(Pass { open: findings.open.len(), ..pass });
    }
    Analysis {
        costs,
        ..verdicts::conclude(prepared, verdicts::enumerate(prepared), &findings, &facts, dependencies.as_ref(), passes)
    }
}

/// The plan of a strategy for the checks that are open; `None` if no plan is likely to close one.
fn plan_for(dependencies: &Dependencies, findings: &Findings, lessons: &Lessons, strategy: &Strategy) -> Option<Plan> {
    let hopeful = findings.open.iter().filter(|((site, kind), finding)| match strategy.scope {
        _ if matches!(kind, Kind::Policy | Kind::Unsupported) => false,
        Scope::Local(_) | Scope::Near(_) => {
            *kind != Kind::Alignment && !dependencies.reads_volatile(*site, finding.statement)
        }
        Scope::Wide(_) => true,
    });
    let mut statements: Vec<_> = hopeful.map(|(_, finding)| finding.statement).collect();
    statements.dedup();
    let slice = match strategy.scope {
        _ if statements.is_empty() => return None,
        Scope::Wide(_) => dependencies.slice(&statements, strategy.scope),
        Scope::Local(_) | Scope::Near(_) => {
            statements.chunks(1).map(|one| dependencies.slice(one, strategy.scope)).fold(Slice::default(), Slice::and)
        }
    };
    let distance =
        |slot: &crate::plan::Slot| slice.by_distance.iter().position(|&object| object == object_of(slot.region));
    let mut keys: Vec<_> = lessons.flags.iter().filter_map(|slot| Some((distance(slot)?, *slot))).collect();
    keys.sort_unstable();
    keys.dedup();
    let keys = keys.into_iter().map(|key| key.1).take(MAX_KEYS).collect();
    Some(Plan {
        precision: strategy.precision,
        focus: slice.functions,
        objects: slice.objects,
        confined: matches!(strategy.scope, Scope::Local(_)),
        keys,
        stops: lessons.stops.clone(),
        ..Plan::first(dependencies.prepared.statements)
    })
}
