//! C types after layout, without typedefs.

use std::sync::Arc;

use crate::{Bits, Bytes, FloatType, IntType, TypeId};

/// A type with its layout. Equal types of different translation units may have different ids.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    /// What it is made of.
    pub kind: TypeKind,
    /// As C writes it: `unsigned int`, `struct frame`, `char[8]`, or the typedef's name for an anonymous record or enum.
    pub name: Arc<str>,
    /// `None` for `void`, functions, incomplete types and variable-length arrays.
    pub size: Option<Bytes>,
    /// At least 1.
    pub align: Bytes,
}

/// The constructors of types.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// `void`.
    Void,
    /// `_Bool`: an unsigned byte that holds 0 or 1.
    Bool,
    /// An integer type of at most 64 bits.
    Int(IntType),
    /// An enumeration.
    Enum {
        /// The integer type that holds it.
        base: IntType,
        /// Its constants, in order.
        constants: Vec<(Arc<str>, i128)>,
    },
    /// A real floating type.
    Float(FloatType),
    /// A pointer to an object or a function.
    Pointer {
        /// What it aims at.
        to: TypeId,
        /// Whether that is `const`.
        to_const: bool,
    },
    /// An array.
    Array {
        /// The type of each element.
        element: TypeId,
        /// `None` if unknown, variable or flexible.
        count: Option<u64>,
    },
    /// A struct or union. An incomplete one has no size and no members.
    Record(Record),
    /// A function.
    Function(Signature),
    /// Bytes that can be copied but not computed with: `va_list`, `__int128`, complex and vector types.
    Opaque,
}

/// A struct or union.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Record {
    /// Whether the members overlap.
    pub union: bool,
    /// The tag, if it has one.
    pub tag: Option<Arc<str>>,
    /// In order of declaration, without unnamed bit-fields.
    pub members: Vec<Member>,
}

/// A member of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    /// `None` for an anonymous struct or union.
    pub name: Option<Arc<str>>,
    /// Its declared type.
    pub ty: TypeId,
    /// From the start of the record, in the order of [`BitField::offset`](crate::BitField::offset).
    pub offset: Bits,
    /// The width, if it is a bit-field.
    pub width: Option<Bits>,
    /// Whether all of it is `volatile`.
    pub volatile: bool,
}

/// The type of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// What it returns.
    pub result: TypeId,
    /// After arrays and functions have decayed; `None` without a prototype.
    pub parameters: Option<Vec<TypeId>>,
    /// Whether it ends in `...`.
    pub variadic: bool,
}
