//! `airtight targets`.

use std::path::Path;

use airtight_targets::Target;

use crate::arguments::{Targets, TargetsAction};
use crate::failure::Failure;
use crate::{Outcome, console};

pub fn run(arguments: Targets) -> Result<Outcome, Failure> {
    let text = match arguments.action {
        Some(TargetsAction::Show { name }) => Target::load(&name, Path::new(""))?.to_string(),
        None => list()?,
    };
    console::print(&text).map(|()| Outcome::Pass)
}

fn list() -> Result<String, Failure> {
    let width = Target::names().map(str::len).max().unwrap_or(0);
    let line = |name| {
        let default = if name == Target::DEFAULT { " (the default)" } else { "" };
        Ok(format!("{name:width$}  {}{default}\n", Target::named(name)?.description))
    };
    Target::names().map(line).collect()
}
