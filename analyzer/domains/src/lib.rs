//! Abstract domains for numbers, pointers, memory, strings and relations.
//!
//! Each type stands for a set of concrete things, and each operation returns a superset of the concrete results.
//! Nothing here knows C or control flow.

mod cell;
mod content;
mod float;
mod int;
mod lattice;
mod length;
mod map;
mod pointer;
mod polyhedra;
mod value;

pub use airtight_targets::ByteOrder;
pub use cell::Cell;
pub use content::{Content, Scan, Spread};
pub use float::{Dyadic, Float, Monadic, Precision};
pub use int::{Int, Relation, Width};
pub use lattice::{Lattice, Thresholds};
pub use length::{Character, Length};
pub use map::{Choice, Map, Marked};
pub use pointer::{Pointer, Region, Target};
pub use polyhedra::{Linear, Polyhedron, Variable};
pub use value::Value;
