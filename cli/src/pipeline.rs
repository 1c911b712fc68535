//! One run: read the sources, analyse, cross-check, and gather the evidence.

use std::collections::BTreeSet;

use airtight_crosscheck::{Elf, cross_check};
use airtight_engine::Options;
use airtight_frontend::Diagnostic;
use airtight_ir::Program;
use airtight_reports::Evidence;
use airtight_reports::wording::{counted, some_of};

use crate::failure::Failure;
use crate::progress::Progress;
use crate::project::{Policy, Project};

pub fn run(project: &Project) -> Result<Evidence, Failure> {
    let open = |path| Elf::open(&project.root.reach(path)).map_err(Failure::new);
    let elf = project.settings.elf.as_ref().map(open).transpose()?;
    let progress = Progress::new();
    progress.stage(format!("reading {}", counted(project.units.len(), "C file")));
    let program = &compile(project)?;
    progress.stage("analysing".into());
    let options = Options { progress: Some(progress.of_analysis()), ..options(project) };
    let analysis = airtight_engine::analyse(program, &options).map_err(|error| refusal(&error, program))?;
    progress.stage("gathering the evidence".into());
    let mut evidence = crate::evidence::gather(project, program, &analysis);
    if let Some(elf) = &elf {
        crate::evidence::add_binary(&mut evidence, project, elf, cross_check(program, &project.target, elf));
    }
    Ok(evidence)
}

pub fn compile(project: &Project) -> Result<Program, Failure> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(project.settings.jobs.unwrap_or(0)).build();
    let threads = threads.map_err(|error| Failure::new(format!("cannot start threads: {error}")))?;
    let compiled = threads.install(|| airtight_frontend::compile(&project.units, &project.target, project.root.path()));
    compiled.map_err(|diagnostics| {
        let advice = advice(project, &diagnostics);
        advice.into_iter().fold(diagnostics.into(), Failure::help)
    })
}

/// What the front end cannot know: the options that choose among the files of a build, and its compiler.
fn advice(project: &Project, diagnostics: &[Diagnostic]) -> Vec<String> {
    let mut advice = Vec::new();
    let twice = diagnostics.iter().filter(|it| it.message.contains("defined twice") && it.file.ends_with(".c"));
    let files: Vec<_> = twice.map(|it| it.file.as_str()).collect::<BTreeSet<_>>().into_iter().collect();
    if !files.is_empty() {
        advice.push(
            "one run analyses one program; choose it by leaving the others out with --exclude FILE-OR-FOLDER, or with \
             `exclude` in airtight.toml"
                .to_owned(),
        );
        advice.push(format!("the second definitions are in {}", some_of(&files, 5)));
    }
    let lacks_header =
        diagnostics.iter().any(|it| it.source_line.as_ref().is_some_and(|line| line.contains("include <")));
    if let Some(compiler) = project.build_compiler.as_ref().filter(|_| lacks_header && project.settings.cc.is_none()) {
        advice.push(format!("to use the headers of the build's compiler, add --cc {compiler}"));
    }
    advice
}

fn options(project: &Project) -> Options {
    let settings = &project.settings;
    let registers = project.target.registers.iter().map(|region| region.start..region.end);
    let defaults = Options::default();
    Options {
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
        ..defaults
    }
}

fn refusal(error: &airtight_engine::Error, program: &Program) -> Failure {
    let failure = Failure::new(error);
    let airtight_engine::Error::UnknownFunction { role, name, needs_body } = error else { return failure };
    let candidates = program.functions.values().iter().filter(|function| function.body.is_some() || !needs_body);
    let failure = failure.suggest(name, candidates.map(|function| &*function.name));
    if *role == "entry" {
        failure.help("--entry FUNCTION names the function that the program starts in")
    } else {
        failure
    }
}
