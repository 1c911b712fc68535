//! Contracts: what a function asks of its callers, what it may change, and what it promises.
//!
//! The integers of a clause are mathematical ones, which neither wrap nor overflow.

mod spelling;
mod walk;

use std::sync::Arc;

pub use spelling::Spelling;
pub use walk::Renumber;

use crate::{BinaryOp, BitField, Bytes, Comparison, FunctionId, IntType, ObjectId, SiteId, TypeId};

/// All the clauses that the declarations of one function have.
#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    /// The function.
    pub function: FunctionId,
    /// The name and type of each parameter, as the first annotated declaration has them.
    pub parameters: Vec<(Arc<str>, TypeId)>,
    /// What holds at each call.
    pub requires: Vec<Clause<Predicate>>,
    /// The memory that a call may change, as addressed when it begins. Without a clause, nothing is said.
    pub assigns: Vec<Clause<Vec<Range>>>,
    /// What holds at each return.
    pub ensures: Vec<Clause<Predicate>>,
    /// The tasks that a call creates.
    pub starts: Vec<Clause<Task>>,
}

/// One clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Clause<T> {
    /// Its keyword. The text is the whole clause, as it is written.
    pub site: SiteId,
    /// What it says.
    pub content: T,
}

/// A function that begins to run beside its creator.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    /// A pointer to the function.
    pub entry: Term,
    /// What the function is passed.
    pub argument: Option<Term>,
}

/// A statement about memory. Negations are pushed down to the comparisons, so `a ==> b` is `!a || b`.
#[derive(Clone, Debug, PartialEq)]
pub enum Predicate {
    /// `\true` or `\false`.
    Truth(bool),
    /// A comparison of two terms of one sort.
    Compare {
        /// The relation.
        op: Comparison,
        /// The left and the right operand.
        operands: [Term; 2],
        /// Whether it is negated, which with NaN is not the opposite relation.
        negated: bool,
    },
    /// `\valid`, or without `writable` `\valid_read`. It holds of an empty range.
    Valid {
        /// The elements.
        range: Range,
        /// Whether they may be written too.
        writable: bool,
    },
    /// `\initialized`.
    Initialized(Range),
    /// `\separated`, of two ranges.
    Separated([Range; 2]),
    /// `valid_string`, or without `writable` `valid_read_string`.
    String {
        /// The first character.
        pointer: Term,
        /// Whether it may be written too.
        writable: bool,
    },
    /// Each holds; they are evaluated in order.
    All(Vec<Predicate>),
    /// At least one holds; they are evaluated in order.
    Any(Vec<Predicate>),
}

/// The elements `pointer + (first .. last)`. A plain pointer has both bounds 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    /// What the bounds count from.
    pub pointer: Term,
    /// The first element.
    pub first: Term,
    /// The last element.
    pub last: Term,
    /// The size of an element; 1 for `void`.
    pub stride: Bytes,
}

/// A value in a clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// How it is computed.
    pub kind: TermKind,
    /// What it is.
    pub sort: Sort,
}

/// The types of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A mathematical integer.
    Integer,
    /// A `double`.
    Real,
    /// A pointer to this type.
    Pointer(TypeId),
}

/// The operations on terms.
#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    /// An integer; as a pointer, null or an absolute address.
    Int(i128),
    /// A floating-point constant.
    Real(f64),
    /// The value of a scalar.
    Read(Box<Lvalue>),
    /// An address. An array decays to that of its element 0.
    Address(Box<Lvalue>),
    /// `+`, `-`, `*`, `/`, `%` or `&` on integers.
    Binary(BinaryOp, Box<[Term; 2]>),
    /// A pointer, and a number of elements of this size to add to it.
    Offset(Box<[Term; 2]>, Bytes),
    /// The difference of two pointers into one object, in elements of this size.
    Distance(Box<[Term; 2]>, Bytes),
    /// An integer cast to a C type, into which it wraps.
    Wrap(Box<Term>, IntType),
    /// The same value in another sort: a pointer of another type, or an integer as a real.
    Cast(Box<Term>),
    /// `strlen`.
    Length(Box<Term>),
    /// `\item_size`: the number that a postcondition has attached to a handle.
    ItemSize(Box<Term>),
    /// `\old`: the value when the call began.
    Old(Box<Term>),
}

/// Something that holds a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Lvalue {
    /// How it is found.
    pub kind: LvalueKind,
    /// Its declared type.
    pub ty: TypeId,
    /// Whether it is `volatile`.
    pub volatile: bool,
}

/// The ways to name something that holds a value.
#[derive(Clone, Debug, PartialEq)]
pub enum LvalueKind {
    /// The argument at this position, from 0. In a postcondition too, it is the value that was passed.
    Parameter(usize),
    /// `\result`.
    Result,
    /// A variable at file scope.
    Object(ObjectId),
    /// What a pointer aims at, with the alignment of its type.
    Pointee(Term, Bytes),
    /// A member that is no bit-field.
    Member {
        /// The struct or union.
        record: Box<Lvalue>,
        /// Empty for an anonymous member.
        name: Arc<str>,
        /// As in [`Step::Member`](crate::Step).
        offset: Bytes,
        /// As in [`Step::Member`](crate::Step).
        size: Option<Bytes>,
    },
    /// A bit-field of a record, with its name.
    Bits(Box<Lvalue>, Arc<str>, BitField),
    /// An element of an array.
    Element(Box<Lvalue>, Term),
}

impl Contract {
    /// The sites of all its clauses.
    pub fn sites(&self) -> impl Iterator<Item = SiteId> + '_ {
        let predicates = self.requires.iter().chain(&self.ensures).map(|clause| clause.site);
        predicates.chain(self.assigns.iter().map(|it| it.site)).chain(self.starts.iter().map(|it| it.site))
    }
}

impl Term {
    /// An integer constant.
    pub fn int(value: i128) -> Self {
        Self { kind: TermKind::Int(value), sort: Sort::Integer }
    }

    /// Its value, if it is an integer constant or a constant address.
    pub fn as_int(&self) -> Option<i128> {
        if let TermKind::Int(value) = self.kind { Some(value) } else { None }
    }
}
