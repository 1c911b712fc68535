//! The abstract interpreter that gives each check its verdict.
//!
//! A check called proved or unreachable never fails in any run of the program, as long as the listed assumptions hold
//! and no open check has failed first. The engine does no input or output, and its budgets count work, not seconds.

mod analysis;
mod calls;
mod concurrency;
mod contracts;
mod graph;
mod interpreter;
mod library;
mod memory;
mod options;
mod pass;
mod plan;
mod refinement;
mod state;
mod verdicts;

use airtight_ir::Program;
pub use analysis::{Analysis, Assumption, Check, Cost, Kind, Origin, Pass, Probe, Reach, Verdict};
pub use contracts::Derivation;
pub use library::modelled_functions;
pub use options::{Bound, Error, Options, Progress};

/// Calls are analysed by recursion, as deep as the program's own. Only the part that is used takes memory.
const STACK_BYTES: usize = 512 << 20;
/// With less than this left, a call goes on on a further stack.
const STACK_RESERVE: usize = 128 << 20;

/// Gives every check of the program its verdict.
///
/// # Errors
///
/// When an option names a function or variable that the program lacks.
pub fn analyse(program: &Program, options: &Options) -> Result<Analysis, Error> {
    contracts::analyse(program, options)
}

/// Looks for a contract for each function that has a body and none, and proves it as [`Options::modular`] would.
///
/// # Errors
///
/// When an option names a function or variable that the program lacks.
pub fn derive_contracts(program: &Program, options: &Options) -> Result<Vec<Derivation>, Error> {
    contracts::derive(program, options)
}

/// Analyses a program whose contracts, if it had any, are code by now.
fn run(program: &Program, options: &Options, watch: contracts::Watch) -> Result<Analysis, Error> {
    let prepared = graph::Prepared { watch, ..graph::Prepared::new(program, options)? };
    std::thread::scope(|scope| {
        let job = thread().spawn_scoped(scope, || refinement::analyse(&prepared));
        job.map(result_of).map_err(|cause| Error::NoThread(cause.to_string()))
    })
}

/// A thread with room for the calls of a program.
fn thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

fn result_of<T>(job: std::thread::ScopedJoinHandle<T>) -> T {
    job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
