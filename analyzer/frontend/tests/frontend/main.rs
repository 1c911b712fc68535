//! Tests of the front end through its public interface.

mod checks;
mod compiler;
mod dialects;
mod errors;
mod execution;
mod files;
mod limits;
mod linking;
mod machine;
mod mutation;
mod project;
