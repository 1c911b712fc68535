//! The functions that do not return.

use super::Model;

pub(super) const MODELS: &[Model] =
    &[Model { names: &["abort", "exit", "_Exit", "_exit", "quick_exit"], arity: 0, kinds: &[], run: |_| None }];
