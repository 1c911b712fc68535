//! The abstract interpreter that gives each check its verdict.
//!
//! A check called proved or unreachable never fails in any run of the program, as long as the listed assumptions hold
//! and no open check has failed first. The engine does no input or output, and its budgets count work, not seconds.

mod analysis;
mod contracts;
mod explanations;
mod pass;
mod refinement;
mod run;
mod verdicts;

use airtight_ir::Program;

pub use airtight_prepare::{Bound, Controls, Error, Kind, Monitor, Options, Place, Progress};
pub use airtight_semantics::library::modelled_functions;
pub use airtight_solver::Cost;
pub use analysis::{Analysis, Assumption, Check, Origin, Pass, Probe, Reach, Verdict};
pub use contracts::Derivation;

/// Gives every check of the program its verdict.
///
/// # Errors
///
/// When an option names a function or variable that the program lacks.
pub fn analyse(program: &Program, options: &Options) -> Result<Analysis, Error> {
    analyse_with(program, options, &Controls::default())
}

/// The same as [`analyse`], for a caller that knows which checks may fail with the user's consent.
///
/// # Errors
///
/// When an option names a function or variable that the program lacks.
pub fn analyse_with(program: &Program, options: &Options, controls: &Controls) -> Result<Analysis, Error> {
    contracts::analyse(program, options, controls)
}

/// Looks for a contract for each function that has a body and none, and proves it as [`Options::modular`] would.
///
/// # Errors
///
/// When an option names a function or variable that the program lacks.
pub fn derive_contracts(program: &Program, options: &Options) -> Result<Vec<Derivation>, Error> {
    contracts::derive(program, options)
}
