//! Calls from outside the program.

use airtight_domains::{Int, Value};
use airtight_ir::{FunctionId, Scalar};
use airtight_memory::Memory;
use airtight_memory::state::{State, States};
use airtight_memory::term::Term;

use crate::driver::{Driver, Passed, Visit};
use crate::expressions::evaluate;

/// Calls a function from outside. The arguments that are not given may be anything.
pub fn run_root(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    mut state: State,
    function: FunctionId,
    argument: Option<Value>,
) -> States {
    let Some(graph) = &memory.prepared.graphs[function] else { return smallvec::smallvec![state] };
    let first = graph.body.parameters.first().and_then(|&it| memory.program.scalar(memory.program.objects[it].ty));
    let argument = match (first, argument) {
        (Some(ty), Some(value)) => evaluate::convert(memory, &mut state, value.into(), Scalar::Pointer, ty, None),
        // C promises that `argc` is not negative.
        (Some(ty @ Scalar::Int(_)), None) if &*memory.program.functions[function].name == "main" => {
            Some(Term::from(Int::range(0, memory.width(ty).greatest())))
        }
        _ => None,
    };
    let arguments = Vec::from_iter(argument.zip(first).map(|(term, ty)| Passed::Scalar(term, ty)));
    let outcomes = solver.invoke(
        memory,
        state,
        Visit { function, graph, arguments: &arguments, selections: &[], site: None },
        false,
    );
    outcomes.into_iter().map(|outcome| outcome.state).collect()
}
