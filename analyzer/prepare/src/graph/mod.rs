//! One function, ready to be interpreted: the order of its blocks, its loops, and the lifetimes of its registers.

mod liveness;
mod loops;
mod order;

use std::hash::Hash;

use airtight_ir::{Access, BlockId, Body, Expr, ExprKind, FunctionId, Id, Instruction, ObjectId, Table, Terminator};

pub use liveness::Lifetimes;
pub(crate) use loops::calls_indirectly;
pub use loops::{Counter, Loop};
pub use order::Element;

/// An instruction or a terminator, numbered through the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Statement(pub u32);

/// One function, ready to be interpreted.
pub struct Graph<'a> {
    pub body: &'a Body,
    pub order: Vec<Element>,
    /// The first statement of each block.
    pub first: Table<BlockId, Statement>,
    /// Blocks that states which differ in a flag or a result run through apart: short ones, and those with one way in.
    pub keeps_apart: Table<BlockId, bool>,
    pub lifetimes: Lifetimes,
    /// The locals that are no registers.
    pub stored: Vec<ObjectId>,
    /// The number of its statements.
    pub size: usize,

    /// Whether its text has a way to return.
    pub returns: bool,
}

/// An instruction or a terminator.
#[derive(Clone, Copy)]
pub enum Code<'a> {
    Instruction(&'a Instruction),
    Terminator(&'a Terminator),
}

impl<'a> Code<'a> {
    /// Jumps and the ends of scopes are nothing that the user wrote.
    pub fn is_written(self) -> bool {
        !matches!(
            self,
            Self::Terminator(Terminator::Jump(_) | Terminator::Return | Terminator::Stop)
                | Self::Instruction(Instruction::Leave(_) | Instruction::Enter(_) | Instruction::AssertionFailed(_))
        )
    }

    /// Visits every expression in it, operands first.
    pub fn walk(self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Self::Instruction(instruction) => instruction.for_each_expr(&mut |expr| expr.walk(visit)),
            Self::Terminator(terminator) => terminator.expr().into_iter().for_each(|expr| expr.walk(visit)),
        }
    }

    /// Visits every access in it, with whether it writes.
    pub fn for_each_access(self, visit: &mut dyn FnMut(&'a airtight_ir::Access, bool)) {
        self.walk(&mut |expr| {
            if let ExprKind::Read(access) = &expr.kind {
                visit(access, false);
            }
        });
        if let Self::Instruction(instruction) = self {
            instruction.for_each_access(visit);
        }
    }
}

/// The instructions of a block, and then its terminator.
pub fn code_of(block: &airtight_ir::Block) -> impl Iterator<Item = Code<'_>> {
    block.instructions.iter().map(Code::Instruction).chain([Code::Terminator(&block.terminator)])
}

impl<'a> Graph<'a> {
    pub fn new(
        body: &'a Body,
        first: Table<BlockId, Statement>,
        is_register: &Table<ObjectId, bool>,
        dispatchers: &Table<FunctionId, bool>,
    ) -> Self {
        let successors: Table<BlockId, Vec<BlockId>> =
            body.blocks.values().iter().map(|block| block.terminator.successors()).collect();
        let mut ways_in: Table<BlockId, u32> = successors.iter().map(|_| 0).collect();
        successors.values().iter().flatten().for_each(|&next| ways_in[next] += 1);
        let keeps_apart = body.blocks.iter().map(|(id, block)| {
            let short = block.instructions.len() <= 2
                && !block.instructions.iter().any(|step| matches!(step, Instruction::Call(_)));
            let tests_flag = block.instructions.is_empty() && block.terminator.expr().and_then(variable_in).is_some();
            ways_in[id] == 1 || (short && (tests_flag || matches!(block.terminator, Terminator::Return)))
        });
        let frame = body.parameters.iter().chain(&body.result).chain(&body.locals);
        let order = order::weak_topological(body, &successors, dispatchers);
        let returns = |element: &Element| matches!(element, Element::Block(it) if matches!(body.blocks[*it].terminator, Terminator::Return));
        Self {
            body,
            returns: order.iter().any(returns),
            order,
            size: instructions(body).count() + body.blocks.len(),
            first,
            keeps_apart: keeps_apart.collect(),
            lifetimes: Lifetimes::new(body, &successors, is_register),
            stored: frame.copied().filter(|&object| !is_register[object]).collect(),
        }
    }

