//! What one thread sees of the others' stores, and shows of its own, as it runs.

pub mod sections;
pub mod shields;
pub mod visibility;
