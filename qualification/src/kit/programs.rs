//! Cases in C. A file is a safe program, and with `-DFAULTY` its faulty twin; `// case` lines divide it into cases.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use airtight_reports::qualification::{Run, Twin};
use airtight_reports::{Check, Verdict};

use super::bench::{Bench, Folder};
use super::{Files, Malformed, Outline};

const HEADER: &str = "cases/case.h";

/// The macros of `case.h`, with how many assertions of each are proved in the safe twin and open in the faulty one.
const PROBES: [(&str, usize, usize); 4] = [("SPANS(", 2, 2), ("EQUALS(", 1, 1), ("HOLDS(", 1, 0), ("TAKES(", 0, 1)];

pub struct Program {
    file: &'static str,
    /// It is run once with each.
    options: Vec<String>,
    cases: Vec<Section>,
}

struct Section {
    name: String,
    requirements: Vec<String>,
    lines: Range<u32>,
    text: String,
    marks: Vec<Mark>,
}

/// So many checks of one kind on one line are proved in the safe twin, and open in the faulty one.
struct Mark {
    line: u32,
    kind: String,
    proved: usize,
    open: usize,
    /// They fail whenever they are reached, and the tool must say so.
    is_error: bool,
}

fn marks(line: u32, text: &str) -> Vec<Mark> {
    let count =
        |side: fn(&(&str, usize, usize)) -> usize| PROBES.iter().map(|it| text.matches(it.0).count() * side(it)).sum();
    let probes =
        Mark { line, kind: "assertion".into(), proved: count(|it| it.1), open: count(|it| it.2), is_error: false };
    let mut marks = Vec::from_iter(Some(probes).filter(|it| it.proved + it.open > 0));
    for (comment, is_error) in [("// fails: ", false), ("// error: ", true)] {
        let kinds = text.split_once(comment).into_iter().flat_map(|(_, kinds)| kinds.split_whitespace());
        marks.extend(kinds.map(|kind| Mark { line, kind: kind.to_owned(), proved: 0, open: 1, is_error }));
    }
    marks
}

/// Such as "bounds on lines 3, 4; null on line 7".
fn by_kind<'a>(places: impl IntoIterator<Item = (&'a str, u32)>) -> String {
    let mut lines: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    places.into_iter().for_each(|(kind, line)| lines.entry(kind).or_default().push(line.to_string()));
    let spelled = lines.into_iter().map(|(kind, mut lines)| {
        lines.dedup();
        format!("{kind} on line{} {}", if lines.len() > 1 { "s" } else { "" }, lines.join(", "))
    });
    spelled.collect::<Vec<_>>().join("; ")
}

impl Program {
    pub fn read(file: &'static str, text: &str) -> Result<Self, Malformed> {
        let malformed = |line, cause: &str| Malformed { file: format!("{file}:{line}"), cause: cause.to_owned() };
        let (mut options, mut cases) = (Vec::new(), Vec::<Section>::new());
        for (line, text) in (1..).zip(text.lines().map(str::trim)) {
            options.extend(text.strip_prefix("// options: ").map(str::to_owned));
            if let Some(rest) = text.strip_prefix("// case ") {
                let (title, ids) =
                    rest.rsplit_once(':').ok_or_else(|| malformed(line, "expected `// case TITLE: IDS`"))?;
                let name = format!("{}: {title}", file.trim_start_matches("cases/"));
                let requirements = ids.split_whitespace().map(str::to_owned).collect();
                cases.push(Section { name, requirements, lines: line..line, text: String::new(), marks: Vec::new() });
            } else if let Some(case) = cases.last_mut() {
                case.marks.extend(marks(line, text));
                (case.lines.end, case.text) = (line + 1, format!("{}{text}\n", case.text));
            } else if !marks(line, text).is_empty() {
                return Err(malformed(line, "this expectation belongs to no case"));
            }
        }
        match cases.iter().find(|case| case.marks.is_empty()) {
            _ if cases.is_empty() => Err(malformed(1, "this file has no case")),
            Some(case) => Err(malformed(case.lines.start, "this case expects nothing")),
            None => Ok(Self { file, options: if options.is_empty() { vec![String::new()] } else { options }, cases }),
        }
    }

