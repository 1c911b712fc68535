//! From the typed tree of a unit to a fragment of the IR, whose ids are the unit's own.

mod call;
mod condition;
mod contract;
mod entity;
mod expression;
mod graph;
mod place;
mod site;
mod statement;
mod store;
mod types;

use std::cell::OnceCell;
use std::sync::Arc;

use airtight_ir as ir;
use rustc_hash::FxHashMap;

use self::graph::Graph;
use crate::Unit;
use crate::diagnostic::Error;
use crate::link::Fragment;
use crate::text::Symbol;
use crate::tree::{FunctionId, Referent, Tree, VariableId};
use crate::types::Type;

pub(crate) fn lower(tree: &Tree, notes: Vec<Error>, unit: &Unit) -> Fragment {
    let mut lowering = Lowering {
        tree,
        wraps: unit.flags.wrapv,
        out: Fragment {
            files: tree.map.files().cloned().collect(),
            system_files: tree.map.system_files().to_vec(),
            ..Fragment::default()
        },
        names: vec![OnceCell::new(); tree.symbols.count()],
        types: FxHashMap::default(),
        scalar_types: FxHashMap::default(),
        volatile_types: FxHashMap::default(),
        objects: vec![None; tree.variables.len()],
        functions: vec![None; tree.functions.len()],
        pending: Vec::new(),
        graph: Graph::default(),
    };
    lowering.definitions();
    lowering.contracts();
    tree.types.kept.iter().for_each(|&ty| _ = lowering.ty(ty));
    for note in notes {
        let position = lowering.position_of(note.0.place.offset(&tree.tokens));
        let text = note.0.help.iter().fold(note.0.message.clone(), |text, help| format!("{text} ({help})"));
        lowering.out.notes.push(ir::Note { position, text });
    }
    lowering.out
}

struct Lowering<'a> {
    tree: &'a Tree,
    /// `-fwrapv`.
    wraps: bool,
    out: Fragment,
    /// By symbol, so that the many uses of a member or a macro share one string.
    names: Vec<OnceCell<Arc<str>>>,
    types: FxHashMap<Type, ir::TypeId>,
    scalar_types: FxHashMap<ir::Scalar, ir::TypeId>,
    volatile_types: FxHashMap<Type, bool>,
    /// By variable and by function. Only what is defined or referred to is lowered.
    objects: Vec<Option<ir::ObjectId>>,
    functions: Vec<Option<ir::FunctionId>>,
    /// Initialisers and bodies that are still to be lowered.
    pending: Vec<Referent>,
    /// Of the function at hand; empty in a static initialiser.
    graph: Graph,
}

impl Lowering<'_> {
    fn name(&self, symbol: Symbol) -> Arc<str> {
        self.names[symbol.index()].get_or_init(|| self.tree.symbols.text(symbol).into()).clone()
    }

    fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.tree.variables.len() as u32).map(VariableId)
    }

    fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.tree.functions.len() as u32).map(FunctionId)
    }
}
