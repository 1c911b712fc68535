//! Targets against the real cross-compilers, and users' descriptions.

mod compiler;
mod descriptions;
mod layout;
mod macros;
mod memory_maps;
mod probe;
mod random_types;
