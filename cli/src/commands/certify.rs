//! `airtight certify`.

use std::path::Path;

use airtight_reports::pack::{self, Destination};
use airtight_reports::{Evidence, Role};

use crate::failure::Failure;
use crate::project::{Format, Project};
use crate::{Outcome, arguments, console, identity, pipeline};

/// Where packs go without `--out`.
const FOLDER: &str = "airtight-evidence";

pub fn run(arguments: arguments::Certify) -> Result<Outcome, Failure> {
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings)?;
    let now = identity::now()?;
    let cited = arguments.qualification.as_deref().map(super::qualify::cite).transpose()?;
    let destination = match &arguments.out {
        Some(path) => Destination::at(path, arguments.force)?,
        None => Destination::new_beside(&Path::new(FOLDER).join(now.strftime("%Y-%m-%d-%H%M%S").to_string()))?,
    };
    let key = identity::signing_key(arguments.key.as_deref())?;

    let mut evidence = pipeline::run(&project)?;
    stamp(&mut evidence, &project, now);
    evidence.qualification = cited;
    let path = pack::write(&evidence, &key, &destination)?;

    let format = project.settings.format.unwrap_or_default();
    super::check::print(&evidence, format)?;
    if format == Format::Text {
        let terminal = console::for_results();
        console::print(&(terminal.row("Signed", &key.fingerprint()) + &terminal.row("Pack", &path.to_string_lossy())))?;
    } else {
        console::note(&format!("Wrote the pack {}", path.display()));
    }
    Ok(Outcome::of(evidence.is_acceptable()))
}

/// Adds what only a pack has, as the output of `check` must not depend on the clock.
pub fn stamp(evidence: &mut Evidence, project: &Project, now: jiff::Timestamp) {
    evidence.created = Some(now.strftime(identity::TIME).to_string());
    evidence.project.commit = commit(project, evidence);
}

/// The commit of the repository that tracks the sources, and whether the inputs differ from it.
fn commit(project: &Project, evidence: &Evidence) -> Option<String> {
    let git = |arguments: &[&str]| identity::git(project.root.path(), arguments);
    let listed = |arguments: &[&str]| {
        Some(git(arguments)?.split('\0').map(str::to_owned).collect::<std::collections::HashSet<_>>())
    };
    let tracked = listed(&["ls-files", "-z"])?;
    let sources = || evidence.inputs.iter().filter(|input| input.role == Role::Source);
    sources().find(|source| tracked.contains(&source.path))?;
    let commit = git(&["rev-parse", "--verify", "HEAD"])?;
    let changed = listed(&["diff", "--name-only", "--relative", "--no-ext-diff", "-z", "HEAD"])?;
    let added = listed(&["ls-files", "-z", "--others", "--exclude-standard"])?;
    let differs = evidence.inputs.iter().any(|input| changed.contains(&input.path) || added.contains(&input.path));
    Some(if differs { format!("{commit}, with uncommitted changes") } else { commit })
}
