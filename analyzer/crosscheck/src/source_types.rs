//! The types of the analysed program as layouts.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use airtight_ir::{Program, Type, TypeId, TypeKind};

use crate::layout::{DEEPEST_NESTING, Enumerator, Field, Form, Layout, LayoutId, Layouts};

/// Each C library has its own members in these, so the built-in headers cannot agree with all.
const LIBRARY_TYPES: [&str; 12] = [
    "FILE",
    "fpos_t",
    "mbstate_t",
    "div_t",
    "ldiv_t",
    "lldiv_t",
    "imaxdiv_t",
    "max_align_t",
    "fenv_t",
    "struct tm",
    "struct timespec",
    "struct lconv",
];

pub(crate) struct SourceTypes {
    pub layouts: Layouts,
    converted: HashMap<TypeId, LayoutId>,
    /// Every layout that a name has anywhere in the sources.
    pub named: BTreeMap<String, Vec<LayoutId>>,
}

impl SourceTypes {
    pub fn new(program: &Program) -> Self {
        let mut types = Self { layouts: Layouts::default(), converted: HashMap::new(), named: BTreeMap::new() };
        let used = used_types(program);
        let mut seen = std::collections::HashSet::new();
        for (id, ty) in program.types.iter() {
            let layout = types.convert(program, id, 0);
            let declared = matches!(ty.kind, TypeKind::Record(_) | TypeKind::Enum { .. });
            let name = types.layouts[layout].name_or_constant().filter(|name| !LIBRARY_TYPES.contains(&name.as_str()));
            if let Some(name) =
                name.filter(|_| ty.size.is_some() && (declared || used.contains(&id)) && seen.insert(ty))
            {
                types.named.entry(canonical_name(&name)).or_default().push(layout);
            }
        }
        types
    }

    pub fn of(&self, id: TypeId) -> LayoutId {
        self.converted[&id]
    }

    fn convert(&mut self, program: &Program, id: TypeId, depth: usize) -> LayoutId {
        if let Some(&known) = self.converted.get(&id) {
            return known;
        }
        let ty = &program.types[id];
        let form = if depth < DEEPEST_NESTING { self.form(program, ty, depth + 1) } else { Form::Unknown };
        let is_name = ty.name.chars().all(|it| it.is_alphanumeric() || " _$".contains(it))
            && !matches!(ty.name.trim(), "" | "struct" | "union" | "enum");
        let layout = self.layouts.add(Layout { name: is_name.then(|| ty.name.to_string()), size: ty.size, form });
        self.converted.insert(id, layout);
        layout
    }

    fn form(&mut self, program: &Program, ty: &Type, depth: usize) -> Form {
        match &ty.kind {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Opaque => Form::Unknown,
            TypeKind::Record(_) if ty.size.is_none() => Form::Unknown,
            TypeKind::Bool => Form::Integer { signed: false },
            TypeKind::Int(int) => Form::Integer { signed: int.signed },
            TypeKind::Float(_) => Form::Float,
            TypeKind::Pointer { .. } => Form::Pointer,
            TypeKind::Enum { constants, .. } => {
                let enumerators =
                    constants.iter().map(|(name, value)| Enumerator { name: name.to_string(), value: *value });
                Form::Enum { enumerators: enumerators.collect() }
            }
            TypeKind::Array { element, count } => {
                Form::Array { element: self.convert(program, *element, depth), length: *count }
            }
            TypeKind::Record(record) => {
                let field = |member: &airtight_ir::Member| Field {
                    name: member.name.as_deref().map(str::to_owned),
                    layout: self.convert(program, member.ty, depth),
                    offset: member.offset,
                    width: member.width,
                };
                Form::Record { members: record.members.iter().map(field).collect() }
            }
        }
    }
}

/// The types that some object is made of or points at. Compilers describe `long double` and its like even where
/// only a header mentions them, and then a difference does not matter.
fn used_types(program: &Program) -> BTreeSet<TypeId> {
    let mut pending: Vec<_> = program.objects.values().iter().map(|object| object.ty).collect();
    let mut used = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            match &program.types[id].kind {
                TypeKind::Pointer { to: inner, .. } | TypeKind::Array { element: inner, .. } => pending.push(*inner),
                TypeKind::Record(record) => pending.extend(record.members.iter().map(|member| member.ty)),
                TypeKind::Void
                | TypeKind::Bool
                | TypeKind::Int(_)
                | TypeKind::Enum { .. }
                | TypeKind::Float(_)
                | TypeKind::Function(_)
                | TypeKind::Opaque => {}
            }
        }
    }
    used
}

/// One spelling for `long unsigned int` and `unsigned long`.
pub(crate) fn canonical_name(name: &str) -> String {
    let mut words: Vec<_> = name.split(' ').collect();
    if words.iter().all(|word| matches!(*word, "unsigned" | "short" | "long" | "int")) {
        words.retain(|word| *word != "int");
        words.sort_unstable();
        words.push("int");
    }
    words.join(" ")
}
