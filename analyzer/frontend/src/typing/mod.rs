//! The typing rules of expressions (C17 6.3 and 6.5), as constructors of typed trees.
//!
//! What GCC accepts with a warning is accepted, with GCC's meaning. An operation on constants is folded unless it
//! fails, so that a failing one keeps its check.

mod access;
mod assignment;
mod constant;
mod conversion;
mod floating;
mod initialiser;
mod literals;
mod operator;

pub(crate) use constant::Leniency;
pub(crate) use initialiser::{Parts, Subobject};
