//! The command that runs the execution oracle.

use std::error::Error;
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};

use airtight_qualification::oracle::{self, Campaign, Family, Summary};
use clap::{Args, Parser};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs random programs on emulated ARM and PowerPC, and requires the analysis to cover all that they do.
///
/// Exit status: 0 if it does, 1 if a program shows it wrong, 2 if the job could not be done.
#[derive(Parser)]
enum Command {
    /// Try a series of programs
    Run(Run),
    /// Analyse one program and print its verdicts, as `run` does in a process of its own
    #[command(hide = true)]
    Analyse {
        file: PathBuf,
        #[arg(long)]
        target: String,
        #[arg(long)]
        effort: u8,
        #[arg(long)]
        starved: bool,
    },
}

#[derive(Args)]
struct Run {
    /// Where programs come from
    #[arg(long, value_enum, default_value = "faulty")]
    family: Family,
    /// The seed of the first program
    #[arg(long, default_value_t = 0)]
    first: u32,
    /// How many programs
    #[arg(long, default_value_t = 2000)]
    count: u32,
    /// The efforts at which each is analysed
    #[arg(long, value_delimiter = ',', default_value = "1", value_parser = clap::value_parser!(u8).range(0..=3))]
    effort: Vec<u8>,
    /// Let every budget of the analysis run out almost at once, as on a very large program
    #[arg(long)]
    starved: bool,
    /// The folder in which offending programs are kept
    #[arg(long, default_value = "target/oracle")]
    keep: PathBuf,
    /// Keep the other programs there too
    #[arg(long)]
    keep_all: bool,
    /// Cut offending programs down before keeping them, which takes about a minute each
    #[arg(long)]
    reduce: bool,
    /// Remember the real runs in this folder, so that trying a program again costs only its analyses
    #[arg(long)]
    cache: Option<PathBuf>,
    /// Fill the cache, and analyse nothing
    #[arg(long, requires = "cache", conflicts_with_all = ["effort", "starved", "reduce"])]
    runs_only: bool,
    /// Programs tried at a time [default: one for each core]
    #[arg(long)]
    jobs: Option<usize>,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(arguments) => run(arguments),
        Command::Analyse { file, target, effort, starved } => {
            let analyse = if starved { oracle::analyse_starved } else { oracle::analyse };
            analyse(&file, &target, effort).map_err(Into::into).map(|verdicts| {
                println!("{verdicts}");
                ExitCode::SUCCESS
            })
        }
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(
    Run { family, first, count, effort, starved, keep, keep_all, reduce, cache, runs_only, jobs }: Run,
) -> Result<ExitCode, Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0)).build_global()?;
    let seeds = u64::from(first)..u64::from(first) + u64::from(count);
    let mut campaign = Campaign::new(std::env::current_exe()?, family, seeds);
    (campaign.efforts, campaign.keep, campaign.reduce) = (effort, Some(keep), reduce);
    (campaign.keep_all, campaign.starved, campaign.cache) = (keep_all, starved, cache);
    if runs_only {
        campaign.efforts.clear();
    }
    let done = AtomicU64::new(0);
    let summary = campaign.run(|one: &Summary| {
        one.offences.iter().for_each(|offence| _ = writeln!(stdout(), "{offence}"));
        one.unusable.iter().for_each(|reason| eprintln!("unusable: {reason}"));
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of(100) {
            eprintln!("{done} of {count}");
        }
    })?;
    writeln!(stdout(), "{summary}")?;
    if summary.programs == 0 {
        return Err("no program could be tried".into());
    }
    Ok(if summary.offences.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
