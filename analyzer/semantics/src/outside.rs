//! Code that the analysis does not see: functions without a body, unknown callees and assembly.

use std::hash::Hash;

use airtight_domains::{Cell, Int, Region, Target, Value};
use airtight_ir::{Call, FunctionId, SiteId, TypeId, TypeKind};
use airtight_memory::Memory;
use airtight_memory::door::{havoc, ranges, validity};
use airtight_memory::location::{Mode, Payload, spreads};
use airtight_memory::log::Effect;
use airtight_memory::regions::Identity;
use airtight_memory::state::{Havoc, State, States};
use airtight_memory::term::Term;
use airtight_memory::threads::visibility;
use airtight_prepare::pointees;

use crate::driver::{Driver, Outcome, Outcomes, Passed};
use crate::expressions::bounded;

/// What outside code may write through a pointer that it is handed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reach {
    Nothing,
    /// It is the address of a function, which may be called.
    Function,
    /// Nothing, but it may call the functions that are stored there.
    Calls,
    /// Not what it aims at, but what the pointers stored there do.
    Beyond,
    All,
}

/// What the type of a parameter lets an unknown pointer lead to, be it the argument or found behind that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leads {
    ToNumbers,
    ToPointers,
    Anywhere,
}

/// A pointer that outside code gets.
pub type Handed = (Value, Reach, Leads);

/// What outside code can reach.
#[derive(Default)]
struct Reachable {
    /// The windows that may be written, each as a pointer to its start and its size.
    windows: Vec<(Value, Int)>,
    callbacks: Vec<FunctionId>,
    /// Whether it may write to all that has escaped.
    is_wild: bool,
}

pub(crate) fn call_outside(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    state: State,
    function: FunctionId,
    arguments: &[Passed],
    site: SiteId,
) -> Outcomes {
    memory.log.effect(Effect::Outside(function));
    let declared = &memory.program.functions[function];
    let handed = self::handed(memory, declared.ty, arguments, memory.program.files[declared.position.file].system);
    let states = hand_over(memory, solver, state, &handed, site);
    let outcome = |state: State| Outcome { result: bounded::bounded_result(memory, function), ..state.into() };
    states.into_iter().filter(|_| !declared.no_return).map(outcome).collect()
}

pub(crate) fn call_unknown(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    mut state: State,
    arguments: &[Passed],
    call: &Call,
) -> Outcomes {
    let handed = self::handed(memory, call.ty, arguments, false);
    havoc::havoc(memory, &mut state, Havoc::Values);
    hand_over(memory, solver, state, &handed, call.site).into_iter().map(Outcome::from).collect()
}

/// The pointers among the arguments, each with what its parameter's type lets the callee write.
/// A function of the system calls only what the types of its parameters declare.
fn handed(memory: &Memory, ty: TypeId, arguments: &[Passed], is_of_system: bool) -> Vec<Handed> {
    let parameters = memory.signature(ty).and_then(|signature| signature.parameters.as_deref()).unwrap_or_default();
    let mut handed = Vec::new();
    for (at, argument) in arguments.iter().enumerate() {
        let (pointee, is_const) = match parameters.get(at).map(|&ty| &memory.program.types[ty].kind) {
            Some(&TypeKind::Pointer { to, to_const }) => (Some(to), to_const),
            _ => (None, false),
        };
        let leads_on = pointee.is_some_and(|to| pointees::may_lead_to_function(memory.program, to));
        let reach = match pointee.filter(|_| is_const) {
            None => Reach::All,
            Some(_) if !leads_on => Reach::Nothing,
            Some(to) if pointees::leads_to_writable(memory.program, to) => Reach::Beyond,
            Some(_) => Reach::Calls,
        };
        if let Some(value) = argument.value().filter(|_| pointee.is_some_and(|to| memory.signature(to).is_some())) {
            handed.push((value.clone(), Reach::Function, Leads::Anywhere));
        }
        // An unknown pointer to a table of functions may lead to any that has escaped.
        let is_table = leads_on && pointee.is_some_and(|to| pointees::leads_to_function(memory.program, to));
        let is_untyped = !is_of_system && leads_on;
        if let Some(value) = argument.value().filter(|_| is_table || is_untyped) {
            handed.push((value.to_pointer().absolute.into(), Reach::Calls, Leads::Anywhere));
        }
        let leads = match pointee {
            Some(_) if !leads_on => Leads::ToNumbers,
            _ if is_of_system && !is_table => Leads::ToPointers,
            _ => Leads::Anywhere,
        };
        match argument {
            Passed::Scalar(term, airtight_ir::Scalar::Pointer) => handed.push((term.value.clone(), reach, leads)),
            Passed::Scalar(term, _) => handed.extend(pointers_in(&term.value).map(|value| (value, reach, leads))),
            Passed::Bytes(storage) => storage.content.for_each_cell(0, storage.content.size(), &mut |cell| {
                handed.extend(pointers_in(&cell.value).map(|value| (value, reach, leads)));
            }),
        }
    }
    handed
}

