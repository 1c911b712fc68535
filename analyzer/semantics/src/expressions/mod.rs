//! Expressions: their values and checks, and what a test of one says about its operands.

pub mod access;
pub mod address_narrowing;
pub mod addresses;
pub mod arithmetic;
pub mod bounded;
pub mod candidates;
pub mod evaluate;
pub mod filters;
pub mod guard;
pub mod inverses;
pub mod narrowing;
pub mod overlap;
pub mod thresholds;
