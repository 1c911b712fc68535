//! The result of a cross-check.

use airtight_targets::{Bits, Bytes};
use serde::Serialize;

/// What was compared, and what differs. The cross-check passes if `mismatches` is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The ELF in a few words, such as "32-bit big-endian PowerPC executable, DWARF 2".
    pub description: String,
    /// The variables whose size was compared with the symbol table, or with DWARF where the table lacks them.
    pub symbols: usize,
    /// The members of structs and unions whose place was compared, each counted once.
    pub members: usize,
    /// The variables whose initial bytes were compared.
    pub initial_values: usize,
    /// Every difference. Those with equal causes belong together.
    pub mismatches: Vec<Mismatch>,
    /// Both layouts of each struct and union whose size or members' places differ, after those that it holds.
    pub records: Vec<DifferingRecord>,
    /// What the ELF has and the analysis never saw: start-up code, libraries, the compiler's clones.
    pub only_in_binary: Vec<Unmatched>,
    /// What the sources define and the ELF lacks: inlined, optimised away or dropped by the linker.
    pub only_in_source: Vec<Unmatched>,
    /// The allocation functions that are linked in, which matters where the heap is forbidden.
    pub allocators: Vec<String>,
    /// What could not be compared, and what differs without moving or changing a byte, in sentences.
    pub limits: Vec<String>,
}

/// One difference between the sources, as laid out for the target, and the ELF.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// What differs.
    pub kind: MismatchKind,
    /// A variable, a type, a member such as `struct frame.crc`, an enumerator or a section.
    pub subject: String,
    /// What the analysis takes it to be. Sizes and offsets are bytes unless they say otherwise.
    pub source: String,
    /// What the ELF says.
    pub binary: String,
    /// The likely reason, as a clause.
    pub cause: String,
    /// The innermost named type from which it follows, such as the enum that a struct holds; empty if there is none.
    pub root: String,
}

/// A struct or union that the two sides lay out differently.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct DifferingRecord {
    /// As in the subjects of its mismatches.
    pub name: String,
    /// What the analysis takes it to be.
    pub source: RecordPlaces,
    /// What the ELF says.
    pub binary: RecordPlaces,
}

/// The layout of a struct or union on one side.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct RecordPlaces {
    /// With its padding.
    pub size: Bytes,
    /// In the order of their declarations.
    pub members: Vec<MemberPlace>,
}

/// Where a member lies.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct MemberPlace {
    /// An anonymous struct or union is named by its position, as `<member 2>`.
    pub name: String,
    /// From the start of the record, in the target's order of bits.
    pub offset: Bits,
    /// 0 if it is not known, as for a flexible array.
    pub size: Bits,
    /// Whether it is a bit-field.
    pub bit_field: bool,
}

impl Mismatch {
    pub(crate) fn new(
        kind: MismatchKind,
        subject: &str,
        source: impl ToString,
        binary: impl ToString,
        cause: &str,
    ) -> Self {
        Self {
            kind,
            subject: subject.into(),
            source: source.to_string(),
            binary: binary.to_string(),
            cause: cause.into(),
            root: String::new(),
        }
    }
}

macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* #[serde(rename = $name)] $variant,)*
        }

        impl $type {
            /// The name that users know it by.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

named! {
    /// The ways in which the two sides can differ.
    MismatchKind {
        /// The instruction set.
        Machine = "machine",
        /// The byte order.
        ByteOrder = "byte-order",
        /// 32 or 64 bits.
        WordSize = "word-size",
        /// The two sides have no variable and no member in common, so nothing shows that they belong together.
        NothingCompared = "nothing-compared",
        /// The size of a variable.
        Size = "size",
        /// The size of a type.
        TypeSize = "type-size",
        /// The place of a member or bit-field.
        Offset = "offset",
        /// The size of a member, or the width of a bit-field.
        MemberSize = "member-size",
        /// One side lacks a member.
        Member = "member",
        /// The length of an array.
        Length = "length",
        /// One side is signed and the other is not.
        Signedness = "signedness",
        /// The sort of type: integer, floating, pointer, array or record.
        Type = "type",
        /// The value of an enumerator, or one side lacks it.
        Enumerator = "enumerator",
        /// The bytes that a variable starts with.
        InitialValue = "initial-value",
        /// A section lies outside the target's memory.
        Placement = "placement",
    }
}

named! {
    /// What a name stands for.
    SymbolKind {
        /// A source file.
        Unit = "unit",
        /// A function.
        Function = "function",
        /// A variable or constant.
        Data = "data",
    }
}

/// Something that only one side has. It is no mismatch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Unmatched {
    /// What it is.
    pub kind: SymbolKind,
    /// Its name, or for a unit its file name.
    pub name: String,
}
