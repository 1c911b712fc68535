//! Alarms: why a check may fail, as data. The words are made once, for the alarms that are left at the end.

use std::sync::Arc;

use airtight_domains::{Float, Int, Width};
use airtight_ir::{FunctionId, ObjectId, SiteId, TypeId};
use airtight_prepare::Kind;
use airtight_prepare::graph::Statement;
use smallvec::SmallVec;

/// What a failing operation was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read,
    Write,
    Other,
}

#[derive(Clone, Debug)]
pub struct Alarm {
    pub site: SiteId,
    pub kind: Kind,
    pub action: Action,
    /// In the log: it fails in every memory of this state. In an invocation: whenever the statement ran.
    pub definite: bool,
    pub detail: Box<Detail>,
    pub statement: Statement,
}

/// A region as the user knows it, in every pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Object(ObjectId),
    Function(FunctionId),
    Block(SiteId),
    Arguments,
    Library,
}

/// What a pointer aims at.
#[derive(Clone, Debug, PartialEq)]
pub enum Aim {
    Unknown,
    Known {
        /// The first few of its regions.
        names: SmallVec<[Name; 3]>,
        regions: usize,
        addresses: Int,
        dangles: bool,
    },
}

/// A value that a clause of a contract speaks of.
#[derive(Clone, Debug)]
pub enum Shown {
    Int(Int),
    Float(Float),
    Pointer(Aim),
}

/// When a check fails, as alternatives in C over the user's own variables.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Each is enough for a failure, and not only needed for one.
    pub is_sufficient: bool,
    pub ways: Vec<String>,
}

/// What a conversion of a format asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    /// An integer or a pointer of this many bits.
    Bits(u8),
    Double,
    LongDouble,
}

/// Why an argument does not suit its conversion.
#[derive(Clone, Copy, Debug)]
pub enum Misfit {
    Missing,
    MaybeMissingInList,
    /// With its position, counted from 1.
    Wrong(Wanted, usize),
    MaybeWrongInList(Wanted),
}

/// The values behind an alarm.
#[derive(Clone, Debug)]
pub enum Detail {
    Nothing,
    When(Box<Detail>, Condition),

    Pointer(Aim),
    TwoPointers([Aim; 2]),
    /// The destination and the source.
    Overlap([Aim; 2]),
    PartialOverlap,
    UnalignedAddress {
        aim: Aim,
        needed: u64,
    },
    Unaligned {
        name: Name,
        position: Int,
        known: u64,
        needed: u64,
    },
    OutsideRegisters {
        low: i128,
        high: i128,
    },
    /// Without a name, the array is a row of registers.
    Index {
        name: Option<Name>,
        member: Arc<str>,
        is_row: bool,
        values: Int,
        count: Option<u64>,
    },
    /// Without sizes, the region may have any.
    OutsideRegion {
        name: Name,
        size: Int,
        position: Int,
        sizes: Option<Int>,
    },
    OutsideWindow {
        name: Name,
        size: Int,
        offset: Int,
        window: Option<i128>,
    },
    OutsideContract(Name),
    Ended(Name),
    Freed(Name),
    Constant(Name),
    Unset {
        never: bool,
    },

    Result {
        values: Int,
        width: Width,
    },
    FloatResult {
        value: Float,
        width: Width,
    },
    Divisor(Int),
    LeastByMinusOne(Width),
    ShiftCount {
        count: Int,
        bits: u8,
    },
    Shifted(Int),
    ArraySize(Int),

    Mismatch {
        function: FunctionId,
        used: TypeId,
        arguments: usize,
    },
    OtherType,
    NotItsArguments(Arc<str>),
    Callback {
        aim: Aim,
        pointers: usize,
    },
    ThreadFunction(Aim),
    WiderArgument,
    ConfusedArgument,
    ListNotStarted,
    Conversion {
        spelling: String,
        misfit: Misfit,
    },
    Stream(Aim),
    ZeroArgument(Int),
    Character(Int),
    FailedAssertion,

    Allocation,
    Recursion(FunctionId),
    PossibleRecursion,
    /// With a noun phrase.
    Unmodelled(Arc<str>),
    /// With what is wrong, quoting the format.
    UnreadableFormat(String),
    SharedBlock,
    SharedTokenizer,

    /// With the site whose lines name the values.
    Clause(SiteId, Vec<Shown>),
    NotAssignable {
        name: Name,
        function: FunctionId,
        is_listed: bool,
    },
    UnknownStore,
    OtherRanges,
    EarlierTerminator,
    UnalignedPair,
    UnknownHandle(Aim),
    UnknownTask(Aim),
}

impl Detail {
    pub fn when(self, condition: Option<Condition>) -> Self {
        match condition {
            Some(condition) => Self::When(self.into(), condition),
            None => self,
        }
    }

    /// Whether it has a better condition than another.
    pub fn says_more(&self, other: &Self) -> bool {
        let rank =
            |detail: &Self| if let Self::When(_, condition) = detail { Some(condition.is_sufficient) } else { None };
        rank(self) > rank(other)
    }
}
