//! The ranges that the user gives for the values from outside, with their subjects found.

use std::sync::Arc;

use airtight_ir::ObjectId;

/// The least and the greatest of some numbers.
pub type Ends = (i128, i128);

/// A variable or one of its members, in each element of the arrays around it.
#[derive(Clone)]
pub struct Cells {
    pub object: ObjectId,
    /// The first and last byte that each run starts at, and its step.
    pub positions: Vec<(Ends, u64)>,
    pub size: u64,
    pub values: Ends,
}

#[derive(Clone, Default)]
pub struct Bounds {
    /// By the name of a function without a body.
    pub results: Vec<(Arc<str>, Ends)>,
    pub cells: Vec<Cells>,
    /// By address.
    pub registers: Vec<(i128, Ends)>,
}
