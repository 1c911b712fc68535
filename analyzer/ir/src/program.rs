//! The linked program.

use crate::contract::Contract;
use crate::{
    ByteOrder, Bytes, FileId, FloatType, Function, FunctionId, IntType, Object, ObjectId, Position, Scalar, Site,
    SiteId, SourceFile, Table, Type, TypeId, TypeKind,
};

/// Every translation unit, linked: each external name is one object or function, and aliases are resolved.
#[derive(Clone, Debug)]
pub struct Program {
    /// What the analysis needs to know of the target.
    pub machine: Machine,
    /// Every file that was read.
    pub files: Table<FileId, SourceFile>,
    /// The types of objects and functions, and all that those are made of.
    pub types: Table<TypeId, Type>,
    /// Every object that is defined or referred to.
    pub objects: Table<ObjectId, Object>,
    /// Every function that is defined or referred to, but for inline functions in headers that nothing refers to.
    pub functions: Table<FunctionId, Function>,
    /// Every operation that can fail.
    pub sites: Table<SiteId, Site>,
    /// What the user should know about how the sources were read.
    pub notes: Vec<Note>,
    /// At most one for each function, in the order of the functions.
    pub contracts: Vec<Contract>,
}

/// The facts of a target that layout has not already settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    /// The order of bytes in a word.
    pub byte_order: ByteOrder,
    /// The size of pointers, `size_t` and `long`.
    pub pointer_size: Bytes,
    /// The widest access that an interrupt cannot tear.
    pub atomic_size: Bytes,
    /// The alignment of what `malloc` returns.
    pub max_align: Bytes,
}

/// A remark that does not stop the analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Where.
    pub position: Position,
    /// What.
    pub text: String,
}

impl Program {
    /// The contract of a function, if it has one.
    pub fn contract(&self, function: FunctionId) -> Option<&Contract> {
        self.contracts.binary_search_by_key(&function, |contract| contract.function).ok().map(|at| &self.contracts[at])
    }

    /// The scalar that holds a value of this type, if one does.
    pub fn scalar(&self, ty: TypeId) -> Option<Scalar> {
        match self.types[ty].kind {
            TypeKind::Bool => Some(Scalar::Int(IntType { bits: 8, signed: false })),
            TypeKind::Int(int) | TypeKind::Enum { base: int, .. } => Some(Scalar::Int(int)),
            TypeKind::Float(float) => Some(Scalar::Float(float)),
            TypeKind::Pointer { .. } => Some(Scalar::Pointer),
            TypeKind::Void
            | TypeKind::Array { .. }
            | TypeKind::Record(_)
            | TypeKind::Function(_)
            | TypeKind::Opaque => None,
        }
    }
}

impl Machine {
    /// The size of a scalar in memory.
    pub fn size_of(&self, scalar: Scalar) -> Bytes {
        match scalar {
            Scalar::Int(int) => Bytes(u64::from(int.bits).div_ceil(8)),
            Scalar::Float(FloatType::Half) => Bytes(2),
            Scalar::Float(FloatType::Single) => Bytes(4),
            Scalar::Float(FloatType::Double) => Bytes(8),
            Scalar::Float(FloatType::Wide) => Bytes(16),
            Scalar::Pointer => self.pointer_size,
        }
    }
}
