//! Calls: their callees, their arguments and their results.

use airtight_domains::{Cell, Int, Value};
use airtight_ir::{Call, Callee, FunctionId, ObjectId, Operand, SiteId};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Alarm, Detail};
use airtight_memory::door::{lifetimes, variables};
use airtight_memory::facts::{constraints, selections};
use airtight_memory::log::Effect;
use airtight_memory::regions::Identity;
use airtight_memory::state::{State, States};
use airtight_memory::term::{Term, meet};
use airtight_memory::threads::sections;
use airtight_prepare::Kind;
use smallvec::SmallVec;

use crate::driver::{Driver, Outcome, Outcomes, Passed, Visit};
use crate::expressions::{access, evaluate, narrowing};
use crate::{library, outside, signatures};

/// The functions that a call may go to, with `None` for an unknown one.
type Callees = SmallVec<[Option<FunctionId>; 1]>;

pub fn call(memory: &mut Memory, solver: &mut dyn Driver, mut state: State, call: &Call, out: &mut States) {
    let is_plain = matches!(call.callee, Callee::Direct(function) if memory.prepared.models[function].is_none());
    let failed = (!is_plain).then(|| memory.log.mark());
    let Some((callees, arguments)) = operands_of(memory, &mut state, call) else { return };
    let (mut outcomes, before) = (Outcomes::new(), failed.map(|mark| (mark, state.clone())));
    for (state, callee) in std::iter::repeat_n(state, callees.len()).zip(callees) {
        outcomes.extend(match callee {
            Some(function) => enter(memory, solver, state, function, &arguments, call.site, Some(call)),
            None => outside::call_unknown(memory, solver, state, &arguments, call).into_iter().collect(),
        });
    }
    if let Some((mark, state)) = before.filter(|_| outcomes.is_empty() || memory.prepared.controls.tolerates_any()) {
        let is_own = |failure: &&Alarm| failure.site == call.site && failure.kind.is_resumable();
        let kinds: SmallVec<[Kind; 4]> = memory.log.failures(mark).filter(is_own).map(|failure| failure.kind).collect();
        let goes_on = match outcomes.is_empty() && !kinds.is_empty() {
            true => memory.resumes(call.site, kinds.into_iter()),
            false => kinds.iter().any(|&kind| memory.tolerates(call.site, kind)),
        };
        // A call that fails does nothing, and returns any value.
        outcomes.extend(goes_on.then(|| state.into()));
    }
    // A model that tells about its arguments changes no memory.
    let modelled = matches!(call.callee, Callee::Direct(function) if memory.prepared.models[function].is_some());
    for Outcome { mut state, result, arguments: learned } in outcomes {
        let possible = learned.iter().all(|(at, value)| match (&call.arguments.get(*at), &arguments.get(*at)) {
            (Some(Operand::Scalar(expr)), Some(Passed::Scalar(term, _)))
                if modelled || reads_registers_alone(memory, expr) =>
            {
                let left = meet(&term.value, value);
                narrowing::narrow(memory, &mut state, expr, &term.value, &left).is_some()
                    && (!modelled || narrowing::narrow_string(memory, &mut state, expr, &left).is_some())
            }
            _ => true,
        });
        if possible {
            call.result.into_iter().for_each(|object| receive(memory, &mut state, object, result.as_ref()));
            library::remember_magnitude(memory, &mut state, call);
            out.push(state);
        }
    }
}

/// Whether no call can change the value of an expression.
fn reads_registers_alone(memory: &Memory, expr: &airtight_ir::Expr) -> bool {
    let mut alone = true;
    expr.walk(&mut |part| {
        if let airtight_ir::ExprKind::Read(access) = &part.kind {
            alone &= access.place.object().is_some_and(|object| memory.prepared.is_register[object]);
        }
    });
    alone
}

/// Evaluates the callee and the arguments.
fn operands_of(memory: &mut Memory, state: &mut State, call: &Call) -> Option<(Callees, Vec<Passed>)> {
    let pointer = match &call.callee {
        Callee::Indirect(expr) => Some(evaluate::evaluate(memory, state, expr)?.value),
        Callee::Direct(_) => None,
    };
    let mut arguments = Vec::with_capacity(call.arguments.len());
    for operand in &call.arguments {
        arguments.push(match operand {
            Operand::Scalar(expr) => Passed::Scalar(
                evaluate::evaluate(memory, state, expr).and_then(|term| constraints::tighten(state, term))?,
                expr.ty,
            ),
            Operand::Aggregate(access) => Passed::Bytes(access::load_aggregate(memory, state, access)?),
        });
    }
    let callees = match (&call.callee, pointer) {
        (Callee::Direct(function), _) => {
            if !signatures::suits(memory, *function, call, &arguments) {
                memory.fail(call.site, Kind::Call, Action::Other, true, |_| mismatch(*function, call));
            }
            smallvec::smallvec![Some(*function)]
        }
        (Callee::Indirect(_), pointer) => self::callees(memory, &pointer?, call, &arguments),
    };
    Some((callees, arguments))
}

