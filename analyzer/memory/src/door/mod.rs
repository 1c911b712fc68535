//! The door into memory: validating, reading, writing, allocating, ending, havoc, assumptions, and the boundaries of calls.

pub mod assigns;
pub mod assumptions;
pub mod boundary;
pub mod ghosts;
pub mod havoc;
pub mod initial;
pub mod inputs;
pub mod lifetimes;
pub mod moves;
pub mod ranges;
pub mod scalars;
pub mod stores;
pub mod texts;
pub mod trial;
pub mod validity;
pub mod variables;
pub mod volatility;
