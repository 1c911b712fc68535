//! Running the passes over one program, on a thread with room for its calls.

use airtight_ir::Program;
use airtight_memory::watch::Watch;
use airtight_prepare::{Additions, Bounds, Controls, Error, Options, Prepared};

use crate::Analysis;
use crate::pass::{result_of, thread};

/// Analyses a program whose contracts, if it had any, are code by now.
pub(crate) fn run(
    program: &Program,
    options: &Options,
    (controls, bounds): (&Controls, &Bounds),
    (watch, additions): (Watch, Additions),
) -> Result<Analysis, Error> {
    let prepared = Prepared::new(program, options, airtight_semantics::library::declare)?;
    let prepared = Prepared { controls: controls.clone(), bounds: bounds.clone(), additions, ..prepared };
    std::thread::scope(|scope| {
        let job = thread().spawn_scoped(scope, || crate::refinement::analyse(&prepared, &watch));
        job.map(result_of).map_err(|cause| Error::NoThread(cause.to_string()))
    })
}
