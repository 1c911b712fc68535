//! The `airtight` command: arguments, the project, progress and the exit status. It holds no analysis logic.

mod arguments;
mod campaign;
mod commands;
mod comments;
mod console;
mod evidence;
mod failure;
mod files;
mod identity;
#[cfg(test)]
mod mutation;
mod pipeline;
mod progress;
mod project;
mod review;
mod statistics;
mod trace;

use std::process::ExitCode;

use arguments::Command;
use failure::Failure;

/// The analysis allocates many small nodes, which this does faster than the C library.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The answer of a job that could be done.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Pass,
    Fail,
}

impl Outcome {
    fn of(passes: bool) -> Self {
        if passes { Self::Pass } else { Self::Fail }
    }
}

fn main() -> ExitCode {
    match run(arguments::parse()) {
        Ok(Outcome::Pass) => ExitCode::SUCCESS,
        Ok(Outcome::Fail) => ExitCode::from(1),
        Err(failure) => {
            console::tell(&failure.render(console::for_errors()));
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> Result<Outcome, Failure> {
    match command {
        Command::Check(arguments) => commands::check::run(arguments),
        Command::Contracts(arguments) => commands::contracts::run(arguments),
        Command::Certify(arguments) => commands::certify::run(arguments),
        Command::Verify(arguments) => commands::verify::run(&arguments),
        Command::Explain(arguments) => commands::explain::run(arguments),
        Command::Sign(arguments) => commands::sign::run(&arguments),
        Command::Diff(arguments) => commands::diff::run(&arguments),
        Command::Justify(arguments) => commands::justify::run(arguments),
        Command::Instrument(arguments) => commands::instrument::run(arguments),
        Command::Qualify(arguments) => commands::qualify::run(&arguments),
        Command::Campaign(arguments) => campaign::run(&arguments),
        Command::Init(arguments) => commands::init::run(&arguments),
        Command::Targets(arguments) => commands::targets::run(arguments),
        Command::Layout(arguments) => commands::layout::run(arguments),
        Command::Manual(arguments) => commands::manual::run(&arguments),
        Command::Completions(arguments) => commands::manual::complete(&arguments),
    }
}
