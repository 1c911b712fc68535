//! What each instruction does to a state.

use airtight_domains::{Cell, Int, Target, Value};
use airtight_ir::{Access, Assembly, BinaryOp, Expr, ExprKind, Instruction, ObjectId, Scalar, SiteId, TypeKind};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::door::{havoc, lifetimes, ranges};
use airtight_memory::facts::{constraints, copies, relations};
use airtight_memory::location::{Mode, Payload};
use airtight_memory::regions::Identity;
use airtight_memory::state::{Duplicate, Havoc, State, States, Storage};
use airtight_memory::term::Term;
use airtight_prepare::Kind;
use airtight_prepare::graph::{may_share_bytes, unconverted};

use crate::driver::Driver;
use crate::expressions::{access, addresses, evaluate, filters, guard, overlap};
use crate::outside::{Leads, Reach};
use crate::{calls, outside};

pub fn execute(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    mut state: State,
    instruction: &Instruction,
    out: &mut States,
) {
    let goes_on = match instruction {
        Instruction::Call(call) => return calls::call(memory, solver, state, call, out),
        Instruction::Assign { target, value }
            if matches!(unconverted(value).kind, ExprKind::Compare { .. }) && !matches!(value.ty, Scalar::Float(_)) =>
        {
            return assign_truth(memory, state, target, value, out);
        }
        Instruction::Assign { target, value } => assign_scalar(memory, &mut state, target, value),
        Instruction::Copy { target, source } => copy(memory, &mut state, target, source),
        Instruction::Zero(object) => {
            fill_object(memory, &mut state, *object, Cell::byte(Int::constant(0)));
            Some(())
        }
        Instruction::Evaluate(expr) => evaluate::evaluate(memory, &mut state, expr).map(|_| ()),
        Instruction::Enter(object) => {
            lifetimes::reset(memory, &mut state, *object);
            Some(())
        }
        Instruction::EnterArray { object, size, site } => enter_array(memory, &mut state, *object, size, *site),
        Instruction::Leave(objects) => {
            objects.iter().for_each(|&object| lifetimes::leave(memory, &mut state, object));
            Some(())
        }
        Instruction::AssertionFailed(site) => {
            memory.fail(*site, Kind::Assertion, Action::Other, false, |_| Detail::Nothing);
            Some(())
        }
        Instruction::Assembly(assembly) => return out.extend(self::assembly(memory, solver, state, assembly)),
        Instruction::StartArguments { list } => start_arguments(memory, &mut state, list),
        Instruction::NextArgument { list, result } => next_argument(memory, &mut state, list, *result),
        Instruction::Unsupported { what, outputs, site } => {
            memory.fail(*site, Kind::Unsupported, Action::Other, false, |_| Detail::Unmodelled(what.clone()));
            havoc::havoc(memory, &mut state, Havoc::Values);
            outputs.iter().try_for_each(|output| clobber(memory, &mut state, output))
        }
    };
    out.extend(goes_on.map(|()| state));
}

/// The result of a comparison splits the state, so that a later test of it tells about the operands.
fn assign_truth(memory: &mut Memory, mut state: State, target: &Access, value: &Expr, out: &mut States) {
    let Some(test) = guard::test(memory, &mut state, unconverted(value)) else { return };
    for (case, truth) in guard::fork(memory, state, &test).into_iter().zip([1, 0]) {
        out.extend(case.and_then(|mut state| {
            access::store(memory, &mut state, target, value.ty, Term::constant(truth)).map(|()| state)
        }));
    }
}

/// The access whose bits an expression yields unchanged.
fn copied<'e>(memory: &Memory, expr: &'e Expr) -> Option<&'e Access> {
    let is_float = |expr: &Expr| matches!(expr.ty, Scalar::Float(_));
    match &expr.kind {
        ExprKind::Read(access) => Some(access),
        ExprKind::Convert { operand, .. } if !is_float(expr) && !is_float(operand) => {
            copied(memory, operand).filter(|_| memory.width(expr.ty).bits == memory.width(operand.ty).bits)
        }
        _ => None,
    }
}

fn assign_scalar(memory: &mut Memory, state: &mut State, target: &Access, value: &Expr) -> Option<()> {
    let copied = self::copied(memory, value).filter(|access| access.bit_field.is_none() && target.bit_field.is_none());
    // Moving a character is allowed even if it is uninitialised, but not to a device.
    let is_bool = |access: &Access| {
        access.place.steps.is_empty()
            && access
                .place
                .object()
                .is_some_and(|object| memory.program.types[memory.program.objects[object].ty].kind == TypeKind::Bool)
    };
    let moved = copied.filter(|access| access.size.0 == 1 && !is_bool(access) && !target.volatile);
    if let Some(access) = moved.filter(|access| access::may_be_uninitialized(memory, state, access)) {
        return copy(memory, state, target, access);
    }
    let term = evaluate::evaluate(memory, state, value)?;
    let mut term = constraints::tighten(state, term)?;
    term.value = filters::tighten_float(memory, state, value, term.value);
    let bits = memory.width(value.ty).bits;
    let from = copied.and_then(|access| access::steady_slot(memory, state, access, bits));
    let wanted = from.is_some() || modulus_of(value).is_some();
    let to = wanted.then(|| access::steady_slot(memory, state, target, bits)).flatten();
    access::store(memory, state, target, value.ty, term)?;
    if let (Some(slot), Some(modulus)) = (to, modulus_of(value)) {
        memory.experience.compared(slot.region, slot.offset, &Value::constant(modulus), true);
    }
    if let (Some(source), Some(holder)) = (from, to) {
        copies::remember_copy(memory, state, Duplicate { holder, source, magnitude: false });
    }
    Some(())
}

