//! The abstract interpreter that gives each check its verdict.

mod analysis;
mod options;

use airtight_ir::Program;
pub use analysis::{Analysis, Assumption, Check, Kind, Origin, Pass, Probe, Reach, Verdict};
pub use options::{Error, Options, Progress};

/// Gives every check of the program its verdict.
pub fn analyse(_program: &Program, options: &Options) -> Result<Analysis, Error> {
    Err(Error::UnknownFunction { role: "entry", name: options.entry.clone(), needs_body: true })
}
