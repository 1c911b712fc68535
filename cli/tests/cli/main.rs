//! The `airtight` command, used as a user would.

mod behind_errors;
mod campaign;
mod certify;
mod check;
mod contracts;
mod database;
mod examples;
mod explain;
mod init;
mod instrument;
mod layout;
mod long_runs;
mod manual;
mod program;
mod qualify;
mod refusals;
mod review;
mod sandbox;
mod slurm;
mod traceability;
