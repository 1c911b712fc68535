//! Code that the analysis does not see: functions without a body, unknown callees and assembly.

use airtight_domains::{Cell, Int, Target, Value};
use airtight_ir::{Call, FunctionId, SiteId, TypeId, TypeKind};

use super::{Outcome, Outcomes, Passed};
use crate::interpreter::{Effect, Interpreter, Term};
use crate::memory::{Mode, Payload};
use crate::state::{Identity, State, States};

/// What outside code may write through a pointer that it is handed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Nothing,
    /// It is the address of a function, which may be called.
    Function,
    /// Nothing, but it may call the functions that are stored there.
    Calls,
    /// Not what it aims at, but what the pointers stored there do.
    Beyond,
    All,
}

impl Interpreter<'_> {
    pub(crate) fn call_outside(
        &mut self,
        state: State,
        function: FunctionId,
        arguments: &[Passed],
        site: SiteId,
    ) -> Outcomes {
        self.log.effect(Effect::Outside(function));
        let declared = &self.program.functions[function];
        let handed = self.handed(declared.ty, arguments);
        let states = self.hand_over(state, &handed, site);
        let outcome = |state: State| Outcome { result: self.bounded_result(function), ..state.into() };
        states.into_iter().filter(|_| !declared.no_return).map(outcome).collect()
    }

    pub(super) fn call_unknown(&mut self, mut state: State, arguments: &[Passed], call: &Call) -> Outcomes {
        let handed = self.handed(call.ty, arguments);
        self.clobber_escaped(&mut state);
        self.hand_over(state, &handed, call.site).into_iter().map(Outcome::from).collect()
    }

    /// The pointers among the arguments, each with what its parameter's type lets the callee write.
    fn handed(&self, ty: TypeId, arguments: &[Passed]) -> Vec<(Value, Reach)> {
        let parameters = self.signature(ty).and_then(|signature| signature.parameters.as_deref()).unwrap_or_default();
        let mut handed = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let reach = match parameters.get(at).map(|&ty| &self.program.types[ty].kind) {
                Some(&TypeKind::Pointer { to, to_const: true }) if self.leads_to_writable(to, 8) => Reach::Beyond,
                Some(&TypeKind::Pointer { to, to_const: true }) if self.program.types[to].kind == TypeKind::Void => {
                    Reach::Calls
                }
                Some(TypeKind::Pointer { to_const: true, .. }) => Reach::Nothing,
                _ => Reach::All,
            };
            let pointee = parameters.get(at).and_then(|&ty| {
                if let TypeKind::Pointer { to, .. } = self.program.types[ty].kind { Some(to) } else { None }
            });
            if let Some(value) = argument.value().filter(|_| pointee.is_some_and(|to| self.signature(to).is_some())) {
                handed.push((value.clone(), Reach::Function));
            }
            match argument {
                Passed::Scalar(term, airtight_ir::Scalar::Pointer) => handed.push((term.value.clone(), reach)),
                Passed::Scalar(term, _) => handed.extend(pointers_in(&term.value).map(|value| (value, reach))),
                Passed::Bytes(storage) => storage.content.for_each_cell(0, storage.content.size(), &mut |cell| {
                    handed.extend(pointers_in(&cell.value).map(|value| (value, reach)));
                }),
            }
        }
        handed
    }

    /// Whether a value of this type holds a pointer through which something can be written or called.
    fn leads_to_writable(&self, ty: TypeId, depth: u32) -> bool {
        match &self.program.types[ty].kind {
            _ if depth == 0 => false,
            TypeKind::Pointer { to, to_const } => !to_const || self.leads_to_writable(*to, depth - 1),
            TypeKind::Array { element, .. } => self.leads_to_writable(*element, depth),
            TypeKind::Record(record) => {
                record.members.iter().any(|member| self.leads_to_writable(member.ty, depth - 1))
            }
            TypeKind::Void
            | TypeKind::Bool
            | TypeKind::Int(_)
            | TypeKind::Enum { .. }
            | TypeKind::Float(_)
            | TypeKind::Function(_)
            | TypeKind::Opaque => false,
        }
    }

    /// Lets outside code write what these pointers reach and call the functions among it, any number of times.
    pub(crate) fn hand_over(&mut self, mut state: State, handed: &[(Value, Reach)], site: SiteId) -> States {
        let (written, callbacks) = self.reachable(&mut state, handed);
        // A function that is proved alone may be handed any function, not only one that has escaped.
        let is_open =
            |reach: &Reach| *reach == Reach::All || *reach == Reach::Function && self.prepared.options.modular;
        let wild = handed.iter().any(|(value, reach)| is_open(reach) && self.is_wild(&value.to_pointer().absolute));
        let overwrite = |this: &mut Self, state: &mut State, later: &[(Value, Int)]| {
            written.iter().chain(later).for_each(|(pointer, size)| this.overwrite(state, site, pointer, size));
            if wild {
                this.clobber_escaped(state);
            }
        };
        if callbacks.is_empty() {
            overwrite(self, &mut state, &[]);
            return smallvec::smallvec![state];
        }
        let entry = smallvec::smallvec![state];
        let mut states = self.stabilize(entry, &mut |this, states| {
            let mut back = States::new();
            for mut state in states {
                // A callback may have stored further pointers where the outside code finds them.
                let (later, further) = this.reachable(&mut state, handed);
                overwrite(this, &mut state, &later);
                for &callback in callbacks.iter().chain(further.iter().filter(|new| !callbacks.contains(new))) {
                    let any = Passed::Scalar(this.address.any().into(), airtight_ir::Scalar::Pointer);
                    let arguments = vec![any; this.prepared.models[callback].map_or(0, |model| model.arity)];
                    let outcomes = this.enter(state.clone(), callback, &arguments, site, None);
                    outcomes
                        .iter()
                        .filter_map(|outcome| outcome.result.as_ref()?.value())
                        .for_each(|value| this.escapes.add(value));
                    back.extend(outcomes.into_iter().map(|outcome| outcome.state));
                }
                back.push(state);
            }
            back
        });
        for state in &mut states {
            let later = self.reachable(state, handed).0;
            overwrite(self, state, &later);
        }
        states
    }

    /// The windows that may be written, each as a pointer to its start and its size, and the functions that may be called.
    fn reachable(&mut self, state: &mut State, handed: &[(Value, Reach)]) -> (Vec<(Value, Int)>, Vec<FunctionId>) {
        let mut pending = handed.to_vec();
        let (mut seen, mut written, mut callbacks) = (Vec::new(), Vec::new(), Vec::new());
        while let Some((value, reach)) = pending.pop() {
            self.escapes.add(&value);
            if reach == Reach::Function && self.is_wild(&value.to_pointer().absolute) {
                self.escapes.clobbered = true;
                let functions = self
                    .escaped(state)
                    .into_iter()
                    .filter(|&region| matches!(self.regions.identity(region), Identity::Function(_)));
                pending.extend(functions.map(|region| (Target::start_of(region).into(), reach)));
            }
            for target in value.targets() {
                if let Identity::Function(function) = self.regions.identity(target.region) {
                    callbacks.extend(
                        (!callbacks.contains(&function) && self.matters_as_callback(function)).then_some(function),
                    );
                    continue;
                }
                let sizes = self.size(state, target.region);
                let window = window_of(target, sizes.high());
                let size = window
                    .window
                    .map_or_else(|| sizes.subtract(&window.start).at_least(0), |size| Int::constant(size.into()));
                let sure = value.sole_target().is_some();
                // What lies before the pointer in its array may be written, but is not taken to be initialised.
                let skipped =
                    if sure && window.start == target.start { target.offset.high().clamp(0, size.high()) } else { 0 };
                if reach <= Reach::Function || seen.contains(&(window.clone(), reach, sure, skipped)) {
                    continue;
                }
                self.observe(state, target.region);
                let Some(storage) = self.storage(state, target.region) else { continue };
                let (from, to) =
                    (window.start.low() as u64 * 8, (window.start.high() + size.high()).min(sizes.high()) as u64 * 8);
                self.note_read(state, target.region, from, to.max(from + 1).min(storage.content.size()));
                let middle = (from + skipped as u64 * 8).min(to);
                let parts = [(from, middle, false), (middle, to, sure && window.start.step() == 0)];
                for (from, to, surely) in parts.into_iter().filter(|_| storage.content.marks() != 0) {
                    storage.content.for_each_cell(from, to, &mut |cell| {
                        let inner = pointers_in(&cell.value).map(|inner| if surely { inner } else { perhaps(&inner) });
                        pending
                            .extend(inner.map(|inner| (inner, if reach == Reach::Calls { reach } else { Reach::All })))
                    });
                }
                if reach == Reach::All && self.regions.object(target.region).is_none_or(|object| !object.read_only) {
                    if !sure || skipped > 0 {
                        written.push((perhaps(&window.clone().into()), size.clone()));
                    }
                    let rest = Target { offset: Int::constant(skipped), ..window.clone() };
                    written.extend(sure.then(|| (rest.into(), size.plus(-skipped))));
                }
                seen.push((window, reach, sure, skipped));
            }
        }
        (written, callbacks)
    }

    /// Whether a call from outside does more than the outside code might itself. Tasks and handlers run on their own.
    fn matters_as_callback(&self, function: FunctionId) -> bool {
        let (prepared, roles) = (self.prepared, &self.prepared.roles);
        let has_role = [&roles.starts, &roles.locks, &roles.unlocks].iter().any(|role| role.contains(&function));
        (has_role || prepared.graphs[function].is_some() || prepared.models[function].is_some())
            && !roles.tasks.contains(&function)
            && !roles.interrupts.contains(&function)
    }

    /// Gives a window any initialised value; weakly if the pointer may also be null.
    fn overwrite(&mut self, state: &mut State, site: SiteId, pointer: &Value, size: &Int) {
        let size = Term::constant(size.high());
        let Some(target) = pointer.targets().first() else { return };
        let located = self
            .quietly(|this| this.locate_range(state, site, &Value::from(target.clone()).into(), &size, Mode::Write));
        if let Some(mut location) = located {
            location.registers = pointer.sole_target().is_none();
            let bits = size.int().high() as u64 * 8;
            // Outside code may find a pointer again that it was handed before.
            let old = location.spots.first().and_then(|spot| Some((state.get(spot.region)?, spot.single()?)));
            let old = old.filter(|(old, from)| old.content.marks() != 0 && from + bits <= old.content.size());
            let old = old.map(|(old, from)| old.content.slice(from, bits)).filter(|old| old.marks() != 0);
            let any = match old {
                Some(old) => old.map_cells(None, &mut |cell| Cell { uninitialized: false, ..cell.forgotten() }),
                None => self.bytes(Cell::any(8), bits / 8),
            };
            self.write(state, &location, &Payload::scalar(any, size));
        }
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
