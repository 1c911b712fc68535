//! The command that measures Airtight, Frama-C Eva and `gcc -O2` side by side.

mod plot;
mod subjects;
mod tools;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use airtight_benchmark::Shape;
use clap::{Args, Parser, ValueEnum};
use subjects::Subject;
use tools::{Bench, Measurement, Tool};

type Failure = Box<dyn std::error::Error>;

/// Measures Airtight beside Frama-C Eva and gcc -O2, and prints a Markdown table.
#[derive(Parser)]
enum Command {
    /// Measure the examples, generated programs and listed programs
    Run(Run),
    /// Write one generated program into a new folder
    Generate { shape: Shape, size: usize, folder: PathBuf },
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
    for subject in &written {
        options.tools.iter().try_for_each(|&tool| row(&bench, tool, subject).map(drop))?;
    }
    let mut points = Vec::new();
    for &shape in if options.shapes.is_empty() { Shape::value_variants() } else { &options.shapes } {
        points.extend(series(&bench, shape, options)?.into_iter().filter(|_| shape != Shape::Arrays));
    }
    Ok(options.plot.iter().try_for_each(|path| std::fs::write(path, plot::draw(&points)))?)
}

/// Measures one shape at each size.
fn series(bench: &Bench, shape: Shape, options: &Run) -> Result<Vec<plot::Point>, Failure> {
    let (mut points, mut tools) = (Vec::new(), options.tools.clone());
    for &size in options.sizes.iter().filter(|&&size| size > 0) {
        let scratch = tempfile::tempdir()?;
        let subject = Subject::generated(shape, size, scratch.path())?;
        for tool in std::mem::take(&mut tools) {
            let Some(measured) = row(bench, tool, &subject)? else { continue };
            points.push(plot::Point { shape: shape.name(), tool, lines: subject.lines, seconds: measured.cpu_seconds });
            tools.push(tool);
        }
    }
    Ok(points)
}

fn row(bench: &Bench, tool: Tool, subject: &Subject) -> Result<Option<Measurement>, Failure> {
    let measured = bench.measure(tool, subject)?;
    let cells = match &measured {
        None => format!("| over {} s | | |", bench.seconds),
        Some(Measurement { cpu_seconds, wall_seconds, megabytes, findings }) => {
            let findings = findings.map_or("|".to_owned(), |(open, reached)| format!("{open} | {reached}"));
            format!("{cpu_seconds:.2} s | {wall_seconds:.2} s | {megabytes:.0} MB | {findings}")
        }
    };
    println!("| {} | {} | {} | {cells} |", subject.name, subject.lines, tool.name());
    Ok(measured)
}
