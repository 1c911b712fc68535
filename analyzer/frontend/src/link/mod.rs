//! Joins the fragments of all units into one program, as a static linker would.

mod contracts;
mod declarations;
mod outside;
mod renumbering;
mod symbols;

use std::sync::Arc;

use airtight_ir::{self as ir, FunctionId, ObjectId, SiteId, Table, TypeId};
use rustc_hash::FxHashMap;

pub use self::outside::LinkFacts;
use self::renumbering::Renumbering;
use self::symbols::SymbolTable;
use crate::Diagnostic;
use crate::text::SourceFile;

/// One unit in the IR, with ids of its own. A `FileId` indexes `files`.
#[derive(Default)]
pub(crate) struct Fragment {
    pub files: Vec<Arc<SourceFile>>,
    /// Which of the files are system headers.
    pub system_files: Vec<bool>,
    pub types: Table<TypeId, ir::Type>,
    pub objects: Table<ObjectId, ir::Object>,
    pub functions: Table<FunctionId, ir::Function>,
    pub sites: Table<SiteId, ir::Site>,
    pub notes: Vec<ir::Note>,
    pub contracts: Vec<ir::contract::Contract>,
    pub attempts: Vec<crate::parse::Attempt>,
    /// The names of the entities with external linkage.
    pub symbols: FxHashMap<Entity, Arc<str>>,
    pub exports: Vec<Export>,
    /// With their priorities, in the order of their definitions.
    pub constructors: Vec<(u16, FunctionId)>,
    /// What the IR leaves out. Linking has no use for it.
    pub residue: crate::transcript::Residue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entity {
    Object(ObjectId),
    Function(FunctionId),
}

/// A definition of an external name.
pub(crate) struct Export {
    pub symbol: Arc<str>,
    pub entity: Entity,
    pub strength: Strength,
    pub position: ir::Position,
}

/// The stronger definition wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Inline,
    Weak,
    Tentative,
    Strong,
}

impl Fragment {
    fn entities(&self) -> impl Iterator<Item = Entity> + use<> {
        let objects = (0..self.objects.values().len() as u32).map(|id| Entity::Object(ObjectId(id)));
        objects.chain((0..self.functions.values().len() as u32).map(|id| Entity::Function(FunctionId(id))))
    }

    fn place(&self, position: ir::Position) -> String {
        format!("{}:{}", self.files[position.file.0 as usize].name, position.line)
    }

    fn diagnostic(&self, position: ir::Position, message: String) -> Diagnostic {
        self.files[position.file.0 as usize].diagnostic(position.line, position.column, message)
    }
}

pub(crate) fn link(
    mut fragments: Vec<Fragment>,
    facts: &LinkFacts,
    machine: ir::Machine,
) -> Result<ir::Program, Vec<Diagnostic>> {
    facts.apply(&mut fragments);
    let table = SymbolTable::of(&fragments)?;
    table.reconcile(&mut fragments)?;
    Ok(Renumbering::new(fragments, table, machine).finish())
}
