//! Expressions over machine scalars. They have no side effects, and all their operands are always evaluated:
//! `&&`, `||` and `?:` are control flow.

use crate::{Access, Bytes, FunctionId, Place, SiteId, TypeId};

/// A two's-complement integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    /// At most 64.
    pub bits: u8,
    /// Whether it has negative values.
    pub signed: bool,
}

/// A floating-point format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatType {
    /// IEEE binary16.
    Half,
    /// IEEE binary32.
    Single,
    /// IEEE binary64.
    Double,
    /// A `long double` of 16 bytes.
    Wide,
}

/// The type of an expression. `_Bool` is an unsigned byte, and a conversion to it is a comparison with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// An integer or an enumeration.
    Int(IntType),
    /// A floating-point number.
    Float(FloatType),
    /// Any pointer.
    Pointer,
}

/// A typed expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// The operation.
    pub kind: ExprKind,
    /// The type of its result.
    pub ty: Scalar,
}

/// The operations. Integer constant expressions are folded unless they fail, so that `1 / 0` and `1 << 40` keep their site.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// An integer in the range of the type; with type [`Scalar::Pointer`], an absolute address or null.
    Int(i128),
    /// A number already rounded to the type; for [`FloatType::Wide`], the nearest double.
    Float(f64),
    /// Any value of the type, such as the result of a built-in function that is not modelled more closely.
    Any,
    /// The value at a place. For a bit-field the type is the declared one, before promotion.
    Read(Box<Access>),
    /// The address of a place. An array decays to the address of its element 0, with that [`Step::Index`](crate::Step).
    /// `&*p` and `&p[i]` are `p` and `p + i`.
    Address(Box<Place>),
    /// The address of a function.
    Function(FunctionId),
    /// An operation on one promoted operand of the result's type. `!x` is `x == 0`.
    Unary {
        /// The operator.
        op: UnaryOp,
        /// Its operand.
        operand: Box<Expr>,
        /// As in [`ExprKind::Binary`].
        site: Option<SiteId>,
    },
    /// Arithmetic on two operands of the result's type; only the count of a shift may have another type.
    Binary {
        /// The operator.
        op: BinaryOp,
        /// The left operand.
        left: Box<Expr>,
        /// The right operand.
        right: Box<Expr>,
        /// Present for every integer division, remainder and shift, and for signed `+`, `-` and `*`. Without one
        /// the result wraps: unsigned and bitwise operations, floats, atomics, and `+`, `-`, `*` under `-fwrapv`.
        site: Option<SiteId>,
    },
    /// 1 or 0, in any integer type. Both operands have the same type.
    Compare {
        /// The relation.
        op: Comparison,
        /// The left operand.
        left: Box<Expr>,
        /// The right operand.
        right: Box<Expr>,
        /// Present when pointers are ordered.
        site: Option<SiteId>,
    },
    /// A conversion between any two scalar types. Integers wrap.
    Convert {
        /// The value to convert.
        operand: Box<Expr>,
        /// Present from floating to integer types.
        site: Option<SiteId>,
    },
    /// `pointer + index * scale` in bytes. The index keeps its own integer type; `p - i` has a negative scale.
    Offset {
        /// The pointer.
        pointer: Box<Expr>,
        /// The number of elements.
        index: Box<Expr>,
        /// The size of an element.
        scale: i64,
    },
    /// `(left - right) / scale`, of two pointers.
    Distance {
        /// The left operand.
        left: Box<Expr>,
        /// The right operand.
        right: Box<Expr>,
        /// The size of an element; at least 1.
        scale: Bytes,
        /// The subtraction.
        site: SiteId,
    },
    /// A pointer, converted explicitly or implicitly from another type to a pointer to a complete struct or union.
    /// This is where a pointer to a member regains its enclosing record. Other pointer casts leave no trace.
    AsRecord {
        /// The pointer.
        pointer: Box<Expr>,
        /// The record.
        record: TypeId,
    },
}

/// Operators with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// `~`
    Complement,
}

/// Operators with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `&`
    And,
    /// `|`
    Or,
    /// `^`
    Xor,
    /// `<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
}

/// The six relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Comparison {
    /// The operator in C.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}
