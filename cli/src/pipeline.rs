//! One run: read the sources, analyse, cross-check, and gather the evidence.

use std::collections::BTreeSet;

use airtight_crosscheck::{Elf, cross_check};
use airtight_engine::{Analysis, Controls, Options};
use airtight_frontend::Diagnostic;
use airtight_ir::Program;
use airtight_reports::digest::sha256;
use airtight_reports::wording::{counted, some_of};
use airtight_reports::{Changes, CutShort, Evidence, Input, pack};

use crate::failure::Failure;
use crate::progress::Progress;
use crate::project::{Policy, Project, Settings};
use crate::statistics::{self, Stopwatch};
use crate::trace::Tracer;
use crate::{evidence, review};

pub fn run(project: &Project) -> Result<Evidence, Failure> {
    Prepared::new(project)?.analyse()
}

/// Every input of a run, read and found sound. The long work has not begun.
pub struct Prepared<'a> {
    project: &'a Project,
    program: Program,
    elf: Option<Elf>,
    /// With the SHA-256 that identifies it.
    baseline: Option<(Evidence, String)>,
    justifications: Vec<review::Stored>,
    /// The id, or its start, of a check that is about to be justified.
    justifying: Option<&'a str>,
    tracer: Option<Tracer>,
    progress: Progress,
    stopwatch: Stopwatch,
}

impl<'a> Prepared<'a> {
    pub fn new(project: &'a Project) -> Result<Self, Failure> {
        let (root, settings, mut stopwatch) = (&project.root, &project.settings, Stopwatch::start());
        let elf = settings.elf.as_ref().map(|path| Elf::open(&root.reach(path)).map_err(Failure::new)).transpose()?;
        let baseline = settings.baseline.as_ref().map(|path| pack::read_results(&root.reach(path))).transpose()?;
        let justifications = review::read_all(root, project.justifications())?;
        let tracer = Tracer::load(project)?;
        let progress = Progress::of_run(settings)?;
        progress.stage(format!("reading {}", counted(project.units.len(), "C file")));
        let program = compile(project)?;
        stopwatch.lap("reading the sources");
        Ok(Self { project, program, elf, baseline, justifications, justifying: None, tracer, progress, stopwatch })
    }

    /// Analyses as if the check with this id, or with an id that starts so, had a justification.
    pub fn justifying(self, id: &'a str) -> Self {
        Self { justifying: Some(id), ..self }
    }

    fn inputs(&self) -> Vec<Input> {
        let mut inputs = evidence::inputs(self.project, &self.program, self.elf.as_ref());
        inputs.extend(self.justifications.iter().map(|stored| stored.input.clone()));
        inputs.extend(self.tracer.iter().flat_map(|tracer| tracer.inputs.clone()));
        inputs.sort();
        inputs.dedup();
        inputs
    }

    /// Changes with whatever could change the result, but for the tool.
    pub fn fingerprint(&self) -> String {
        let Project { target, not_analysed, link, .. } = self.project;
        let baseline = self.baseline.as_ref().map(|(_, identity)| identity);
        let options = evidence::setup::options(self.project);
        let all = (self.inputs(), options, target.to_string(), not_analysed, baseline, &link.overridden);
        sha256(serde_json::json!(all).to_string().as_bytes())
    }

    /// After a signal this prints what there is and ends the process, so that no command stores a partial result.
    pub fn analyse(mut self) -> Result<Evidence, Failure> {
        let (project, program, progress) = (self.project, &self.program, &self.progress);
        let justified = self.justifications.iter().map(|stored| stored.record.id.as_str()).chain(self.justifying);
        progress.keep_the_last_pass();
        let analysis = analyse(project, program, &justified.collect(), progress)?;
        self.stopwatch.lap("analysing");
        progress.stage("gathering the evidence".into());
        let mut evidence = Evidence { inputs: self.inputs(), ..evidence::gather(project, program, &analysis) };
        evidence.binary =
            self.elf.as_ref().map(|elf| evidence::binary::of(project, cross_check(program, &project.target, elf)));
        review::apply(&mut evidence, &self.justifications);
        self.tracer.iter().for_each(|tracer| tracer.apply(&mut evidence));
        evidence.changes = self.baseline.map(|(old, identity)| Changes::between(&old, identity, &evidence));
        self.stopwatch.lap("cross-checking and gathering the evidence");
        evidence.cut_short = progress.has_cut_short().then_some(CutShort::TimeLimit);
        let signal = self.progress.finish();
        if project.settings.stats {
            crate::console::tell(&statistics::render(&self.stopwatch, program, &analysis));
        }
        if let Some(signal) = signal {
            evidence.cut_short = Some(CutShort::Signal);
            if let Err(failure) = crate::commands::check::print(&evidence, project.settings.format.unwrap_or_default())
            {
                crate::console::tell(&failure.render(crate::console::for_errors()));
            }
            signal.exit();
        }
        Ok(evidence)
    }
}

