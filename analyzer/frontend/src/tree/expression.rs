//! Typed expressions.

use super::{BinaryOp, Comparison, FunctionId, Initialiser, LabelId, Stmt, UnaryOp, VariableId};
use crate::text::Extent;
use crate::types::Type;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// Of the whole expression.
    pub span: Extent,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Of an integer type, or an absolute address.
    Int(i128),
    Float(f64),

    Variable(VariableId),
    Function(FunctionId),
    /// A compound literal with automatic storage.
    Literal(VariableId, Box<Initialiser>),
    Deref(Box<Expr>),
    /// An element of an array that is designated as such, and not through a pointer.
    Element(Box<Expr>, Box<Expr>),
    /// The field with this index. The record need not be an lvalue.
    Member(Box<Expr>, usize),

    /// The value of one of the designators above.
    Load(Box<Expr>),
    AddressOf(Box<Expr>),
    /// The address of an array's first element.
    Decay(Box<Expr>),
    /// From one scalar type to another, or to `void`.
    Convert(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// Both operands have the result's type, but for the count of a shift.
    Arithmetic {
        operator: BinaryOp,
        at: Extent,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// Both operands have one type.
    Compare {
        operator: Comparison,
        at: Extent,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// A pointer moved by a number of elements.
    Offset {
        pointer: Box<Expr>,
        count: Box<Expr>,
        backwards: bool,
    },
    Difference {
        at: Extent,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),

    /// The value has the place's type.
    Assign(Box<Expr>, Box<Expr>),
    /// A compound assignment, increment or decrement. `value` reads the place through `Previous`.
    Update {
        place: Box<Expr>,
        value: Box<Expr>,
        yields_previous: bool,
    },
    Previous,
    /// The callee is a pointer to a function, and the arguments are converted.
    Call(Box<Expr>, Vec<Expr>),
    /// A statement expression: a block, whose last statement is `Yield` unless its type is `void`.
    Block(Box<Stmt>),
    LabelAddress(LabelId),
    /// `__builtin_unreachable()`.
    Unreachable,
    /// `__builtin_trap()`.
    Trap,
    /// These take the `va_list` as a place.
    VaStart(Box<Expr>),
    VaArg(Box<Expr>),
    VaEnd(Box<Expr>),
    VaCopy(Box<Expr>, Box<Expr>),
    /// Any value of the type.
    Unknown,
    /// `__builtin_constant_p` of what only an optimiser may find constant: 0 in a constant expression, else 0 or 1.
    MayBeConstant,
    /// What is not modelled, by name, after its operands have been evaluated.
    Unsupported(&'static str, Vec<Expr>),
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Extent) -> Self {
        Self { kind, ty, span }
    }

    pub fn as_int(&self) -> Option<i128> {
        if let ExprKind::Int(value) = self.kind { Some(value) } else { None }
    }

    /// Whether it designates an object or a function, and is not yet a value.
    pub fn is_designator(&self) -> bool {
        use ExprKind::{Deref, Element, Function, Literal, Member, Variable};
        matches!(self.kind, Variable(_) | Function(_) | Literal(..) | Deref(_) | Element(..) | Member(..))
    }

    pub fn is_lvalue(&self) -> bool {
        match &self.kind {
            ExprKind::Member(record, _) => record.is_lvalue(),
            _ => self.is_designator(),
        }
    }

    /// This expression for its effects, then another.
    pub fn then(self, next: Self) -> Self {
        let (ty, span) = (next.ty, self.span.to(next.span));
        if let ExprKind::Int(_) | ExprKind::Float(_) = self.kind {
            return next;
        }
        Self::new(ExprKind::Comma(self.into(), next.into()), ty, span)
    }
}
