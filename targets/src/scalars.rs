//! The integer types of C, and the size and alignment of a type.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Bytes;

/// The size and the alignment of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    /// What `sizeof` gives.
    pub size: Bytes,
    /// What `_Alignof` gives: a power of two.
    pub align: Bytes,
}

impl Shape {
    /// One byte at any address.
    pub const BYTE: Self = Self { size: Bytes(1), align: Bytes(1) };
}

/// The integer types without their sign, in order of rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Integer {
    /// `char`
    Char,
    /// `short`
    Short,
    /// `int`
    Int,
    /// `long`
    Long,
    /// `long long`
    LongLong,
}

impl Integer {
    pub(crate) const ALL: [Self; 5] = [Self::Char, Self::Short, Self::Int, Self::Long, Self::LongLong];

    /// The signed type of this rank.
    pub const fn signed(self) -> IntegerType {
        IntegerType { rank: self, signed: true }
    }

    /// The unsigned type of this rank.
    pub const fn unsigned(self) -> IntegerType {
        IntegerType { rank: self, signed: false }
    }
}

/// A standard integer type. It is displayed as GCC spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct IntegerType {
    /// Which of the five types it is.
    pub rank: Integer,
    /// Whether it holds negative values.
    pub signed: bool,
}

impl fmt::Display for IntegerType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (signed, unsigned) = match self.rank {
            Integer::Char => ("signed char", "unsigned char"),
            Integer::Short => ("short int", "short unsigned int"),
            Integer::Int => ("int", "unsigned int"),
            Integer::Long => ("long int", "long unsigned int"),
            Integer::LongLong => ("long long int", "long long unsigned int"),
        };
        formatter.write_str(if self.signed { signed } else { unsigned })
    }
}

impl From<IntegerType> for String {
    fn from(integer: IntegerType) -> Self {
        integer.to_string()
    }
}

impl TryFrom<String> for IntegerType {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (mut sign, mut words): (Vec<_>, Vec<_>) =
            text.split_whitespace().partition(|word| matches!(*word, "signed" | "unsigned"));
        sign.dedup();
        words.sort_unstable();
        let rank = match (sign.len(), words.as_slice()) {
            (1, ["char"]) => Integer::Char,
            (0 | 1, ["short"] | ["int", "short"]) => Integer::Short,
            (0 | 1, ["int"]) | (1, []) => Integer::Int,
            (0 | 1, ["long"] | ["int", "long"]) => Integer::Long,
            (0 | 1, ["long", "long"] | ["int", "long", "long"]) => Integer::LongLong,
            _ => return Err(format!("`{text}` is not an integer type such as `signed char` or `unsigned long`")),
        };
        Ok(Self { rank, signed: sign != ["unsigned"] })
    }
}
