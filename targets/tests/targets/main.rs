//! Targets against the real cross-compilers, and users' descriptions.

mod compiler;
mod descriptions;
mod layout;
mod macros;
mod random_types;
