//! Typed statements.

use super::{Expr, Initialiser, LabelId, ScopeId, VariableId};
use crate::text::Extent;

/// The automatic variables that live and die together.
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub variables: Vec<VariableId>,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Expr(Expr),
    /// The value of a statement expression.
    Yield(Expr),
    /// The declaration of an automatic variable is reached.
    Declare(VariableId, Option<Initialiser>),
    /// The span is that of its end.
    Block(ScopeId, Vec<Stmt>, Extent),
    /// Begins a scope that lasts to the end of the enclosing block. A variable with a cleanup or a variable length
    /// has one, since it does not exist before its declaration.
    Open(ScopeId),
    /// An `if` with all its `else if`s.
    If(Vec<(Expr, Stmt)>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Label(LabelId, Extent),
    Goto(LabelId, Extent),
    ComputedGoto(Expr),
    Break(Extent),
    Continue(Extent),
    Return(Option<Expr>, Extent),
    Asm(Box<Asm>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub test: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Stmt,
    /// False for `do`.
    pub tests_first: bool,
    pub span: Extent,
}

#[derive(Clone, Debug)]
pub struct Switch {
    /// Promoted.
    pub value: Expr,
    /// In rising order.
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
    pub body: Stmt,
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
    pub span: Extent,
}

#[derive(Clone, Debug)]
pub struct Asm {
    pub text: String,
    pub outputs: Vec<AsmOperand>,
    pub inputs: Vec<AsmOperand>,
    pub clobbers: Vec<String>,
    pub labels: Vec<LabelId>,
    pub span: Extent,
}

#[derive(Clone, Debug)]
pub struct AsmOperand {
    /// An lvalue for an output and for an input in memory; otherwise a value.
    pub expr: Expr,
    /// An output that is read too (`+`).
    pub is_read: bool,
    pub name: Option<String>,
    pub constraint: String,
}
