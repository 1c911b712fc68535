//! The frame of a call: its parameters are bound, and at each return its result is read and its locals end.

use airtight_domains::{Cell, Content, Int, Region, Value};
use airtight_ir::{FunctionId, ObjectId};
use airtight_memory::door::lifetimes;
use airtight_memory::facts::relations;
use airtight_memory::merge::Class;
use airtight_memory::plan::Slot;
use airtight_memory::regions::Identity;
use airtight_memory::state::{State, States};
use airtight_memory::term::{Term, read_cell};
use airtight_memory::{Memory, merge};
use airtight_prepare::graph::Graph;
use airtight_semantics::calls;
use airtight_semantics::driver::{Outcome, Passed, Visit};
use smallvec::SmallVec;

/// The regions of a call that pointers may aim at.
pub(crate) fn addressed_locals(memory: &mut Memory, function: FunctionId, graph: &Graph) -> SmallVec<[Region; 8]> {
    let list = is_variadic(memory, function).then(|| memory.regions.of(Identity::Arguments(function, 0)));
    let locals = graph.stored.iter().map(|&object| memory.regions.of_object(object));
    locals.filter(|&region| memory.regions.is_local(region)).chain(list).collect()
}

fn is_variadic(memory: &Memory, function: FunctionId) -> bool {
    memory.signature(memory.program.functions[function].ty).is_some_and(|signature| signature.variadic)
}

pub(crate) fn bind(memory: &mut Memory, state: &mut State, Visit { function, graph, arguments, .. }: Visit) {
    for &object in graph.stored.iter().filter(|&&object| !memory.prepared.is_private[object]) {
        lifetimes::begin_local(memory, state, memory.regions.of_object(object));
    }
    for (at, &parameter) in graph.body.parameters.iter().enumerate() {
        if !memory.prepared.is_register[parameter] || graph.lifetimes.is_needed(parameter) {
            calls::receive(memory, state, parameter, arguments.get(at));
        }
    }
    if is_variadic(memory, function) {
        let region = memory.regions.of(Identity::Arguments(function, 0));
        let list = argument_list(memory, arguments.get(graph.body.parameters.len()..).unwrap_or_default());
        let mut storage = memory.sized(Cell::uninitialized(8), Int::constant((list.size() / 8).into()));
        storage.content.store(0, &list);
        lifetimes::define(memory, state, region, storage);
    }
    relations::forget_scratch(memory, state);
}

/// Variadic arguments by position, each in a multiple of 8 bytes. Reading one in a wider type finds the padding.
fn argument_list(memory: &Memory, arguments: &[Passed]) -> Content {
    let parts = arguments.iter().flat_map(|argument| {
        let content = match argument {
            Passed::Scalar(_, ty) if memory.program.machine.size_of(*ty).0 > 8 => memory.bytes(Cell::any(8), 16),
            Passed::Scalar(term, ty) => memory.content_of(Cell::new(&term.value, memory.width(*ty))),
            Passed::Bytes(storage) => storage.content.clone(),
        };
        let padding = content.size().next_multiple_of(64) - content.size();
        [content, memory.bytes(Cell::uninitialized(8), padding / 8)]
    });
    Content::sequence(parts, memory.order)
}

fn scalar_slot(memory: &mut Memory, object: ObjectId) -> Option<(Slot, airtight_ir::Scalar)> {
    let variable = &memory.program.objects[object];
    let ty = memory.program.scalar(variable.ty).filter(|_| variable.size.is_some_and(|size| size.0 <= 8))?;
    Some((Slot { region: memory.regions.of_object(object), offset: 0, bits: memory.width(ty).bits }, ty))
}

/// Joins the states at the returns, but keeps distinct return codes apart.
pub(crate) fn group_results(memory: &mut Memory, graph: &Graph, states: States) -> States {
    if states.len() <= memory.precision.paths {
        return merge::thin(memory, states, memory.precision.paths);
    }
    let result = graph.body.result.and_then(|object| scalar_slot(memory, object));
    let class = |memory: &Memory, state: &State| result.map(|(slot, _)| Class::of(&memory.hint_in(state, slot)));
    let mut groups = merge::group_by(memory, states, |memory, state| (class(memory, state), merge::key(memory, state)));
    if groups.len() > RESULT_CASES.max(memory.precision.paths) {
        // Success is mostly zero, or anything but a negative number.
        let coarse = |memory: &Memory, state: &State| match class(memory, state) {
            Some(Class::Constant(..0)) => Some(Class::Negative),
            kept @ Some(Class::Constant(0) | Class::Negative) => kept,
            _ => None,
        };
        groups = merge::group_by(memory, groups.into_iter().map(|group| group.1).collect(), |memory, state| {
            (coarse(memory, state), merge::key(memory, state))
        });
    }
    groups.into_iter().map(|group| group.1).collect()
}

/// Reads the result out of a state at a return, and ends the frame.
pub(crate) fn take_down(
    memory: &mut Memory,
    mut state: State,
    visit: Visit,
    outer_stacks: &[Region],
    related: bool,
) -> Outcome {
    let Visit { function, graph, .. } = visit;
    let returned = graph.body.result.map(|object| memory.regions.of_object(object));
    for region in addressed_locals(memory, function, graph).into_iter().filter(|&region| Some(region) != returned) {
        lifetimes::end(memory, &mut state, region, true);
    }
    for &object in graph.stored.iter().filter(|&&it| Some(it) != graph.body.result && memory.prepared.is_private[it]) {
        lifetimes::leave(memory, &mut state, object);
    }
    for blocks in memory.regions.stacks(function) {
        lifetimes::end(memory, &mut state, blocks, !outer_stacks.contains(&blocks));
    }
    let result = graph.body.result.and_then(|object| result_in(memory, &mut state, object, related));
    let mut arguments: SmallVec<[(usize, Value); 1]> = SmallVec::new();
    for &(at, parameter) in &graph.lifetimes.unchanged {
        if let Some((slot, ty)) = scalar_slot(memory, parameter) {
            let cell = memory.look_in(&state, slot);
            let value = read_cell(&cell, ty);
            let dangling = matches!(&value, Value::Pointer(pointer) if pointer.dangling);
            arguments.extend((!cell.uninitialized && !dangling).then_some((at, value)));
        }
        lifetimes::leave(memory, &mut state, parameter);
    }
    if let Some(object) = graph.body.result {
        let region = memory.regions.of_object(object);
        lifetimes::discard(memory, &mut state, region);
    }
    Outcome { state, result, arguments }
}

fn result_in(memory: &mut Memory, state: &mut State, object: ObjectId, related: bool) -> Option<Passed> {
    let region = memory.regions.of_object(object);
    let Some((slot, ty)) = scalar_slot(memory, object).filter(|(slot, _)| !memory.look_in(state, *slot).uninitialized)
    else {
        return memory.look(state, region).map(Passed::Bytes);
    };
    let (cell, width) = (memory.look_in(state, slot), memory.width(ty));
    let value = read_cell(&cell, ty);
    let form = (related && relations::relates(memory, region))
        .then(|| relations::slot_variable(memory, state, slot, &value, width))
        .flatten();
    Some(Passed::Scalar(relations::detached(memory, state, &Term { value, form }), ty))
}

/// The results that even the first pass keeps apart.
const RESULT_CASES: usize = 4;
