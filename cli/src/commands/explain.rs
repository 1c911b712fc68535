//! `airtight explain`.

use std::path::Path;

use airtight_reports::wording::{counted, some_of};
use airtight_reports::{Check, Evidence, Kind, json};

use crate::failure::Failure;
use crate::project::paths::spelled;
use crate::project::{Format, Project, working_folder};
use crate::{Outcome, arguments, console, pipeline};

enum Question<'a> {
    Id(&'a str),
    Line { file: &'a str, line: u32, column: Option<u32> },
}

/// An explanation that could be given is a success, whatever the verdict.
pub fn run(arguments: arguments::Explain) -> Result<Outcome, Failure> {
    let terminal = console::for_results();
    if let Some(kind) = Kind::named(&arguments.what) {
        return console::print(&terminal.explain_kind(kind)).map(|()| Outcome::Pass);
    }
    let question = question(&arguments.what)?;
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings)?;
    let evidence = pipeline::run(&project)?;
    let checks = match question {
        Question::Id(prefix) => vec![with_id(&evidence, prefix)?],
        Question::Line { file, line, column } => at(&evidence, source(&project, &evidence, file)?, line, column)?,
    };
    let text = match project.settings.format.unwrap_or_default() {
        Format::Text => terminal.explain_checks(&evidence, &checks),
        Format::Json => json::render_checks(&evidence, &checks),
        Format::Sarif | Format::Junit => return Err(Failure::new("an explanation comes as text or json")),
    };
    console::print(&text).map(|()| Outcome::Pass)
}

fn question(what: &str) -> Result<Question<'_>, Failure> {
    fn numbered(text: &str) -> Option<(&str, u32)> {
        text.rsplit_once(':').and_then(|(before, number)| Some((before, number.parse().ok()?)))
    }
    match numbered(what).map(|(before, last)| (before, numbered(before), last)) {
        Some((_, Some((file, line)), column)) => Ok(Question::Line { file, line, column: Some(column) }),
        Some((file, None, line)) => Ok(Question::Line { file, line, column: None }),
        None if is_id(what) => Ok(Question::Id(what)),
        None => {
            let kinds = Kind::ALL.map(Kind::name);
            let failure = Failure::new(format!("`{what}` is neither a check's id, nor FILE:LINE, nor a kind of check"));
            Err(failure.suggest(what, kinds).help(format!("the kinds are {}", kinds.join(", "))))
        }
    }
}

pub fn is_id(text: &str) -> bool {
    (1..=16).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn with_id<'a>(evidence: &'a Evidence, prefix: &str) -> Result<&'a Check, Failure> {
    let prefix = prefix.to_ascii_lowercase();
    match evidence.checks.iter().filter(|check| check.id.starts_with(&prefix)).collect::<Vec<_>>()[..] {
        [check] => Ok(check),
        [] => Err(Failure::new(format!("no check has an id that starts with `{prefix}`"))
            .help("give the INPUT and the options of the run that printed it; an id changes when its expression does")),
        ref several => {
            let failure = Failure::new(format!(
                "`{prefix}` is ambiguous: it starts the ids of {}",
                counted(several.len(), "check")
            ));
            let lines = several.iter().take(8).map(|it| format!("{}  {} at {}", it.id, it.kind.name(), it.place));
            Err(lines.fold(failure, Failure::help))
        }
    }
}

/// The source that `file` names: from the project, from the working folder, or by the end of its path.
fn source<'a>(project: &Project, evidence: &'a Evidence, file: &str) -> Result<&'a str, Failure> {
    let paths = || evidence.sources.keys().map(String::as_str);
    let from_here = spelled(&project.root.respell(&working_folder()?, Path::new(file)));
    let exact = [file, &from_here].into_iter().find_map(|wanted| paths().find(|path| *path == wanted));
    match (exact, &paths().filter(|path| Path::new(path).ends_with(file)).collect::<Vec<_>>()[..]) {
        (Some(path), _) | (None, &[path]) => Ok(path),
        (None, []) => Err(Failure::new(format!("`{file}` is not among the sources")).suggest(file, paths())),
        (None, several) => Err(Failure::new(format!("`{file}` is ambiguous: it may be {}", some_of(several, 8)))),
    }
}

fn at<'a>(evidence: &'a Evidence, file: &str, line: u32, column: Option<u32>) -> Result<Vec<&'a Check>, Failure> {
    let in_file = || evidence.checks.iter().filter(|check| check.place.file == file);
    let mut checks: Vec<_> = in_file().filter(|check| check.place.line == line).collect();
    if checks.iter().any(|check| Some(check.place.column) == column) {
        checks.retain(|check| Some(check.place.column) == column);
    }
    if !checks.is_empty() {
        return Ok(checks);
    }
    let nearest = in_file().map(|check| check.place.line).min_by_key(|other| other.abs_diff(line));
    let failure = Failure::new(format!("{file}:{line}: there is no check on this line"));
    Err(nearest.iter().fold(failure, |failure, line| failure.help(format!("the nearest is at {file}:{line}"))))
}
