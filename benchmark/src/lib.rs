//! Generated flight software of any size. Every program is free of run-time errors.

mod shapes;

pub use shapes::{Shape, Sources};
