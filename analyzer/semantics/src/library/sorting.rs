//! `qsort` and `bsearch`, which call the comparison with pointers to elements. `qsort` permutes them too.

use airtight_domains::{Int, Region, Spread, Value};
use airtight_ir::{FunctionId, Scalar};
use airtight_memory::alarms::Detail;
use airtight_memory::door::havoc;
use airtight_memory::facts::constraints;
use airtight_memory::location::Payload;
use airtight_memory::merge;
use airtight_memory::regions::Identity;
use airtight_memory::state::{Havoc, States};
use airtight_memory::term::{Term, offsets};
use airtight_prepare::Kind;

use super::{Model, Use};
use crate::driver::Passed;

const SEARCHES: &[Kind] = &[Kind::Bounds, Kind::Subobject, Kind::Null, Kind::Dangling, Kind::Call];
const SORTS: &[Kind] = &[Kind::Bounds, Kind::Subobject, Kind::Null, Kind::Dangling, Kind::ReadOnly, Kind::Call];

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["qsort"], arity: 4, kinds: SORTS, run: qsort },
    Model { names: &["bsearch"], arity: 5, kinds: SEARCHES, run: bsearch },
];

/// The functions that an argument may aim at, each of which must take this many pointers.
pub(crate) fn callbacks(call: &mut Use, at: usize, pointers: usize) -> Vec<FunctionId> {
    let pointer = call.argument(at).value;
    let is_entry = |target: &&airtight_domains::Target| target.position().within(0, 1);
    let mut regions: Vec<Region> = pointer.targets().iter().filter(is_entry).map(|target| target.region).collect();
    let function = |call: &Use, region| match call.memory.regions.identity(region) {
        Identity::Function(function) => Some(function),
        _ => None,
    };
    let valid = regions.iter().filter_map(|&region| function(call, region)).filter(|&own| takes(call, own, pointers));
    let valid = valid.count();
    let unknown = !pointer.to_pointer().absolute.within(0, 0);
    if valid < pointer.targets().len() || offsets(&pointer).is_none() {
        call.fail(Kind::Call, valid == 0 && !unknown, |memory| Detail::Callback {
            aim: memory.aim(&pointer),
            pointers,
        });
    }
    if unknown {
        let escaped = call.memory.escaped_functions().into_iter().filter(|&own| takes(call, own, pointers));
        regions.extend(escaped.map(|own| call.memory.regions.of_function(own)));
        havoc::havoc(call.memory, &mut call.state, Havoc::Values);
    }
    regions.into_iter().filter_map(|region| function(call, region)).collect()
}

fn takes(call: &Use, function: FunctionId, pointers: usize) -> bool {
    let program = call.memory.program;
    program.functions[function].body.as_ref().is_none_or(|body| {
        let is_pointer =
            |&parameter: &airtight_ir::ObjectId| program.scalar(program.objects[parameter].ty) == Some(Scalar::Pointer);
        let returns_int = body
            .result
            .is_some_and(|result| matches!(program.scalar(program.objects[result].ty), Some(Scalar::Int(_))));
        (returns_int || pointers != 2) && body.parameters.len() == pointers && body.parameters.iter().all(is_pointer)
    })
}

/// Calls each of these functions any number of times.
pub(crate) fn call_back(call: &mut Use, functions: &[FunctionId], arguments: &[Value]) -> Option<()> {
    let arguments: Vec<Passed> =
        arguments.iter().map(|value| Passed::Scalar(value.clone().into(), Scalar::Pointer)).collect();
    let site = call.site;
    let states =
        call.solver.stabilize(call.memory, smallvec::smallvec![call.state.clone()], &mut |memory, solver, states| {
            let pairs = states.iter().flat_map(|state| functions.iter().map(move |&function| (state, function)));
            pairs
                .flat_map(|(state, function)| solver.call_back(memory, state.clone(), function, &arguments, site))
                .map(|outcome| outcome.state)
                .collect::<States>()
        });
    call.state = merge::join_all(call.memory, states)?;
    Some(())
}

fn qsort(call: &mut Use) -> Option<()> {
    let (base, count, size) = (call.argument(0), call.size(1)?, call.size(2)?);
    let functions = callbacks(call, 3, 2);
    let element = size.value.as_constant().filter(|size| (1..=call.largest()).contains(size));
    let total = super::streams::total(&count, &size);
    let old = call.read(&base, &total, false)?;
    let grain = element.unwrap_or(1) as u64 * 8;
    let most = old.content.size() / grain;
    let mixed = if most == 0 {
        old.content
    } else {
        old.content.slice_among(&Spread::at(0).and(grain, most), grain).repeated(most)
    };
    call.write(&base, &Payload::scalar(mixed, old.size))?;
    if most > 1 {
        let places: Term = Int::congruent(0, i128::from((most - 1) * grain / 8), grain / 8, 0).into();
        let any = call.offset(&base.value.clone().into(), &places)?.value.map_numbers(|addresses| addresses.without(0));
        call_back(call, &functions, &[any.clone(), any])?;
    }
    call.give_any()
}

fn bsearch(call: &mut Use) -> Option<()> {
    let (key, base, count, size) = (call.argument(0), call.argument(1), call.size(2)?, call.size(3)?);
    let functions = callbacks(call, 4, 2);
    if count.int().contains(0) {
        call.give(Term::constant(0));
    }
    let count = constraints::assume_sign(call.memory, &mut call.state, count, airtight_domains::Relation::Greater)?;
    call.read(&base, &super::streams::total(&count, &size), false)?;
    let places = Int::range(0, count.int().high() - 1).multiply(size.int());
    let element = call.offset(&super::operands::not_null(&base)?.value.into(), &places.into())?.value;
    call_back(call, &functions, &[key.value, element.clone()])?;
    call.give(element);
    call.give(Term::constant(0))
}
