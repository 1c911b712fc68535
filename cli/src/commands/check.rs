//! `airtight check`.

use airtight_reports::{Evidence, json, junit, sarif};

use crate::failure::Failure;
use crate::project::{Format, Project};
use crate::{Outcome, arguments, console, pipeline};

pub fn run(arguments: arguments::Check) -> Result<Outcome, Failure> {
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings)?;
    let evidence = pipeline::run(&project)?;
    print(&evidence, project.settings.format.unwrap_or_default())?;
    Ok(Outcome::of(evidence.is_acceptable()))
}

pub fn print(evidence: &Evidence, format: Format) -> Result<(), Failure> {
    match format {
        Format::Text => console::print(&console::for_results().report(evidence)),
        Format::Json => console::stream(|out| json::write(evidence, out)),
        Format::Sarif => console::print(&sarif::render(evidence)),
        Format::Junit => console::print(&junit::render(evidence)),
    }
}
