//! The cross-check against files that real compilers and linkers make.

mod agreement;
mod build;
mod damage;
mod mismatches;
