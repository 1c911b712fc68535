//! The command that measures Airtight, Frama-C Eva and `gcc -O2` side by side.

mod plot;
mod subjects;
mod tools;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use airtight_benchmark::Shape;
use clap::{Args, Parser, ValueEnum};
use subjects::Subject;
use tools::{Bench, Measurement, Outcome, Tool};

type Failure = Box<dyn std::error::Error>;

/// Measures Airtight beside Frama-C Eva and gcc -O2, and prints a Markdown table.
#[derive(Parser)]
enum Command {
    /// Measure the examples, generated programs and listed programs
    Run(Run),
    /// Write one generated program into a new folder
    Generate { shape: Shape, size: usize, folder: PathBuf },
    /// Print an SVG of time against size, from the tables that runs have printed
    Plot { tables: PathBuf },
}

#[derive(Args)]
struct Run {
    /// The shapes of generated programs [default: all]
    #[arg(long, value_delimiter = ',')]
    shapes: Vec<Shape>,
    /// Their sizes in lines; 0 for no generated programs
    #[arg(long, value_delimiter = ',', default_value = "10000,100000,1000000")]
    sizes: Vec<usize>,
    /// What to measure
    #[arg(long, value_delimiter = ',', default_value = "airtight,eva,gcc")]
    tools: Vec<Tool>,
    /// A TOML file with `folder`, `sources` and `options` for each further program
    #[arg(long)]
    programs: Option<PathBuf>,
    /// The folder in which the folders of those programs lie
    #[arg(long, default_value = ".", requires = "programs")]
    checkouts: PathBuf,
    /// Leave out the examples
    #[arg(long)]
    no_examples: bool,
    /// The time after which a run is ended; the tool is then not tried on larger programs of that shape
    #[arg(long, default_value_t = 600)]
    seconds: u32,
    /// Airtight's threads
    #[arg(long)]
    jobs: Option<usize>,
    /// The binary to measure [default: the one beside this]
    #[arg(long)]
    airtight: Option<PathBuf>,
    /// Draw time against size into this SVG file
    #[arg(long)]
    plot: Option<PathBuf>,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(options) => run(&options),
        Command::Generate { shape, size, folder } => shape
            .generate(size)
            .write_to(&folder)
            .map(drop)
            .map_err(|cause| format!("{}: {cause}", folder.display()).into()),
        Command::Plot { tables } => std::fs::read_to_string(&tables)
            .map(|rows| print!("{}", plot::draw(&rows)))
            .map_err(|cause| format!("{}: {cause}", tables.display()).into()),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}

fn run(options: &Run) -> Result<(), Failure> {
    let airtight = options.airtight.clone().unwrap_or(std::env::current_exe()?.with_file_name("airtight"));
    let airtight = airtight.canonicalize().map_err(|cause| format!("{}: {cause}", airtight.display()))?;
    let bench = Bench { airtight, seconds: options.seconds, jobs: options.jobs };
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples");
    let mut written = if options.no_examples { Vec::new() } else { subjects::examples(&examples)? };
    if let Some(list) = &options.programs {
        written.extend(subjects::listed(list, &options.checkouts)?);
    }
    println!(
        "| Program | Lines | Tool | CPU | Elapsed | Memory | Open lines | Functions reached |\n{}|",
        "|---".repeat(8)
    );
    let mut table = String::new();
    for subject in &written {
        options.tools.iter().try_for_each(|&tool| row(&bench, tool, subject, &mut table).map(drop))?;
    }
    for &shape in if options.shapes.is_empty() { Shape::value_variants() } else { &options.shapes } {
        series(&bench, shape, options, &mut table)?;
    }
    Ok(options.plot.iter().try_for_each(|path| std::fs::write(path, plot::draw(&table)))?)
}

/// Measures one shape at each size.
fn series(bench: &Bench, shape: Shape, options: &Run, table: &mut String) -> Result<(), Failure> {
    let mut tools = options.tools.clone();
    for &size in options.sizes.iter().filter(|&&size| size > 0) {
        let scratch = tempfile::tempdir()?;
        let subject = Subject::generated(shape, size, scratch.path())?;
        for tool in std::mem::take(&mut tools) {
            tools.extend(row(bench, tool, &subject, table)?.then_some(tool));
        }
    }
    Ok(())
}

/// Prints one measurement and adds it to the table. Returns whether the tool came to an end.
fn row(bench: &Bench, tool: Tool, subject: &Subject, table: &mut String) -> Result<bool, Failure> {
    let outcome = bench.measure(tool, subject)?;
    let cells = match &outcome {
        Outcome::OutOfTime => format!("| over {} s | | |", bench.seconds),
        Outcome::Refused(said) => {
            eprintln!("{said}");
            "| refused | | |".to_owned()
        }
        Outcome::Measured(Measurement { cpu_seconds, wall_seconds, megabytes, findings }) => {
            let findings = findings.map_or("|".to_owned(), |(open, reached)| format!("{open} | {reached}"));
            format!("{cpu_seconds:.2} s | {wall_seconds:.2} s | {megabytes:.0} MB | {findings}")
        }
    };
    let line = format!("| {} | {} | {} | {cells} |\n", subject.name, subject.lines, tool.name());
    print!("{line}");
    *table += &line;
    Ok(matches!(outcome, Outcome::Measured(_)))
}
