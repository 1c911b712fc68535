//! Loops, and the counters that tell how long they run.

use airtight_ir::{
    BinaryOp, BlockId, Body, Call, Callee, ExprKind, FunctionId, Instruction, ObjectId, Table, Terminator,
};

use super::{Element, unconverted, variable_in};

/// A strongly connected part of a graph.
pub struct Loop {
    /// Every cycle passes through it or lies in an inner loop.
    pub head: BlockId,
    /// The order of the other blocks.
    pub inside: Vec<Element>,
    /// The blocks other than the head.
    pub members: Vec<BlockId>,
    /// The blocks outside that it jumps to.
    pub exits: Vec<BlockId>,
    pub counters: Vec<Counter>,
    /// The statements of one turn; very many if it has calls or inner loops.
    pub weight: u32,
    /// Its one way out is the failing of the test at its head, and one statement alone sets its counter.
    pub runs_through: bool,
    /// It steps through a table, and calls through a pointer in each turn.
    pub dispatches: bool,
}

/// A variable that the loop steps by a constant and tests to leave. It guides unrolling, and nothing relies on it.
pub struct Counter {
    pub variable: ObjectId,
    /// `None` if it is shifted or divided, so that it runs out of bits.
    pub step: Option<i128>,
    /// The block whose branch tests it.
    pub test: BlockId,
    /// Whether it is the left operand of that test.
    pub on_the_left: bool,
}

impl Loop {
    pub fn new(
        body: &Body,
        successors: &Table<BlockId, Vec<BlockId>>,
        head: BlockId,
        mut members: Vec<BlockId>,
        inside: Vec<Element>,
        dispatchers: &Table<FunctionId, bool>,
    ) -> Self {
        members.sort_unstable();
        let leaves = |block: &BlockId| members.binary_search(block).is_err();
        let mut exits: Vec<BlockId> =
            members.iter().flat_map(|&block| &successors[block]).copied().filter(leaves).collect();
        exits.sort_unstable();
        exits.dedup();
        let instructions = || members.iter().flat_map(|&block| &body.blocks[block].instructions);
        let steps: Vec<(ObjectId, Option<i128>)> = instructions().filter_map(stepping).collect();
        let mut counters = Vec::new();
        for &test in members.iter().filter(|&&block| successors[block].iter().any(leaves)) {
            let Terminator::Branch { condition, .. } = &body.blocks[test].terminator else { continue };
            let sides = match &condition.kind {
                ExprKind::Compare { left, right, .. } => vec![(&**left, true), (&**right, false)],
                _ => vec![(condition, true)],
            };
            for (side, on_the_left) in sides {
                let Some(tested) = variable_in(side) else { continue };
                let variable =
                    body.blocks[test].instructions.iter().find_map(|step| source_of(step, tested)).unwrap_or(tested);
                let stepped = steps.iter().find(|step| step.0 == variable);
                counters.extend(stepped.map(|&(_, step)| Counter { variable, step, test, on_the_left }));
            }
        }
        let opaque = instructions().any(|step| matches!(step, Instruction::Call(_)))
            || inside.iter().any(|element| matches!(element, Element::Loop(_)));
        let weight = if opaque { u32::MAX } else { (instructions().count() + members.len()) as u32 };
        let leaving: Vec<BlockId> =
            members.iter().copied().filter(|&block| successors[block].iter().any(leaves)).collect();
        let sets = |counter: &Counter| instructions().filter(|step| sets(step, counter.variable)).count();
        let stays = matches!(body.blocks[head].terminator, Terminator::Branch { then, .. } if !leaves(&then));
        let runs_through = stays && leaving == [head] && counters.iter().all(|counter| sets(counter) == 1);
        let own =
            inside.iter().filter_map(|element| if let Element::Block(block) = element { Some(*block) } else { None });
        let calls = own.chain([head]).flat_map(|block| &body.blocks[block].instructions).any(|step| match step {
            Instruction::Call(Call { callee: Callee::Direct(callee), .. }) => dispatchers[*callee],
            step => calls_indirectly(step),
        });
        let mut tests_step = false;
        for condition in leaving.iter().filter_map(|&block| body.blocks[block].terminator.expr()) {
            condition.walk(&mut |part| tests_step |= steps.iter().any(|step| variable_in(part) == Some(step.0)));
        }
        members.retain(|&block| block != head);
        Self { head, inside, members, exits, counters, weight, runs_through, dispatches: calls && tests_step }
    }
}

pub(crate) fn calls_indirectly(instruction: &Instruction) -> bool {
    matches!(instruction, Instruction::Call(Call { callee: Callee::Indirect(_), .. }))
}

fn sets(instruction: &Instruction, variable: ObjectId) -> bool {
    let mut sets = matches!(instruction, Instruction::Call(call) if call.result == Some(variable));
    instruction.for_each_access(&mut |access, writes| sets |= writes && access.place.object() == Some(variable));
    sets
}

/// The variable that an instruction copies to `temporary`, as in `while (left--)`.
fn source_of(instruction: &Instruction, temporary: ObjectId) -> Option<ObjectId> {
    let Instruction::Assign { target, value } = instruction else { return None };
    variable_in(value).filter(|_| target.place.object() == Some(temporary))
}

/// The variable and the constant of `x = x + c` and its like.
fn stepping(instruction: &Instruction) -> Option<(ObjectId, Option<i128>)> {
    let Instruction::Assign { target, value } = instruction else { return None };
    let (old, amount, scale) = match &unconverted(value).kind {
        ExprKind::Binary { op: BinaryOp::Add, left, right, .. } => (left, right, Some(1)),
        ExprKind::Binary { op: BinaryOp::Subtract, left, right, .. } => (left, right, Some(-1)),
        ExprKind::Binary { op: BinaryOp::ShiftLeft | BinaryOp::ShiftRight | BinaryOp::Divide, left, right, .. } => {
            (left, right, None)
        }
        ExprKind::Offset { pointer, index, scale } => (pointer, index, Some(i128::from(*scale))),
        _ => return None,
    };
    let ExprKind::Int(amount) = unconverted(amount).kind else { return None };
    let variable = variable_in(old).filter(|&variable| target.place.object() == Some(variable))?;
    Some((variable, scale.map(|scale| amount * scale))).filter(|step| step.1 != Some(0))
}
