//! Refinement: for the checks left open, slice backwards, extend the plan for that slice alone, and run again.

mod dependencies;
mod origins;
mod slice;

pub(crate) use dependencies::Dependencies;

use crate::graph::Prepared;
use crate::pass::{self, Lessons, object_of};
use crate::plan::{Plan, Precision};
use crate::verdicts::{self, Findings};
use crate::{Analysis, Kind, Pass};

/// The state variables of one plan.
const MAX_KEYS: usize = 6;

/// A way to spend precision, and the size of the slice that it is spent on.
struct Strategy {
    /// The least effort that tries it.
    effort: u8,
    variables: usize,
    precision: Precision,
}

const UNROLL: Precision = Precision {
    counted_turns: 300,
    other_turns: 12,
    unroll_work: 40_000,
    paths: 16,
    keys: true,
    blocks: 16,
    depth: 16,
    ..Precision::BASIC
};
const RELATE: Precision = Precision {
    counted_turns: 4,
    other_turns: 0,
    unroll_work: 2_000,
    paths: 2,
    relations: true,
    blocks: 2,
    ..Precision::BASIC
};

/// In the order in which they are tried: the cheap before the dear.
const STRATEGIES: &[Strategy] = &[
    Strategy {
        effort: 1,
        variables: 400,
        precision: Precision { paths: 4, other_turns: 1, counted_turns: 64, unroll_work: 10_000, ..UNROLL },
    },
    Strategy { effort: 1, variables: 80, precision: RELATE },
    Strategy { effort: 1, variables: 80, precision: Precision { keys: true, fills: true, paths: 4, ..RELATE } },
    Strategy {
        effort: 1,
        variables: 200,
        precision: Precision {
            paths: 128,
            cases: 64,
            other_turns: 40,
            unroll_work: 200_000,
            counted_turns: 1100,
            blocks: 32,
            depth: 24,
            ..UNROLL
        },
    },
    Strategy {
        effort: 1,
        variables: 80,
        precision: Precision {
            keys: true,
            fills: true,
            paths: 24,
            cases: 16,
            counted_turns: 16,
            other_turns: 2,
            unroll_work: 20_000,
            blocks: 8,
            depth: 8,
            ..RELATE
        },
    },
    Strategy {
        effort: 2,
        variables: 1000,
        precision: Precision {
            paths: 1024,
            cases: 256,
            other_turns: 300,
            unroll_work: 5_000_000,
            counted_turns: 70_000,
            blocks: 64,
            depth: 64,
            ..UNROLL
        },
    },
    Strategy {
        effort: 2,
        variables: 200,
        precision: Precision {
            keys: true,
            fills: true,
            paths: 128,
            cases: 64,
            counted_turns: 64,
            other_turns: 16,
            unroll_work: 500_000,
            blocks: 16,
            depth: 16,
            ..RELATE
        },
    },
];

/// The work that one refinement may take: enough for any small program, and in proportion for a large one.
fn budget(effort: u8, first: u64) -> u64 {
    (1_500_000 + 2 * first) * [0, 1, 8, 64][usize::from(effort.min(3))]
}

fn report(prepared: &Prepared, plan: &Plan, outcome: &pass::Outcome, open: usize) -> Pass {
    let merged = outcome.merged.iter().map(|&function| {
        format!("the calling contexts of `{}` were merged", prepared.program.functions[function].name)
    });
    let limits = if outcome.findings.is_some() {
        merged.collect()
    } else {
        vec!["the budget ran out, so this pass proves nothing".to_owned()]
    };
    Pass { plan: plan.describe(), work: outcome.work, open, limits }
}

/// Runs the first pass, and then refinements while checks are open.
pub(crate) fn analyse(prepared: &Prepared) -> Analysis {
    let sites = verdicts::enumerate(prepared);
    let plan = Plan::first();
    let mut first = pass::run(prepared, &plan, 0);
    let mut passes =
        vec![report(prepared, &plan, &first, first.findings.as_ref().map_or(0, |findings| findings.open.len()))];
    let mut findings = first.findings.take().unwrap_or_else(|| unreachable!("the first plan has no budget"));
    let reached = std::mem::take(&mut first.lessons.reached);
    let dependencies = (!findings.open.is_empty()).then(|| Dependencies::new(prepared, reached, &findings.reached));
    let mut facts = vec![std::mem::take(&mut first.lessons.facts)];
    let mut lessons = first.lessons;
    for strategy in STRATEGIES.iter().filter(|strategy| strategy.effort <= prepared.options.effort) {
        let budget = budget(prepared.options.effort, first.work);
        let Some(plan) = dependencies.as_ref().and_then(|known| plan_for(known, &findings, &lessons, strategy, budget))
        else {
            break;
        };
        let mut outcome = pass::run(prepared, &plan, passes.len());
        let mut pass = report(prepared, &plan, &outcome, 0);
        facts.push(std::mem::take(&mut outcome.lessons.facts));
        if let Some(found) = outcome.findings {
            findings.refine(found, passes.len());
            outcome.lessons.flags.extend(&lessons.flags);
            lessons = outcome.lessons;
        }
        pass.open = findings.open.len();
        passes.push(pass);
    }
    verdicts::conclude(prepared, sites, &findings, &facts, dependencies.as_ref(), passes)
}

/// The plan of a strategy for the checks that are open; `None` if no plan could close one.
fn plan_for(
    dependencies: &Dependencies,
    findings: &Findings,
    lessons: &Lessons,
    strategy: &Strategy,
    budget: u64,
) -> Option<Plan> {
    let hopeful = findings.open.iter().filter(|(key, _)| !matches!(key.1, Kind::Policy | Kind::Unsupported));
    let statements: Vec<_> = hopeful.map(|(_, finding)| finding.statement).collect();
    if statements.is_empty() {
        return None;
    }
    let slice = dependencies.slice(statements.into_iter(), strategy.variables, true);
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
        keys,
        stops: lessons.stops.clone(),
        function_work: budget / 8,
        budget,
    })
}
