//! The kinds of check, and what each means to a reader of C.

use serde::{Deserialize, Serialize};

/// What would go wrong if a check failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(missing_docs, reason = "`fails_when` documents each")]
pub enum Kind {
    Bounds,
    Subobject,
    Null,
    Dangling,
    Alignment,
    ReadOnly,
    Unterminated,
    Overlap,
    Uninitialized,
    Division,
    Overflow,
    Shift,
    Conversion,
    PointerRelation,
    Call,
    Free,
    Assertion,
    Policy,
    Unsupported,
    Contract,
}

impl Kind {
    /// In the order of the reports.
    pub const ALL: [Self; 20] = [
        Self::Bounds,
        Self::Subobject,
        Self::Null,
        Self::Dangling,
        Self::Alignment,
        Self::ReadOnly,
        Self::Unterminated,
        Self::Overlap,
        Self::Uninitialized,
        Self::Division,
        Self::Overflow,
        Self::Shift,
        Self::Conversion,
        Self::PointerRelation,
        Self::Call,
        Self::Free,
        Self::Assertion,
        Self::Policy,
        Self::Unsupported,
        Self::Contract,
    ];

    /// The kind that has this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// As in every output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bounds => "bounds",
            Self::Subobject => "subobject",
            Self::Null => "null",
            Self::Dangling => "dangling",
            Self::Alignment => "alignment",
            Self::ReadOnly => "read-only",
            Self::Unterminated => "unterminated",
            Self::Overlap => "overlap",
            Self::Uninitialized => "uninitialized",
            Self::Division => "division",
            Self::Overflow => "overflow",
            Self::Shift => "shift",
            Self::Conversion => "conversion",
            Self::PointerRelation => "pointer-relation",
            Self::Call => "call",
            Self::Free => "free",
            Self::Assertion => "assertion",
            Self::Policy => "policy",
            Self::Unsupported => "unsupported",
            Self::Contract => "contract",
        }
    }

    /// Completes "it fails when".
    pub fn fails_when(self) -> &'static str {
        match self {
            Self::Bounds => "an access leaves its object or register region",
            Self::Subobject => "an access stays in its object but leaves its member or dimension",
            Self::Null => "a null pointer is dereferenced",
            Self::Dangling => "a pointer is used after its object has ended or was freed",
            Self::Alignment => "an address does not suit the type that is accessed",
            Self::ReadOnly => "a constant or a string literal is written",
            Self::Unterminated => "a string has no terminator",
            Self::Overlap => "the source and the destination of a copy overlap",
            Self::Uninitialized => "a value is used before it is set",
            Self::Division => "a divisor is zero",
            Self::Overflow => "a signed integer result does not fit its type",
            Self::Shift => "a shift has a bad count, or its signed operand is negative or overflows",
            Self::Conversion => "a floating value does not fit the integer type",
            Self::PointerRelation => "pointers into different objects are ordered or subtracted",
            Self::Call => "a function pointer is invalid, or the arguments do not suit the function or the format",
            Self::Free => "a pointer is freed twice or was not allocated",
            Self::Assertion => "an `assert` does not hold",
            Self::Policy => "allocation or recursion is reached without `--allow`",
            Self::Unsupported => "a construct that has no sound model, such as `longjmp`, is reached",
            Self::Contract => "a clause of a contract does not hold, or nothing can satisfy it",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Kind;

    #[test]
    fn names_are_those_of_the_json() {
        for (index, kind) in Kind::ALL.into_iter().enumerate() {
            assert_eq!(kind as usize, index);
            assert_eq!(serde_json::to_value(kind).unwrap(), kind.name());
        }
    }
}
