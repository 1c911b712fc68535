//! Running one tool on one program, under GNU time.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::Failure;
use crate::subjects::Subject;

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Tool {
    /// airtight check
    Airtight,
    /// airtight check --effort 0
    FirstPass,
    /// Frama-C Eva with its default options
    Eva,
    /// gcc -O2 -c
    Gcc,
}

impl Tool {
    pub fn name(self) -> &'static str {
        match self {
            Self::Airtight => "Airtight",
            Self::FirstPass => "Airtight, effort 0",
            Self::Eva => "Eva",
            Self::Gcc => "gcc -O2",
        }
    }
}

/// One run that ended in time.
pub struct Measurement {
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub megabytes: f64,
    /// The open lines and the functions reached; `None` for a compiler.
    pub findings: Option<(usize, usize)>,
}

/// How a run ended.
pub enum Outcome {
    Measured(Measurement),
    OutOfTime,
    /// A peer cannot take the program, as Eva one without `main`; with the first of what it said.
    Refused(String),
}

/// How runs are made.
pub struct Bench {
    pub airtight: PathBuf,
    pub seconds: u32,
    pub jobs: Option<usize>,
}

#[derive(Deserialize)]
struct Results {
    checks: Vec<Check>,
    functions: Vec<Function>,
}

#[derive(Deserialize)]
struct Check {
    verdict: String,
    file: String,
    line: u32,
}

#[derive(Deserialize)]
struct Function {
    reached: bool,
}

impl Bench {
    pub fn measure(&self, tool: Tool, subject: &Subject) -> Result<Outcome, Failure> {
        let scratch = tempfile::tempdir()?;
        let [times, output, errors, table] =
            ["times", "output", "errors", "table.csv"].map(|name| scratch.path().join(name));
        let folder = if tool == Tool::Gcc { scratch.path() } else { &subject.folder };
        let status = Command::new("time")
            .args(["--quiet", "--format=%U %S %e %M", "--output"])
            .arg(&times)
            .args(["timeout", &self.seconds.to_string()])
            .args(self.command(tool, subject, &table))
            .current_dir(folder)
            // Frama-C resolves paths against this.
            .env("PWD", folder)
            .stdin(Stdio::null())
            .stdout(File::create(&output)?)
            .stderr(File::create(&errors)?)
            .status()
            .map_err(|cause| format!("cannot run GNU time (Debian's package `time`): {cause}"))?;
        let findings = match (status.code(), tool) {
            (Some(124), _) => return Ok(Outcome::OutOfTime),
            (Some(0 | 1), Tool::Airtight | Tool::FirstPass) => Some(airtight_findings(&output)?),
            (Some(0), Tool::Eva) => Some(eva_findings(&output, &table)?),
            (Some(0), Tool::Gcc) => None,
            (code, _) => {
                let said = fs::read_to_string(&errors)? + &fs::read_to_string(&output)?;
                let said = said.lines().take(20).collect::<Vec<_>>().join("\n");
                let said = format!("{} fails on {} ({status}):\n{said}", tool.name(), subject.name);
                let is_refusal = code == Some(1) && matches!(tool, Tool::Eva | Tool::Gcc);
                return if is_refusal { Ok(Outcome::Refused(said)) } else { Err(said.into()) };
            }
        };
        let numbers: Vec<f64> =
            fs::read_to_string(&times)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let &[user, system, wall_seconds, kilobytes] = numbers.as_slice() else {
            return Err("`time` is not GNU time".into());
        };
        let (cpu_seconds, megabytes) = (user + system, kilobytes / 1024.0);
        Ok(Outcome::Measured(Measurement { cpu_seconds, wall_seconds, megabytes, findings }))
    }

    fn command(&self, tool: Tool, subject: &Subject, table: &Path) -> Vec<String> {
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let whole = |path: &str| subject.folder.join(path).display().to_string();
        let includes = subject.include.iter().map(|folder| format!("-I{}", whole(folder)));
        let preprocessor: Vec<String> = includes.chain(subject.define.iter().map(|name| format!("-D{name}"))).collect();
        match tool {
            Tool::Airtight | Tool::FirstPass => [
                words(&[
                    &self.airtight.display().to_string(),
                    "check",
                    "--format",
                    "json",
                    "--target",
                    &subject.target,
                ]),
                words(if tool == Tool::FirstPass { &["--effort", "0"] } else { &[] }),
                self.jobs.iter().map(|jobs| format!("--jobs={jobs}")).collect(),
                subject.mmio.iter().map(|range| format!("--mmio={range}")).collect(),
                if subject.is_project { Vec::new() } else { [preprocessor, subject.sources.clone()].concat() },
            ]
            .concat(),
            Tool::Eva => [
                words(&[
                    "frama-c",
                    "-machdep",
                    if subject.target.starts_with("mpc") { "ppc_32" } else { "gcc_x86_32" },
                ]),
                vec![format!("-cpp-extra-args={}", preprocessor.join(" "))],
                subject
                    .mmio
                    .iter()
                    .take(1)
                    .map(|range| format!("-absolute-valid-range={}", range.replace("..", "-")))
                    .collect(),
                subject.sources.clone(),
                words(&["-eva", "-eva-no-print", "-eva-no-show-progress", "-warn-special-float", "none"]),
                words(&["-eva-msg-key=-initial-state", "-then", "-report-csv", &table.display().to_string()]),
            ]
            .concat(),
            Tool::Gcc => {
                let sources = subject.sources.iter().map(|source| whole(source)).collect();
                [words(&["gcc", "-O2", "-w", "-c"]), preprocessor, sources].concat()
            }
        }
    }
}

fn airtight_findings(output: &Path) -> Result<(usize, usize), Failure> {
    let results: Results = serde_json::from_reader(std::io::BufReader::new(File::open(output)?))?;
    let open = results.checks.iter().filter(|check| matches!(&*check.verdict, "unproved" | "error"));
    let lines: BTreeSet<_> = open.map(|check| (&check.file, check.line)).collect();
    Ok((lines.len(), results.functions.iter().filter(|function| function.reached).count()))
}

#[derive(Deserialize)]
struct Property {
    directory: String,
    file: String,
    line: String,
    #[serde(rename = "property kind")]
    kind: String,
    status: String,
}

fn eva_findings(output: &Path, table: &Path) -> Result<(usize, usize), Failure> {
    let mut rows = csv::ReaderBuilder::new().delimiter(b'\t').quoting(false).flexible(true).from_path(table)?;
    // What Eva says of its own library and of its generated specifications is no alarm in the program.
    let is_alarm = |row: &Property| {
        (row.status.starts_with("Unknown") || row.status.starts_with("Invalid"))
            && !row.directory.starts_with("FRAMAC_SHARE")
            && !matches!(&*row.kind, "assigns clause" | "from clause")
    };
    let lines: BTreeSet<_> = rows.deserialize().flatten().filter(is_alarm).map(|row| (row.file, row.line)).collect();
    let said = fs::read_to_string(output)?;
    let summary = said.lines().find(|line| line.contains("analyzed (out of")).ok_or("Eva printed no summary")?;
    Ok((lines.len(), summary.split_whitespace().next().unwrap_or_default().parse()?))
}
