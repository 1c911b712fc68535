//! Summaries: the result of one analysed call, in a form that can be applied to other states.

use airtight_domains::Value;
use airtight_memory::Memory;
use airtight_memory::door::boundary::Fit;
use airtight_memory::door::{boundary, lifetimes};
use airtight_memory::footprint::Footprint;
use airtight_memory::state::{State, Storage};
use airtight_semantics::driver::{Outcome, Outcomes, Passed};

#[derive(Clone, Default)]
pub struct Summary {
    pub footprint: Footprint,
    pub exits: Outcomes,
    /// The state in which the call lets handlers and tasks begin.
    pub start: Option<State>,
}

pub(crate) fn same_arguments(
    known: &[Passed],
    arguments: &[Passed],
    scalars: impl Fn(&Value, &Value) -> bool,
    bytes: impl Fn(&Storage, &Storage) -> bool,
) -> bool {
    known.len() == arguments.len()
        && known.iter().zip(arguments).all(|pair| match pair {
            (Passed::Scalar(a, mine), Passed::Scalar(b, theirs)) => mine == theirs && scalars(&a.value, &b.value),
            (Passed::Bytes(a), Passed::Bytes(b)) => a.content.size() == b.content.size() && bytes(a, b),
            (Passed::Scalar(..) | Passed::Bytes(_), _) => false,
        })
}

/// Applies a summary to a state. In its own context, what the call learned of the cells that it read holds too.
pub(crate) fn apply(memory: &mut Memory, summary: &Summary, state: State, fit: Fit) -> Outcomes {
    memory.work += 1;
    summary.start.iter().for_each(|start| boundary::apply_start(memory, &summary.footprint, start, &state, fit));
    let apply = |(state, exit): (State, &Outcome)| {
        let state = boundary::apply_exit(memory, &summary.footprint, &exit.state, state, fit);
        let mut result = exit.result.clone();
        match (&mut result, fit) {
            (Some(Passed::Scalar(term, _)), Fit::Including(seen)) => {
                term.value = lifetimes::among_living(memory, seen, &term.value)
            }
            (Some(Passed::Bytes(storage)), Fit::Including(seen)) => boundary::keep_living(memory, seen, storage),
            (None, _) | (_, Fit::Equal) => {}
        }
        Outcome { state, result, arguments: exit.arguments.clone() }
    };
    std::iter::repeat_n(state, summary.exits.len()).zip(&summary.exits).map(apply).collect()
}
