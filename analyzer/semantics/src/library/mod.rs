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
pub mod termination;
mod threads;
mod tokens;
mod variadic;
mod variants;
mod widths;

use airtight_ir::{FunctionId, Scalar, SiteId};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::facts::copies;
use airtight_memory::log::Effect;
use airtight_memory::plan::Slot;
use airtight_memory::state::{Duplicate, State};
use airtight_prepare::{Kind, Modelled};

use crate::driver::{Driver, Outcomes, Passed};
use crate::expressions::access;
use crate::outside;

pub use self::promises::Primitive;

/// What one library function does.
pub struct Model {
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
    use airtight_prepare::Kind::{
        self, Alignment, Bounds, Dangling, Null, Overlap, ReadOnly, Subobject, Uninitialized, Unterminated,
    };

    pub(crate) const LOOKS: &[Kind] = &[Bounds, Subobject, Null, Dangling];
    pub(crate) const READS: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized];
    pub(crate) const READS_STRING: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized, Unterminated];
    pub(crate) const WRITES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly];
    pub(crate) const STORES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment];
    pub(crate) const UPDATES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment, Uninitialized];
    pub(crate) const PARSES: &[Kind] =
        &[Bounds, Subobject, Null, Dangling, ReadOnly, Alignment, Uninitialized, Unterminated];
    pub(crate) const COPIES: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Overlap];
    pub(crate) const COPIES_UNTIL: &[Kind] = &[Bounds, Subobject, Null, Dangling, ReadOnly, Overlap, Uninitialized];
    pub(crate) const COPIES_STRING: &[Kind] =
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
    threads::MODELS,
    tokens::MODELS,
];

static ALL: std::sync::LazyLock<Vec<&Model>> = std::sync::LazyLock::new(|| TABLES.iter().copied().flatten().collect());

/// What the other layers know of the model of the function with this name.
pub fn declare(name: &str) -> Option<Modelled> {
    let model = model(name)?;
    let number = ALL.iter().position(|known| known.names == model.names)?;
    Some(Modelled { number, arity: model.arity, kinds: model.kinds })
}

/// The standard names of the library functions that have a model.
pub fn modelled_functions() -> impl Iterator<Item = &'static str> {
    let names = TABLES.iter().copied().flatten().flat_map(|model| model.names).copied();
    names.filter(|name| promises::MODELS.iter().all(|primitive| !primitive.names.contains(name)))
}

/// The model of the function with this name.
pub fn model(name: &str) -> Option<&'static Model> {
    let name = variants::standard(name).0;
    let exact = TABLES.iter().copied().flatten().find(|model| model.names.contains(&name));
    let stem = name.strip_suffix(['f', 'l']);
    exact.or_else(|| mathematics::MODELS.iter().find(|model| stem.is_some_and(|stem| model.names.contains(&stem))))
}

/// One call of a library function.
pub struct Use<'u, 'a> {
    pub memory: &'u mut Memory<'a>,
    pub solver: &'u mut dyn Driver,
    /// The state on the way through the function.
    pub state: State,
    pub function: FunctionId,
    /// The standard name of the function.
    pub name: &'a str,
    pub site: SiteId,
    pub arguments: &'u [Passed],
    outcomes: Outcomes,
}

pub(crate) fn apply_model(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    state: State,
    function: FunctionId,
    model: Modelled,
    arguments: &[Passed],
    site: SiteId,
) -> Outcomes {
    let (name, extra) = variants::standard(&memory.program.functions[function].name);
    let standard: Vec<Passed> =
        arguments.iter().enumerate().filter(|(at, _)| !extra.contains(at)).map(|entry| entry.1.clone()).collect();
    if standard.len() < model.arity || standard[..model.arity].iter().any(|own| matches!(own, Passed::Bytes(_))) {
        // The program has a function of its own under this name, if its declaration says so.
        if memory.signature(memory.program.functions[function].ty).is_none_or(|own| own.parameters.is_none()) {
            memory.fail(site, Kind::Call, Action::Other, false, |_| Detail::NotItsArguments(name.into()));
        }
        return outside::call_outside(memory, solver, state, function, arguments, site);
    }
    memory.log.effect(Effect::Outside(function));
    let mut call = Use { memory, solver, state, function, name, site, arguments: &standard, outcomes: Outcomes::new() };
    (ALL[model.number].run)(&mut call);
    call.outcomes
}

/// After `x = fabs(y)`, a test of `x` bounds `y`.
pub(crate) fn remember_magnitude(memory: &mut Memory, state: &mut State, call: &airtight_ir::Call) {
    let (airtight_ir::Callee::Direct(function), [airtight_ir::Operand::Scalar(argument)], Some(result)) =
        (&call.callee, call.arguments.as_slice(), call.result)
    else {
        return;
    };
    let function = &memory.program.functions[*function];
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
    let holder = Slot { region: memory.regions.of_object(result), offset: 0, bits: memory.width(argument.ty).bits };
    let bits = memory.width(exact.ty).bits;
    if let Some(source) = access::steady_slot(memory, state, access, bits) {
        copies::remember_copy(memory, state, Duplicate { holder, source, magnitude: true });
    }
}
