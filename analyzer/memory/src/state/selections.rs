//! Selected cells, as a state holds them.

use airtight_domains::{Cell, Region, Spread};
use smallvec::SmallVec;

/// An address as a sum: an object or nothing, multiples of registers, and a number of bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub object: Option<Region>,
    pub registers: SmallVec<[(Region, i128); 2]>,
    pub offset: i128,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    pub path: Path,
    pub cell: Cell,
    /// Where the cell may be.
    pub region: Region,
    pub spread: Spread,
}
