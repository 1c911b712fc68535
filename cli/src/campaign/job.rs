//! One job of a campaign, and the record that lets a later run skip it or a merge collect it.

use std::path::{Path, PathBuf};

use airtight_reports::Terminal;
use airtight_reports::campaign::PACKS;
use airtight_reports::pack::{self, Destination, Signers, SigningKey, Verification};
use serde::{Deserialize, Serialize};

use super::matrix::{Campaign, Job};
use crate::commands::certify;
use crate::failure::Failure;
use crate::pipeline::Prepared;
use crate::project::Project;
use crate::{files, identity};

const FORMAT: u32 = 1;

/// It is written after its pack, so a job that was killed has none that fits, and runs again.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Record {
    format: u32,
    /// A fingerprint of the inputs and the options.
    pub inputs: String,
    /// The SHA-256 of the executable.
    tool: String,
    /// The SHA-256 of the pack's `SHA256SUMS`.
    pack: String,
    /// Why there is no pack.
    pub failure: Option<String>,
}

/// A job, and the folder that its results go to.
pub struct Slot<'a> {
    pub campaign: &'a Campaign,
    pub job: &'a Job,
    pub out: &'a Path,
}

impl Slot<'_> {
    pub fn pack(&self) -> PathBuf {
        self.out.join(PACKS).join(&self.job.name)
    }

    fn record_path(&self) -> PathBuf {
        self.out.join("records").join(format!("{}.json", self.job.name))
    }

    pub fn record(&self) -> Option<Record> {
        let record: Record = serde_json::from_slice(&files::read_plain_file(&self.record_path()).ok()?).ok()?;
        (record.format == FORMAT).then_some(record)
    }

    pub fn store(&self, record: &Record) -> Result<(), Failure> {
        files::replace(&self.record_path(), &serde_json::to_string_pretty(record).map_err(Failure::new)?)
    }

    /// The pack, if it is whole and is the one that `record` names.
    pub fn intact_pack(&self, record: &Record) -> Option<Verification> {
        pack::verify(&self.pack(), &Signers::default())
            .ok()
            .filter(|it| it.problems.is_empty() && it.identity() == record.pack)
    }

    fn project(&self) -> Result<Project, Failure> {
        Project::load_in(&self.campaign.folder, std::slice::from_ref(&self.job.project), self.job.settings.clone())
    }

    /// The fingerprint that a run would have now, if the project is at hand.
    pub fn present_inputs(&self) -> Option<String> {
        Some(Prepared::new(&self.project().ok()?).ok()?.fingerprint())
    }

    /// Records the outcome, whatever it is, and says whether the last one could be kept.
    pub fn run(&self, key: &SigningKey, tool: &str) -> Result<bool, Failure> {
        let attempt = std::thread::scope(|scope| scope.spawn(|| self.attempt(key, tool)).join());
        let failure = match attempt {
            Ok(Ok(None)) => return Ok(true),
            Ok(Ok(Some(record))) => return self.store(&record).map(|()| false),
            Ok(Err(failure)) => failure,
            Err(_) => Failure::new("Airtight has a defect, and gave no verdict; its message is on standard error"),
        };
        crate::console::tell(&failure.render(crate::console::for_errors()));
        let text = failure.render(Terminal { colour: false });
        let first_line = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        self.store(&Record { format: FORMAT, failure: Some(first_line.to_owned()), ..Record::default() })
            .map(|()| false)
    }

    /// The sources are always read, since only that shows which headers they now include.
    fn attempt(&self, key: &SigningKey, tool: &str) -> Result<Option<Record>, Failure> {
        let project = self.project()?;
        let destination = Destination::at(&self.pack(), true)?;
        let prepared = Prepared::new(&project)?;
        let inputs = prepared.fingerprint();
        let kept =
            self.record().filter(|it| it.inputs == inputs && it.tool == tool).and_then(|it| self.intact_pack(&it));
        if kept.is_some_and(|pack| pack.signatures.iter().any(|signature| signature.key == key.fingerprint())) {
            return Ok(None);
        }
        let mut evidence = prepared.analyse()?;
        certify::stamp(&mut evidence, &project, identity::now()?);
        let path = pack::write(&evidence, key, &destination)?;
        let pack = pack::verify(&path, &Signers::default())?.identity();
        Ok(Some(Record { format: FORMAT, inputs, tool: tool.to_owned(), pack, failure: None }))
    }
}
