//! The kinds of check.

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// The kinds of run-time error.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Kind {
            $($(#[$doc])* $variant,)*
        }

        impl Kind {
            /// Every kind, in order.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that users know it by.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    /// An access leaves its object or register region.
    Bounds = "bounds",
    /// An access stays in its object but leaves its member or dimension.
    Subobject = "subobject",
    /// The pointer is null.
    Null = "null",
    /// The pointer's object has ended or was freed.
    Dangling = "dangling",
    /// The address does not suit the type.
    Alignment = "alignment",
    /// A constant or a literal is written.
    ReadOnly = "read-only",
    /// A string has no terminator.
    Unterminated = "unterminated",
    /// The source and destination of a copy overlap.
    Overlap = "overlap",
    /// An uninitialised value is used.
    Uninitialized = "uninitialized",
    /// An integer is divided by zero.
    Division = "division",
    /// A signed integer overflows.
    Overflow = "overflow",
    /// A shift has a bad count, or a signed operand that is negative or overflows.
    Shift = "shift",
    /// A float does not fit the integer type.
    Conversion = "conversion",
    /// Pointers into different objects are ordered or subtracted.
    PointerRelation = "pointer-relation",
    /// A function pointer is invalid, or the arguments do not suit the function or the format.
    Call = "call",
    /// A pointer is freed twice or was not allocated.
    Free = "free",
    /// An assertion does not hold.
    Assertion = "assertion",
    /// Allocation or recursion is reached without being allowed.
    Policy = "policy",
    /// A construct that has no sound model, such as `longjmp`, is reached.
    Unsupported = "unsupported",
    /// A clause of a contract does not hold, or nothing can satisfy it.
    Contract = "contract",
}

impl Kind {
    /// Whether there is a way to go on where a check of this kind stops a run.
    #[doc(hidden)]
    pub fn is_resumable(self) -> bool {
        self.ends_the_run() && !matches!(self, Self::Assertion | Self::Contract | Self::Unsupported)
    }

    /// Whether a run stops where a check of this kind fails.
    #[doc(hidden)]
    pub fn ends_the_run(self) -> bool {
        matches!(
            self,
            Self::Bounds
                | Self::Null
                | Self::Dangling
                | Self::ReadOnly
                | Self::Unterminated
                | Self::Call
                | Self::Free
                | Self::Assertion
                | Self::Contract
                | Self::Unsupported
        )
    }
}