/// The analysis of every command. `justified` has the ids of the justifications.
pub fn analyse(
    project: &Project,
    program: &Program,
    justified: &BTreeSet<&str>,
    progress: &Progress,
) -> Result<Analysis, Failure> {
    let options = Options { progress: Some(progress.of_analysis()), ..options(project, program) };
    let mut controls = Controls::default();
    controls.skipped = evidence::tolerance::skipped(&project.settings.skip);
    controls.monitor = progress.watch(program);
    in_engine(project, program, || {
        controls.deliberate = evidence::tolerance::justified(program, justified);
        airtight_engine::analyse_with(program, &options, &controls)
    })
}

pub fn threads(settings: &Settings) -> Result<rayon::ThreadPool, Failure> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(settings.jobs.unwrap_or(0)).build();
    threads.map_err(|error| Failure::new(format!("cannot start threads: {error}")))
}

pub fn compile(project: &Project) -> Result<Program, Failure> {
    let Project { units, link, target, root, .. } = project;
    in_front_end(project, || airtight_frontend::compile_as_linked(units, link, target, root.path()))
}

/// Runs a job of the front end on the project's number of threads, and adds advice to its errors.
pub fn in_front_end<T: Send>(
    project: &Project,
    job: impl FnOnce() -> Result<T, Vec<Diagnostic>> + Send,
) -> Result<T, Failure> {
    threads(&project.settings)?.install(job).map_err(|diagnostics| {
        let advice = advice(project, &diagnostics);
        advice.into_iter().fold(diagnostics.into(), Failure::help)
    })
}

/// The same for a job of the engine.
pub fn in_engine<T: Send>(
    project: &Project,
    program: &Program,
    job: impl FnOnce() -> Result<T, airtight_engine::Error> + Send,
) -> Result<T, Failure> {
    threads(&project.settings)?.install(job).map_err(|error| refusal(&error, program))
}

/// What the front end cannot know: the options that choose among the files of a build, and its compiler.
fn advice(project: &Project, diagnostics: &[Diagnostic]) -> Vec<String> {
    let mut advice = Vec::new();
    let twice = diagnostics.iter().filter(|it| it.message.contains("defined twice:") && it.file.ends_with(".c"));
    let files: Vec<_> = twice.map(|it| it.file.as_str()).collect::<BTreeSet<_>>().into_iter().collect();
    if !files.is_empty() {
        advice.push(
            "one run analyses one program; choose it with --program CMAKE-TARGET-OR-ELF, or leave the others out with \
             --exclude FILE-OR-FOLDER; airtight.toml has a key for each"
                .to_owned(),
        );
        let folders: BTreeSet<_> = files.iter().filter_map(|file| Some(file.rsplit_once('/')?.0)).collect();
        let places = if files.len() > 5 && !folders.is_empty() { folders.into_iter().collect() } else { files };
        advice.push(format!("the second definitions are in {}", some_of(&places, 8)));
    }
    let lacks_header =
        diagnostics.iter().any(|it| it.source_line.as_ref().is_some_and(|line| line.contains("include <")));
    if let Some(compiler) = project.build_compiler.as_ref().filter(|_| lacks_header && project.settings.cc.is_none()) {
        advice.push(format!("to use the headers of the build's compiler, add --cc {compiler}"));
    }
    advice
}

pub fn options(project: &Project, program: &Program) -> Options {
    let settings = &project.settings;
    let registers = project.target.registers.iter().map(|region| region.start..region.end);
    let defaults = Options::default();
    let mut options = Options {
        entry: project.entry().to_owned(),
        interrupts: settings.interrupts.clone(),
        tasks: settings.tasks.clone(),
        start: settings.start.clone(),
        critical: settings.critical.clone(),
        trust_volatile: settings.trust_volatile,
        regions: settings.mmio.iter().cloned().chain(registers).collect(),
        allow_heap: settings.allow.contains(&Policy::Heap),
        allow_recursion: settings.allow.contains(&Policy::Recursion),
        effort: settings.effort.unwrap_or(defaults.effort),
        modular: settings.modular,
        environment: settings.environment.clone(),
        ..defaults
    };
    crate::project::contracts::add_kernels(&mut options, &settings.contracts, program);
    options
}

fn refusal(error: &airtight_engine::Error, program: &Program) -> Failure {
    let failure = Failure::new(error);
    let airtight_engine::Error::UnknownFunction { role, name, needs_body } = error else { return failure };
    let candidates = program.functions.values().iter().filter(|function| function.body.is_some() || !needs_body);
    let failure = failure.suggest(name, candidates.map(|function| &*function.name));
    if *role == "entry" {
        failure.help("--entry FUNCTION names the function that the program starts in; --modular needs none")
    } else {
        failure
    }
}
