//! `airtight targets`.

use std::path::Path;

use airtight_reports::wording::counted;
use airtight_targets::{AbiDifference, Target};

use crate::arguments::{Targets, TargetsAction};
use crate::failure::Failure;
use crate::project::compiler_command;
use crate::{Outcome, console};

pub fn run(arguments: Targets) -> Result<Outcome, Failure> {
    let text = match arguments.action {
        Some(TargetsAction::Show { name }) => Target::load(&name, Path::new(""))?.to_string(),
        Some(TargetsAction::Probe { cc, target: None }) => probe(&cc)?.to_string(),
        Some(TargetsAction::Probe { cc, target: Some(name) }) => {
            return compare(&Target::load(&name, Path::new(""))?, &cc);
        }
        None => list()?,
    };
    console::print(&text).map(|()| Outcome::Pass)
}

fn probe(command: &str) -> Result<Target, Failure> {
    Ok(Target::probe(&compiler_command(command)?)?)
}

fn compare(target: &Target, command: &str) -> Result<Outcome, Failure> {
    let differences = probe(command)?.abi.differences(&target.abi);
    let row = |it: &AbiDifference| {
        ("Differs", format!("{}: {} in the compiler, {} in the target", it.key, it.this, it.other))
    };
    let terminal = console::for_results();
    let last = match differences.len() {
        0 => terminal.outcome(true, "PASS", &format!("the compiler has the ABI of {}", target.name)),
        count => terminal.outcome(false, "FAIL", &format!("{} from {}", counted(count, "difference"), target.name)),
    };
    console::print(&(terminal.rows(&differences.iter().map(row).collect::<Vec<_>>()) + &last))?;
    Ok(Outcome::of(differences.is_empty()))
}

fn list() -> Result<String, Failure> {
    let width = Target::names().map(str::len).max().unwrap_or(0);
    let line = |name| {
        let default = if name == Target::DEFAULT { " (the default)" } else { "" };
        Ok(format!("{name:width$}  {}{default}\n", Target::named(name)?.description))
    };
    Target::names().map(line).collect()
}
