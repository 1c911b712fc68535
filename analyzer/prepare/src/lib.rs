//! What is worked out once about a program: its options, the graphs of its functions and the roles that they play.
//!
//! It knows nothing of abstract values.

// Only the engine uses this crate. Its items are no public interface.
#![allow(missing_docs)]

mod bounds;
mod controls;
pub mod graph;
mod kinds;
mod options;
pub mod pointees;
mod prepared;
mod roles;

pub use bounds::{Bounds, Cells, Ends};
pub use controls::{Controls, Monitor, Place};
pub use kinds::Kind;
pub use options::{Bound, Error, Options, Progress};
pub use prepared::{Additions, Modelled, Prepared};
pub use roles::Roles;
