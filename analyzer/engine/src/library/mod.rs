//! Models of the C library. Each is a few lines over the primitives of [`Use`], and reports at the user's call.

mod characters;
mod environment;
mod format;
mod heap;
mod integers;
mod mathematics;
mod memory;
mod numerals;
mod operands;
mod primitives;
mod printing;
mod promises;
mod scanning;
mod searching;
mod sorting;
mod streams;
mod string;
mod termination;
mod tokens;
mod variadic;
mod variants;
mod widths;

use airtight_ir::{FunctionId, Scalar, SiteId};

pub(crate) use self::promises::Primitive;
use crate::Kind;
use crate::calls::{Outcomes, Passed};
use crate::interpreter::{Action, Effect, Interpreter};
use crate::state::State;

/// What one library function does.
pub(crate) struct Model {
    pub names: &'static [&'static str],
    /// How many arguments it needs.
    pub arity: usize,
    /// The checks of a call.
    pub kinds: &'static [Kind],
    /// Calls [`Use::give`] for each way in which the function returns.
    pub run: fn(&mut Use) -> Option<()>,
}

/// The checks of a function that reads memory, that reads a string, that writes, and so on.
mod checks {
    use crate::Kind::{
        self, Alignment, Bounds, Dangling, Null, Overlap, ReadOnly, Subobject, Uninitialized, Unterminated,
    };

    pub const LOOKS: &[Kind] = &[Bounds, Subobject, Null, Dangling];
    pub const READS: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized];
    pub const READS_STRING: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized, Unterminated];
    pub const WRITES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly];
    pub const STORES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment];
    pub const UPDATES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment, Uninitialized];
    pub const PARSES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment, Uninitialized, Unterminated];
    pub const COPIES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Overlap];
    pub const COPIES_UNTIL: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Overlap, Uninitialized];
    pub const COPIES_STRING: &[Kind] =
        &[Bounds, Subobject, Null, Dangling, ReadOnly, Overlap, Uninitialized, Unterminated];
}

const TABLES: &[&[Model]] = &[
    characters::MODELS,
    environment::MODELS,
    heap::MODELS,
    integers::MODELS,
    mathematics::MODELS,
    memory::MODELS,
    numerals::MODELS,
    printing::MODELS,
    promises::MODELS,
    scanning::MODELS,
    searching::MODELS,
    sorting::MODELS,
    streams::MODELS,
    string::MODELS,
    termination::MODELS,
    tokens::MODELS,
];

/// The standard names of the library functions that have a model.
pub fn modelled_functions() -> impl Iterator<Item = &'static str> {
    let names = TABLES.iter().copied().flatten().flat_map(|model| model.names).copied();
    names.filter(|name| promises::MODELS.iter().all(|primitive| !primitive.names.contains(name)))
}

/// The model of the function with this name.
pub(crate) fn model(name: &str) -> Option<&'static Model> {
    let name = variants::standard(name).0;
    let exact = TABLES.iter().copied().flatten().find(|model| model.names.contains(&name));
    let stem = name.strip_suffix(['f', 'l']);
    exact.or_else(|| mathematics::MODELS.iter().find(|model| stem.is_some_and(|stem| model.names.contains(&stem))))
}

/// One call of a library function.
pub(crate) struct Use<'u, 'a> {
    pub this: &'u mut Interpreter<'a>,
    /// The state on the way through the function.
    pub state: State,
    pub function: FunctionId,
    /// The standard name of the function.
    pub name: &'a str,
    pub site: SiteId,
    pub arguments: &'u [Passed],
    outcomes: Outcomes,
}

impl Interpreter<'_> {
    pub(crate) fn apply_model(
        &mut self,
        state: State,
        function: FunctionId,
        model: &Model,
        arguments: &[Passed],
        site: SiteId,
    ) -> Outcomes {
        let (name, extra) = variants::standard(&self.program.functions[function].name);
        let standard: Vec<Passed> =
            arguments.iter().enumerate().filter(|(at, _)| !extra.contains(at)).map(|entry| entry.1.clone()).collect();
        if standard.len() < model.arity || standard[..model.arity].iter().any(|own| matches!(own, Passed::Bytes(_))) {
            // The program has a function of its own under this name, if its declaration says so.
            if self.signature(self.program.functions[function].ty).is_none_or(|own| own.parameters.is_none()) {
                self.fail(site, Kind::Call, Action::Other, false, |_| {
                    format!("these are not the arguments of `{name}`")
                });
            }
            return self.call_outside(state, function, arguments, site);
        }
        self.log.effect(Effect::Outside(function));
        let mut call = Use { this: self, state, function, name, site, arguments: &standard, outcomes: Outcomes::new() };
        (model.run)(&mut call);
        call.outcomes
    }

    /// After `x = fabs(y)`, a test of `x` bounds `y`.
    pub(crate) fn remember_magnitude(&mut self, state: &mut State, call: &airtight_ir::Call) {
        let (airtight_ir::Callee::Direct(function), [airtight_ir::Operand::Scalar(argument)], Some(result)) =
            (&call.callee, call.arguments.as_slice(), call.result)
        else {
            return;
        };
        let function = &self.program.functions[*function];
        if function.body.is_some() || !matches!(&*function.name, "fabs" | "fabsf") {
            return;
        }
        let exact = match &argument.kind {
            airtight_ir::ExprKind::Convert { operand, .. }
                if operand.ty == Scalar::Float(airtight_ir::FloatType::Single) =>
            {
                operand
            }
            _ => argument,
        };
        let (airtight_ir::ExprKind::Read(access), Scalar::Float(_)) = (&exact.kind, exact.ty) else { return };
        let holder = crate::plan::Slot { region: self.region(result), offset: 0, bits: self.width(argument.ty).bits };
        let bits = self.width(exact.ty).bits;
        if let Some(source) = self.steady_slot(state, access, bits) {
            self.remember_copy(state, crate::state::Duplicate { holder, source, magnitude: true });
        }
    }
}
