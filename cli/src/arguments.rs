//! The command line. The comments here are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use airtight_frontend::MacroOption;
use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use crate::commands::{layout, manual};
use crate::project::Settings;

/// Proves embedded C free of run-time errors, checks it against the binary, and writes signed evidence
#[derive(Parser)]
#[command(name = "airtight", version, max_term_width = 110, args_override_self = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Analyse, cross-check if there is an ELF file, and print the findings
    Check(Check),
    /// Do the same, and write a signed evidence pack
    Certify(Certify),
    /// Say whether a pack is unchanged, who signed it, and whether sources match it
    Verify(Verify),
    /// Add a further signature to a pack
    Sign(Sign),
    /// Compare two packs or two JSON results
    Diff(Diff),
    /// Say why a check is open or proved, or what a kind of check means
    Explain(Explain),
    /// Record a reviewed reason for an open check or an assumption
    Justify(Justify),
    /// Write a project file from what is found in a folder
    Init(Init),
    /// List the built-in targets, print one, or measure one from a compiler
    Targets(Targets),
    /// Draw a type's members, padding and bit-fields on one target or several
    Layout(layout::Arguments),
    /// Derive a contract for each function, prove it, and print them as a header
    Contracts(Check),
    /// Write the sources again, with run-time assertions for the open checks
    Instrument(crate::commands::instrument::Arguments),
    /// Certify a matrix of projects, targets and configurations
    Campaign(Campaign),
    /// Run the tool's own qualification cases, and write their signed results
    Qualify(crate::commands::qualify::Arguments),
    /// Print a manual page
    #[command(alias = "man")]
    Manual(manual::Manual),
    /// Print a script that completes commands and options in a shell
    Completions(manual::Completions),
}

