//! The examples in `--help`, `airtight manual` and `airtight completions`.

use std::path::PathBuf;

use clap::{Args, Command};
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{Outcome, arguments, console, files};

/// Each paragraph has a comment and a command line. It is shown in the help of that line's command.
const EXAMPLES: &str = include_str!("examples.txt");
/// The commands whose first examples make the way from sources to verified evidence.
const FIRST_STEPS: [&str; 5] = ["init", "check", "explain", "certify", "verify"];

const EXIT_STATUS: &str = "Exit status:
  0  nothing is open
  1  an open check, a mismatch, a regression or a failed verification
  2  the job could not be done";

#[derive(Args)]
pub struct Manual {
    /// The command whose page to print [default: airtight itself]
    command: Option<String>,
    /// Write every page into this folder instead, such as ~/.local/share/man/man1
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

pub fn with_examples(program: Command) -> Command {
    let first_steps = section(FIRST_STEPS.iter().filter_map(|name| examples_of(name).next()));
    program.after_help(format!("{first_steps}\n\n{EXIT_STATUS}")).mut_subcommands(|command| {
        let name = command.get_name().to_owned();
        if examples_of(&name).next().is_some() { command.after_help(section(examples_of(&name))) } else { command }
    })
}

fn examples_of(command: &str) -> impl Iterator<Item = &'static str> {
    EXAMPLES.trim_end().split("\n\n").filter(move |example| command_line(example).split(' ').nth(1) == Some(command))
}

fn command_line(example: &str) -> &str {
    example.lines().last().unwrap_or_default()
}

fn section(examples: impl Iterator<Item = &'static str>) -> String {
    examples.flat_map(str::lines).fold("Examples:".to_owned(), |text, line| format!("{text}\n  {line}"))
}

pub fn complete(arguments: &Completions) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut arguments::definition(), "airtight", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| Outcome::Pass)
}

pub fn run(arguments: &Manual) -> Result<Outcome, Failure> {
    let mut program = arguments::definition().disable_help_subcommand(true);
    program.build();
    if let Some(folder) = &arguments.out {
        let mut pending = vec![&program];
        while let Some(command) = pending.pop() {
            let name = command.get_display_name().unwrap_or(command.get_name());
            files::replace(&folder.join(format!("{name}.1")), &page(command)?)?;
            pending.extend(command.get_subcommands());
        }
        return Ok(Outcome::Pass);
    }
    let find = |name: &String| {
        let known = program.get_subcommands().map(Command::get_name);
        program
            .find_subcommand(name)
            .ok_or_else(|| Failure::new(format!("there is no command `{name}`")).suggest(name, known))
    };
    console::print(&page(arguments.command.as_ref().map_or(Ok(&program), find)?)?).map(|()| Outcome::Pass)
}

fn page(command: &Command) -> Result<String, Failure> {
    let mut roff = Vec::new();
    let source = concat!("Airtight ", env!("CARGO_PKG_VERSION"));
    clap_mangen::Man::new(command.clone()).source(source).render(&mut roff).map_err(Failure::new)?;
    let roff = String::from_utf8_lossy(&roff).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n");
    Ok(roff.replace("\nExit status:\n", ".SH \"EXIT STATUS\"\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_is_a_valid_command_line() {
        for line in EXAMPLES.trim_end().split("\n\n").map(command_line) {
            let words = crate::project::words::split(line.split(['>', '|']).next().unwrap()).unwrap();
            if let Err(error) = arguments::definition().try_get_matches_from(words) {
                panic!("{line}: {error}");
            }
        }
    }
}
