//! Chooses the definition of each external name.

use std::sync::Arc;

use airtight_ir::{Binding, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entity, Export, Fragment, Strength};
use crate::Diagnostic;

/// An entity, and the index of its unit.
pub type Owned = (usize, Entity);

pub struct SymbolTable {
    chosen: FxHashMap<Arc<str>, Owned>,
}

impl SymbolTable {
    pub fn of(fragments: &[Fragment]) -> Result<Self, Vec<Diagnostic>> {
        let mut best: FxHashMap<Arc<str>, (usize, &Export)> = FxHashMap::default();
        let mut errors = Vec::new();
        for (unit, fragment) in fragments.iter().enumerate() {
            for export in &fragment.exports {
                let Some(&(other, earlier)) = best.get(&export.symbol) else {
                    best.insert(export.symbol.clone(), (unit, export));
                    continue;
                };
                if export.strength > earlier.strength {
                    best.insert(export.symbol.clone(), (unit, export));
                } else if export.strength == Strength::Strong {
                    errors.push(defined_twice(export, fragment, earlier, &fragments[other]));
                }
            }
        }
        let mut chosen: FxHashMap<_, _> =
            best.into_iter().map(|(name, (unit, it))| (name, (unit, it.entity))).collect();
        // Of a name that nothing defines, the declaration that says most stands for all.
        let mut declared: FxHashMap<Arc<str>, Owned> = FxHashMap::default();
        for (unit, fragment) in fragments.iter().enumerate() {
            for (entity, symbol) in fragment.externals().filter(|(_, symbol)| !chosen.contains_key(*symbol)) {
                let first = declared.entry(symbol.clone()).or_insert((unit, entity));
                if fragment.is_fully_declared(entity) && !fragments[first.0].is_fully_declared(first.1) {
                    *first = (unit, entity);
                }
            }
        }
        chosen.extend(declared);
        if errors.is_empty() { Ok(Self { chosen }) } else { Err(errors) }
    }

    pub fn find(&self, symbol: &str) -> Owned {
        self.chosen[symbol]
    }
}

fn defined_twice(export: &Export, fragment: &Fragment, earlier: &Export, other: &Fragment) -> Diagnostic {
    let (here, there) = (fragment.place(export.position), other.place(earlier.position));
    let place = match here == there {
        true => format!("by {} and by {}", other.files[0].name, fragment.files[0].name),
        false => format!("here and at {there}"),
    };
    fragment.diagnostic(export.position, format!("`{}` is defined twice: {place}", export.symbol))
}

impl Fragment {
    /// In the order of their ids, so that results repeat.
    pub(super) fn externals(&self) -> impl Iterator<Item = (Entity, &Arc<str>)> {
        self.entities().filter_map(|entity| Some((entity, self.symbols.get(&entity)?)))
    }

    pub(crate) fn symbol_table(&self) -> Symbols {
        let binding = |export: &Export| match export.strength {
            // An inline definition gives the object file no symbol.
            Strength::Inline => None,
            Strength::Weak => Some(Binding::Weak),
            Strength::Tentative => Some(Binding::Common),
            Strength::Strong => Some(Binding::Strong),
        };
        let defined: Vec<_> =
            self.exports.iter().filter_map(|it| Some((it.symbol.to_string(), binding(it)?))).collect();
        let own: FxHashSet<&str> = defined.iter().map(|(name, _)| name.as_str()).collect();
        let is_weak = |entity| match entity {
            Entity::Object(id) => self.objects[id].weak,
            Entity::Function(id) => self.functions[id].weak,
        };
        let needed = self.externals().filter(|(entity, name)| !own.contains(&***name) && !is_weak(*entity));
        let needed = needed.map(|(_, name)| name.to_string()).collect();
        Symbols { defined, needed }
    }

    fn is_fully_declared(&self, entity: Entity) -> bool {
        match entity {
            Entity::Object(id) => self.objects[id].size.is_some(),
            Entity::Function(id) => {
                matches!(&self.types[self.functions[id].ty].kind, airtight_ir::TypeKind::Function(it) if it.parameters.is_some())
            }
        }
    }
}
