//! `airtight instrument`.

mod folder;

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use airtight_engine::Analysis;
use airtight_instrument::{Instrumented, Options, Treatment};
use airtight_ir::Program;
use airtight_reports::digest::sha256;
use airtight_reports::wording::{counted, visible};
use airtight_reports::{Check, Place};
use clap::Args;
use serde::Serialize;

use self::folder::Folder;
use crate::failure::Failure;
use crate::progress::Progress;
use crate::project::{Format, Project};
use crate::{Outcome, arguments, console, evidence, pipeline, review};

/// How many unguarded checks the text shows. The listing has all.
const SHOWN: usize = 40;

#[derive(Args)]
pub struct Arguments {
    /// The folder for the instrumented sources
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Guard every check, and not only the open ones
    #[arg(long)]
    all: bool,
    /// Replace files in DIR that Airtight did not write, or that were edited since
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    pub analysis: arguments::Analysis,
}

/// What was written, as `instrumented.json`.
#[derive(Serialize)]
struct Listing {
    format: u32,
    target: String,
    all: bool,
    /// With their SHA-256.
    files: BTreeMap<String, String>,
    guarded: Vec<Entry>,
    unguarded: Vec<Entry>,
    copied: Vec<Copied>,
}

#[derive(Serialize)]
struct Entry {
    id: String,
    kind: &'static str,
    verdict: &'static str,
    file: String,
    line: u32,
    operation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Serialize)]
struct Copied {
    file: String,
    reason: String,
}

pub fn run(arguments: Arguments) -> Result<Outcome, Failure> {
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings)?;
    let format = project.settings.format.unwrap_or_default();
    let folder = Folder::open(&arguments.out, arguments.force)?;
    let (program, analysis, instrumented) = instrument(&project, arguments.all)?;
    let listing = Listing::new(&project, &program, &analysis, &instrumented, arguments.all);
    let json = serde_json::to_string_pretty(&listing).map_err(Failure::new)? + "\n";
    let sources = program.files.values().iter().filter(|file| !file.built_in).map(|file| project.root.join(&file.path));
    folder.write(&instrumented.files, &json, sources)?;
    console::print(&if format == Format::Json { json } else { listing.text(&project, &arguments.out) })?;
    Ok(Outcome::Pass)
}

fn instrument(project: &Project, all: bool) -> Result<(Program, Analysis, Instrumented), Failure> {
    let justifications = review::read_all(&project.root, project.justifications())?;
    let progress = Progress::of_run(&project.settings)?;
    progress.stage(format!("reading {}", counted(project.units.len(), "C file")));
    let program = pipeline::compile(project)?;
    let justified = justifications.iter().map(|stored| stored.record.id.as_str()).collect();
    let analysis = pipeline::analyse(project, &program, &justified, &progress)?;
    if progress.has_cut_short() {
        console::note("The time limit cut refinement short, so more checks may be open and guarded.");
    }
    progress.stage("instrumenting".into());
    let options = pipeline::options(project, &program);
    let transcripts = airtight_frontend::transcribe(&project.units, &project.target, project.root.path())?;
    let skipped = evidence::tolerance::skipped(&project.settings.skip).into_iter().collect();
    let concurrent = !options.interrupts.is_empty() || !options.tasks.is_empty();
    let options = Options { all, skipped, concurrent, regions: options.regions };
    let instrumented = airtight_instrument::instrument(&program, &transcripts, &analysis.checks, &options);
    Ok((program, analysis, instrumented))
}

impl Listing {
    fn new(project: &Project, program: &Program, analysis: &Analysis, instrumented: &Instrumented, all: bool) -> Self {
        // A check in a header has a copy in each unit. It is guarded only if every copy that needs it is.
        let mut reasons: HashMap<(String, &str, &str), Option<&String>> = HashMap::new();
        for (check, treatment) in analysis.checks.iter().zip(&instrumented.treatments) {
            let site = &program.sites[check.site];
            let key = (evidence::place(program, site.position).to_string(), check.kind.name(), &*site.text);
            match treatment {
                Treatment::NotAsked => {}
                Treatment::Guarded => _ = reasons.entry(key).or_default(),
                Treatment::Unguarded(reason) => _ = reasons.insert(key, Some(reason)),
            }
        }
        let entry = |Check { id, kind, verdict, place, subject, .. }: Check| {
            let reason = reasons.get(&(place.to_string(), kind.name(), &subject))?.cloned();
            let (kind, Place { file, line, .. }) = (kind.name(), place);
            Some(Entry { id, kind, verdict: verdict.name(), file, line, operation: subject.clone(), reason })
        };
        let checks = evidence::gather(project, program, analysis).checks.into_iter();
        let asked = checks.filter(|check| all || check.verdict.is_open());
        let (guarded, unguarded) = asked.filter_map(entry).partition(|entry| entry.reason.is_none());
        let copied = instrumented.copied.iter().map(|(file, why)| Copied {
            file: file.clone(),
            reason: format!("{} at {}:{}", why.what, why.file, why.line),
        });
        let files = instrumented.files.iter().map(|file| (file.name.clone(), sha256(&file.text))).collect();
        Self {
            format: folder::FORMAT,
            target: project.target.name.clone(),
            all,
            files,
            guarded,
            unguarded,
            copied: copied.collect(),
        }
    }

    fn text(&self, project: &Project, out: &std::path::Path) -> String {
        let (terminal, mut text) = (console::for_results(), String::new());
        let open = self.unguarded.iter().filter(|entry| ["unproved", "error"].contains(&entry.verdict));
        for Entry { kind, file, line, operation, reason, .. } in open.clone().take(SHOWN) {
            let reason = reason.as_deref().unwrap_or_default();
            text += &format!("{}\n", visible(&format!("{file}:{line}: unguarded[{kind}]: `{operation}`: {reason}")));
        }
        if let Some(more @ 1..) = open.count().checked_sub(SHOWN) {
            text += &format!("and {more} more\n");
        }
        let noun = if self.all { "check" } else { "open check" };
        let listing = out.join(folder::LISTING);
        let mut rows = vec![("Target", self.target.clone()), ("Guarded", counted(self.guarded.len(), noun))];
        if !self.unguarded.is_empty() {
            rows.push((
                "Unguarded",
                format!("{}, listed in {}", counted(self.unguarded.len(), noun), listing.display()),
            ));
        }
        rows.extend(
            self.copied.iter().map(|it| ("Copied", format!("{}, without guards, because of {}", it.file, it.reason))),
        );
        rows.push(("Written", format!("{} in {}", counted(self.files.len(), "file"), out.display())));
        let compiler = project.target.compiler.as_deref().unwrap_or("cc");
        rows.push(("Build", format!("{compiler} {}", out.join("*.c").display())));
        format!("{text}{}{}", if text.is_empty() { "" } else { "\n" }, terminal.rows(&rows))
    }
}
