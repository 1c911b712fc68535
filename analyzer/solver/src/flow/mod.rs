//! Moving states through the blocks and loops of one function.

pub mod blocks;
pub mod fixpoint;
pub mod splitting;
pub mod unrolling;
