//! The results of the tool's own qualification cases, as a signed pack that an evidence pack can cite.

mod tables;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::pack::{self, Destination, Error, SigningKey};
use crate::wording::counted;
use crate::{Setting, Tool};

pub(crate) const FILE: &str = "qualification.json";
/// The version of `qualification.json` that this release writes.
pub const FORMAT: u32 = 1;

/// One run of all cases by one binary.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Qualification {
    /// The version of the format.
    pub format: u32,
    /// What was run.
    pub tool: Tool,
    /// The SHA-256 of its executable file.
    pub binary: String,
    /// In UTC.
    pub created: String,
    /// The machine, and the target and compiler if they were given.
    pub environment: Vec<Setting>,
    /// In the order of their numbers.
    pub requirements: Vec<Requirement>,
    /// In the order of their files.
    pub cases: Vec<Case>,
    /// Where requirements and cases do not trace to each other.
    pub gaps: Vec<String>,
    /// What the tool and this qualification do not cover.
    pub limits: Vec<String>,
}

/// A tool operational requirement.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Requirement {
    /// Such as `TOR-101`.
    pub id: String,
    /// The heading under which it stands.
    pub topic: String,
    /// What the tool shall do.
    pub text: String,
    /// The names of the cases that test it.
    pub cases: Vec<String>,
    /// The worst of theirs.
    pub state: State,
}

/// A test of one or more requirements.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    /// Its file and its title.
    pub name: String,
    /// The ids of what it tests.
    pub requirements: Vec<String>,
    /// Empty if it was not run.
    pub runs: Vec<Run>,
    /// Whether every run was as expected.
    pub state: State,
}

/// One command of a case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    /// Whether its input is in order.
    pub twin: Twin,
    /// The command line.
    pub command: String,
    /// What the case asks for.
    pub expected: String,
    /// What happened.
    pub actual: String,
    /// Whether that is what it asks for.
    pub passed: bool,
}

/// The two sides of a test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Twin {
    /// The tool must accept the input.
    #[default]
    Safe,
    /// The tool must object to it.
    Faulty,
}

/// The result of a case or a requirement, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// As expected.
    Pass,
    /// It needs a compiler, and none was given.
    NotRun,
    /// Not as expected.
    Fail,
}

/// What an evidence pack says of the qualification of the binary that made it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Citation {
    /// The SHA-256 of the qualification pack's `SHA256SUMS`.
    pub pack: String,
    /// The SHA-256 of the binary that made both packs.
    pub binary: String,
    /// When the cases were run.
    pub created: String,
}

impl Citation {
    /// For people.
    pub fn statement(&self) -> String {
        format!("passed on {} by this binary, in the pack with the SHA-256 {}", self.created, self.pack)
    }
}

impl Twin {
    /// For people.
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Faulty => "faulty",
        }
    }
}

impl State {
    /// For people.
    pub fn word(self) -> &'static str {
        match self {
            Self::Pass => "PASS",
            Self::NotRun => "NOT RUN",
            Self::Fail => "FAIL",
        }
    }
}

impl Qualification {
    /// No case failed, and the traces have no gap.
    pub fn passes(&self) -> bool {
        self.gaps.is_empty() && self.cases.iter().all(|case| case.state != State::Fail)
    }

    /// The answer in a word.
    pub fn outcome(&self) -> &'static str {
        if self.passes() { State::Pass } else { State::Fail }.word()
    }

    /// The counts behind the answer.
    pub fn statement(&self) -> String {
        let tally = |states: Vec<State>, noun: &str| {
            let count = |state| states.iter().filter(|it| **it == state).count();
            let others = [(State::Fail, "failed"), (State::NotRun, "not run")].into_iter().filter(|it| count(it.0) > 0);
            let others: String = others.map(|(state, word)| format!(", {} {word}", count(state))).collect();
            format!("{} of {} passed{others}", count(State::Pass), counted(states.len(), noun))
        };
        let requirements = tally(self.requirements.iter().map(|it| it.state).collect(), "requirement");
        let gaps = if self.gaps.is_empty() { String::new() } else { format!("; {}", counted(self.gaps.len(), "gap")) };
        format!("{requirements}; {}{gaps}", tally(self.cases.iter().map(|it| it.state).collect(), "case"))
    }

    /// Reads the results in `folder`, if that holds them. It does not verify them.
    pub fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(FILE);
        let Ok(bytes) = std::fs::read(&path) else { return Ok(None) };
        match serde_json::from_slice::<Self>(&bytes) {
            Ok(results) if results.format == FORMAT => Ok(Some(results)),
            _ => Err(Error::Unusable { path, cause: format!("not the results of a qualification in format {FORMAT}") }),
        }
    }

    /// Writes the signed pack. `kit` is the files of the requirements and the cases, by their names in it.
    pub fn write(&self, kit: &[(&str, &[u8])], key: &SigningKey, destination: &Destination) -> Result<PathBuf, Error> {
        let json = serde_json::to_string_pretty(self).expect("the results have no fallible field") + "\n";
        let identity = &crate::digest::sha256(json.as_bytes())[..16];
        let mut files: Vec<(String, Vec<u8>)> = vec![
            ("report.pdf".into(), crate::pdf::qualification::render(self, identity)?),
            ("traceability.csv".into(), tables::matrix(self).into()),
            ("junit.xml".into(), tables::junit(self).into()),
            (FILE.into(), json.into()),
        ];
        files.extend(kit.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec())));
        pack::seal(files, key, destination)
    }
}
