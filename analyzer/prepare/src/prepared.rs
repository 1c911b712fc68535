//! What is worked out once about a whole program, before any pass.

use std::collections::BTreeSet;

use airtight_ir::{BlockId, ExprKind, FunctionId, ObjectId, Program, Storage, Table};
use rayon::prelude::*;

use crate::bounds::Bounds;
use crate::controls::Controls;
use crate::graph::{Graph, Statement, callee_of, calls_indirectly, code_of, instructions, unconverted};
use crate::kinds::Kind;
use crate::options::{Error, Options};
use crate::roles::Roles;

/// A library function that has a model.
#[derive(Clone, Copy)]
pub struct Modelled {
    /// Which model it is.
    pub number: usize,
    /// How many arguments it needs.
    pub arity: usize,
    /// The checks of a call.
    pub kinds: &'static [Kind],
}

/// What contracts have added to a program.
#[derive(Default)]
pub struct Additions {
    /// The variables that clauses tie to others, and that every plan should therefore relate.
    pub related: BTreeSet<ObjectId>,
    /// The blocks of code that are not the user's.
    pub blocks: BTreeSet<(FunctionId, BlockId)>,
}

/// The program with all that the passes share.
pub struct Prepared<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub roles: Roles,
    pub graphs: Table<FunctionId, Option<Graph<'a>>>,
    /// The model of each library function that the sources do not define.
    pub models: Table<FunctionId, Option<Modelled>>,
    /// Local scalars that are only ever read and written whole and by name.
    pub is_register: Table<ObjectId, bool>,
    /// The locals that no pointer aims at.
    pub is_private: Table<ObjectId, bool>,
    /// How often the program names each function.
    pub call_sites: Table<FunctionId, u32>,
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
    pub controls: Controls,
    pub bounds: Bounds,
    pub additions: Additions,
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

/// Which objects are registers, and which are private.
fn classify_locals(program: &Program) -> (Table<ObjectId, bool>, Table<ObjectId, bool>) {
    let is_local = |object: &airtight_ir::Object| {
        matches!(object.storage, Storage::Automatic | Storage::Temporary) && object.function.is_some()
    };
    let mut is_private: Table<ObjectId, bool> = program.objects.values().iter().map(is_local).collect();
    let local_scalar = |object: &airtight_ir::Object| {
        is_local(object)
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
                place
                    .object()
                    .into_iter()
                    .for_each(|object| (is_register[object], is_private[object]) = (false, false));
            }
        });
        code.for_each_access(&mut |access, _| {
            if let Some(object) = access.place.object() {
                let whole = access.place.steps.is_empty() && Some(access.size) == program.objects[object].size;
                is_register[object] &= whole && access.bit_field.is_none() && !access.volatile;
            }
        });
    }
    (is_register, is_private)
}

impl<'a> Prepared<'a> {
    pub fn new(
        program: &'a Program,
        options: &'a Options,
        declare: fn(&str) -> Option<Modelled>,
    ) -> Result<Self, Error> {
        let roles = Roles::find(program, options)?;
        let mut registers = options.regions.clone();
        registers.sort_by_key(|range| range.start);
        registers.dedup_by(|next, last| {
            let adjoins = next.start <= last.end;
            last.end = if adjoins { last.end.max(next.end) } else { last.end };
            adjoins
        });
        let (is_register, is_private) = classify_locals(program);
        let mut call_sites: Table<FunctionId, u32> = program.functions.iter().map(|_| 0).collect();
        let all = program.functions.values().iter().flat_map(|function| &function.body).flat_map(instructions);
        all.filter_map(callee_of).for_each(|callee| call_sites[callee] += 1);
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
            .map(|function| function.body.iter().flat_map(instructions).any(calls_indirectly))
            .collect();
        let graphs: Vec<_> = numbered
            .into_par_iter()
            .map(|entry| entry.map(|(body, first)| Graph::new(body, first, &is_register, &dispatchers)))
            .collect();
        let bodies = graphs.iter().flatten().count();
        let model =
            |function: &airtight_ir::Function| function.body.is_none().then(|| declare(&function.name)).flatten();
        let models: Table<FunctionId, Option<Modelled>> = program.functions.values().iter().map(model).collect();
        let uses_strings = models.values().iter().flatten().any(|model| model.kinds.contains(&Kind::Unterminated));
        Ok(Self {
            program,
            options,
            roles,
            graphs: graphs.into_iter().collect(),
            models,
            is_register,
            is_private,
            call_sites,
            statements,
            threads: rayon::current_num_threads(),
            bodies,
            tabled: tabled_functions(program),
            registers,
            uses_strings,
            controls: Controls::default(),
            bounds: Bounds::default(),
            additions: Additions::default(),
        })
    }

    /// A budget or a threshold of size as it applies: in a starved analysis, its square root.
    pub fn scaled<T: Copy + TryInto<u64> + TryFrom<u64>>(&self, amount: T) -> T {
        let root = || T::try_from(amount.try_into().ok()?.isqrt()).ok();
        self.options.starved.then(root).flatten().unwrap_or(amount)
    }

    /// The statements of a function and of all that it calls by name.
    pub fn size_below(&self, root: FunctionId) -> usize {
        let (mut pending, mut seen, mut size) = (vec![root], rustc_hash::FxHashSet::default(), 0);
        while let Some(function) = pending.pop() {
            if let Some(graph) = self.graphs[function].as_ref().filter(|_| seen.insert(function)) {
                size += graph.size;
                pending.extend(instructions(graph.body).filter_map(callee_of));
            }
        }
        size
    }

    /// Each function that has a body.
    pub fn defined(&self) -> impl Iterator<Item = (FunctionId, &Graph<'a>)> {
        self.graphs.iter().filter_map(|(id, graph)| Some((id, graph.as_ref()?)))
    }
}
