//! What is worked out once about a program, before any pass: orders, loops, lifetimes and check sites.

mod liveness;
mod loops;
mod order;
mod roles;

use airtight_ir::{
    BlockId, Body, Expr, ExprKind, FunctionId, Id, Instruction, ObjectId, Program, Storage, Table, Terminator,
};
pub(crate) use liveness::Lifetimes;
pub(crate) use loops::{Counter, Loop};
pub(crate) use order::Element;
use rayon::prelude::*;
pub(crate) use roles::Roles;

use crate::library::{self, Model};
use crate::{Error, Options};

/// An instruction or a terminator, numbered through the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Statement(pub u32);

/// The program with all that the passes share.
pub(crate) struct Prepared<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub roles: Roles,
    pub graphs: Table<FunctionId, Option<Graph<'a>>>,
    /// The model of each library function that the sources do not define.
    pub models: Table<FunctionId, Option<&'static Model>>,
    /// Local scalars that are only ever read and written whole and by name.
    pub is_register: Table<ObjectId, bool>,
    pub statements: usize,
    /// The size of the caller's thread pool.
    pub threads: usize,
    /// How many functions have a body.
    pub bodies: usize,
    /// How many different functions the static initialisers name, as a table of tasks does.
    pub tabled: usize,
    /// The register regions, with neighbours merged.
    pub registers: Vec<std::ops::Range<u64>>,
    /// Whether the program calls a library function that looks for a terminator.
    pub uses_strings: bool,
    pub watch: crate::contracts::Watch,
}

/// One function, ready to be interpreted.
pub(crate) struct Graph<'a> {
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
    /// Whether it calls through a pointer, or calls a function that does.
    pub dispatches: bool,
}

impl<'a> Prepared<'a> {
    pub fn new(program: &'a Program, options: &'a Options) -> Result<Self, Error> {
        let roles = Roles::find(program, options)?;
        let mut registers = options.regions.clone();
        registers.sort_by_key(|range| range.start);
        registers.dedup_by(|next, last| {
            let adjoins = next.start <= last.end;
            last.end = if adjoins { last.end.max(next.end) } else { last.end };
            adjoins
        });
        let is_register = find_registers(program);
        let mut statements = 0;
        let mut number = |block: &airtight_ir::Block| {
            statements += block.instructions.len() + 1;
            Statement((statements - block.instructions.len() - 1) as u32)
        };
        let bodies = program.functions.values().iter().map(|function| function.body.as_ref());
        let numbered: Vec<_> = bodies
            .map(|body| body.map(|body| (body, body.blocks.values().iter().map(&mut number).collect())))
            .collect();
        let dispatchers: Table<FunctionId, bool> = program
            .functions
            .values()
            .iter()
            .map(|function| function.body.iter().flat_map(instructions).any(loops::calls_indirectly))
            .collect();
        let graphs: Vec<_> = numbered
            .into_par_iter()
            .map(|entry| entry.map(|(body, first)| Graph::new(body, first, &is_register, &dispatchers)))
            .collect();
        let bodies = graphs.iter().flatten().count();
        let model = |function: &airtight_ir::Function| {
            function.body.is_none().then(|| library::model(&function.name)).flatten()
        };
        let models: Table<FunctionId, Option<&Model>> = program.functions.values().iter().map(model).collect();
        let uses_strings =
            models.values().iter().flatten().any(|model| model.kinds.contains(&crate::Kind::Unterminated));
        Ok(Self {
            program,
            options,
            roles,
            graphs: graphs.into_iter().collect(),
            models,
            is_register,
            statements,
            threads: rayon::current_num_threads(),
            bodies,
            tabled: tabled_functions(program),
            registers,
            uses_strings,
            watch: Default::default(),
        })
    }

    /// A budget or a threshold of size as it applies: in a starved analysis, its square root.
    pub fn scaled<T: Copy + TryInto<u64> + TryFrom<u64>>(&self, amount: T) -> T {
        let root = || T::try_from(amount.try_into().ok()?.isqrt()).ok();
        self.options.starved.then(root).flatten().unwrap_or(amount)
    }

