//! The execution oracle: random programs are run on emulated targets, and the analysis must cover all that they do.

mod arithmetic;
mod cache;
mod csmith;
mod generator;
mod judgement;
mod machine;
mod notation;
mod observations;
mod reduction;
mod summary;
mod verdicts;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use thiserror::Error;

use generator::Outside;
pub use judgement::{Finding, FindingKind};
use machine::{Bench, MACHINES};
pub use summary::Summary;
pub use verdicts::{analyse, analyse_starved};

/// Where programs come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Family {
    /// Our own generator, whose programs sometimes fail.
    Faulty,
    /// Csmith, whose programs never do.
    Csmith,
    /// Our own, with outside code that keeps pointers, which the `external` assumption excludes.
    Keeping,
}

/// Why the oracle itself could not go on.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum OracleError {
    /// A compiler, an emulator or Csmith failed.
    #[error("`{command}` failed: {output}")]
    Tool {
        /// The command line.
        command: String,
        /// What it said.
        output: String,
    },
    /// A file could not be written, or a process could not be started.
    #[error(transparent)]
    System(#[from] std::io::Error),
}

/// A series of programs to try. Even seeds run on ARM, and odd ones on PowerPC.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// The `airtight-oracle` command, whose `analyse` is run for each program.
    pub analyser: PathBuf,
    /// Where programs come from.
    pub family: Family,
    /// One program for each.
    pub seeds: Range<u64>,
    /// Each program is analysed once for each. Without any, it is only run, which fills the cache.
    pub efforts: Vec<u8>,
    /// Whether the budgets of the analysis run out almost at once, so that small programs meet what large ones do.
    pub starved: bool,
    /// The folder in which offending programs are kept.
    pub keep: Option<PathBuf>,
    /// Whether the other programs are kept there too.
    pub keep_all: bool,
    /// Whether those of our own generator are cut down first.
    pub reduce: bool,
    /// The folder in which real runs are remembered from one campaign to the next.
    pub cache: Option<PathBuf>,
}

/// A program that the analysis got wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offence {
    /// The program's seed.
    pub seed: u64,
    /// The first effort that showed it.
    pub effort: u8,
    /// In order of lines.
    pub findings: Vec<Finding>,
    /// Where the program was kept.
    pub file: Option<PathBuf>,
}

impl fmt::Display for Offence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "seed {}, effort {}", self.seed, self.effort)?;
        if let Some(file) = &self.file {
            write!(out, ", {}", file.display())?;
        }
        self.findings.iter().take(1).try_for_each(|finding| write!(out, ": {finding}"))
    }
}

/// One program, run and analysed.
struct Trial {
    plain: String,
    summary: Summary,
    /// The first effort with findings.
    wrong: Option<(u8, Vec<Finding>)>,
}

impl Campaign {
    /// A campaign at the default effort that keeps nothing.
    pub fn new(analyser: PathBuf, family: Family, seeds: Range<u64>) -> Self {
        Self {
            analyser,
            family,
            seeds,
            efforts: vec![1],
            starved: false,
            keep: None,
            keep_all: false,
            reduce: false,
            cache: None,
        }
    }

    /// Tries the programs on the current thread pool, and hands over the summary of each as it ends.
    pub fn run(&self, progress: impl Fn(&Summary) + Sync) -> Result<Summary, OracleError> {
        let scratch = tempfile::tempdir()?;
        let benches = MACHINES.iter().map(|machine| Bench::prepare(*machine, scratch.path(), self.cache.as_deref()));
        let benches = benches.collect::<Result<Vec<_>, _>>()?;
        let one = |seed: u64| {
            let folder = tempfile::tempdir_in(scratch.path())?;
            self.try_seed(seed, &benches[seed as usize % benches.len()], folder.path()).inspect(&progress)
        };
        let mut summary = self.seeds.clone().par_bridge().map(one).try_reduce(Summary::default, |a, b| Ok(a + b))?;
        summary.offences.sort_by_key(|offence| offence.seed);
        Ok(summary)
    }