/// Lets outside code write what these pointers reach and call the functions among it, any number of times.
pub(crate) fn hand_over(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    mut state: State,
    handed: &[Handed],
    site: SiteId,
) -> States {
    let first = reachable(memory, &state, handed);
    let overwrite = |memory: &mut Memory, state: &mut State, later: &Reachable| {
        let is_wild = first.is_wild || later.is_wild;
        // All that is handed over has escaped, so a havoc does all that a weak update would.
        let windows = first.windows.iter().chain(later.windows.iter().filter(|it| !first.windows.contains(it)));
        let windows = windows.filter(|(pointer, _)| !is_wild || pointer.sole_target().is_some());
        windows.for_each(|(pointer, size)| self::overwrite(memory, state, site, pointer, size));
        if is_wild {
            havoc::havoc(memory, state, Havoc::Values);
        }
    };
    if first.callbacks.is_empty() {
        overwrite(memory, &mut state, &Reachable::default());
        return smallvec::smallvec![state];
    }
    let mut states = solver.stabilize(memory, smallvec::smallvec![state], &mut |memory, solver, states| {
        let mut back = States::new();
        for mut state in states {
            // A callback may have stored further pointers where the outside code finds them.
            let later = reachable(memory, &state, handed);
            overwrite(memory, &mut state, &later);
            for &callback in
                first.callbacks.iter().chain(later.callbacks.iter().filter(|it| !first.callbacks.contains(it)))
            {
                let any = Passed::Scalar(memory.address.any().into(), airtight_ir::Scalar::Pointer);
                let arguments = vec![any; memory.prepared.models[callback].map_or(0, |model| model.arity)];
                let outcomes = solver.call_back(memory, state.clone(), callback, &arguments, site);
                outcomes
                    .iter()
                    .filter_map(|outcome| outcome.result.as_ref()?.value())
                    .for_each(|value| memory.escape(value));
                back.extend(outcomes.into_iter().map(|outcome| outcome.state));
            }
            back.push(state);
        }
        back
    });
    for state in &mut states {
        let later = reachable(memory, state, handed);
        overwrite(memory, state, &later);
    }
    states
}

fn reachable(memory: &mut Memory, state: &State, handed: &[Handed]) -> Reachable {
    // A function that is proved alone may be handed any function, not only one that has escaped.
    let is_open = |reach: &Reach| *reach == Reach::All || *reach == Reach::Function && memory.prepared.options.modular;
    // Only an argument is followed if it is unknown, not what is found behind it.
    let as_function = |(value, reach, leads): &Handed| match value {
        Value::Int(_) if *reach == Reach::Calls && *leads == Leads::Anywhere => {
            (value.clone(), Reach::Function, *leads)
        }
        _ => (value.clone(), *reach, *leads),
    };
    let mut pending: Vec<Handed> = handed.iter().map(as_function).collect();
    let mut is_wild =
        pending.iter().any(|(value, reach, _)| is_open(reach) && memory.is_wild(&value.to_pointer().absolute));
    let (mut seen, mut written, mut callbacks) = (rustc_hash::FxHashSet::default(), Vec::new(), Vec::new());
    while let Some((value, reach, leads)) = pending.pop() {
        memory.escape(&value);
        if leads != Leads::Anywhere && memory.is_unknown(&value) {
            is_wild |= reach >= Reach::Beyond;
            continue;
        }
        let is_followed = |inner: &Value| leads != Leads::ToNumbers || !is_any(inner);
        if reach == Reach::Function && memory.is_wild(&value.to_pointer().absolute) {
            let functions = memory.escaped_functions().into_iter().map(|function| memory.regions.of_function(function));
            pending.extend(functions.map(|region| (Target::start_of(region).into(), reach, leads)));
        }
        for target in value.targets() {
            if let Identity::Function(function) = memory.regions.identity(target.region) {
                callbacks.extend(
                    (!callbacks.contains(&function) && matters_as_callback(memory, function)).then_some(function),
                );
                continue;
            }
            let sizes = memory.size(state, target.region);
            let window = window_of(target, sizes.high());
            let size = window
                .window
                .map_or_else(|| sizes.subtract(&window.start).at_least(0), |size| Int::constant(size.into()));
            let (sure, inner_reach) =
                (value.sole_target().is_some(), if reach == Reach::Calls { reach } else { Reach::All });
            // What lies before the pointer in its array may be written, but is not taken to be initialised.
            let skipped =
                if sure && window.start == target.start { target.offset.high().clamp(0, size.high()) } else { 0 };
            if reach <= Reach::Function
                || !seen.insert((window.region, window.window, window.start.clone(), reach, leads, sure, skipped))
            {
                continue;
            }

            let (from, to) =
                (window.start.low() as u64 * 8, (window.start.high() + size.high()).min(sizes.high()) as u64 * 8);
            if memory.is_shared(target.region) {
                for spread in spreads(std::slice::from_ref(&window.start), 0) {
                    let found = visibility::foreign_pointers(
                        memory,
                        state,
                        target.region,
                        &spread,
                        size.high().max(0) as u64 * 8,
                    );
                    pending.extend(
                        found
                            .iter()
                            .filter(|inner| is_followed(inner))
                            .map(|inner| (perhaps(inner), inner_reach, leads)),
                    );
                }
            }
            let Some(storage) = memory.look_at(state, target.region, (from, to.max(from + 1))) else { continue };
            if hides_pointers(memory, target.region, reach, leads) {
                storage.content.for_each_cell(from, to, &mut |cell| is_wild |= is_any(&cell.value));
            }
            let middle = (from + skipped as u64 * 8).min(to);
            let parts = [(from, middle, false), (middle, to, sure && window.start.step() == 0)];
            for (from, to, surely) in parts.into_iter().filter(|_| storage.content.marks() != 0) {
                storage.content.for_each_cell(from, to, &mut |cell| {
                    let inner = pointers_in(&cell.value)
                        .filter(is_followed)
                        .map(|inner| if surely { inner } else { perhaps(&inner) });
                    pending.extend(inner.map(|inner| (inner, inner_reach, leads)))
                });
            }
            if reach == Reach::All && memory.regions.object(target.region).is_none_or(|object| !object.read_only) {
                if !sure || skipped > 0 {
                    written.push((perhaps(&window.clone().into()), size.clone()));
                }
                let rest = Target { offset: Int::constant(skipped), ..window.clone() };
                written.extend(sure.then(|| (rest.into(), size.plus(-skipped))));
            }
            memory.work += 1;
        }
    }
    Reachable { windows: written, callbacks, is_wild }
}

