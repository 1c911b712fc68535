//! From a strategy and the open checks to a plan.

use airtight_memory::plan::Plan;

use super::slice::Slice;
use super::strategies::{Scope, Strategy};
use crate::Kind;
use crate::explanations::Dependencies;
use crate::pass::{Lessons, object_of};
use crate::verdicts::Findings;

/// The state variables of one plan.
const MAX_KEYS: usize = 6;

/// The plan of the first strategy; or that of a later one, if it only adds a few objects, so that one pass does for both.
pub(super) fn plan(
    dependencies: &Dependencies,
    findings: &Findings,
    lessons: &Lessons,
    strategies: &[Strategy],
) -> Option<Plan> {
    let (strategy, later) = strategies.split_first()?;
    let plan = plan_for(dependencies, findings, lessons, strategy)?;
    let alike =
        later.iter().filter(|other| other.precision == strategy.precision && matches!(other.scope, Scope::Wide(_)));
    let is_near = |wider: &Plan| {
        wider.focus == plan.focus
            && wider.objects.is_superset(&plan.objects)
            && wider.objects.len() * 3 <= plan.objects.len() * 4
    };
    Some(alike.filter_map(|other| plan_for(dependencies, findings, lessons, other)).find(is_near).unwrap_or(plan))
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
    let distances: rustc_hash::FxHashMap<_, _> = slice.by_distance.iter().copied().zip(0..).collect();
    let distance = |slot: &airtight_memory::plan::Slot| distances.get(&object_of(slot.region)).copied();
    let mut keys: Vec<_> = lessons.flags.iter().filter_map(|slot| Some((distance(slot)?, *slot))).collect();
    keys.sort_unstable();
    keys.dedup();
    let keys = keys.into_iter().map(|key| key.1).take(MAX_KEYS).collect();
    Some(Plan {
        precision: strategy.precision,
        focus: slice.functions,
        objects: slice.objects.into_iter().chain(dependencies.prepared.additions.related.iter().copied()).collect(),
        keys,
        stops: lessons.stops.clone(),
        ..Plan::first(dependencies.prepared)
    })
}
