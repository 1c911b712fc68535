//! Tests of the engine: C that carries its own expectations.

mod pairs;
mod paper;
mod snippet;
