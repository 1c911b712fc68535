//! The command line. The comments here are the text of `--help`.

use std::path::PathBuf;

use airtight_frontend::MacroOption;
use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::project::Settings;

const EXIT_STATUS: &str = "Exit status:
  0  nothing is open
  1  an open check, a mismatch, a regression or a failed verification
  2  the job could not be done";

/// Proves embedded C free of run-time errors, checks it against the binary, and writes signed evidence
#[derive(Parser)]
#[command(name = "airtight", version, after_help = EXIT_STATUS, max_term_width = 110, args_override_self = true)]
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
    /// Say why a check is open or proved, or what a kind of check means
    Explain(Explain),
    /// Write a project file from what is found in a folder
    Init(Init),
    /// List the built-in targets, or print one
    Targets(Targets),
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
    /// An OpenSSH private key [default: your own, made on first use]
    #[arg(long)]
    pub key: Option<PathBuf>,
    /// Replace the pack at --out
    #[arg(long)]
    pub force: bool,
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
}

/// Exits with status 2 on a malformed command line.
pub fn parse() -> Command {
    let matches = Arguments::command().get_matches();
    let mut command = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    if let (Some(analysis), Some((_, matches))) = (command.analysis(), matches.subcommand()) {
        analysis.settings.macros = macros_in_order(matches);
    }
    command
}

impl Command {
    fn analysis(&mut self) -> Option<&mut Analysis> {
        match self {
            Self::Check(Check { analysis, .. })
            | Self::Certify(Certify { analysis, .. })
            | Self::Explain(Explain { analysis, .. }) => Some(analysis),
            Self::Verify(_) | Self::Init(_) | Self::Targets(_) => None,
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