fn copy(memory: &mut Memory, state: &mut State, target: &Access, source: &Access) -> Option<()> {
    let storage = access::load_aggregate(memory, state, source)?;
    let location = access::locate(memory, state, target, Mode::Write)?;
    if may_share_bytes(target, source) {
        overlap::check_copy_overlap(memory, state, &location, target, source);
    }
    ranges::write(memory, state, &location, &Payload::whole(storage));
    Some(())
}

fn fill_object(memory: &mut Memory, state: &mut State, object: ObjectId, byte: Cell) {
    let region = memory.regions.of_object(object);
    let content = memory.bytes(byte, memory.regions.capacity(region));
    let size = memory.look(state, region).and_then(|storage| storage.size().cloned());
    lifetimes::define(
        memory,
        state,
        region,
        size.map_or_else(|| content.clone().into(), |size| Storage::sized(content.clone(), size)),
    );
}

fn enter_array(memory: &mut Memory, state: &mut State, object: ObjectId, size: &Expr, site: SiteId) -> Option<()> {
    let region = memory.regions.of_object(object);
    let (size, capacity) = (evaluate::integer(memory, state, size)?, memory.regions.capacity(region));
    let valid = size.with(size.int().clamp(1, capacity.into()));
    if !size.int().within(1, capacity.into()) {
        memory.fail(site, Kind::Bounds, Action::Other, valid.is_none(), |_| Detail::ArraySize(size.int().clone()));
    }
    let valid = valid?;
    lifetimes::end(memory, state, region, true);
    lifetimes::define(
        memory,
        state,
        region,
        Storage::sized(memory.bytes(Cell::uninitialized(8), capacity), valid.int().clone()),
    );
    relations::relate_size(memory, state, region, &valid);
    Some(())
}

/// Gives a place any value.
fn clobber(memory: &mut Memory, state: &mut State, access: &Access) -> Option<()> {
    if let Some(field) = access.bit_field {
        let ty = Scalar::Int(airtight_ir::IntType { bits: field.width.0 as u8, signed: false });
        return access::store(memory, state, access, ty, memory.any(ty).into());
    }
    let location = access::locate(memory, state, access, Mode::Write)?;
    ranges::write(memory, state, &location, &Payload::whole(memory.bytes(Cell::any(8), access.size.0).into()));
    Some(())
}

fn assembly(memory: &mut Memory, solver: &mut dyn Driver, mut state: State, assembly: &Assembly) -> States {
    let mut handed = Vec::new();
    for (input, read_only) in &assembly.inputs {
        let Some(term) = evaluate::evaluate(memory, &mut state, input) else { return States::new() };
        handed.push((term.value, if *read_only { Reach::Nothing } else { Reach::All }, Leads::Anywhere));
    }
    let mut states = outside::hand_over(memory, solver, state, &handed, assembly.site);
    states.retain_mut(|state| assembly.outputs.iter().all(|output| clobber(memory, state, output).is_some()));
    states
}

fn start_arguments(memory: &mut Memory, state: &mut State, list: &Access) -> Option<()> {
    let first = Target::start_of(memory.regions.of(Identity::Arguments(memory.function?, 0)));
    access::store(memory, state, list, Scalar::Pointer, Value::from(first).into())
}

fn next_argument(memory: &mut Memory, state: &mut State, list: &Access, result: ObjectId) -> Option<()> {
    let next = access::load(memory, state, list, Scalar::Pointer)?;
    let size = memory.program.objects[result].size.map_or(0, |size| size.0);
    let argument = ranges::read(memory, state, list.site, &next, &Term::constant(size), true)?;
    let slot = memory.mutely(|memory| {
        ranges::read(memory, state, list.site, &next, &Term::constant(size.next_multiple_of(8)), false)
    });
    let padding =
        slot.filter(|_| !size.is_multiple_of(8)).map(|slot| slot.content.cell(size * 8, (8 - size % 8) as u8 * 8));
    if padding.is_some_and(|padding| !padding.value.is_empty()) {
        memory.fail(list.site, Kind::Call, Action::Other, false, |_| Detail::WiderArgument);
    }
    // Floats and integers may travel in different registers.
    let wanted = memory.program.scalar(memory.program.objects[result].ty).filter(|_| (1..=8).contains(&size));
    let passed = |bits| argument.content.cell(0, bits).value;
    let confused =
        wanted.is_some_and(|ty| matches!(ty, Scalar::Float(_)) != matches!(passed(size as u8 * 8), Value::Float(_)));
    if confused {
        memory.fail(list.site, Kind::Call, Action::Other, false, |_| Detail::ConfusedArgument);
    }
    let region = memory.regions.of_object(result);
    lifetimes::define(
        memory,
        state,
        region,
        if confused { memory.bytes(Cell::any(8), size) } else { argument.content }.into(),
    );
    let after = addresses::offset(memory, state, &next, &Term::constant(size.next_multiple_of(8)))?;
    access::store(memory, state, list, Scalar::Pointer, after)
}

/// The bound that `x % n` or `x & (n - 1)` stays below.
fn modulus_of(value: &Expr) -> Option<i128> {
    let ExprKind::Binary { op, right, .. } = &unconverted(value).kind else { return None };
    match (op, &unconverted(right).kind) {
        (BinaryOp::Remainder, ExprKind::Int(modulus)) => Some(*modulus),
        (BinaryOp::And, ExprKind::Int(mask)) => Some(mask + 1),
        _ => None,
    }
}
