//! Runs a piece of C and compares the verdicts with the comments in it.
//!
//! A line may end in `// proved`, `// unreachable`, `// error: KINDS`, `// unproved: KINDS` or `// open: KINDS` (either of
//! the last two), where the named kinds must be among the open ones. Every other line must have no open check.

use std::collections::BTreeSet;
use std::path::Path;

use airtight_engine::{Analysis, Bound, Check, Controls, Kind, Options, Verdict, analyse_with};
use airtight_frontend::{ContractFile, MacroOption, Unit, compile};
use airtight_ir::Program;
use airtight_targets::Target;

/// What every snippet may use without saying so.
const PRELUDE: &str = "#include <assert.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\nint input(void);\n";

pub struct Run {
    pub program: Program,
    pub analysis: Analysis,
}

impl Run {
    /// Analyses a file under options as the command line spells them.
    pub fn of_file(root: &Path, mut unit: Unit, words: &str) -> Self {
        let (mut options, mut target) = (Options::default(), Target::named("cortex-m4").unwrap());
        let (mut words, mut controls) = (words.split_whitespace(), Controls::default());
        let address = |text: &str| u64::from_str_radix(text.trim_start_matches("0x"), 16).unwrap();
        while let Some(word) = words.next() {
            let mut value = || words.next().unwrap().to_owned();
            match word {
                "--target" => target = Target::named(&value()).unwrap(),
                "--mmio" => {
                    options.regions.extend(value().split_once("..").map(|(from, to)| address(from)..address(to)))
                }
                "--allow" if value() == "heap" => options.allow_heap = true,
                "--allow" => options.allow_recursion = true,
                "--interrupt" => options.interrupts.push(value()),
                "--task" => options.tasks.push(value()),
                "--start" => options.start = Some(value()),
                "--critical" => {
                    options.critical.extend(value().split_once(':').map(|(off, on)| (off.into(), on.into())))
                }
                "--skip" => {
                    let name = value();
                    controls.skipped.extend(Kind::ALL.iter().filter(|kind| kind.name() == name));
                }
                "--modular" => options.modular = true,
                "--contracts" => unit.contracts.push(match value() {
                    path if path.ends_with(".h") => ContractFile::Path(path.into()),
                    name => ContractFile::Shipped(name),
                }),
                "--environment" => {
                    let bound = value();
                    let (subject, (low, high)) =
                        bound.split_once('=').map(|it| (it.0, it.1.split_once("..=").unwrap())).unwrap();
                    options.environment.push(Bound {
                        subject: subject.into(),
                        low: low.parse().unwrap(),
                        high: high.parse().unwrap(),
                    });
                }
                "--trust-volatile" => options.trust_volatile = true,
                "--starved" => options.starved = true,
                "--effort" => options.effort = value().parse().unwrap(),
                _ => unit.macros.push(MacroOption::Define(word.strip_prefix("-D").unwrap().to_owned())),
            }
        }
        let program = compile(&[unit], &target, root).unwrap_or_else(|errors| panic!("{}", errors[0]));
        let mut analysis = analyse_with(&program, &options, &controls).unwrap();
        analysis.checks.retain(|check| !controls.skipped.contains(&check.kind));
        Self { program, analysis }
    }

    pub fn of(options: &str, source: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("main.c"), source).unwrap();
        std::fs::write(folder.path().join("prelude.h"), PRELUDE).unwrap();
        let unit = Unit { path: "main.c".into(), forced_includes: vec!["prelude.h".into()], ..Unit::default() };
        Self::of_file(folder.path(), unit, options)
    }

    pub fn line_of(&self, check: &Check) -> usize {
        self.program.sites[check.site].position.line as usize
    }

    pub fn on_line(&self, line: usize) -> Vec<&Check> {
        self.analysis.checks.iter().filter(|check| self.line_of(check) == line).collect()
    }

    pub fn open(&self) -> impl Iterator<Item = &Check> {
        self.analysis.checks.iter().filter(|check| check.verdict.is_open())
    }

    pub fn open_lines(&self) -> BTreeSet<usize> {
        self.open().map(|check| self.line_of(check)).collect()
    }
}

/// Checks a snippet under the default options.
#[track_caller]
pub fn check(source: &str) {
    check_with("", source);
}

/// Checks a snippet under options as the command line spells them.
#[track_caller]
pub fn check_with(options: &str, source: &str) {
    let run = Run::of(options, source);
    let mut wrong = Vec::new();
    for (index, line) in source.lines().enumerate() {
        let checks = run.on_line(index + 1);
        let comment = line.rsplit_once("// ").map_or("", |split| split.1.trim());
        let has = |kinds: &str, wanted: &dyn Fn(Verdict) -> bool| {
            kinds
                .split(',')
                .all(|kind| checks.iter().any(|check| check.kind.name() == kind.trim() && wanted(check.verdict)))
        };
        let closed = checks.iter().all(|check| !check.verdict.is_open());
        let holds = match comment.split_once(": ").unwrap_or((comment, "")) {
            ("proved", _) => closed && checks.iter().any(|check| check.verdict == Verdict::Proved),
            ("unreachable", _) => {
                !checks.is_empty() && checks.iter().all(|check| check.verdict == Verdict::Unreachable)
            }
            ("error", kinds) => has(kinds, &|verdict| verdict == Verdict::Error),
            ("unproved", kinds) => has(kinds, &|verdict| verdict == Verdict::Unproved),
            ("open", kinds) => has(kinds, &Verdict::is_open),
            _ => closed,
        };
        if !holds {
            let open = checks.iter().filter(|check| check.verdict != Verdict::Proved);
            let found: Vec<String> =
                open.map(|check| format!("{:?} {} ({})", check.verdict, check.kind.name(), check.values)).collect();
            wrong.push(format!(
                "line {}: {}\n    found {found:?} among {} checks",
                index + 1,
                line.trim(),
                checks.len()
            ));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
