//! The qualification kit: the tool operational requirements, the cases that trace to them, and their runner.
//!
//! Requirements and cases are data, which is embedded in the binary. docs/qualification.md describes their form.

mod bench;
mod programs;
mod requirements;
mod scenarios;
mod trace;

use std::io;

use airtight_reports::qualification::{self as results, Run, State, Twin};
use rayon::prelude::*;

pub use self::bench::{Bench, Compiler};
use self::programs::Program;
use self::requirements::Requirement;
use self::scenarios::Scenario;

/// Files by their names in the crate, which are also those in a pack.
pub type Files = &'static [(&'static str, &'static [u8])];

/// Every requirement and case.
pub const FILES: Files = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// A file of the kit is malformed.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct Malformed {
    file: String,
    cause: String,
}

/// The requirements and cases, read.
pub struct Kit {
    files: Files,
    requirements: Vec<Requirement>,
    programs: Vec<Program>,
    scenarios: Vec<Scenario>,
    limits: Vec<String>,
}

/// What a run of the kit found.
pub struct Results {
    /// Each with its cases and its state.
    pub requirements: Vec<results::Requirement>,
    /// Each with its runs.
    pub cases: Vec<results::Case>,
}

/// What the traces need to know of a case.
struct Outline<'a> {
    name: &'a str,
    requirements: &'a [String],
    twins: Vec<Twin>,
    /// Its source and its options.
    text: String,
}

fn parse<T: serde::de::DeserializeOwned>(file: &str, text: &str) -> Result<T, Malformed> {
    toml::from_str(text).map_err(|error| Malformed { file: file.to_owned(), cause: error.to_string() })
}

impl Kit {
    /// Reads a kit, such as [`FILES`].
    pub fn read(files: Files) -> Result<Self, Malformed> {
        let (requirements, programs, scenarios, limits) = Default::default();
        let mut kit = Self { files, requirements, programs, scenarios, limits };
        for &(name, bytes) in files.iter().filter(|file| !file.0.starts_with(bench::INPUTS)) {
            let text = String::from_utf8_lossy(bytes);
            match (name.starts_with("requirements/"), name.rsplit('.').next()) {
                (true, _) => {
                    let topic: requirements::Topic = parse(name, &text)?;
                    kit.limits.extend(topic.limits.iter().cloned());
                    kit.requirements.extend(topic.into_requirements());
                }
                (false, Some("toml")) => kit.scenarios.extend(parse::<scenarios::File>(name, &text)?.into_cases(name)),
                (false, Some("c")) => kit.programs.push(Program::read(name, &text)?),
                (false, Some("h")) => {}
                (false, _) => return Err(Malformed { file: name.to_owned(), cause: "this is no kind of case".into() }),
            }
        }
        kit.requirements.sort_by(|a, b| a.id.cmp(&b.id));
        Ok(kit)
    }

    /// What the tool and its qualification do not cover.
    pub fn limits(&self) -> &[String] {
        &self.limits
    }

    fn outlines(&self) -> Vec<Outline<'_>> {
        let programs = self.programs.iter().flat_map(Program::outlines);
        programs.chain(self.scenarios.iter().map(Scenario::outline)).collect()
    }

    /// Where requirements, cases and the tool's own lists of kinds, models and targets do not trace to each other.
    pub fn gaps(&self) -> Vec<String> {
        trace::gaps(&self.requirements, &self.outlines())
    }

    /// Runs every case, on the current pool of threads. `done` hears how many files are finished, and of how many.
    ///
    /// # Errors
    ///
    /// When the temporary folder cannot be written, or the binary cannot be started.
    pub fn run(&self, bench: &Bench, done: &(dyn Fn(usize, usize) + Sync)) -> io::Result<Results> {
        let (finished, total) = (std::sync::atomic::AtomicUsize::new(1), self.programs.len() + self.scenarios.len());
        let programs = self.programs.par_iter().with_max_len(1).map(|program| program.run(bench, self.files));
        let scenarios = self.scenarios.par_iter().with_max_len(1).map(|it| Ok(vec![it.run(bench, self.files)?]));
        let count = |_: &_| done(finished.fetch_add(1, std::sync::atomic::Ordering::Relaxed), total);
        let runs: Vec<Vec<Vec<Run>>> = programs.chain(scenarios).inspect(count).collect::<io::Result<_>>()?;
        let case = |(outline, runs): (Outline, Vec<Run>)| results::Case {
            name: outline.name.to_owned(),
            requirements: outline.requirements.to_vec(),
            state: runs
                .iter()
                .map(|run| if run.passed { State::Pass } else { State::Fail })
                .max()
                .unwrap_or(State::NotRun),
            runs,
        };
        let cases: Vec<_> = self.outlines().into_iter().zip(runs.into_iter().flatten()).map(case).collect();
        let requirement = |Requirement { id, topic, text, .. }: &Requirement| {
            let own = cases.iter().filter(|case| case.requirements.contains(id));
            let state = own.clone().map(|case| case.state).max().unwrap_or(State::Fail);
            let cases = own.map(|case| case.name.clone()).collect();
            results::Requirement { id: id.clone(), topic: topic.clone(), text: text.clone(), cases, state }
        };
        Ok(Results { requirements: self.requirements.iter().map(requirement).collect(), cases })
    }
}
