//! Turns the program, the analysis and the cross-check into the evidence model, which knows none of them.

pub mod binary;
mod checks;
pub mod handlers;
mod ids;
mod reach;
pub mod setup;
pub mod tolerance;

use airtight_crosscheck::Elf;
use airtight_engine::Analysis;
use airtight_ir::{FileId, Position, Program, SourceFile};
use airtight_reports::{Assumption, Check, Evidence, FORMAT, Input, Kind, Pass, Place, Role, Skipped, Summary, Tool};

use crate::project::Project;
use crate::project::paths::spelled;

pub fn gather(project: &Project, program: &Program, analysis: &Analysis) -> Evidence {
    let (checks, behind) = checks::list(program, analysis);
    let functions = reach::functions(program, analysis, project.entry());
    let mut evidence = Evidence {
        format: FORMAT,
        tool: Tool { name: "Airtight".into(), version: env!("CARGO_PKG_VERSION").into() },
        project: setup::identity(project, &functions),
        target: project.target.name.clone(),
        target_facts: setup::target_facts(&project.target),
        options: setup::options(project),
        reach: reach::totals(&functions),
        unreached: reach::unreached(program, analysis),
        functions,
        assumptions: assumptions(program, analysis),
        plan: analysis.passes.iter().map(pass).collect(),
        not_analysed: project.not_analysed.clone(),
        notes: notes(project, program),
        sources: program.files.values().iter().map(|file| (spelled(&file.path), file.text.clone())).collect(),
        ..Evidence::default()
    };
    add_checks(&mut evidence, checks, &project.settings.skip);
    evidence.behind_errors = reach::behind_errors(program, analysis, &evidence.checks, &behind);
    ids::assign_to_assumptions(&mut evidence.assumptions);
    evidence
}

/// An error that cuts off code stays in the verdict even if its kind is skipped: a pass would hide that code.
fn add_checks(evidence: &mut Evidence, mut kept: Vec<Check>, skip: &[Kind]) {
    let skipped: Vec<Check> = kept.extract_if(.., |it| skip.contains(&it.kind) && !it.cuts_off).collect();
    for &kind in skip {
        evidence
            .skipped
            .push(Skipped { kind, summary: Summary::of(skipped.iter().filter(|check| check.kind == kind)) });
        let text = "No check of this kind fails. The kind was left out of the verdict with `--skip`.".to_owned();
        evidence.assumptions.push(Assumption {
            kind: "skipped".into(),
            subject: kind.name().into(),
            text,
            ..Assumption::default()
        });
        if kept.iter().any(|check| check.kind == kind) {
            evidence
                .notes
                .push(format!("a `{}` error cuts off code, so it counts although the kind is skipped", kind.name()));
        }
    }
    evidence.summary = Summary::of(&kept);
    evidence.checks = kept;
}

/// The files that the project, the front end and the cross-check read.
pub fn inputs(project: &Project, program: &Program, elf: Option<&Elf>) -> Vec<Input> {
    let mut inputs: Vec<_> = project.inputs.iter().cloned().chain(program.files.values().iter().map(input)).collect();
    if let (Some(path), Some(elf)) = (&project.settings.elf, elf) {
        inputs.push(Input::new(Role::Binary, spelled(path), elf.bytes()));
        let here = std::env::current_dir().unwrap_or_default();
        inputs.extend(
            elf.debug_file()
                .into_iter()
                .chain(elf.split_files())
                .map(|(path, bytes)| Input::new(Role::Binary, spelled(&project.root.respell(&here, path)), bytes)),
        );
    }
    inputs
}

fn path(program: &Program, file: FileId) -> String {
    spelled(&program.files[file].path)
}

pub fn place(program: &Program, position: Position) -> Place {
    Place { file: path(program, position.file), line: position.line, column: position.column }
}

fn input(file: &SourceFile) -> Input {
    let role = match file {
        SourceFile { built_in: true, .. } => Role::BuiltIn,
        SourceFile { unit: true, .. } => Role::Source,
        SourceFile { .. } => Role::Header,
    };
    Input::new(role, spelled(&file.path), &file.bytes)
}

fn assumptions(program: &Program, analysis: &Analysis) -> Vec<Assumption> {
    let assumption = |it: &airtight_engine::Assumption| Assumption {
        kind: it.kind.into(),
        subject: it.subject.clone(),
        text: it.text.clone(),
        place: it.position.map(|position| place(program, position)),
        ..Assumption::default()
    };
    let mut all: Vec<_> = analysis.assumptions.iter().map(assumption).collect();
    all.sort();
    all.dedup();
    all
}

fn pass(pass: &airtight_engine::Pass) -> Pass {
    Pass { plan: pass.plan.clone(), work: pass.work, open: pass.open, limits: pass.limits.clone() }
}

fn notes(project: &Project, program: &Program) -> Vec<String> {
    let of_program = program.notes.iter().map(|note| format!("{}: {}", place(program, note.position), note.text));
    let mut of_sources: Vec<_> = of_program.collect();
    of_sources.sort();
    of_sources.dedup();
    [project.notes.clone(), of_sources].concat()
}
