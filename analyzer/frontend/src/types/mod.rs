//! The types of C in one unit, with their layout on the target.

mod arithmetic;
mod compatibility;
mod record;
mod spelling;

use std::sync::Arc;

use airtight_targets::{Abi, Bytes, Shape};
use rustc_hash::FxHashMap;

pub(crate) use arithmetic::{FloatType, IntType, Rank};
pub(crate) use record::{Enum, EnumId, Field, Record, RecordId};

use crate::tree::VariableId;

/// Equal values are the same type; compatible types may still differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    id: u32,
    /// An array has those of its elements.
    pub qualifiers: Qualifiers,
    /// The logarithm of an alignment that an attribute gave, which may be below the natural one.
    align: Option<u8>,
}

impl Type {
    pub const VOID: Self = Self { id: 0, qualifiers: Qualifiers::NONE, align: None };

    /// The type of a value that is read from an object of this type.
    pub fn plain(self) -> Self {
        Self { qualifiers: Qualifiers::NONE, align: None, ..self }
    }

    pub fn aligned(self, align: Bytes) -> Self {
        Self { align: Some(align.0.trailing_zeros() as u8), ..self }
    }

    pub fn is_void(self) -> bool {
        self.id == Self::VOID.id
    }
}

/// `restrict` promises nothing that the analysis relies on, and is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers(u8);

impl Qualifiers {
    pub const NONE: Self = Self(0);
    pub const CONST: Self = Self(1);
    pub const VOLATILE: Self = Self(2);
    pub const ATOMIC: Self = Self(4);

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Void,
    Int(IntType),
    Enum(EnumId),
    Float(FloatType),
    Pointer(Type),
    Array(Type, Length),
    Function(Arc<Signature>),
    Record(RecordId),
    Opaque(Opaque, Shape),
}

