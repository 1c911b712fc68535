//! What is known between two rounds of what the threads may do to each other.

pub mod aliases;
pub mod effects;
pub mod insensitivity;