    /// Each function that has a body.
    pub fn defined(&self) -> impl Iterator<Item = (FunctionId, &Graph<'a>)> {
        self.graphs.iter().filter_map(|(id, graph)| Some((id, graph.as_ref()?)))
    }
}

/// An instruction or a terminator.
#[derive(Clone, Copy)]
pub(crate) enum Code<'a> {
    Instruction(&'a Instruction),
    Terminator(&'a Terminator),
}

impl<'a> Code<'a> {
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
pub(crate) fn code_of(block: &airtight_ir::Block) -> impl Iterator<Item = Code<'_>> {
    block.instructions.iter().map(Code::Instruction).chain([Code::Terminator(&block.terminator)])
}

impl<'a> Graph<'a> {
    fn new(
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
        Self {
            body,
            order: order::weak_topological(body, &successors, dispatchers),
            size: instructions(body).count() + body.blocks.len(),
            dispatches: instructions(body).any(|step| match step {
                Instruction::Call(airtight_ir::Call { callee: airtight_ir::Callee::Direct(callee), .. }) => {
                    dispatchers[*callee]
                }
                step => loops::calls_indirectly(step),
            }),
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

    /// The terminator of a block.
    pub fn last(&self, block: BlockId) -> Statement {
        Statement(self.first[block].0 + self.body.blocks[block].instructions.len() as u32)
    }
}

/// An expression without the conversions around it.
pub(crate) fn unconverted(mut expr: &Expr) -> &Expr {
    while let ExprKind::Convert { operand, .. } | ExprKind::AsRecord { pointer: operand, .. } = &expr.kind {
        expr = operand;
    }
    expr
}

/// The variable that an expression reads whole, if that is all it does besides converting.
pub(crate) fn variable_in(expr: &Expr) -> Option<ObjectId> {
    match &unconverted(expr).kind {
        ExprKind::Read(access) if access.place.steps.is_empty() && access.bit_field.is_none() => access.place.object(),
        _ => None,
    }
}

fn instructions(body: &Body) -> impl Iterator<Item = &Instruction> {
    body.blocks.values().iter().flat_map(|block| &block.instructions)
}

fn tabled_functions(program: &Program) -> usize {
    let mut functions = rustc_hash::FxHashSet::default();
    for object in program.objects.values() {
        let Storage::Static(parts) = &object.storage else { continue };
        for part in parts {
            if let airtight_ir::Initial::Scalar { value, .. } = part
                && let ExprKind::Function(function) = unconverted(value).kind
            {
                functions.insert(function);
            }
        }
    }
    functions.len()
}

fn find_registers(program: &Program) -> Table<ObjectId, bool> {
    let local_scalar = |object: &airtight_ir::Object| {
        matches!(object.storage, Storage::Automatic | Storage::Temporary)
            && program.scalar(object.ty).is_some()
            && object.size.is_some_and(|size| size.0 <= 8)
            && !object.volatile
    };
    let mut is_register: Table<ObjectId, bool> = program.objects.values().iter().map(local_scalar).collect();
    let blocks =
        program.functions.values().iter().flat_map(|function| &function.body).flat_map(|body| body.blocks.values());
    for code in blocks.flat_map(code_of) {
        code.walk(&mut |expr| {
            if let ExprKind::Address(place) = &expr.kind {
                place.object().into_iter().for_each(|object| is_register[object] = false);
            }
        });
        code.for_each_access(&mut |access, _| {
            if let Some(object) = access.place.object() {
                let whole = access.place.steps.is_empty() && Some(access.size) == program.objects[object].size;
                is_register[object] &= whole && access.bit_field.is_none() && !access.volatile;
            }
        });
    }
    is_register
}

impl Statement {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The entry block of every function.
pub(crate) fn entry_block() -> BlockId {
    BlockId::new(0)
}
