//! What the real link does to external names, and the C text does not show.

use std::collections::BTreeSet;
use std::sync::Arc;

use airtight_ir as ir;
use rustc_hash::FxHashSet;

use super::{Entity, Fragment, Strength};

/// What is known of the link of a program beyond its C files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkFacts {
    /// The names of which no weak definition in the units ships, as when assembly or a built library has a strong one.
    pub overridden: BTreeSet<String>,
    /// The names of the linker's `--wrap`.
    pub wrapped: BTreeSet<String>,
}

impl LinkFacts {
    /// The name that a reference stands for in a file that does not define it (`--wrap` in the manual of GNU ld).
    pub fn redirected(&self, name: &str) -> Option<String> {
        let real = name.strip_prefix("__real_").filter(|real| self.wrapped.contains(*real));
        real.map(str::to_owned).or_else(|| self.wrapped.contains(name).then(|| format!("__wrap_{name}")))
    }

    pub(super) fn apply(&self, fragments: &mut [Fragment]) {
        let exports = fragments.iter().flat_map(|fragment| &fragment.exports);
        let firm: FxHashSet<_> =
            exports.filter(|it| it.strength > Strength::Weak).map(|it| it.symbol.clone()).collect();
        for fragment in fragments {
            self.redirect_references(fragment);
            for index in 0..fragment.exports.len() {
                let (symbol, strength) = (&fragment.exports[index].symbol, fragment.exports[index].strength);
                if strength == Strength::Weak && self.overridden.contains(&**symbol) && !firm.contains(symbol) {
                    fragment.withdraw(index);
                }
            }
        }
    }

    fn redirect_references(&self, fragment: &mut Fragment) {
        let Fragment { symbols, exports, functions, objects, .. } = fragment;
        for (entity, symbol) in symbols {
            let Some(other) = self.redirected(symbol) else { continue };
            if exports.iter().any(|export| export.symbol == *symbol && export.strength > Strength::Inline) {
                continue;
            }
            *symbol = other.into();
            // Models and contracts of functions without a body are found by this name.
            match *entity {
                Entity::Function(id) => functions[id].name = Arc::clone(symbol),
                Entity::Object(id) => objects[id].name = Arc::clone(symbol),
            }
        }
    }
}

impl Fragment {
    /// Makes the export at `index` stand for a declaration. Its definition stays, since it may have other names.
    fn withdraw(&mut self, index: usize) {
        let (name, position) = (self.exports[index].symbol.clone(), self.exports[index].position);
        let text = format!("this weak definition of `{name}` gives way to one that is linked and not analysed");
        let linkage = ir::Linkage::External;
        let declaration = match self.exports[index].entity {
            Entity::Function(id) => Entity::Function(self.functions.push(ir::Function {
                name: name.clone(),
                linkage,
                position,
                no_return: false,
                weak: false,
                constructor: false,
                destructor: false,
                body: None,
                ..self.functions[id].clone()
            })),
            Entity::Object(id) => Entity::Object(self.objects.push(ir::Object {
                name: name.clone(),
                linkage,
                position,
                weak: false,
                storage: ir::Storage::External { defined: false },
                ..self.objects[id].clone()
            })),
        };
        self.symbols.insert(declaration, name);
        self.exports[index].entity = declaration;
        self.notes.push(ir::Note { position, text });
    }
}
