//! Variables, literals and temporaries.

use std::sync::Arc;

use crate::{Bits, Bytes, Expr, FileId, FunctionId, Position, TypeId};

/// A piece of storage that the program names.
#[derive(Clone, Debug)]
pub struct Object {
    /// Its name in C; for a literal, its text in quotes, cut to about 40 characters; empty for a temporary.
    pub name: Arc<str>,
    /// The name of its symbol, where an `asm` label makes that differ.
    pub symbol: Option<Arc<str>>,
    /// Its type, as complete as any declaration makes it.
    pub ty: TypeId,
    /// Its size, with the initialised part of a flexible array. `None` for a variable-length array and for an `extern`
    /// object of incomplete type.
    pub size: Option<Bytes>,
    /// What its type and attributes guarantee.
    pub align: Bytes,
    /// How long it lives.
    pub storage: Storage,
    /// Who can name it.
    pub linkage: Linkage,
    /// The function that declares it, for parameters, locals, local statics and temporaries.
    pub function: Option<FunctionId>,
    /// The translation unit that defines it, or else the first that declares it.
    pub unit: FileId,
    /// Its definition, or else its first declaration.
    pub position: Position,
    /// A `const` object or a string literal. A local one is still written by [`Instruction::Assign`](crate::Instruction)
    /// when it is initialised, so only stores through pointers are checked against this.
    pub read_only: bool,
    /// Whether the object, or any member or element of it, is declared `volatile`.
    pub volatile: bool,
    /// Whether all of it is.
    pub wholly_volatile: bool,
    /// Declared weak. Without a definition its address may be null.
    pub weak: bool,
    /// Each task has a copy of its own, which starts with the initial value.
    pub thread_local: bool,
    /// Its `section` attribute.
    pub section: Option<Arc<str>>,
}

/// Lifetimes.
#[derive(Clone, Debug)]
pub enum Storage {
    /// Defined by the sources and alive for the whole run. All is zero but these parts, of which later ones win.
    Static(Vec<Initial>),
    /// A string literal, with its terminator, as bytes in the target's order.
    Literal(Arc<[u8]>),
    /// Declared and defined nowhere in the sources, or defined so that start-up leaves it alone (`__no_init`,
    /// a `.noinit` section): it starts with any value.
    External {
        /// Whether the sources define it.
        defined: bool,
    },
    /// A parameter, a local variable or a compound literal. It is uninitialised when its function starts.
    Automatic,
    /// Made by the front end to hold an intermediate value. Uninitialised when its function starts.
    Temporary,
}

/// Part of a static initialiser.
#[derive(Clone, Debug)]
pub enum Initial {
    /// A constant expression, which reads no memory.
    Scalar {
        /// From the start of the object, in the order of [`BitField::offset`](crate::BitField::offset).
        offset: Bits,
        /// The width of the type or bit-field.
        width: Bits,
        /// The value.
        value: Expr,
    },
    /// The characters of a string literal that initialises an array.
    Bytes {
        /// From the start of the object.
        offset: Bytes,
        /// No more than fit the array.
        bytes: Arc<[u8]>,
    },
}

/// The visibility of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// Every translation unit.
    External,
    /// One translation unit.
    Internal,
    /// One block, or no name at all.
    None,
}
