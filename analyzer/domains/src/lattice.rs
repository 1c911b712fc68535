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

/// The join of many values. A join of pointers costs as much as they have targets, so beyond the first few, partial
/// results are joined with others of their own size.
pub(crate) struct Joiner<T>(smallvec::SmallVec<[(T, usize); 1]>);

impl<T> Default for Joiner<T> {
    fn default() -> Self {
        Self(smallvec::SmallVec::new())
    }
}

impl<T: Lattice> Joiner<T> {
    /// So many values are joined one after the other.
    const IN_A_ROW: usize = 64;

    pub fn add(&mut self, value: T) {
        let mut last = (value, 1);
        while self.0.last().is_some_and(|known| known.1 < Self::IN_A_ROW || known.1 <= last.1)
            && let Some(known) = self.0.pop()
        {
            last = (known.0.join(&last.0), known.1 + last.1);
        }
        self.0.push(last);
    }

    pub fn finish(self) -> Option<T> {
        self.0.into_iter().map(|part| part.0).reduce(|all, part| all.join(&part))
    }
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