    fn try_seed(&self, seed: u64, bench: &Bench, folder: &Path) -> Result<Summary, OracleError> {
        let program = match self.family {
            Family::Faulty => generator::generate(seed, Outside::Forgets),
            Family::Keeping => generator::generate(seed, Outside::Keeps),
            Family::Csmith => csmith::generate(seed, folder)?,
        };
        let mut trial = match self.trial(&program, &self.efforts, bench, folder) {
            Err(error @ OracleError::Tool { .. }) => {
                if let Some(keep) = &self.keep {
                    std::fs::create_dir_all(keep)?;
                    std::fs::write(keep.join(format!("unusable-{seed}.c")), program)?;
                }
                return Ok(Summary { unusable: vec![format!("seed {seed}: {error}")], ..Summary::default() });
            }
            other => other?,
        };
        let mut summary = std::mem::take(&mut trial.summary);
        if let Some((effort, kind)) = trial.wrong.as_ref().map(|(effort, findings)| (*effort, findings[0].kind))
            && self.reduce
            && self.family != Family::Csmith
            && kind != FindingKind::Hang
        {
            reduction::reduce(&program, |smaller| {
                let shows = |it: &Trial| it.wrong.as_ref().is_some_and(|(_, all)| all.iter().any(|it| it.kind == kind));
                self.trial(smaller, &[effort], bench, folder)
                    .ok()
                    .filter(shows)
                    .map(|smaller| trial = smaller)
                    .is_some()
            });
        }
        if let Some((effort, findings)) = trial.wrong {
            let mut offence = Offence { seed, effort, findings, file: None };
            offence.file = self.keep.as_ref().map(|keep| self.keep(keep, &offence, bench, &trial.plain)).transpose()?;
            summary.offences.push(offence);
        } else if let Some(keep) = self.keep.as_ref().filter(|_| self.keep_all) {
            let effort = self.efforts.last().copied().unwrap_or_default();
            self.keep(keep, &Offence { seed, effort, findings: Vec::new(), file: None }, bench, &trial.plain)?;
        }
        Ok(summary)
    }

    fn trial(&self, program: &str, efforts: &[u8], bench: &Bench, folder: &Path) -> Result<Trial, OracleError> {
        let mut observations = bench.observe(program, self.family, folder)?;
        // A failure in outside code ends the run, and is not the analysis's to find.
        let hidden = Vec::from_iter(notation::hidden_lines(program));
        observations.failures.retain(|(line, _), _| !hidden.contains(line));
        let (plain, file) = (notation::plain(program, &observations), folder.join("program.c"));
        std::fs::write(&file, &plain)?;
        std::fs::write(folder.join("csmith.h"), machine::CSMITH_HEADER)?;
        let mut trial = Trial { plain, summary: Summary::of_runs(program, &observations), wrong: None };
        for &effort in efforts {
            let findings = match verdicts::request(&self.analyser, &file, bench.machine.target, effort, self.starved)? {
                Ok(verdicts) if !judgement::can_judge(&verdicts) => {
                    trial.summary.unjudged += 1;
                    Vec::new()
                }
                Ok(verdicts) => {
                    trial.summary.add_analysis(&verdicts);
                    judgement::judge(program, self.family, &observations, &verdicts)
                }
                Err(finding) => vec![finding],
            };
            if !findings.is_empty() {
                trial.wrong = Some((effort, findings));
                break;
            }
        }
        Ok(trial)
    }

    /// The findings go after the program, so that their line numbers hold.
    fn keep(&self, folder: &Path, offence: &Offence, bench: &Bench, plain: &str) -> std::io::Result<PathBuf> {
        std::fs::create_dir_all(folder)?;
        let mut text = format!("{plain}\n// options: --target {} --effort {}", bench.machine.target, offence.effort);
        text += &match self.family {
            Family::Faulty | Family::Keeping => verdicts::options(plain),
            Family::Csmith => {
                std::fs::write(folder.join("csmith.h"), machine::CSMITH_HEADER)?;
                " -I/usr/include/csmith".to_owned()
            }
        };
        text.extend(self.starved.then_some("\n// starved"));
        text.extend(offence.findings.iter().map(|finding| format!("\n// {finding}")));
        let file = folder.join(format!("{:?}-{}.c", self.family, offence.seed).to_lowercase());
        std::fs::write(&file, text + "\n")?;
        Ok(file)
    }
}
