//! `airtight diff`.

use airtight_reports::Changes;
use airtight_reports::pack::read_results;

use crate::arguments::{Diff, DiffFormat};
use crate::failure::Failure;
use crate::{Outcome, console};

pub fn run(arguments: &Diff) -> Result<Outcome, Failure> {
    let ((old, identity), (new, _)) = (read_results(&arguments.old)?, read_results(&arguments.new)?);
    let changes = Changes::between(&old, identity, &new);
    console::print(&match arguments.format {
        DiffFormat::Text => console::for_results().changes(&changes, &new),
        DiffFormat::Json => changes.json(&new),
        DiffFormat::Markdown => changes.markdown(&new),
    })?;
    Ok(Outcome::of(changes.new.is_empty()))
}
