//! What all domains share.

use crate::Region;

/// Sets of concrete values, ordered by inclusion.
pub trait Lattice: Clone {
    /// Whether every member of `other` is known to be one of `self`.
    fn includes(&self, other: &Self) -> bool;
    /// A superset of both.
    fn join(&self, other: &Self) -> Self;
    /// Like `join`, but every chain of widenings is finite.
    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self;
}

/// Where a growing bound stops on its way to the end of its type.
#[derive(Clone, Copy)]
pub struct Thresholds<'a> {
    /// For integers and offsets, in any order.
    pub ints: &'a [i128],
    /// For floats, in any order.
    pub floats: &'a [f64],
    /// The size of a region in bytes, for offsets into it.
    pub size_of: &'a dyn Fn(Region) -> u64,
}

impl Thresholds<'static> {
    /// No stops at all.
    pub const NONE: Self = Self { ints: &[], floats: &[], size_of: &|_| 0 };
}
