//! `airtight campaign`: a pack for each job of a matrix, and one signed summary.

mod job;
mod matrix;
mod slurm;

use std::path::{Path, PathBuf};

use airtight_reports::campaign::{Entry, SUMMARY, State, Summary};
use airtight_reports::digest::sha256;
use airtight_reports::pack::{self, Destination, SigningKey};
use airtight_reports::wording::{counted, some_of};
use job::{Record, Slot};
use matrix::Campaign;

use crate::failure::Failure;
use crate::{Outcome, arguments, console, identity};

pub fn run(arguments: &arguments::Campaign) -> Result<Outcome, Failure> {
    let campaign = Campaign::read(&arguments.file)?;
    let key = identity::signing_key(arguments.key.as_deref())?;
    let created = identity::now()?.strftime(identity::TIME).to_string();
    let destination = Destination::at(&arguments.out.join(SUMMARY), true)?;
    let slots: Vec<_> =
        campaign.jobs.iter().map(|job| Slot { campaign: &campaign, job, out: &arguments.out }).collect();
    let entries = match (arguments.shard, &arguments.merge, arguments.on) {
        (Some((number, count)), ..) => return outcome(&run_jobs(slots.iter().skip(number - 1).step_by(count), &key)?),
        (_, Some(folders), _) => merge(&slots, folders)?,
        (_, _, Some(arguments::Scheduler::Slurm)) => {
            slurm::submit_and_wait(
                arguments,
                arguments.shards.map_or(slots.len(), |count| count.get().min(slots.len())),
            )?;
            merge(&slots, &[])?
        }
        (None, None, None) => run_jobs(slots.iter(), &key)?,
    };
    let summary = Summary::new(campaign.name.clone(), created, entries);
    let path = summary.write(&key, &destination)?;
    console::print(
        &console::for_results().rows(&[("Jobs", summary.statement()), ("Summary", path.display().to_string())]),
    )?;
    outcome(&summary.jobs)
}

fn outcome(entries: &[Entry]) -> Result<Outcome, Failure> {
    let undone: Vec<_> =
        entries.iter().filter(|entry| entry.state == State::NotDone).map(|entry| &entry.name).collect();
    if undone.is_empty() {
        return Ok(Outcome::of(entries.iter().all(|entry| entry.state == State::Pass)));
    }
    Err(Failure::new(format!("{} could not be done: {}", counted(undone.len(), "job"), some_of(&undone, 8))))
}

fn run_jobs<'a>(slots: impl Iterator<Item = &'a Slot<'a>>, key: &SigningKey) -> Result<Vec<Entry>, Failure> {
    let executable = std::env::current_exe().and_then(std::fs::read);
    let tool =
        sha256(&executable.map_err(|error| Failure::new(format!("cannot read Airtight's own executable: {error}")))?);
    let mut entries = Vec::new();
    for slot in slots {
        let unchanged = slot.run(key, &tool)?;
        let record =
            slot.record().ok_or_else(|| Failure::new(format!("the record of `{}` has vanished", slot.job.name)))?;
        entries.push(report(slot, &record, if unchanged { " (unchanged, skipped)" } else { "" })?);
    }
    Ok(entries)
}

/// Prints one line. What it says of a pack comes from the pack, and not from its record.
fn report(slot: &Slot, record: &Record, remark: &str) -> Result<Entry, Failure> {
    let name = slot.job.name.clone();
    let entry = match &record.failure {
        Some(cause) => Entry::not_done(name, cause.clone()),
        None => pack::read_results(&slot.pack()).map(|(evidence, identity)| Entry::of(name, &evidence, identity))?,
    };
    let line = format!("{}: {}{remark}", entry.name, entry.reason);
    console::print(&console::for_results().outcome(entry.state == State::Pass, entry.state.word(), &line))?;
    Ok(entry)
}

/// Finds the result of every job in `folders` or in `--out`, and only then copies any.
fn merge(slots: &[Slot], folders: &[PathBuf]) -> Result<Vec<Entry>, Failure> {
    let found: Vec<_> = slots.iter().map(|slot| find(slot, folders)).collect();
    let missing: Vec<_> = found.iter().filter_map(|result| result.as_ref().err()).collect();
    if !missing.is_empty() {
        let failure = Failure::new(format!(
            "a shard is missing: there is no present result of {}",
            counted(missing.len(), "job")
        ));
        return Err(missing.into_iter().take(20).fold(failure, Failure::help));
    }
    let collect = |(slot, (folder, record)): (&Slot, (&Path, Record))| {
        if folder != slot.out {
            if record.failure.is_none() {
                pack::copy(&Slot { out: folder, ..*slot }.pack(), &Destination::at(&slot.pack(), true)?)?;
            }
            slot.store(&record)?;
        }
        report(slot, &record, "")
    };
    slots.iter().zip(found.into_iter().flatten()).map(collect).collect()
}

/// Last night's pack must not stand in for a shard that did not run tonight.
fn find<'a>(slot: &Slot<'a>, folders: &'a [PathBuf]) -> Result<(&'a Path, Record), String> {
    let present = slot.present_inputs();
    let mut cause = "it has not run";
    for out in folders.iter().map(PathBuf::as_path).chain([slot.out]) {
        let there = Slot { out, ..*slot };
        match there.record() {
            None => {}
            Some(record) if record.failure.is_some() => return Ok((out, record)),
            Some(record) if present.as_ref().is_some_and(|it| *it != record.inputs) => {
                cause = "its inputs have changed since it ran"
            }
            Some(record) if there.intact_pack(&record).is_none() => cause = "its pack is missing or was changed",
            Some(record) => return Ok((out, record)),
        }
    }
    Err(format!("{}: {cause}", slot.job.name))
}
