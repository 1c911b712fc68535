//! What expressions, statements and library functions do to a state.
//!
//! It reaches memory through its door alone, and leaves to a [`driver::Driver`] what is analysed when. A function that
//! returns `None` has found that no execution goes on.

// Only the engine uses this crate. Its items are no public interface.
#![allow(missing_docs)]

pub mod calls;
pub mod driver;
pub mod expressions;
pub mod library;
pub mod outside;
pub mod roots;
pub mod signatures;
pub mod statements;
