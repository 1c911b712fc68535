//! Calls. A function with a body is analysed in its caller's context, as if it were inlined.

mod cache;
mod contexts;
mod entry;
mod frames;
mod outside;
mod pool;
mod recursion;
mod signatures;

use airtight_domains::{Cell, Int, Value};
use airtight_ir::{Call, Callee, FunctionId, ObjectId, Operand, Scalar, Signature, SiteId, TypeId, TypeKind};
pub(crate) use cache::Cache;
pub(crate) use outside::Reach;
pub(crate) use pool::Pool;
pub(crate) use recursion::Summary;
use smallvec::SmallVec;

use crate::Kind;
use crate::graph::Graph;
use crate::interpreter::{Action, Effect, Interpreter, Term};
use crate::memory::Selection;
use crate::state::{Identity, State, States, Storage};

/// A value that is passed or returned.
#[derive(Clone, Debug)]
pub(crate) enum Passed {
    Scalar(Term, Scalar),
    /// Bytes: a struct, or a result that may never have been set.
    Bytes(Storage),
}

impl Passed {
    fn value(&self) -> Option<&Value> {
        if let Self::Scalar(term, _) = self { Some(&term.value) } else { None }
    }
}

/// A call of a function that has a body.
#[derive(Clone, Copy)]
pub(crate) struct Visit<'a, 'p> {
    pub function: FunctionId,
    pub graph: &'a Graph<'a>,
    pub arguments: &'p [Passed],
    /// `None` for a call from outside the program.
    pub site: Option<SiteId>,
}

/// One way in which a call returns.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub state: State,
    /// `None` stands for any value.
    pub result: Option<Passed>,
    /// What the arguments at these positions must have been.
    pub arguments: SmallVec<[(usize, Value); 1]>,
}

pub(crate) type Outcomes = SmallVec<[Outcome; 1]>;

/// The functions that a call may go to, with `None` for an unknown one.
type Callees = SmallVec<[Option<FunctionId>; 1]>;

impl From<State> for Outcome {
    fn from(state: State) -> Self {
        Self { state, result: None, arguments: SmallVec::new() }
    }
}

