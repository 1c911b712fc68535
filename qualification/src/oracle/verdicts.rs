//! The analysis of one program. It runs in a process of its own, so that a panic or a hang is an observation too.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use airtight_engine::{Options, Verdict};
use airtight_frontend::Unit;
use airtight_targets::Target;
use serde::{Deserialize, Serialize};

use super::machine::{self, CSMITH_INCLUDE};
use super::{Finding, FindingKind, OracleError, notation};

const ANALYSIS_SECONDS: u32 = 60;
/// Most of this is stack that the engine reserves and never touches.
const ANALYSIS_GIGABYTES: u32 = 8;
const SIGKILL: i32 = 9;
const SIGXCPU: i32 = 24;
const REFUSED: i32 = 2;

/// What the analysis says of the lines of the main file.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Verdicts {
    pub checks: Vec<Check>,
    pub probes: Vec<Probe>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Check {
    pub line: u32,
    pub kind: String,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum State {
    Unreachable,
    Proved,
    Unproved,
    Error,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Probe {
    pub line: u32,
    pub argument: usize,
    pub ranges: Vec<(i128, i128)>,
    pub step: u64,
}

/// Analyses a generated program, and gives its verdicts as the text that a [`Campaign`](super::Campaign) reads.
///
/// A function called `handler` is an interrupt, and one called `task` is a task. `mask` and `unmask` shut them out, and
/// they wait for `start_threads` if the program has it.
pub fn analyse(file: &Path, target: &str, effort: u8) -> Result<String, String> {
    analyse_with(file, target, effort, false)
}

/// The same with [`Options::starved`].
pub fn analyse_starved(file: &Path, target: &str, effort: u8) -> Result<String, String> {
    analyse_with(file, target, effort, true)
}

fn analyse_with(file: &Path, target: &str, effort: u8, starved: bool) -> Result<String, String> {
    let target = Target::named(target).map_err(|error| error.to_string())?;
    let root = file.parent().unwrap_or(file);
    let name = file.file_name().unwrap_or_default();
    let unit = Unit { path: name.into(), system_dirs: vec![CSMITH_INCLUDE.into()], ..Unit::default() };
    let program = airtight_frontend::compile(&[unit], &target, root)
        .map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))?;
    let has = |name: &str| program.functions.values().iter().any(|function| &*function.name == name);
    let options = Options {
        effort,
        starved,
        modular: std::fs::read_to_string(file).map_err(|error| error.to_string())?.contains(notation::MODULAR),
        allow_heap: true,
        allow_recursion: true,
        probes: has("probe").then(|| "probe".into()),
        interrupts: Vec::from_iter(has("handler").then(|| "handler".into())),
        tasks: Vec::from_iter(has("task").then(|| "task".into())),
        start: has("start_threads").then(|| "start_threads".into()),
        critical: Vec::from_iter((has("mask") && has("unmask")).then(|| ("mask".into(), "unmask".into()))),
        ..Options::default()
    };
    let analysis = airtight_engine::analyse(&program, &options).map_err(|error| error.to_string())?;
    let line = |site| Some(program.sites[site].position).filter(|it| program.files[it.file].unit).map(|it| it.line);
    let check = |check: &airtight_engine::Check| {
        let state = match check.verdict {
            Verdict::Unreachable => State::Unreachable,
            Verdict::Proved => State::Proved,
            Verdict::Unproved => State::Unproved,
            Verdict::Error => State::Error,
        };
        Some(Check { line: line(check.site)?, kind: check.kind.name().to_owned(), state })
    };
    let probe = |probe: &airtight_engine::Probe| {
        Some(Probe {
            line: line(probe.site)?,
            argument: probe.argument,
            ranges: probe.ranges.clone(),
            step: probe.step,
        })
    };
    let checks = analysis.checks.iter().filter_map(check).collect();
    let probes = analysis.probes.iter().filter_map(probe).collect();
    serde_json::to_string(&Verdicts { checks, probes }).map_err(|error| error.to_string())
}

/// The options with which `airtight` analyses a program of our own generator as [`analyse`] does.
pub(super) fn options(plain: &str) -> String {
    let wanted = [
        ("void handler(void)", " --interrupt handler"),
        ("void task(void)", " --task task"),
        ("start_threads();", " --start start_threads"),
        ("unmask();", " --critical mask:unmask"),
        (notation::MODULAR, " --modular"),
    ];
    let present = wanted.into_iter().filter_map(|(sign, option)| plain.contains(sign).then_some(option));
    " --allow heap --allow recursion".to_owned() + &present.collect::<String>()
}

/// Runs [`analyse`] through the command `analyser`. Anything but an answer is a finding.
pub(super) fn request(
    analyser: &Path,
    file: &Path,
    target: &str,
    effort: u8,
    starved: bool,
) -> Result<Result<Verdicts, Finding>, OracleError> {
    let mut command = machine::limited(analyser, ANALYSIS_SECONDS, Some(ANALYSIS_GIGABYTES));
    command
        .arg("analyse")
        .arg(file)
        .args(["--target", target, "--effort", &effort.to_string()])
        .args(starved.then_some("--starved"));
    let output = command.env("RUST_BACKTRACE", "0").output()?;
    let complaint = String::from_utf8_lossy(&output.stderr).trim().lines().take(2).collect::<Vec<_>>().join(" ");
    let (kind, text) = match (output.status.code(), output.status.signal()) {
        (Some(0), _) => return Ok(Ok(serde_json::from_slice(&output.stdout).map_err(std::io::Error::other)?)),
        (Some(REFUSED), _) => (FindingKind::Refusal, complaint),
        (_, Some(SIGKILL | SIGXCPU)) => {
            (FindingKind::Hang, format!("no answer in {ANALYSIS_SECONDS} s of processor time"))
        }
        _ => (FindingKind::Panic, format!("{}: {complaint}", output.status)),
    };
    Ok(Err(Finding { kind, line: None, text }))
}
