//! The program after layout: objects, control-flow graphs, check sites and source positions.
//!
//! The front end writes this form, and the engine and the cross-check read it. Expressions have no side effects and
//! every conversion is explicit. Each operation that can fail carries a [`Site`], so the checks of a program are known
//! before it is analysed.

pub mod contract;
mod expression;
mod function;
mod id;
mod object;
mod place;
mod program;
mod source;
mod symbols;
mod types;
mod walk;

pub use airtight_targets::{Bits, ByteOrder, Bytes};
pub use expression::{BinaryOp, Comparison, Expr, ExprKind, FloatType, IntType, Scalar, UnaryOp};
pub use function::{Assembly, Block, Body, Call, Callee, Case, Function, Instruction, Operand, Terminator};
pub use id::{BlockId, FileId, FunctionId, Id, ObjectId, SiteId, Table, TypeId};
pub use object::{Initial, Linkage, Object, Storage};
pub use place::{Access, Base, BitField, Place, Step};
pub use program::{Machine, Note, Program};
pub use source::{MacroUse, Position, Site, SourceFile};
pub use symbols::{Binding, Symbols};
pub use types::{Member, Record, Signature, Type, TypeKind};
