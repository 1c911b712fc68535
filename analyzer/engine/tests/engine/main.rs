//! Tests of the engine: C that carries its own expectations.

mod allocation;
mod bounds;
mod concurrency;
mod contracts;
mod faults;
mod library_input;
mod library_numbers;
mod library_output;
mod library_strings;
mod numbers;
mod outside_code;
mod pairs;
mod paper;
mod results;
mod shared_memory;
mod snippet;
