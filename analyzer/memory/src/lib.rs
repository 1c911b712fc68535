//! Abstract memory: states, the facts that they hold, and what threads share of them.
//!
//! The fields of a state are private. The functions of [`door`] are the only ways to read or change one, and they
//! themselves record the footprint, take in and publish what threads share, note escapes and tell the facts. A function
//! that returns `None` has found that no execution goes on. The crate knows nothing of statements or of their order.

// Only the engine uses this crate. Its items are no public interface.
#![allow(missing_docs)]

pub mod alarms;
mod context;
pub mod door;
pub mod experience;
pub mod facts;
pub mod footprint;
pub mod interference;
pub mod location;
pub mod log;
pub mod merge;
pub mod plan;
pub mod regions;
pub mod state;
pub mod term;
pub mod threads;
pub mod unknowns;
pub mod views;
pub mod watch;

pub use context::Memory;
