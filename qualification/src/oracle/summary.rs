//! How much a campaign tested, and what it found.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Add;

use super::observations::Observations;
use super::verdicts::{State, Verdicts};
use super::{Offence, notation};

/// How much a campaign tested, and what it found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The programs that were run and analysed.
    pub programs: u64,
    /// Their real runs.
    pub runs: u64,
    /// The runs that came to their end without a failure.
    pub completed: u64,
    /// The distinct values that were seen at probes.
    pub values: u64,
    /// The lines on which a real run failed, by kind.
    pub failures: BTreeMap<String, u64>,
    /// The checks that were proved, over all efforts. An analysis that proves nothing is never wrong.
    pub proved: u64,
    /// The checks that were left open, over all efforts.
    pub open: u64,
    /// The analyses that were not judged, since they leave an `unsupported` check open.
    pub unjudged: u64,
    /// The programs that the analysis got wrong.
    pub offences: Vec<Offence>,
    /// The programs that could not be built or run, with the reason.
    pub unusable: Vec<String>,
}

impl Summary {
    pub(super) fn of_runs(program: &str, observations: &Observations) -> Self {
        let mut summary =
            Self { programs: 1, runs: observations.runs, completed: observations.completed, ..Self::default() };
        let lines: Vec<_> = program.lines().collect();
        for ((line, _), seen) in &observations.values {
            match lines.get(*line as usize - 1).and_then(|text| notation::claim(text)) {
                Some(_) => *summary.failures.entry("assertion".into()).or_default() += 1,
                None => summary.values += seen.len() as u64,
            }
        }
        for (_, kind) in observations.failures.keys() {
            *summary.failures.entry(kind.clone()).or_default() += 1;
        }
        summary
    }

    pub(super) fn add_analysis(&mut self, verdicts: &Verdicts) {
        for check in &verdicts.checks {
            match check.state {
                State::Unreachable => {}
                State::Proved => self.proved += 1,
                State::Unproved | State::Error => self.open += 1,
            }
        }
    }
}

impl Add for Summary {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.programs += other.programs;
        self.runs += other.runs;
        self.completed += other.completed;
        self.values += other.values;
        self.proved += other.proved;
        self.open += other.open;
        self.unjudged += other.unjudged;
        for (kind, count) in other.failures {
            *self.failures.entry(kind).or_default() += count;
        }
        self.offences.extend(other.offences);
        self.unusable.extend(other.unusable);
        self
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds: Vec<_> = self.failures.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let kinds = if kinds.is_empty() { String::new() } else { format!(": {}", kinds.join(", ")) };
        writeln!(out, "programs   {} tried, {} unusable", self.programs, self.unusable.len())?;
        writeln!(out, "runs       {}, of which {} came to the end", self.runs, self.completed)?;
        writeln!(out, "values     {}", self.values)?;
        writeln!(out, "failures   {}{kinds}", self.failures.values().sum::<u64>())?;
        writeln!(out, "checks     {} proved, {} open", self.proved, self.open)?;
        writeln!(out, "unjudged   {}", self.unjudged)?;
        write!(out, "offences   {}", self.offences.len())
    }
}
