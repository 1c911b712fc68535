//! Types in the IR.

use airtight_ir::{self as ir, Bytes, Scalar};
use airtight_targets::RecordKind;

use super::Lowering;
use crate::types::{Length, Qualifiers, Rank, Type, TypeKind};

pub const INT64: Scalar = Scalar::Int(ir::IntType { bits: 64, signed: true });

impl Lowering<'_> {
    /// The scalar that holds a value of this type. A bit-field's value is held in its declared type.
    pub(super) fn as_scalar(&self, ty: Type) -> Option<Scalar> {
        let (types, size) = (&self.tree.types, self.size(ty));
        match types.kind(ty) {
            TypeKind::Int(_) | TypeKind::Enum(_) => {
                types.as_int(ty).map(|int| Scalar::Int(ir::IntType { bits: size.bits().0 as u8, signed: int.signed }))
            }
            TypeKind::Float(_) => Some(Scalar::Float(match size {
                Bytes(2) => ir::FloatType::Half,
                Bytes(4) => ir::FloatType::Single,
                Bytes(8) => ir::FloatType::Double,
                _ => ir::FloatType::Wide,
            })),
            TypeKind::Pointer(_) => Some(Scalar::Pointer),
            TypeKind::Void
            | TypeKind::Array(..)
            | TypeKind::Function(_)
            | TypeKind::Record(_)
            | TypeKind::Opaque(..) => None,
        }
    }

    pub(super) fn scalar_of(&self, ty: Type) -> Scalar {
        self.as_scalar(ty).expect("typing gives this expression a scalar type")
    }

    /// The scalar whose range is that of the type, at which its arithmetic wraps or overflows.
    pub(super) fn exact_scalar(&self, ty: Type) -> Scalar {
        match self.tree.types.as_int(ty) {
            Some(int) if int.rank != Rank::Bool => {
                Scalar::Int(ir::IntType { bits: int.bits as u8, signed: int.signed })
            }
            _ => self.scalar_of(ty),
        }
    }

    pub(super) fn size(&self, ty: Type) -> Bytes {
        self.tree.types.size(ty).unwrap_or_default()
    }

    pub(super) fn ty(&mut self, ty: Type) -> ir::TypeId {
        let (tree, ty) = (self.tree, ty.plain());
        if let Some(&id) = self.types.get(&ty) {
            return id;
        }
        // A record may point to itself, so it gets its id before its members do.
        let (name, size, align) = (tree.spell(ty).into(), tree.types.size(ty), tree.types.align(ty));
        let id = self.out.types.push(ir::Type { kind: ir::TypeKind::Void, name, size, align });
        self.types.insert(ty, id);
        self.out.types[id].kind = self.type_kind(ty);
        id
    }

    fn type_kind(&mut self, ty: Type) -> ir::TypeKind {
        let types = &self.tree.types;
        match (types.kind(ty), self.as_scalar(ty)) {
            _ if types.is_bool(ty) => ir::TypeKind::Bool,
            (TypeKind::Enum(id), Some(Scalar::Int(base))) => {
                let enumerators = types.enumeration(*id).enumerators.iter();
                ir::TypeKind::Enum {
                    base,
                    constants: enumerators.map(|&(name, value)| (self.name(name), value)).collect(),
                }
            }
            (_, Some(Scalar::Int(int))) => ir::TypeKind::Int(int),
            (_, Some(Scalar::Float(float))) => ir::TypeKind::Float(float),
            (TypeKind::Void, _) => ir::TypeKind::Void,
            (TypeKind::Pointer(to), _) => {
                ir::TypeKind::Pointer { to: self.ty(*to), to_const: to.qualifiers.has(Qualifiers::CONST) }
            }
            (TypeKind::Array(element, length), _) => {
                let count = if let Length::Fixed(count) = length { Some(*count) } else { None };
                ir::TypeKind::Array { element: self.ty(*element), count }
            }
            (TypeKind::Function(signature), _) => ir::TypeKind::Function(ir::Signature {
                result: self.ty(signature.result),
                parameters: signature.parameters.as_ref().map(|all| all.iter().map(|&ty| self.ty(ty)).collect()),
                variadic: signature.is_variadic,
            }),
            (TypeKind::Record(id), _) => ir::TypeKind::Record(self.record(types.record(*id))),
            (TypeKind::Opaque(..) | TypeKind::Int(_) | TypeKind::Enum(_) | TypeKind::Float(_), _) => {
                ir::TypeKind::Opaque
            }
        }
    }

    fn record(&mut self, record: &crate::types::Record) -> ir::Record {
        let members = record.fields.iter().map(|field| ir::Member {
            volatile: self.is_volatile(field.ty),
            name: field.name.map(|name| self.name(name)),
            ty: self.ty(field.ty),
            offset: field.offset,
            width: field.width,
        });
        let members = members.collect();
        ir::Record { union: record.kind == RecordKind::Union, tag: record.tag.map(|tag| self.name(tag)), members }
    }

    /// The type of a temporary for a value whose C type is no longer known.
    pub(super) fn type_of_scalar(&mut self, scalar: Scalar) -> ir::TypeId {
        if let Some(&id) = self.scalar_types.get(&scalar) {
            return id;
        }
        let size = crate::machine(&self.tree.types.abi).size_of(scalar);
        let (kind, name) = match scalar {
            Scalar::Int(int) => {
                (ir::TypeKind::Int(int), format!("{}int{}_t", if int.signed { "" } else { "u" }, int.bits))
            }
            Scalar::Float(float) => (ir::TypeKind::Float(float), format!("_Float{}", size.bits())),
            Scalar::Pointer => {
                (ir::TypeKind::Pointer { to: self.ty(Type::VOID), to_const: false }, "void *".to_owned())
            }
        };
        let id = self.out.types.push(ir::Type { kind, name: name.into(), size: Some(size), align: size });
        self.scalar_types.insert(scalar, id);
        id
    }

    /// Whether the type, or the element of an array, is `volatile`.
    pub(super) fn is_volatile(&self, ty: Type) -> bool {
        ty.qualifiers.has(Qualifiers::VOLATILE)
            || self.tree.types.as_array(ty).is_some_and(|(element, _)| self.is_volatile(element))
    }

    /// Whether the type, or any member or element of it, is `volatile`.
    pub(super) fn has_volatile(&mut self, ty: Type) -> bool {
        let types = &self.tree.types;
        if ty.qualifiers.has(Qualifiers::VOLATILE) || types.is_scalar(ty) {
            return ty.qualifiers.has(Qualifiers::VOLATILE);
        }
        if let Some(&known) = self.volatile_types.get(&ty) {
            return known;
        }
        let element = types.as_array(ty).map(|(element, _)| element);
        let found = types.fields(ty).iter().map(|field| field.ty).chain(element).any(|part| self.has_volatile(part));
        self.volatile_types.insert(ty, found);
        found
    }
}