/// Whether a value has as many plain numbers as a byte of which nothing is known.
fn is_any(value: &Value) -> bool {
    value.to_pointer().absolute.count() >= 256
}

/// Whether what a function that is proved alone does not know of a region may be a pointer that outside code follows.
fn hides_pointers(memory: &Memory, region: Region, reach: Reach, leads: Leads) -> bool {
    let (program, may_call) = (memory.program, leads == Leads::Anywhere && memory.watch.has_callbacks);
    memory.prepared.options.modular
        && leads != Leads::ToNumbers
        && memory.regions.object(region).is_some_and(|object| {
            reach >= Reach::Beyond && pointees::leads_to_writable(program, object.ty)
                || may_call && pointees::may_lead_to_function(program, object.ty)
        })
}

/// Whether a call from outside does more than the outside code might itself. Tasks and handlers run on their own.
fn matters_as_callback(memory: &Memory, function: FunctionId) -> bool {
    let (prepared, roles) = (memory.prepared, &memory.prepared.roles);
    let has_role = [&roles.starts, &roles.locks, &roles.unlocks].iter().any(|role| role.contains(&function));
    (has_role || prepared.graphs[function].is_some() || prepared.models[function].is_some())
        && !roles.tasks.contains(&function)
        && !roles.interrupts.contains(&function)
}

/// Gives a window any initialised value; weakly if the pointer may also be null.
fn overwrite(memory: &mut Memory, state: &mut State, site: SiteId, pointer: &Value, size: &Int) {
    let Some(mut target) = pointer.targets().first().cloned() else { return };
    // Windows that overlap each other are one stretch.
    let is_smeared = target.start.step() != 0 && i128::from(target.start.step()) < size.high();
    let size =
        Term::constant(size.high() + if is_smeared { target.position().high() - target.position().low() } else { 0 });
    if is_smeared {
        target = Target { offset: Int::constant(target.position().low()), ..Target::start_of(target.region) };
    }
    let located = memory.quietly(|memory| {
        validity::locate_range(memory, state, site, &Value::from(target.clone()).into(), &size, Mode::Write)
    });
    if let Some(mut location) = located {
        let is_weak = is_smeared || pointer.sole_target().is_none();
        let bits = size.int().high() as u64 * 8;
        // Outside code may find a pointer again that it was handed before.
        let old = location.spots.first().and_then(|spot| {
            spot.single().and_then(|from| Some((memory.look_at(state, spot.region, (from, from + bits))?, from)))
        });
        let old = old.filter(|(old, from)| from + bits <= old.content.size());
        let any = match old.map(|(old, from)| old.content.slice(from, bits)) {
            // What is forgotten includes what was there, so this update is weak already.
            Some(old) if is_weak => old.forgotten(),
            Some(old) => old.forgotten().map_cells(None, &mut |cell| Cell { uninitialized: false, ..cell.clone() }),
            None => {
                location.registers = is_weak;
                memory.bytes(Cell::any(8), bits / 8)
            }
        };
        ranges::write(memory, state, &location, &Payload::scalar(any, size));
    }
}

/// A pointer that is only perhaps written through, which a second choice of null says.
fn perhaps(pointer: &Value) -> Value {
    airtight_domains::Lattice::join(pointer, &Value::constant(0))
}

fn pointers_in(value: &Value) -> Option<Value> {
    (!value.targets().is_empty()).then(|| value.clone())
}

/// The start of a target's window, or of its region if the target has left the window.
fn window_of(target: &Target, size: i128) -> Target {
    let room = target.window.map_or(size - target.start.high(), i128::from);
    if target.offset.within(0, room) && target.start.within(0, size - room) {
        Target { offset: Int::constant(0), ..target.clone() }
    } else {
        Target::start_of(target.region)
    }
}