/// Types whose objects can be laid out and copied, and whose arithmetic is not modelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opaque {
    Complex(Type),
    Vector(Type),
    Int128 { signed: bool },
    VaList,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Unknown,
    Fixed(u64),
    /// Held by a hidden `long long` variable from the moment that the declarator is reached.
    Variable(VariableId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// `None` without a prototype.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

struct Entry {
    kind: TypeKind,
    /// Of an array, so that asking does not walk down every dimension.
    size: Option<Bytes>,
    depth: usize,
}

pub struct Types {
    pub abi: Abi,
    entries: Vec<Entry>,
    ids: FxHashMap<TypeKind, u32>,
    records: Vec<Record>,
    enums: Vec<Enum>,
    /// The user's own records and enumerations, if the unit keeps them.
    pub kept: Vec<Type>,
}

impl Types {
    pub fn new(abi: Abi) -> Self {
        let mut types =
            Self { abi, entries: vec![], ids: FxHashMap::default(), records: vec![], enums: vec![], kept: vec![] };
        types.intern(TypeKind::Void);
        types
    }

    /// The caller has checked that the size of an array does not exceed the largest object.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        let qualifiers = if let TypeKind::Array(element, _) = kind { element.qualifiers } else { Qualifiers::NONE };
        if let Some(&id) = self.ids.get(&kind) {
            return Type { id, qualifiers, align: None };
        }
        let size = match kind {
            TypeKind::Array(element, Length::Fixed(length)) => self.size(element).map(|size| size * length),
            _ => None,
        };
        let depth = match &kind {
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => self.depth(*inner) + 1,
            TypeKind::Function(signature) => {
                let parts = signature.parameters.iter().flatten().chain([&signature.result]);
                parts.map(|&part| self.depth(part) + 1).max().unwrap_or(0)
            }
            _ => 0,
        };
        let id = self.entries.len() as u32;
        self.entries.push(Entry { kind: kind.clone(), size, depth });
        self.ids.insert(kind, id);
        Type { id, qualifiers, align: None }
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.entries[ty.id as usize].kind
    }

    /// How many types lie inside one another in this one.
    pub fn depth(&self, ty: Type) -> usize {
        self.as_record(ty).map_or(self.entries[ty.id as usize].depth, |record| record.depth)
    }

    pub fn pointer_to(&mut self, pointee: Type) -> Type {
        self.intern(TypeKind::Pointer(pointee))
    }

    pub fn function(&mut self, result: Type, parameters: Option<Vec<Type>>, is_variadic: bool) -> Type {
        self.intern(TypeKind::Function(Arc::new(Signature { result, parameters, is_variadic })))
    }

    pub fn qualified(&mut self, ty: Type, qualifiers: Qualifiers) -> Type {
        match *self.kind(ty) {
            _ if qualifiers == Qualifiers::NONE => ty,
            TypeKind::Array(element, length) => {
                let element = self.qualified(element, qualifiers);
                Type { align: ty.align, ..self.intern(TypeKind::Array(element, length)) }
            }
            TypeKind::Function(_) => ty,
            _ => Type { qualifiers: ty.qualifiers.with(qualifiers), ..ty },
        }
    }

    pub fn unqualified(&mut self, ty: Type) -> Type {
        let Some((element, length)) = self.as_array(ty) else { return ty.plain() };
        let element = self.unqualified(element);
        self.intern(TypeKind::Array(element, length))
    }

    pub fn va_list(&mut self) -> Type {
        let list = self.intern(TypeKind::Opaque(Opaque::VaList, self.abi.va_list));
        if self.abi.va_list_is_array { self.intern(TypeKind::Array(list, Length::Fixed(1))) } else { list }
    }

    pub fn complex(&mut self, part: Type) -> Type {
        let shape = Shape { size: self.size(part).unwrap_or_default() * 2, align: self.align(part) };
        self.intern(TypeKind::Opaque(Opaque::Complex(part), shape))
    }

    /// Only 64-bit targets have it.
    pub fn int128(&mut self, signed: bool) -> Option<Type> {
        self.abi.int128().map(|shape| self.intern(TypeKind::Opaque(Opaque::Int128 { signed }, shape)))
    }

    pub fn pointee(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Pointer(pointee) = self.kind(ty) { Some(*pointee) } else { None }
    }

    pub fn as_array(&self, ty: Type) -> Option<(Type, Length)> {
        if let TypeKind::Array(element, length) = self.kind(ty) { Some((*element, *length)) } else { None }
    }

    pub fn as_function(&self, ty: Type) -> Option<&Arc<Signature>> {
        if let TypeKind::Function(signature) = self.kind(ty) { Some(signature) } else { None }
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        self.pointee(ty).is_some()
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || self.is_pointer(ty)
    }

    /// Whether it is a complex, vector or 128-bit integer type.
    pub fn is_unmodelled(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Opaque(Opaque::Complex(_) | Opaque::Vector(_) | Opaque::Int128 { .. }, _))
    }

    /// Whether its size is known only at run time.
    pub fn is_variable_length(&self, ty: Type) -> bool {
        self.as_array(ty).is_some_and(|(_, length)| length != Length::Unknown) && self.size(ty).is_none()
    }

    pub fn is_complete(&self, ty: Type) -> bool {
        self.size(ty).is_some() || self.is_variable_length(ty)
    }

    /// `None` for an incomplete type, a function and an array of variable length.
    pub fn size(&self, ty: Type) -> Option<Bytes> {
        self.shape(ty).map_or(self.entries[ty.id as usize].size, |shape| Some(shape.size))
    }

    pub fn align(&self, ty: Type) -> Bytes {
        match (ty.align, self.as_array(ty), self.shape(ty)) {
            (Some(logarithm), ..) => Bytes(1 << logarithm),
            (_, Some((element, _)), _) => self.align(element),
            (.., Some(shape)) if ty.qualifiers.has(Qualifiers::ATOMIC) => self.abi.atomic(shape).align,
            (.., shape) => shape.map_or(Bytes(1), |shape| shape.align),
        }
    }

    /// Of a complete type that is no array.
    fn shape(&self, ty: Type) -> Option<Shape> {
        match self.kind(ty) {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Array(..) => None,
            TypeKind::Int(_) | TypeKind::Enum(_) => self.as_int(ty).map(|int| int.rank.shape(&self.abi)),
            TypeKind::Float(float) => Some(float.shape(&self.abi)),
            TypeKind::Pointer(_) => Some(self.abi.pointer),
            TypeKind::Record(id) => self.record(*id).shape,
            TypeKind::Opaque(_, shape) => Some(*shape),
        }
    }
}