    /// Every statement, with its block.
    pub fn statements(&self) -> impl Iterator<Item = (Statement, BlockId, Code<'a>)> + '_ {
        self.body.blocks.iter().flat_map(move |(id, block)| {
            code_of(block).enumerate().map(move |(index, code)| (Statement(self.first[id].0 + index as u32), id, code))
        })
    }

    pub fn block_of(&self, statement: Statement) -> BlockId {
        BlockId::new(self.first.values().partition_point(|&first| first <= statement) - 1)
    }

    /// The statements that may come after one.
    pub fn after(&self, statement: Statement) -> Vec<Statement> {
        match self.block_of(statement) {
            block if statement != self.last(block) => vec![Statement(statement.0 + 1)],
            block => self.body.blocks[block].terminator.successors().iter().map(|&next| self.first[next]).collect(),
        }
    }

    pub fn code(&self, statement: Statement) -> Code<'a> {
        let id = self.block_of(statement);
        let block = &self.body.blocks[id];
        block
            .instructions
            .get((statement.0 - self.first[id].0) as usize)
            .map_or(Code::Terminator(&block.terminator), Code::Instruction)
    }

    /// Whether a statement that the user wrote comes next, and is not reached.
    pub fn hides(&self, statement: Statement, reached: &[bool]) -> bool {
        let (mut pending, mut seen) = (self.after(statement), rustc_hash::FxHashSet::default());
        while let Some(next) = pending.pop() {
            if !reached[next.index()] && seen.insert(next) {
                if self.code(next).is_written() {
                    return true;
                }
                pending.extend(self.after(next));
            }
        }
        false
    }

    /// The terminator of a block.
    pub fn last(&self, block: BlockId) -> Statement {
        Statement(self.first[block].0 + self.body.blocks[block].instructions.len() as u32)
    }
}

/// An expression without the conversions around it.
pub fn unconverted(mut expr: &Expr) -> &Expr {
    while let ExprKind::Convert { operand, .. } | ExprKind::AsRecord { pointer: operand, .. } = &expr.kind {
        expr = operand;
    }
    expr
}

/// The variable that an expression reads whole, if that is all it does besides converting.
pub fn variable_in(expr: &Expr) -> Option<ObjectId> {
    match &unconverted(expr).kind {
        ExprKind::Read(access) if access.place.steps.is_empty() && access.bit_field.is_none() => access.place.object(),
        _ => None,
    }
}

pub(crate) fn instructions(body: &Body) -> impl Iterator<Item = &Instruction> {
    body.blocks.values().iter().flat_map(|block| &block.instructions)
}

pub fn callee_of(instruction: &Instruction) -> Option<FunctionId> {
    match instruction {
        Instruction::Call(airtight_ir::Call { callee: airtight_ir::Callee::Direct(callee), .. }) => Some(*callee),
        _ => None,
    }
}

impl Statement {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The entry block of every function.
pub fn entry_block() -> BlockId {
    BlockId::new(0)
}

/// Whether the text of a copy leaves room for its sides to overlap in part.
pub fn may_share_bytes(target: &Access, source: &Access) -> bool {
    let objects = [target, source].map(|access| access.place.object());
    let is_whole = |access: &Access| access.place.object().is_some() && access.place.steps.is_empty();
    target.size.0 > 1 && !is_whole(target) && !is_whole(source) && (objects[0] == objects[1] || objects.contains(&None))
}
