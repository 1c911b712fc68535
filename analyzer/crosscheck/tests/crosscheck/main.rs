//! The cross-check against files that real compilers and linkers make.

mod agreement;
mod build;
mod damage;
mod mismatches;
mod random_layouts;
#[path = "../../../../targets/tests/targets/random_types.rs"]
#[expect(dead_code, reason = "here the cross-check reads the images")]
mod random_types;
