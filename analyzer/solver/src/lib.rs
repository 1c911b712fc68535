//! What is analysed when: loops in weak topological order, calls in their contexts, and threads in rounds.
//!
//! It knows nothing of verdicts, or of why a plan spends precision where it does.

// Only the engine uses this crate. Its items are no public interface.
#![allow(missing_docs)]

mod arguments;
mod call_graph;
mod flow;
mod locals;
mod scheduling;
mod summaries;

pub use call_graph::CallGraph;
pub use scheduling::{Cost, STACK_BYTES, Solution, Solver};
