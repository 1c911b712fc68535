//! `airtight justify`.

use airtight_reports::Evidence;

use super::explain::{is_id, with_id};
use crate::failure::Failure;
use crate::pipeline::Prepared;
use crate::project::Project;
use crate::review::{Basis, FORMAT, Record};
use crate::{Outcome, arguments, console, files, identity, pipeline};

/// Fewer digits of an id would also fit other checks that the analysis might list, and change its result.
const DISTINCT_DIGITS: usize = 8;

struct Subject {
    id: String,
    about: String,
    basis: Basis,
    cuts_off: bool,
}

pub fn run(arguments: arguments::Justify) -> Result<Outcome, Failure> {
    if !is_id(&arguments.id) {
        let failure = Failure::new(format!("`{}` is not the id of a check or an assumption", arguments.id));
        return Err(failure.help("`airtight check` prints the id under each finding"));
    }
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings)?;
    let of_git = || identity::git(project.root.path(), &["config", "user.name"]).filter(|name| !name.is_empty());
    let author = arguments.author.or_else(of_git).or_else(identity::login_name);
    let author = author.ok_or_else(|| Failure::new("cannot tell who you are").help("give --author NAME"))?;
    let date = identity::now()?.strftime("%Y-%m-%d").to_string();

    // The runs that fail a justified check go on, which may change its facts. So they are taken as they will be.
    let id = match arguments.id.to_ascii_lowercase() {
        id if id.len() >= DISTINCT_DIGITS => id,
        start => subject(&pipeline::run(&project)?, &start)?.id,
    };
    let evidence = Prepared::new(&project)?.justifying(&id).analyse()?;
    let Subject { id, about, basis: Basis { facts, code }, cuts_off } = subject(&evidence, &id)?;
    let (target, reason) = (evidence.target.clone(), arguments.reason);
    let record = Record { format: FORMAT, id, about, target, author, date, reason, facts, code };
    let path = project.root.reach(project.justifications().join(record.file_name()));
    let verb = if path.exists() { "Replaced" } else { "Wrote" };
    files::replace(&path, &toml::to_string(&record).map_err(Failure::new)?)?;

    let terminal = console::for_results();
    let mut rows =
        vec![("Justified", record.about), ("Facts", record.facts), ("By", record.author), ("Target", record.target)];
    rows.push((verb, path.display().to_string()));
    rows.extend(cuts_off.then(|| ("Note", "the check still counts, since code lies behind the error".into())));
    rows.extend(
        evidence
            .cut_short
            .map(|_| ("Note", "the time limit cut refinement short, so another run may find other facts".into())),
    );
    console::print(&terminal.rows(&rows)).map(|()| Outcome::Pass)
}

fn subject(evidence: &Evidence, prefix: &str) -> Result<Subject, Failure> {
    let prefix = prefix.to_ascii_lowercase();
    let assumptions: Vec<_> = evidence.assumptions.iter().filter(|it| it.id.starts_with(&prefix)).collect();
    match assumptions[..] {
        [] => {}
        [it] if evidence.checks.iter().all(|check| !check.id.starts_with(&prefix)) => {
            let about = format!("the {} assumption on `{}`", it.kind, it.subject);
            return Ok(Subject { id: it.id.clone(), about, basis: Basis::of_assumption(it), cuts_off: false });
        }
        _ => return Err(Failure::new(format!("`{prefix}` is ambiguous: it starts several ids"))),
    }
    let check = with_id(evidence, &prefix)?;
    if !check.verdict.is_open() {
        return Err(Failure::new(format!(
            "{}: the check is {}, and needs no justification",
            check.place,
            check.verdict.name()
        )));
    }
    let about = format!("{} of `{}` in {}, {}", check.kind.name(), check.subject, check.function, check.place.file);
    Ok(Subject { id: check.id.clone(), about, basis: Basis::of_check(evidence, check), cuts_off: check.cuts_off })
}
