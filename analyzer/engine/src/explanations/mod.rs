//! Where values come from, for plans and for the explanations of open checks. No verdict relies on it.

mod dependencies;
mod origins;

pub(crate) use dependencies::{Dependencies, Part, Reached};
