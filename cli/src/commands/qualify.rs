//! `airtight qualify`, and how `certify` cites its pack.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use airtight_qualification::kit::{Bench, Compiler, FILES, Kit};
use airtight_reports::digest::sha256;
use airtight_reports::pack::{self, Destination, Signers};
use airtight_reports::qualification::{Citation, FORMAT, Qualification};
use airtight_reports::wording::visible;
use airtight_reports::{Setting, Tool};
use airtight_targets::Target;
use clap::Args;

use crate::failure::Failure;
use crate::files::read_plain_file;
use crate::progress::Progress;
use crate::project::compiler_command;
use crate::project::settings::jobs;
use crate::{Outcome, console, identity};

#[derive(Args)]
pub struct Arguments {
    /// The folder of the qualification pack
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// An OpenSSH private key, or the public half of one in ssh-agent [default: your own, made on first use]
    #[arg(long)]
    key: Option<PathBuf>,
    /// Replace the pack at --out
    #[arg(long)]
    force: bool,
    /// The target whose layout --cc is compared with [default: cortex-m4]
    #[arg(long, value_name = "NAME|FILE")]
    target: Option<String>,
    /// Your compiler with its machine flags; without it, no layout is compared with a compiler
    #[arg(long, value_name = "COMMAND")]
    cc: Option<String>,
    /// How many cases run at once; it never changes a result [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (kit, now) = (Kit::read(FILES).map_err(Failure::new)?, identity::now()?);
    let compiler = compiler(arguments)?;
    let destination = Destination::at(&arguments.out, arguments.force)?;
    let key = identity::signing_key(arguments.key.as_deref())?;
    let (binary, digest) = own_binary()?;
    let (environment, bench) = (environment(arguments, compiler.as_ref()), Bench { binary, compiler });

    let progress = Progress::new(false);
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.unwrap_or(0)).build();
    let threads = threads.map_err(|error| Failure::new(format!("cannot start threads: {error}")))?;
    let found =
        threads.install(|| kit.run(&bench, &|done, all| progress.stage(format!("running cases: {done} of {all}"))));
    let found = found.map_err(|error| Failure::new(format!("cannot run the cases: {error}")))?;
    if own_binary()?.1 != digest {
        return Err(Failure::in_file(&bench.binary, "this file was replaced while its cases ran"));
    }
    let results = Qualification {
        format: FORMAT,
        tool: Tool { name: "Airtight".into(), version: env!("CARGO_PKG_VERSION").into() },
        binary: digest,
        created: now.strftime(identity::TIME).to_string(),
        environment,
        requirements: found.requirements,
        cases: found.cases,
        gaps: kit.gaps(),
        limits: kit.limits().to_vec(),
    };
    let path = results.write(FILES, &key, &destination)?;
    drop(progress);
    print(&results, arguments, &key.fingerprint(), &path)?;
    Ok(Outcome::of(results.passes()))
}

/// The running binary, and its SHA-256.
fn own_binary() -> Result<(PathBuf, String), Failure> {
    let path =
        std::env::current_exe().map_err(|error| Failure::new(format!("cannot find this program's file: {error}")))?;
    let digest = sha256(&read_plain_file(&path).map_err(|cause| Failure::in_file(&path, cause))?);
    Ok((path, digest))
}

/// A target or a compiler that cannot be used is refused here, and is no failed case.
fn compiler(arguments: &Arguments) -> Result<Option<Compiler>, Failure> {
    let name = arguments.target.as_deref().unwrap_or(Target::DEFAULT);
    Target::load(name, Path::new(""))?;
    let Some(mut command) = arguments.cc.as_deref().map(compiler_command).transpose()? else { return Ok(None) };
    Target::probe(&command)?;
    // The cases run in other folders.
    let absolute =
        |path: &str| std::path::absolute(path).map_or(path.to_owned(), |it| it.to_string_lossy().into_owned());
    if Path::new(&command[0]).components().count() > 1 {
        command[0] = absolute(&command[0]);
    }
    let target = if Target::named(name).is_ok() { name.to_owned() } else { absolute(name) };
    Ok(Some(Compiler { command, target }))
}

fn environment(arguments: &Arguments, compiler: Option<&Compiler>) -> Vec<Setting> {
    let first_line = |program: &str, flag: &str| {
        let output = Command::new(program).arg(flag).stdin(Stdio::null()).output().ok()?;
        Some(String::from_utf8_lossy(&output.stdout).lines().next()?.to_owned())
    };
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let release =
        release.lines().find_map(|line| Some(line.strip_prefix("PRETTY_NAME=")?.trim_matches('"').to_owned()));
    let facts = [
        ("Machine", Some(format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH))),
        ("System", release),
        ("Kernel", first_line("uname", "-sr")),
        ("Target", arguments.target.clone().or(compiler.map(|it| it.target.clone()))),
        ("Compiler", Some(arguments.cc.clone().unwrap_or_else(|| "none was given".into()))),
        ("Its version", compiler.and_then(|it| first_line(&it.command[0], "--version"))),
    ];
    facts.into_iter().filter_map(|(name, value)| Some(Setting { name: name.into(), values: vec![value?] })).collect()
}

fn print(results: &Qualification, arguments: &Arguments, key: &str, pack: &Path) -> Result<(), Failure> {
    let (terminal, mut text) = (console::for_results(), String::new());
    for case in &results.cases {
        for run in case.runs.iter().filter(|run| !run.passed) {
            text += &format!("{}\n", visible(&format!("failed[{}]: {}", case.requirements.join(", "), case.name)));
            let rows =
                [("Command", run.command.clone()), ("Expected", run.expected.clone()), ("Actual", run.actual.clone())];
            text += &(terminal.rows(&rows) + "\n");
        }
    }
    let mut rows: Vec<_> = results.gaps.iter().map(|gap| ("Gap", gap.clone())).collect();
    rows.push(("Binary", format!("SHA-256 {}", results.binary)));
    rows.push(("Compiler", arguments.cc.clone().unwrap_or_else(|| "not compared with a target; see --cc".into())));
    rows.extend([("Signed", key.to_owned()), ("Pack", pack.to_string_lossy().into_owned())]);
    console::print(
        &(text + &terminal.rows(&rows) + &terminal.outcome(results.passes(), results.outcome(), &results.statement())),
    )
}

/// Whom to trust is the auditor's decision: the citation names the pack, which they verify with their own list.
pub fn cite(folder: &Path) -> Result<Citation, Failure> {
    let refused = |cause: String| Failure::in_file(folder, cause).help("`airtight qualify --out DIR` makes a new one");
    let verification = pack::verify(folder, &Signers::default())?;
    if let Some(problem) = verification.problems.first() {
        return Err(refused(format!("this qualification pack cannot be cited: {problem}")));
    }
    let results = Qualification::read(folder)?.ok_or_else(|| refused("this is no qualification pack".into()))?;
    let (_, binary) = own_binary()?;
    if results.binary != binary {
        let theirs = &results.binary;
        return Err(refused(format!(
            "this pack was made by another binary, with the SHA-256 {theirs}; this one has {binary}"
        )));
    } else if !results.passes() {
        return Err(refused(format!("this qualification failed: {}", results.statement())));
    }
    Ok(Citation { pack: verification.identity(), binary, created: results.created })
}
