//! What a type says of where the pointers in its objects lead.

use airtight_ir::{Program, TypeId, TypeKind};

/// Whether a type, or one that its members, elements and pointers lead to, passes a test.
fn any_below(program: &Program, ty: TypeId, test: impl Fn(&TypeKind) -> bool) -> bool {
    let (mut pending, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match &program.types[ty].kind {
            _ if !seen.insert(ty) => {}
            kind if test(kind) => return true,
            TypeKind::Pointer { to: inner, .. } | TypeKind::Array { element: inner, .. } => pending.push(*inner),
            TypeKind::Record(record) => pending.extend(record.members.iter().map(|member| member.ty)),
            TypeKind::Void
            | TypeKind::Function(_)
            | TypeKind::Bool
            | TypeKind::Int(_)
            | TypeKind::Enum { .. }
            | TypeKind::Float(_)
            | TypeKind::Opaque => {}
        }
    }
    false
}

pub fn holds_pointers(program: &Program, ty: TypeId) -> bool {
    any_below(program, ty, |kind| matches!(kind, TypeKind::Pointer { .. }))
}

/// Whether a constant of this type leads to something that may be written.
pub fn leads_to_writable(program: &Program, ty: TypeId) -> bool {
    let is_data = |to: TypeId| !matches!(program.types[to].kind, TypeKind::Function(_));
    any_below(program, ty, |kind| matches!(*kind, TypeKind::Pointer { to, to_const: false } if is_data(to)))
}

pub fn leads_to_function(program: &Program, ty: TypeId) -> bool {
    any_below(program, ty, |kind| matches!(kind, TypeKind::Function(_)))
}

/// Whether it does that, leads to something that may be written, or does not say what is there.
pub fn may_lead_to_function(program: &Program, ty: TypeId) -> bool {
    let is_open = |kind: &TypeKind| {
        matches!(kind, TypeKind::Void | TypeKind::Function(_) | TypeKind::Pointer { to_const: false, .. })
            || matches!(kind, TypeKind::Record(record) if record.members.is_empty())
    };
    any_below(program, ty, is_open)
}
