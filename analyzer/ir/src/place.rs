//! Lvalues: the path to a piece of memory, and an access to it.

use std::sync::Arc;

use crate::{Bits, Bytes, Expr, ObjectId, SiteId};

/// A path such as `table[i].name[j]` or `p->next`. `p[i]` on a pointer is `*(p + i)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// Where the path starts.
    pub base: Base,
    /// Members and elements, outermost first.
    pub steps: Vec<Step>,
}

/// The start of a path.
#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    /// A named object, a literal or a temporary.
    Object(ObjectId),
    /// What a pointer aims at.
    Pointer {
        /// The pointer.
        pointer: Expr,
        /// The alignment of the type that it points to; 1 for packed types.
        align: Bytes,
    },
}

/// One step along a path.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// A member that is no bit-field.
    Member {
        /// Empty for an anonymous member.
        name: Arc<str>,
        /// From the start of the record.
        offset: Bytes,
        /// The size of the member, or of the whole union for a member of a union. `None` for a flexible or zero-length
        /// array, which runs to the end of the object.
        size: Option<Bytes>,
    },
    /// An element of an array.
    Index {
        /// Of any integer type.
        index: Expr,
        /// The size of an element.
        stride: Bytes,
        /// `None` for an array of unknown, variable or zero length.
        count: Option<u64>,
    },
}

/// The bits of a bit-field within the record that a path ends at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BitField {
    /// From the start of the record, in memory order: within a byte, from the least significant bit on a little-endian
    /// target and from the most significant on a big-endian one. DWARF's `DW_AT_data_bit_offset` counts the same way.
    pub offset: Bits,
    /// From 1 to 64. A store keeps the low bits; a read extends them by the sign of its type.
    pub width: Bits,
}

/// A read or write of a place.
#[derive(Clone, Debug, PartialEq)]
pub struct Access {
    /// Where.
    pub place: Place,
    /// The size of the place's type; for a bit-field, of its declared type.
    pub size: Bytes,
    /// Present for a bit-field.
    pub bit_field: Option<BitField>,
    /// Whether the lvalue is `volatile`.
    pub volatile: bool,
    /// Where its checks are reported.
    pub site: SiteId,
}