fn callees(memory: &mut Memory, pointer: &Value, call: &Call, arguments: &[Passed]) -> Callees {
    let (addresses, mut callees, mut mismatch) = (pointer.to_pointer(), SmallVec::new(), None);
    let mut invalid = addresses.dangling || !addresses.absolute.is_empty();
    for target in addresses.targets() {
        match memory.regions.identity(target.region) {
            // Bit 0 of a function's address selects Thumb code.
            Identity::Function(function) if !target.position().clamp(0, 1).is_empty() => {
                invalid |= !target.position().within(0, 1);
                mismatch = mismatch.or((!signatures::suits(memory, function, call, arguments)).then_some(function));
                memory.experience.reach(call.site, target.region);
                callees.push(Some(function));
            }
            _ => invalid = true,
        }
    }
    if !addresses.absolute.without(0).is_empty() {
        memory.escape(pointer);
        let known = callees.clone();
        for function in memory.escaped_functions() {
            callees.extend(
                (signatures::suits(memory, function, call, arguments) && !known.contains(&Some(function)))
                    .then_some(Some(function)),
            );
        }
        callees.push(None);
    }
    if invalid {
        memory.fail(call.site, Kind::Call, Action::Other, callees.is_empty(), |memory| {
            Detail::Pointer(memory.aim(pointer))
        });
    } else if let Some(function) = mismatch {
        memory.fail(call.site, Kind::Call, Action::Other, callees.len() == 1, |_| self::mismatch(function, call));
    }
    callees
}

/// Calls a known function. `call` is missing where the library or outside code makes the call.
pub fn enter(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    mut state: State,
    function: FunctionId,
    arguments: &[Passed],
    site: SiteId,
    call: Option<&Call>,
) -> Outcomes {
    sections::before_call(memory, &mut state, function);
    if memory.prepared.roles.probes.contains(&function) {
        for (at, argument) in arguments.iter().enumerate() {
            if let Passed::Scalar(term, ty) = argument {
                let values: Int = term.value.as_int().cloned().unwrap_or_else(|| memory.width(*ty).any());
                memory.log.effect(Effect::Probe(site, at, values));
            }
        }
    }
    let used = call.is_none_or(|call| call.result.is_some());
    let mut outcomes = match (&memory.prepared.graphs[function], memory.prepared.models[function]) {
        (Some(graph), _) => {
            let selections =
                call.map(|call| selections::passed_selections(memory, &state, call, graph)).unwrap_or_default();
            solver.invoke(
                memory,
                state,
                Visit { function, graph, arguments, selections: &selections, site: Some(site) },
                used,
            )
        }
        (None, Some(model)) => library::apply_model(memory, solver, state, function, model, arguments, site),
        (None, None) => outside::call_outside(memory, solver, state, function, arguments, site),
    };
    outcomes.iter_mut().for_each(|outcome| sections::after_call(memory, &mut outcome.state, function, site));
    outcomes
}

/// Gives a variable of the current frame what was passed or returned.
pub fn receive(memory: &mut Memory, state: &mut State, object: ObjectId, passed: Option<&Passed>) {
    let (region, variable) = (memory.regions.of_object(object), &memory.program.objects[object]);
    let size = variable.size.map_or(0, |size| size.0);
    let ty = memory.program.scalar(variable.ty).filter(|_| size <= 8);
    let term = match (passed, ty) {
        (Some(Passed::Scalar(term, from)), Some(ty)) if *from == ty => Some(term.clone()),
        // Without a prototype, arguments arrive promoted.
        (Some(Passed::Scalar(term, from)), Some(ty)) if signatures::is_promotion(memory, *from, ty) => {
            evaluate::convert(memory, state, term.clone(), *from, ty, None)
        }
        (Some(Passed::Bytes(storage)), _) if storage.content.size() == size * 8 => {
            return lifetimes::define(memory, state, region, storage.clone());
        }
        (Some(Passed::Scalar(term, _)), _) => {
            memory.escape(&term.value);
            None
        }
        (Some(Passed::Bytes(_)) | None, _) => None,
    };
    match term.or_else(|| memory.any_of(variable.ty).map(Term::from)).zip(ty) {
        Some((term, ty)) => {
            variables::set_variable(memory, state, region, Cell::new(&term.value, memory.width(ty)), &term)
        }
        None => lifetimes::define(memory, state, region, memory.bytes(Cell::any(8), size).into()),
    }
}

fn mismatch(function: FunctionId, call: &Call) -> Detail {
    Detail::Mismatch { function, used: call.ty, arguments: call.arguments.len() }
}
