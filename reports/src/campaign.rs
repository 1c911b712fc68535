//! The summary of a campaign. It names each job's pack by its hash, so its one signature vouches for them all.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::comparison::escaped;
use crate::pack::{self, Destination, Error, SigningKey};
use crate::wording::counted;
use crate::{Evidence, Reach};

/// The folder of a campaign's summary.
pub const SUMMARY: &str = "summary";
/// The folder, beside that, of its packs.
pub const PACKS: &str = "packs";
pub(crate) const FILE: &str = "campaign.json";
const FORMAT: u32 = 1;

/// What became of every job.
#[derive(Debug, Serialize, Deserialize)]
pub struct Summary {
    format: u32,
    /// The campaign's.
    pub name: String,
    /// In UTC.
    pub created: String,
    /// In the order of the matrix.
    pub jobs: Vec<Entry>,
}

/// What became of one job.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    /// Also that of its pack.
    pub name: String,
    /// The answer.
    pub state: State,
    /// Why, in a sentence.
    pub reason: String,
    /// Its pack, if it was done.
    pub pack: Option<Pack>,
}

/// What the summary says of a pack.
#[derive(Debug, Serialize, Deserialize)]
pub struct Pack {
    /// Of its `SHA256SUMS`.
    pub sha256: String,
    target: String,
    summary: crate::Summary,
    reach: Reach,
}

/// The answer of a job.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// As with exit status 0.
    Pass,
    /// As with 1.
    Fail,
    /// As with 2.
    NotDone,
}

impl State {
    /// For people.
    pub fn word(self) -> &'static str {
        match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::NotDone => "NOT DONE",
        }
    }
}

impl Entry {
    /// `sha256` identifies the pack of `evidence`.
    pub fn of(name: String, evidence: &Evidence, sha256: String) -> Self {
        let state = if evidence.is_acceptable() { State::Pass } else { State::Fail };
        let changes = evidence.changes.iter().map(|changes| format!("; {}", changes.outcome_reason()));
        let reason = evidence.outcome_reason() + &changes.collect::<String>();
        let pack = Pack { sha256, target: evidence.target.clone(), summary: evidence.summary, reach: evidence.reach };
        Self { name, state, reason, pack: Some(pack) }
    }

    /// A job that gave no pack.
    pub fn not_done(name: String, reason: String) -> Self {
        Self { name, state: State::NotDone, reason, pack: None }
    }
}

impl Summary {
    /// In the present format.
    pub fn new(name: String, created: String, jobs: Vec<Entry>) -> Self {
        Self { format: FORMAT, name, created, jobs }
    }

    /// Reads the summary in `folder`, if that holds one. It does not verify it.
    pub fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(FILE);
        let Ok(bytes) = std::fs::read(&path) else { return Ok(None) };
        let is_plain = |job: &Entry| job.name.starts_with(|c| c != '.') && !job.name.contains(['/', '\\', ':']);
        match serde_json::from_slice::<Self>(&bytes) {
            Ok(summary) if summary.format == FORMAT && summary.jobs.iter().all(is_plain) => Ok(Some(summary)),
            _ => Err(Error::Unusable { path, cause: format!("not the summary of a campaign in format {FORMAT}") }),
        }
    }

    /// The counts of the jobs.
    pub fn statement(&self) -> String {
        let [pass, fail, not_done] =
            [State::Pass, State::Fail, State::NotDone].map(|it| self.jobs.iter().filter(|job| job.state == it).count());
        format!("{}: {pass} pass, {fail} fail, {not_done} not done", counted(self.jobs.len(), "job"))
    }

    /// Writes it as a signed pack of its own, for scripts and for people.
    pub fn write(&self, key: &SigningKey, destination: &Destination) -> Result<PathBuf, Error> {
        let json = serde_json::to_string_pretty(self).expect("the summary has no fallible field") + "\n";
        pack::seal(vec![(FILE.into(), json.into()), ("campaign.md".into(), self.markdown().into())], key, destination)
    }

    fn markdown(&self) -> String {
        let mut text = format!("# {}\n\n{}, on {}.\n\n", escaped(&self.name), self.statement(), self.created);
        text += "| Job | Result | Why | Target | Proved | Open | Functions reached | SHA-256 of the pack |\n";
        text += "|---|---|---|---|--:|--:|--:|---|\n";
        for job in &self.jobs {
            let figures = job.pack.as_ref().map_or_else(
                || "| | | |".to_owned(),
                |Pack { sha256, target, summary, reach }| {
                    let reached = format!("{} of {}", reach.functions_reached, reach.functions);
                    format!("{} | {} | {} | {reached} | `{sha256}`", escaped(target), summary.proved, summary.open())
                },
            );
            let _ = writeln!(
                text,
                "| {} | {} | {} | {figures} |",
                escaped(&job.name),
                job.state.word(),
                escaped(&job.reason)
            );
        }
        text
    }
}