impl<'a> Interpreter<'a> {
    pub(crate) fn signature(&self, ty: TypeId) -> Option<&'a Signature> {
        if let TypeKind::Function(signature) = &self.program.types[ty].kind { Some(signature) } else { None }
    }

    pub(crate) fn call(&mut self, mut state: State, call: &Call, out: &mut States) {
        let Some((callees, arguments)) = self.operands_of(&mut state, call) else { return };
        let mut outcomes = Outcomes::new();
        for (state, callee) in std::iter::repeat_n(state, callees.len()).zip(callees) {
            outcomes.extend(match callee {
                Some(function) => self.enter(state, function, &arguments, call.site, Some(call)),
                None => self.call_unknown(state, &arguments, call).into_iter().collect(),
            });
        }
        // A model that tells about its arguments changes no memory.
        let modelled = matches!(call.callee, Callee::Direct(function) if self.prepared.models[function].is_some());
        for Outcome { mut state, result, arguments: learned } in outcomes {
            let possible = learned.iter().all(|(at, value)| match (&call.arguments.get(*at), &arguments.get(*at)) {
                (Some(Operand::Scalar(expr)), Some(Passed::Scalar(term, _)))
                    if modelled || self.reads_registers_alone(expr) =>
                {
                    let left = crate::interpreter::meet(&term.value, value);
                    self.narrow(&mut state, expr, &term.value, &left).is_some()
                        && (!modelled || self.narrow_string(&mut state, expr, &left).is_some())
                }
                _ => true,
            });
            if possible {
                call.result.into_iter().for_each(|object| self.receive(&mut state, object, result.as_ref()));
                self.remember_magnitude(&mut state, call);
                out.push(state);
            }
        }
    }

    /// Whether no call can change the value of an expression.
    fn reads_registers_alone(&self, expr: &airtight_ir::Expr) -> bool {
        let mut alone = true;
        expr.walk(&mut |part| {
            if let airtight_ir::ExprKind::Read(access) = &part.kind {
                alone &= access.place.object().is_some_and(|object| self.prepared.is_register[object]);
            }
        });
        alone
    }

    /// Evaluates the callee and the arguments.
    fn operands_of(&mut self, state: &mut State, call: &Call) -> Option<(Callees, Vec<Passed>)> {
        let pointer = match &call.callee {
            Callee::Indirect(expr) => Some(self.evaluate(state, expr)?.value),
            Callee::Direct(_) => None,
        };
        let mut arguments = Vec::with_capacity(call.arguments.len());
        for operand in &call.arguments {
            arguments.push(match operand {
                Operand::Scalar(expr) => {
                    Passed::Scalar(self.evaluate(state, expr).and_then(|term| self.tighten(state, term))?, expr.ty)
                }
                Operand::Aggregate(access) => Passed::Bytes(self.load_aggregate(state, access)?),
            });
        }
        let callees = match (&call.callee, pointer) {
            (Callee::Direct(function), _) => {
                if !self.suits(*function, call, &arguments) {
                    self.fail(call.site, Kind::Call, Action::Other, true, |this| {
                        this.describe_mismatch(*function, call)
                    });
                }
                smallvec::smallvec![Some(*function)]
            }
            (Callee::Indirect(_), pointer) => self.callees(state, &pointer?, call, &arguments),
        };
        Some((callees, arguments))
    }

    fn callees(&mut self, state: &State, pointer: &Value, call: &Call, arguments: &[Passed]) -> Callees {
        let (addresses, mut callees, mut mismatch) = (pointer.to_pointer(), SmallVec::new(), None);
        let mut invalid = addresses.dangling || !addresses.absolute.is_empty();
        for target in addresses.targets() {
            match self.regions.identity(target.region) {
                // Bit 0 of a function's address selects Thumb code.
                Identity::Function(function) if !target.position().clamp(0, 1).is_empty() => {
                    invalid |= !target.position().within(0, 1);
                    mismatch = mismatch.or((!self.suits(function, call, arguments)).then_some(function));
                    self.experience.reach(call.site, target.region);
                    callees.push(Some(function));
                }
                _ => invalid = true,
            }
        }
        if !addresses.absolute.without(0).is_empty() {
            self.escapes.add(pointer);
            for region in self.escaped(state) {
                if let Identity::Function(function) = self.regions.identity(region) {
                    callees.extend(
                        (self.suits(function, call, arguments) && !callees.contains(&Some(function)))
                            .then_some(Some(function)),
                    );
                }
            }
            callees.push(None);
        }
        if invalid {
            self.fail(call.site, Kind::Call, Action::Other, callees.is_empty(), |this| {
                format!("the pointer {}", this.aim(pointer))
            });
        } else if let Some(function) = mismatch {
            self.fail(call.site, Kind::Call, Action::Other, callees.len() == 1, |this| {
                this.describe_mismatch(function, call)
            });
        }
        callees
    }

    /// Calls a known function. `call` is missing where the library or outside code makes the call.
    pub(crate) fn enter(
        &mut self,
        mut state: State,
        function: FunctionId,
        arguments: &[Passed],
        site: SiteId,
        call: Option<&Call>,
    ) -> Outcomes {
        self.before_call(&mut state, function);
        if self.prepared.roles.probes.contains(&function) {
            for (at, argument) in arguments.iter().enumerate() {
                if let Passed::Scalar(term, ty) = argument {
                    let values: Int = term.value.as_int().cloned().unwrap_or_else(|| self.width(*ty).any());
                    self.log.effect(Effect::Probe(site, at, values));
                }
            }
        }
        let used = call.is_none_or(|call| call.result.is_some());
        let mut outcomes = match (&self.prepared.graphs[function], self.prepared.models[function]) {
            (Some(graph), _) => {
                let passed =
                    call.filter(|_| self.active[function] == 0).map(|call| self.passed_selections(&state, call, graph));
                self.selecting(state, passed.unwrap_or_default(), |this, state| {
                    this.invoke(state, Visit { function, graph, arguments, site: Some(site) }, used)
                })
            }
            (None, Some(model)) => self.apply_model(state, function, model, arguments, site),
            (None, None) => self.call_outside(state, function, arguments, site),
        };
        outcomes.iter_mut().for_each(|outcome| self.after_call(&mut outcome.state, function, site));
        outcomes
    }

    /// Makes a call with the selections that are passed to it, and then restores those that it has left alone.
    fn selecting(
        &mut self,
        mut state: State,
        passed: Vec<Selection>,
        call: impl FnOnce(&mut Self, State) -> Outcomes,
    ) -> Outcomes {
        let mut own = std::mem::replace(&mut state.selections, passed);
        let caller = (!own.is_empty()).then(|| self.footprint.begin_call());
        let mut outcomes = call(self, state);
        if let Some(footprint) = caller.map(|caller| self.footprint.end_call(caller)) {
            own.retain(|known| !known.holds_address() && !footprint.iter().any(|touch| touch.writes(known.region)));
            self.footprint.extend(&footprint);
        }
        outcomes.iter_mut().for_each(|outcome| outcome.state.selections.clone_from(&own));
        outcomes
    }

    /// Gives a variable of the current frame what was passed or returned.
    pub(crate) fn receive(&mut self, state: &mut State, object: ObjectId, passed: Option<&Passed>) {
        let (region, variable) = (self.region(object), &self.program.objects[object]);
        let size = variable.size.map_or(0, |size| size.0);
        let ty = self.program.scalar(variable.ty).filter(|_| size <= 8);
        let term = match (passed, ty) {
            (Some(Passed::Scalar(term, from)), Some(ty)) if *from == ty => Some(term.clone()),
            // Without a prototype, arguments arrive promoted.
            (Some(Passed::Scalar(term, from)), Some(ty)) if self.is_promotion(*from, ty) => {
                self.convert(state, term.clone(), *from, ty, None)
            }
            (Some(Passed::Bytes(storage)), _) if storage.content.size() == size * 8 => {
                self.outdate_region(state, region);
                return state.set(region, storage.clone());
            }
            (Some(Passed::Scalar(term, _)), _) => {
                self.escapes.add(&term.value);
                None
            }
            (Some(Passed::Bytes(_)) | None, _) => None,
        };
        match term.or_else(|| self.any_of(variable.ty).map(Term::from)).zip(ty) {
            Some((term, ty)) => self.set_variable(state, region, Cell::new(&term.value, self.width(ty)), &term),
            None => {
                self.outdate_region(state, region);
                state.set(region, self.bytes(Cell::any(8), size).into());
            }
        }
    }
}
