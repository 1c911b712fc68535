//! Splitting a state into cases before a statement, where one abstract value would lose what the cases keep.

use airtight_domains::{Float, Int, Relation, Value, Width};
use airtight_ir::{BinaryOp, Expr, ExprKind, Instruction, Scalar};
use airtight_memory::Memory;
use airtight_memory::door::assumptions;
use airtight_memory::state::{State, States};
use airtight_prepare::graph::{Code, unconverted, variable_in};
use airtight_semantics::expressions::candidates::members;
use airtight_semantics::expressions::guard::Test;
use airtight_semantics::expressions::{access, evaluate, guard, narrowing};

/// A pointer into more objects than this is not split by object.
const MAX_TARGETS: usize = 8;

/// The cases of a state for one statement. `others` counts the states that are already kept apart.
pub(crate) fn split(memory: &mut Memory, state: State, code: Code, others: usize) -> States {
    let mut states: States = smallvec::smallvec![state];
    if let Code::Instruction(Instruction::Assign { value, .. }) = code {
        split_at_wrap(memory, &mut states, value);
        if memory.precision.relations {
            split_at_terminator(memory, &mut states, value);
        }
    }
    if memory.precision.cases > 0 || memory.precision.keys {
        for (operand, ranges) in selectors(code) {
            if states.len() >= memory.precision.paths.max(MAX_TARGETS) {
                break;
            }
            let room = if memory.precision.cases > 0 {
                (memory.precision.paths / (others + states.len()).max(1)).min(memory.precision.cases)
            } else {
                0
            };
            states = states.into_iter().flat_map(|state| split_operand(memory, state, operand, room, ranges)).collect();
        }
    }
    states
}

/// `while (left--)` wraps on its last turn alone, which the copy that is tested then tells apart.
fn split_at_wrap(memory: &mut Memory, states: &mut States, value: &Expr) {
    let ExprKind::Binary { op: BinaryOp::Subtract, left, right, .. } = &unconverted(value).kind else { return };
    let (ExprKind::Int(step @ 1..), Scalar::Int(ty)) = (&right.kind, value.ty) else { return };
    let [state] = states.as_mut_slice() else { return };
    if ty.signed || state.copies().is_empty() || variable_in(left).is_none() {
        return;
    }
    let Some(had) = evaluate::peek(memory, state, left)
        .filter(|had| had.as_int().is_some_and(|int| int.low() < *step && *step <= int.high()))
    else {
        return;
    };
    let test = Test::against(left, had.into(), Relation::Less, *step);
    *states = guard::fork(memory, state.clone(), &test).into_iter().flatten().collect();
}

/// A character that is copied from a string is either its terminator or stands before it.
fn split_at_terminator(memory: &mut Memory, states: &mut States, value: &Expr) {
    let read = unconverted(value);
    let ExprKind::Read(access) = &read.kind else { return };
    let [state] = states.as_mut_slice() else { return };
    if access.size.0 == 1 && narrowing::reads_from_string(memory, state, access) {
        let cases = [Int::constant(0), memory.width(read.ty).any().without(0)].map(|values| {
            let mut case = state.clone();
            narrowing::narrow_string(memory, &mut case, read, &values.into()).map(|()| case)
        });
        *states = cases.into_iter().flatten().collect();
    }
}

/// Splits by the values of the variables in an operand, or with `ranges` by parts of their range.
fn split_operand(memory: &mut Memory, state: State, read: &Expr, room: usize, ranges: bool) -> States {
    let worthwhile = room > 1 || read.ty == Scalar::Pointer;
    let (ExprKind::Read(access), true) = (&read.kind, worthwhile) else { return smallvec::smallvec![state] };
    let mut probe = state.clone();
    let bits = memory.stored_width(access, read.ty).bits;
    let planned = memory
        .quietly(|memory| access::slot_of(memory, &mut probe, access, bits))
        .and_then(|slot| memory.regions.object_id(slot.region));
    let had = planned
        .filter(|object| !access.volatile && memory.plan.objects.contains(object))
        .and_then(|_| evaluate::peek(memory, &state, read));
    let width = memory.width(read.ty);
    let cases = had.as_ref().and_then(|had| {
        members(had, room as u128).or_else(|| by_target(had)).or_else(|| parts(had, room, width).filter(|_| ranges))
    });
    let (Some(had), Some(cases)) = (had, cases) else { return smallvec::smallvec![state] };
    let narrowed = |case: &Value| {
        let mut state = state.clone();
        narrowing::narrow(memory, &mut state, read, &had, case).map(|()| state)
    };
    cases.iter().filter_map(narrowed).collect()
}

