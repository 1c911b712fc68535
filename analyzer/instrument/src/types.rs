//! C types with the size, alignment and calling convention of the program's. Members are reached by their offsets.

use airtight_ir::{Bytes, IntType, Position, Scalar, Signature, TypeId, TypeKind};

use crate::syntax;
use crate::units::Writer;

/// What calling conventions ask about a record: the ARM ones pass up to four floats of one type in float registers.
#[derive(Clone, Copy, PartialEq)]
enum Leaves {
    None,
    All(Scalar),
    Mixed,
    /// It holds a complex number, a vector or an `__int128`.
    Unknown,
}

impl<'a> Writer<'a> {
    pub fn signature(&self, ty: TypeId) -> Option<&'a Signature> {
        if let TypeKind::Function(signature) = &self.program.types[ty].kind { Some(signature) } else { None }
    }

    /// The type through which a scalar in memory is accessed, whatever its object was declared as.
    pub fn view(&mut self, scalar: Scalar, align: u64, volatile: bool) -> String {
        let (plain, is_packed) = (syntax::name(scalar), align < self.program.machine.size_of(scalar).0);
        let words = if scalar == Scalar::Pointer { "pointer".to_owned() } else { plain.replace(' ', "_") };
        let stem = if is_packed { format!("{words}_at_{align}") } else { format!("any_{words}") };
        let aligned = if is_packed { format!(", aligned({align})") } else { String::new() };
        let name = self.once(stem.clone(), &stem, |this, name| {
            let declaration = syntax::declaration(plain, name);
            this.parts.types.push(format!("typedef {declaration} __attribute__((may_alias{aligned}));"));
        });
        if volatile { format!("volatile {name}") } else { name }
    }

    /// So many bytes, which can be assigned as a whole.
    pub fn block(&mut self, size: Bytes, align: u64) -> String {
        let align = align.min(1 << size.0.trailing_zeros().min(28));
        let element = IntType { bits: (align.min(8) * 8) as u8, signed: false };
        self.record(Scalar::Int(element), size, align)
    }

    fn record(&mut self, element: Scalar, size: Bytes, align: u64) -> String {
        let count = size.0 / self.program.machine.size_of(element).0;
        let items = syntax::declaration(syntax::name(element), &format!("items[{count}]"));
        let definition = format!("struct __attribute__((may_alias, aligned({align}))) {{ {items}; }}");
        self.once(definition.clone(), &format!("bytes_{}_at_{align}", size.0), |this, name| {
            this.parts.types.push(format!("typedef {definition} {name};"));
        })
    }

    /// The type of a variable.
    pub fn value_type(&mut self, id: TypeId) -> String {
        let (ty, size) = (&self.program.types[id], self.program.types[id].size.unwrap_or_default());
        match (self.program.scalar(id), self.leaves(id)) {
            (Some(scalar), _) => syntax::name(scalar).to_owned(),
            _ if ty.kind == TypeKind::Void => "void".to_owned(),
            (None, Leaves::All(float @ Scalar::Float(_))) if self.is_dense(id) && ty.align >= self.size(float) => {
                self.record(float, size, ty.align.0)
            }
            _ => self.block(size, ty.align.0),
        }
    }

    /// The type of a parameter or a result.
    pub fn passed_type(&mut self, id: TypeId, at: Position) -> String {
        if self.leaves(id) == Leaves::Unknown {
            self.omit(&format!("a `{}` that is passed by value", self.program.types[id].name), at);
        }
        self.value_type(id)
    }

    pub fn size(&self, scalar: Scalar) -> Bytes {
        self.program.machine.size_of(scalar)
    }

    fn parts_of(&self, id: TypeId) -> Vec<TypeId> {
        match &self.program.types[id].kind {
            TypeKind::Array { element, .. } => vec![*element],
            TypeKind::Record(record) => record.members.iter().map(|member| member.ty).collect(),
            _ => Vec::new(),
        }
    }

    fn leaves(&self, id: TypeId) -> Leaves {
        let ty = &self.program.types[id];
        let own = match ty.kind {
            TypeKind::Opaque if ty.name.contains("va_list") => Leaves::Mixed,
            TypeKind::Opaque => Leaves::Unknown,
            _ => self.program.scalar(id).map_or(Leaves::None, Leaves::All),
        };
        self.parts_of(id).into_iter().fold(own, |all, part| match (all, self.leaves(part)) {
            (Leaves::Unknown, _) | (_, Leaves::Unknown) => Leaves::Unknown,
            (Leaves::None, only) | (only, Leaves::None) => only,
            (one, other) if one == other => one,
            _ => Leaves::Mixed,
        })
    }

    /// Whether a type has no padding.
    fn is_dense(&self, id: TypeId) -> bool {
        let (ty, parts) = (&self.program.types[id], self.parts_of(id));
        let sizes = parts.iter().map(|&part| self.program.types[part].size.unwrap_or_default().0);
        let is_filled = match &ty.kind {
            TypeKind::Record(record) if record.union => sizes.max() == ty.size.map(|size| size.0),
            TypeKind::Record(_) => Some(sizes.sum()) == ty.size.map(|size| size.0),
            _ => true,
        };
        is_filled && parts.iter().all(|&part| self.is_dense(part))
    }

    pub fn holds_pointers(&self, id: TypeId) -> bool {
        self.program.scalar(id) == Some(Scalar::Pointer)
            || self.parts_of(id).into_iter().any(|part| self.holds_pointers(part))
    }

    /// The `airtight_shape` of an object, or null if a pointer into it is never narrowed to a part.
    pub fn shape_of_object(&mut self, id: TypeId) -> String {
        let is_flat = match self.program.types[id].kind {
            TypeKind::Array { element, .. } => self.program.scalar(element).is_some(),
            _ => false,
        };
        if is_flat { None } else { self.shape(id) }.unwrap_or_else(|| "0".to_owned())
    }

    fn shape(&mut self, id: TypeId) -> Option<String> {
        let (ty, types) = (&self.program.types[id], &self.program.types);
        let (stride, parts): (u64, Vec<_>) = match &ty.kind {
            TypeKind::Array { element, .. } => (types[*element].size.filter(|it| it.0 > 0)?.0, vec![(0, *element)]),
            TypeKind::Record(record) => (0, record.members.iter().map(|it| (it.offset.0 / 8, it.ty)).collect()),
            _ => return None,
        };
        let size = ty.size?.0;
        let name = self.once(format!("{id:?}"), "shape", |this, name| {
            let entry = |(offset, part)| Some(format!("{{{offset}, {}}}", this.shape(part)?));
            let entries: Vec<String> = parts.into_iter().filter_map(entry).collect();
            let list = format!("(const struct airtight_part[]){{{}}}", entries.join(", "));
            let value =
                format!("{{{size}, {stride}, {}, {}}}", entries.len(), if entries.is_empty() { "0" } else { &list });
            let comment = syntax::comment(&ty.name);
            this.parts.constants.push(format!("static const struct airtight_shape {name} = {value}; {comment}"));
        });
        Some(format!("&{name}"))
    }
}