    pub(super) fn outlines(&self) -> impl Iterator<Item = Outline<'_>> {
        self.cases.iter().map(|case| Outline {
            name: &case.name,
            requirements: &case.requirements,
            twins: [Twin::Safe].into_iter().chain(case.can_fail().then_some(Twin::Faulty)).collect(),
            text: case.text.clone() + &self.options.join("\n"),
        })
    }

    /// The runs of each case.
    pub fn run(&self, bench: &Bench, files: Files) -> io::Result<Vec<Vec<Run>>> {
        let (folder, name) = (Folder::new()?, self.file.rsplit('/').next().unwrap_or(self.file));
        [HEADER, self.file].into_iter().try_for_each(|file| folder.provide(files, file))?;
        let mut runs = vec![Vec::new(); self.cases.len()];
        for (options, twin) in self.options.iter().flat_map(|it| [(it, Twin::Safe), (it, Twin::Faulty)]) {
            let words = ["check", name].into_iter().chain(options.split_whitespace());
            let words: Vec<String> =
                words.chain((twin == Twin::Faulty).then_some("-DFAULTY")).map(str::to_owned).collect();
            let output =
                folder.run(&bench.binary, &[&words[..], &["--format".into(), "json".into()]].concat(), "tester")?;
            let checks = airtight_reports::json::parse(&output.out).ok().map(|evidence| evidence.checks);
            // The exit status is part of the answer.
            let is_open = |check: &Check| check.verdict.is_open();
            let checks = checks.filter(|checks| output.status == Some(checks.iter().any(is_open).into()));
            for (case, runs) in self.cases.iter().zip(&mut runs).filter(|it| twin == Twin::Safe || it.0.can_fail()) {
                let is_own = |check: &&Check| {
                    let holds = |case: &Section| check.place.file == name && case.lines.contains(&check.place.line);
                    holds(case) || !self.cases.iter().any(holds)
                };
                let judged =
                    checks.as_ref().map(|all| case.judge(twin, &all.iter().filter(is_own).collect::<Vec<_>>()));
                let (passed, actual) = judged.unwrap_or_else(|| (false, output.ending()));
                runs.push(Run {
                    twin,
                    command: format!("airtight {}", words.join(" ")),
                    expected: case.expected(twin),
                    actual,
                    passed,
                });
            }
        }
        Ok(runs)
    }
}

impl Section {
    fn can_fail(&self) -> bool {
        self.marks.iter().any(|mark| mark.open > 0)
    }

    fn expected(&self, twin: Twin) -> String {
        match twin {
            Twin::Safe => {
                format!("lines {} to {} are reached, and nothing is open", self.lines.start, self.lines.end - 1)
            }
            Twin::Faulty => {
                format!("open: {}", by_kind(self.marks.iter().filter(|it| it.open > 0).map(|it| (&*it.kind, it.line))))
            }
        }
    }

    fn judge(&self, twin: Twin, checks: &[&Check]) -> (bool, String) {
        let on_line = |mark: &Mark| checks.iter().filter(|check| check.place.line == mark.line).collect::<Vec<_>>();
        let count = |mark: &Mark, verdicts: &[Verdict]| {
            on_line(mark).iter().filter(|it| it.kind.name() == mark.kind && verdicts.contains(&it.verdict)).count()
        };
        let is_met = |mark: &&Mark| match twin {
            // Nothing is open in code that is never reached, so that must not pass for a proof.
            Twin::Safe => {
                let is_dead =
                    !on_line(mark).is_empty() && on_line(mark).iter().all(|it| it.verdict == Verdict::Unreachable);
                !is_dead && count(mark, &[Verdict::Proved]) >= mark.proved
            }
            Twin::Faulty if mark.is_error => count(mark, &[Verdict::Error]) >= mark.open,
            Twin::Faulty => count(mark, &[Verdict::Error, Verdict::Unproved]) >= mark.open,
        };
        let unmet = by_kind(self.marks.iter().filter(|mark| !is_met(mark)).map(|it| (&*it.kind, it.line)));
        let open = by_kind(checks.iter().filter(|it| it.verdict.is_open()).map(|it| (it.kind.name(), it.place.line)));
        let proved = checks.iter().filter(|check| check.verdict == Verdict::Proved).count();
        match twin {
            Twin::Safe if !open.is_empty() => (false, format!("open: {open}")),
            Twin::Safe if !unmet.is_empty() => (false, format!("not proved: {unmet}")),
            Twin::Safe => (true, format!("{proved} proved, and nothing is open")),
            Twin::Faulty if !unmet.is_empty() => (false, format!("missed: {unmet}")),
            Twin::Faulty => (true, format!("open: {open}")),
        }
    }
}