/// Splits a state whose state variables have a few values each, into no more states than a loop's head keeps.
pub(crate) fn split_by_keys(memory: &mut Memory, mut states: States) -> States {
    let plan = memory.plan.clone();
    for &slot in &plan.keys {
        let (mut split, room) = (States::new(), MAX_HEADS / states.len().max(1));
        for state in states {
            let cell = memory.hint_in(&state, slot);
            let cases = if cell.value.as_int().is_some() { members(&cell.value, 8) } else { by_target(&cell.value) };
            let cases = cases.filter(|cases| (2..=room).contains(&cases.len()) && !cell.uninitialized);
            for case in cases.iter().flatten() {
                let mut state = state.clone();
                split.extend(
                    assumptions::narrow_cell(memory, &mut state, slot, Scalar::Pointer, cell.width, case)
                        .map(|()| state),
                );
            }
            split.extend(cases.is_none().then_some(state));
        }
        states = split;
    }
    states
}

/// A pointer into each of a few objects, and its plain numbers.
fn by_target(value: &Value) -> Option<Vec<Value>> {
    let Value::Pointer(pointer) = value else { return None };
    let targets = pointer.targets().iter().map(|target| target.clone().into());
    let numbers = Some(Value::from(pointer.absolute.clone())).filter(|numbers| !numbers.is_empty());
    (!pointer.dangling && (2..=MAX_TARGETS).contains(&pointer.targets().len()))
        .then(|| targets.chain(numbers).collect())
}

/// Parts of a range of numbers.
fn parts(value: &Value, room: usize, width: Width) -> Option<Vec<Value>> {
    let count = room.min(16) as i128;
    match value {
        _ if count < 2 => None,
        Value::Int(int) => {
            let size = (int.high() - int.low()) / count + 1;
            let part = |at: i128| int.clamp(int.low() + at * size, int.low() + (at + 1) * size - 1);
            Some((0..count).map(part).flat_map(|part| [part.at_most(-1).into(), part.at_least(0).into()]).collect())
        }
        Value::Float(float)
            if !float.may_be_nan() && (float.high() - float.low()).is_finite() && float.low() < float.high() =>
        {
            let edge = |at: i128| {
                if at == count {
                    float.high()
                } else {
                    (float.low() + (float.high() - float.low()) * (at as f64 / count as f64)).min(float.high())
                }
            };
            let format = airtight_domains::Precision::of_bits(width.bits);
            Some((0..count).map(|at| Float::range(edge(at), edge(at + 1)).representable(format).into()).collect())
        }
        Value::Pointer(_) | Value::Float(_) => None,
    }
}

/// The reads that choose an element or feed non-linear arithmetic, each with whether parts of its range would help.
fn selectors(code: Code<'_>) -> Vec<(&Expr, bool)> {
    let mut found: Vec<(&Expr, bool)> = Vec::new();
    let mut add = |operand, ranges| {
        Expr::walk(operand, &mut |expr| found.extend(matches!(expr.kind, ExprKind::Read(_)).then_some((expr, ranges))))
    };
    code.for_each_access(&mut |access, _| access.place.for_each_operand(&mut |operand| add(operand, false)));
    if let Code::Instruction(instruction @ Instruction::Call(_)) = code {
        instruction.for_each_expr(&mut |argument| {
            if argument.ty == Scalar::Pointer {
                add(argument, false)
            }
        });
    }
    code.walk(&mut |expr| match &expr.kind {
        ExprKind::Address(place) => place.for_each_operand(&mut |operand| add(operand, false)),
        ExprKind::Offset { index, .. } => add(index, false),
        ExprKind::Binary { op, left, right, .. } => {
            let constant = |side: &Expr| matches!(unconverted(side).kind, ExprKind::Int(_) | ExprKind::Float(_));
            if !matches!(op, BinaryOp::Add | BinaryOp::Subtract)
                && !constant(right)
                && (!constant(left) || *op != BinaryOp::Multiply)
            {
                let ranges = matches!(op, BinaryOp::Multiply | BinaryOp::Divide);
                add(right, ranges);
                add(left, ranges);
            }
        }
        _ => {}
    });
    found
}

/// With more different keys than this at one head, the keys are given up there.
pub(crate) const MAX_HEADS: usize = 32;