/// What every command that analyses takes.
#[derive(Args, Default)]
pub struct Analysis {
    /// C files, an airtight.toml, a compile_commands.json, or a folder that holds one of the two [default: .]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub struct Certify {
    /// The folder of the pack [default: a new one under airtight-evidence/]
    #[arg(long, value_name = "PACK")]
    pub out: Option<PathBuf>,
    /// An OpenSSH private key, or the public half of one in ssh-agent [default: your own, made on first use]
    #[arg(long)]
    pub key: Option<PathBuf>,
    /// Replace the pack at --out
    #[arg(long)]
    pub force: bool,
    /// Cite this pack of `airtight qualify`, which this very binary must have made and passed
    #[arg(long, value_name = "PACK")]
    pub qualification: Option<PathBuf>,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub struct Verify {
    /// The folder of the pack
    pub pack: PathBuf,
    /// The keys to trust, in OpenSSH's allowed-signers format [default: your own key and list]
    #[arg(long, value_name = "FILE")]
    pub signers: Option<PathBuf>,
    /// Also compare the project in this folder with the files that were analysed
    #[arg(long, value_name = "DIR")]
    pub sources: Option<PathBuf>,
    /// Ask for this many distinct trusted signers; other signers are then listed and not counted
    #[arg(long, value_name = "N")]
    pub require: Option<NonZeroUsize>,
    /// Ask for a trusted signer in this role; repeatable
    #[arg(long, value_name = "ROLE")]
    pub require_role: Vec<String>,
}

#[derive(Args)]
pub struct Sign {
    /// The folder of the pack
    pub pack: PathBuf,
    /// An OpenSSH private key, or the public half of one in ssh-agent [default: your own]
    #[arg(long)]
    pub key: Option<PathBuf>,
    /// What you sign as, such as "reviewer" or "quality assurance"
    #[arg(long, value_parser = not_blank)]
    pub role: Option<String>,
}

#[derive(Args)]
pub struct Diff {
    /// The earlier pack or JSON result
    pub old: PathBuf,
    /// The later one
    pub new: PathBuf,
    /// The format of standard output
    #[arg(long, default_value = "text")]
    pub format: DiffFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DiffFormat {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
}

#[derive(Args)]
pub struct Justify {
    /// The id of the check or assumption, or the start of it
    pub id: String,
    /// Why it is acceptable
    #[arg(long, value_name = "TEXT", value_parser = not_blank, allow_hyphen_values = true)]
    pub reason: String,
    /// Who says so [default: git's user, or else your login name]
    #[arg(long, value_name = "NAME", value_parser = not_blank)]
    pub author: Option<String>,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub struct Campaign {
    /// The campaign file
    pub file: PathBuf,
    /// The folder of the packs and the summary; jobs that are unchanged in it are skipped
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// An OpenSSH private key, or the public half of one in ssh-agent [default: your own, made on first use]
    #[arg(long)]
    pub key: Option<PathBuf>,
    /// Run only every Nth job, starting at the Kth, and write no summary
    #[arg(long, value_name = "K/N", value_parser = shard, group = "mode")]
    pub shard: Option<(usize, usize)>,
    /// Run nothing: collect the shards from these folders and from --out, and write the summary
    #[arg(long, value_name = "DIR", num_args = 0.., group = "mode")]
    pub merge: Option<Vec<PathBuf>>,
    /// Submit the shards as a job array, wait for them, and merge
    #[arg(long, value_name = "SCHEDULER", group = "mode")]
    pub on: Option<Scheduler>,
    /// How many shards to submit [default: one for each job]
    #[arg(long, value_name = "N", requires = "on")]
    pub shards: Option<NonZeroUsize>,
    /// An option for sbatch, such as --partition=night; repeatable
    #[arg(long, value_name = "OPTION", requires = "on", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Scheduler {
    Slurm,
}

fn not_blank(text: &str) -> Result<String, String> {
    Some(text.trim().to_owned()).filter(|text| !text.is_empty()).ok_or_else(|| "it must not be empty".into())
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers = text.split_once('/').and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|(number, count)| (1..=*count).contains(number))
        .ok_or_else(|| "expected K/N with K from 1 to N".into())
}

#[derive(Args)]
pub struct Explain {
    /// A check's id or the start of it, FILE:LINE, or a kind such as `bounds`
    pub what: String,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub struct Init {
    /// The project's folder
    #[arg(value_name = "DIR", default_value = ".")]
    pub folder: PathBuf,
    /// Replace an existing airtight.toml
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Targets {
    #[command(subcommand)]
    pub action: Option<TargetsAction>,
}

#[derive(Subcommand)]
pub enum TargetsAction {
    /// Print a target as a file that --target accepts
    Show {
        /// A built-in target, or a target file
        name: String,
    },
    /// Measure a compiler's ABI, and print it as a target file
    Probe {
        /// The compiler with its flags, such as "arm-none-eabi-gcc -mcpu=cortex-m33"
        #[arg(long, value_name = "COMMAND")]
        cc: String,
        /// Print how this target differs from the compiler instead, and fail if it does
        #[arg(long, value_name = "NAME|FILE")]
        target: Option<String>,
    },
}

pub fn definition() -> clap::Command {
    manual::with_examples(Arguments::command())
}

/// Exits with status 2 on a malformed command line.
pub fn parse() -> Command {
    let matches = definition().get_matches();
    let mut command = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    if let (Some(analysis), Some((_, matches))) = (command.analysis(), matches.subcommand()) {
        analysis.settings.macros = macros_in_order(matches);
    }
    if let (Command::Layout(layout), Some((_, matches))) = (&mut command, matches.subcommand()) {
        layout.targets = matches.get_many("target").into_iter().flatten().cloned().collect();
    }
    command
}

/// Reads the options of an analysis from elsewhere than the command line.
pub fn settings(words: impl IntoIterator<Item = String>) -> Result<Settings, String> {
    let command = Settings::augment_args(clap::Command::new("options").no_binary_name(true).disable_help_flag(true));
    let read = |matches: ArgMatches| {
        let mut settings = Settings::from_arg_matches(&matches)?;
        settings.macros = macros_in_order(&matches);
        Ok(settings)
    };
    command.try_get_matches_from(words).and_then(read).map_err(|error: clap::Error| {
        error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
    })
}

impl Command {
    fn analysis(&mut self) -> Option<&mut Analysis> {
        match self {
            Self::Check(Check { analysis, .. })
            | Self::Contracts(Check { analysis, .. })
            | Self::Layout(layout::Arguments { analysis, .. })
            | Self::Certify(Certify { analysis, .. })
            | Self::Instrument(crate::commands::instrument::Arguments { analysis, .. })
            | Self::Justify(Justify { analysis, .. })
            | Self::Explain(Explain { analysis, .. }) => Some(analysis),
            Self::Qualify(_) | Self::Manual(_) | Self::Completions(_) => None,
            Self::Verify(_) | Self::Sign(_) | Self::Diff(_) | Self::Campaign(_) | Self::Init(_) | Self::Targets(_) => {
                None
            }
        }
    }
}

/// `-DA -UA` is not `-UA -DA`.
fn macros_in_order(matches: &ArgMatches) -> Vec<MacroOption> {
    let given = |id: &str, option: fn(String) -> MacroOption| {
        let values = matches.get_many::<String>(id).into_iter().flatten().cloned().map(option);
        matches.indices_of(id).into_iter().flatten().zip(values)
    };
    let mut all: Vec<_> =
        given("defines", MacroOption::Define).chain(given("undefines", MacroOption::Undefine)).collect();
    all.sort_by_key(|(index, _)| *index);
    all.into_iter().map(|(_, option)| option).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macros_keep_their_order() {
        let matches = Arguments::command().get_matches_from(["airtight", "check", "-UA", "-D", "A=1", "-UB", "a.c"]);
        let (define, undefine) =
            (|it: &str| MacroOption::Define(it.into()), |it: &str| MacroOption::Undefine(it.into()));
        assert_eq!(macros_in_order(matches.subcommand().unwrap().1), [undefine("A"), define("A=1"), undefine("B")]);
    }
}
