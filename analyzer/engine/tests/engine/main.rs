//! Tests of the engine: C that carries its own expectations.

mod allocation;
mod concurrency;
mod pairs;
mod paper;
mod results;
mod snippet;
