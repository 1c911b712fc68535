//! Compares the declarations that different units have of one name (C17 6.2.7). No linker does.

use airtight_ir::{self as ir, TypeId, TypeKind};

use super::symbols::{Owned, SymbolTable};
use super::{Entity, Fragment};
use crate::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Same,
    /// They differ, as in their sign, and still put the same kind of value in the same bytes.
    SameLayout,
    Different,
}

impl SymbolTable {
    /// Reports the declarations that contradict the chosen one, and adds to it what the others say.
    pub fn reconcile(&self, fragments: &mut [Fragment]) -> Result<(), Vec<Diagnostic>> {
        let mut errors = Vec::new();
        for unit in 0..fragments.len() {
            let externals: Vec<_> = fragments[unit].externals().map(|(entity, name)| (entity, name.clone())).collect();
            for (entity, symbol) in externals {
                let chosen = self.find(&symbol);
                let (ours, theirs) = (&fragments[unit], &fragments[chosen.0]);
                let ((ty, position, name), (other_ty, other_position, other_name)) =
                    (ours.facts(entity), theirs.facts(chosen.1));
                let is_same_kind = std::mem::discriminant(&entity) == std::mem::discriminant(&chosen.1);
                // An alias or an `asm` label gives a symbol another type on purpose.
                let agreement = if is_same_kind && name != other_name {
                    Agreement::Same
                } else {
                    agree(ours, ty, theirs, other_ty, 0)
                };
                if agreement != Agreement::Same {
                    let (here, there, place) = (&ours.types[ty], &theirs.types[other_ty], theirs.place(other_position));
                    let text = match (here.name == there.name, here.size, there.size) {
                        (true, Some(a), Some(b)) if a != b => {
                            format!("`{symbol}` has {a} bytes here, and {b} at {place}")
                        }
                        (true, ..) => {
                            format!("`{symbol}` has another `{}` as its type here than at {place}", here.name)
                        }
                        _ => format!(
                            "`{symbol}` is declared as `{}` here, and as `{}` at {place}",
                            here.name, there.name
                        ),
                    };
                    let text = format!("conflicting declarations: {text}");
                    // A call through the wrong type has a check of its own, and an access through the wrong type has none.
                    if agreement == Agreement::Different && !(is_same_kind && matches!(entity, Entity::Function(_))) {
                        errors.push(ours.diagnostic(position, text));
                        continue;
                    }
                    fragments[unit].notes.push(ir::Note { position, text });
                }
                merge((unit, entity), chosen, fragments);
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}

impl Fragment {
    fn facts(&self, entity: Entity) -> (TypeId, ir::Position, &str) {
        match entity {
            Entity::Object(id) => (self.objects[id].ty, self.objects[id].position, &self.objects[id].name),
            Entity::Function(id) => (self.functions[id].ty, self.functions[id].position, &self.functions[id].name),
        }
    }
}

/// A name that nothing defines may only be null if every reference to it is weak.
fn merge((unit, entity): Owned, (home, chosen): Owned, fragments: &mut [Fragment]) {
    match (entity, chosen) {
        (Entity::Object(id), Entity::Object(chosen)) => {
            let ir::Object { volatile, weak, .. } = fragments[unit].objects[id];
            let object = &mut fragments[home].objects[chosen];
            object.volatile |= volatile;
            object.weak &= weak || !matches!(object.storage, ir::Storage::External { defined: false });
        }
        (Entity::Function(id), Entity::Function(chosen)) => {
            let ir::Function { no_return, interrupt, weak, .. } = fragments[unit].functions[id];
            let function = &mut fragments[home].functions[chosen];
            function.interrupt |= interrupt;
            if function.body.is_none() {
                function.no_return |= no_return;
                function.weak &= weak;
            }
        }
        _ => {}
    }
}

/// Members are compared this deep, which bounds the work on types that share their parts.
const DEEPEST: usize = 3;

fn agree(ours: &Fragment, a: TypeId, theirs: &Fragment, b: TypeId, depth: usize) -> Agreement {
    let (first, second) = (&ours.types[a], &theirs.types[b]);
    let inner = |a, b| if depth < DEEPEST { agree(ours, a, theirs, b, depth + 1) } else { Agreement::Same };
    let same_if = |holds: bool| if holds { Agreement::Same } else { Agreement::SameLayout };
    if first.size.zip(second.size).is_some_and(|(a, b)| a != b) {
        return Agreement::Different;
    }
    match (&first.kind, &second.kind) {
        (TypeKind::Int(a) | TypeKind::Enum { base: a, .. }, TypeKind::Int(b) | TypeKind::Enum { base: b, .. }) => {
            same_if(a == b)
        }
        (TypeKind::Bool, TypeKind::Int(_)) | (TypeKind::Int(_), TypeKind::Bool) => Agreement::SameLayout,
        (TypeKind::Pointer { to: a, .. }, TypeKind::Pointer { to: b, .. }) => inner(*a, *b).min(Agreement::SameLayout),
        (TypeKind::Array { element: a, .. }, TypeKind::Array { element: b, .. }) => inner(*a, *b),
        (TypeKind::Record(_), TypeKind::Record(_)) if first.size.is_none() || second.size.is_none() => Agreement::Same,
        (TypeKind::Record(a), TypeKind::Record(b)) => {
            let is_alike = |(a, b): (&ir::Member, &ir::Member)| {
                (a.offset, a.width) == (b.offset, b.width) && inner(a.ty, b.ty) == Agreement::Same
            };
            same_if(a.members.len() == b.members.len() && a.members.iter().zip(&b.members).all(is_alike))
        }
        (TypeKind::Function(a), TypeKind::Function(b)) => match (&a.parameters, &b.parameters) {
            (Some(x), Some(y)) if x.len() != y.len() || a.variadic != b.variadic => Agreement::Different,
            (Some(x), Some(y)) => x.iter().zip(y).map(|(&x, &y)| inner(x, y)).fold(inner(a.result, b.result), Ord::max),
            _ => inner(a.result, b.result),
        },
        (a, b) if std::mem::discriminant(a) == std::mem::discriminant(b) => Agreement::Same,
        _ => Agreement::Different,
    }
}
