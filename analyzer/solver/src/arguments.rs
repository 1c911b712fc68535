//! Merging the arguments and results of calls that share a context.

use airtight_domains::{Cell, Lattice, Region, Value};
use airtight_memory::plan::Merge;
use airtight_memory::state::Storage;
use airtight_memory::term::read_cell;
use airtight_memory::{Memory, merge};
use airtight_prepare::graph::Graph;
use airtight_semantics::driver::{Outcome, Passed};

pub(crate) fn join_outcomes(memory: &mut Memory, a: &Outcome, b: &Outcome) -> Outcome {
    Outcome { state: merge::merge(memory, &a.state, &b.state, Merge::Join), ..merge_results(memory, a, b, Merge::Join) }
}

pub(crate) fn covers_results(memory: &Memory, large: &Outcome, small: &Outcome) -> bool {
    let learns = |(at, value): &(usize, Value)| small.arguments.iter().any(|it| it.0 == *at && value.includes(&it.1));
    large.arguments.iter().all(learns)
        && match (&large.result, &small.result) {
            (Some(Passed::Scalar(a, _)), Some(Passed::Scalar(b, _))) => a.value.includes(&b.value),
            (Some(a), Some(b)) => as_bytes(memory, a).includes(&as_bytes(memory, b)),
            (a, _) => a.is_none(),
        }
}

/// The first outcome, with a result and arguments that include those of both.
pub(crate) fn merge_results(memory: &Memory, old: &Outcome, new: &Outcome, how: Merge) -> Outcome {
    let learned = |(at, value): &(usize, Value)| {
        let other = &new.arguments.iter().find(|it| it.0 == *at)?.1;
        (how == Merge::Join || value.includes(other)).then(|| (*at, value.join(other)))
    };
    let result = old.result.as_ref().zip(new.result.as_ref()).map(|(a, b)| merge_passed(memory, Region(0), a, b, how));
    Outcome { state: old.state.clone(), result, arguments: old.arguments.iter().filter_map(learned).collect() }
}

/// Arguments that include those of two calls, each with the thresholds of its parameter.
pub(crate) fn merge_arguments(
    memory: &Memory,
    graph: &Graph,
    old: &[Passed],
    new: &[Passed],
    how: Merge,
) -> Vec<Passed> {
    let region =
        |at: usize| graph.body.parameters.get(at).map_or(Region(0), |&parameter| memory.regions.of_object(parameter));
    old.iter().zip(new).enumerate().map(|(at, (a, b))| merge_passed(memory, region(at), a, b, how)).collect()
}

/// A value that includes two of the same size, with the thresholds of a region.
fn merge_passed(memory: &Memory, region: Region, old: &Passed, new: &Passed, how: Merge) -> Passed {
    match (old, new, how) {
        (Passed::Scalar(a, ty), Passed::Scalar(b, _), Merge::Join) => {
            Passed::Scalar(a.value.join(&b.value).into(), *ty)
        }
        (Passed::Scalar(a, ty), Passed::Scalar(b, _), Merge::Widen(round)) => {
            let [a, b] = [a, b].map(|term| Cell::new(&term.value, memory.width(*ty)));
            Passed::Scalar(read_cell(&merge::widen_cell(memory, region, 0, &a, &b, round), *ty).into(), *ty)
        }
        (Passed::Bytes(_), ..) | (_, Passed::Bytes(_), _) => {
            Passed::Bytes(merge::merge_storage(memory, region, &as_bytes(memory, old), &as_bytes(memory, new), how))
        }
    }
}

pub(crate) fn as_bytes(memory: &Memory, passed: &Passed) -> Storage {
    match passed {
        Passed::Scalar(term, ty) => memory.content_of(Cell::new(&term.value, memory.width(*ty))).into(),
        Passed::Bytes(storage) => storage.clone(),
    }
}

/// A widened argument, cut back to a power of two beyond the values that were passed. An argument seldom depends on the
/// result of the call before, so it mostly stops growing long before the end of its type. The powers grow with `round`.
pub(crate) fn within_reach(widened: Passed, passed: &Passed, round: u32) -> Passed {
    let (Passed::Scalar(wide, ty), Some(Value::Int(near))) = (&widened, passed.value()) else { return widened };
    let Some(wide) = wide.value.as_int().filter(|_| round < 8) else { return widened };
    let beyond = |magnitude: i128| (1 << ((magnitude.max(1).ilog2() + 1).next_multiple_of(2).max(2 * round))) - 1;
    let low = if near.low() < 0 { -beyond(-near.low()) } else { 0 };
    Passed::Scalar(wide.clamp(low, beyond(near.high())).into(), *ty)
}
