//! `airtight contracts`.

use std::collections::BTreeSet;

use airtight_engine::{Derivation, Options};
use airtight_ir::contract::{Contract, Spelling};
use airtight_ir::{Program, TypeKind};
use airtight_reports::wording::counted;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::project::{Format, Project};
use crate::{Outcome, arguments, console, pipeline};

pub fn run(arguments: arguments::Check) -> Result<Outcome, Failure> {
    let project = Project::load(&arguments.analysis.inputs, arguments.analysis.settings.clone())?;
    if arguments.analysis.settings.format.is_some_and(|format| format != Format::Text) {
        return Err(Failure::new("`contracts` prints a header, and has no other format"));
    }
    let progress = Progress::new(project.settings.quiet);
    progress.stage(format!("reading {}", counted(project.units.len(), "C file")));
    let program = pipeline::compile(&project)?;
    let options = Options { progress: Some(progress.of_analysis()), ..pipeline::options(&project, &program) };
    let mut found = pipeline::in_engine(&project, &program, || airtight_engine::derive_contracts(&program, &options))?;
    drop(progress);
    let place = |it: &Derivation| program.functions[it.function].position;
    found.sort_by_key(|it| (&program.files[place(it).file].path, place(it), it.contract.is_ok()));
    // A static function in a header has a copy in each file that includes it.
    found.dedup_by_key(|it| place(it));
    console::print(&header(&program, &project.target.name, &found))?;
    let missing: Vec<_> = found.iter().filter_map(|it| lack(&program, it)).collect();
    missing.iter().for_each(|lack| console::tell(&format!("{lack}\n")));
    console::tell(&format!(
        "derived and proved {} of {}\n",
        found.len() - missing.len(),
        counted(found.len(), "contract")
    ));
    Ok(Outcome::of(missing.is_empty()))
}

fn lack(program: &Program, derivation: &Derivation) -> Option<String> {
    let (name, why) = (&program.functions[derivation.function].name, derivation.contract.as_ref().err()?);
    Some(format!("no contract was found for `{name}`: {why}").replace(char::is_control, " "))
}

fn header(program: &Program, target: &str, found: &[Derivation]) -> String {
    let comment = |text: &str| format!("/* {} */\n", text.replace("*/", "* /").replace("/*", "/ *"));
    let mut parts =
        vec![comment(&format!("Contracts that Airtight has derived and proved for {target}. --contracts reads them."))];
    let parameters = found.iter().flat_map(|it| &it.contract).flat_map(|contract| &contract.parameters);
    let tags: BTreeSet<_> = parameters.filter_map(|&(_, ty)| pointee_tag(program, ty)).collect();
    parts.extend((!tags.is_empty()).then(|| tags.iter().map(|tag| format!("{tag};\n")).collect()));
    parts.extend(found.iter().map(|it| match &it.contract {
        Ok(contract) => {
            format!("/*@ {} */\n{};\n", clauses(program, contract).join("\n    "), declaration(program, contract))
        }
        Err(_) => comment(&lack(program, it).unwrap_or_default()),
    }));
    parts.join("\n")
}

/// The struct or union that a pointer type needs declared.
fn pointee_tag(program: &Program, ty: airtight_ir::TypeId) -> Option<&str> {
    let TypeKind::Pointer { to, .. } = program.types[ty].kind else { return None };
    let has_tag = matches!(&program.types[to].kind, TypeKind::Record(record) if record.tag.is_some());
    has_tag.then_some(&*program.types[to].name).filter(|name| name.contains(' '))
}

fn clauses(program: &Program, contract: &Contract) -> Vec<String> {
    let spelling = Spelling { program, contract };
    let requires = contract.requires.iter().map(|clause| format!("requires {};", spelling.predicate(&clause.content)));
    let assigns = contract.assigns.iter().map(|clause| match &clause.content[..] {
        [] => "assigns \\nothing;".to_owned(),
        ranges => format!("assigns {};", ranges.iter().map(|it| spelling.elements(it)).collect::<Vec<_>>().join(", ")),
    });
    let ensures = contract.ensures.iter().map(|clause| format!("ensures {};", spelling.predicate(&clause.content)));
    requires.chain(assigns).chain(ensures).collect()
}

/// A prototype; or, where a type cannot be written, the names alone.
fn declaration(program: &Program, contract: &Contract) -> String {
    let function = &program.functions[contract.function];
    let TypeKind::Function(signature) = &program.types[function.ty].kind else { return format!("{}()", function.name) };
    let typed = |name: &str, ty| {
        let ty: &str = &program.types[ty].name;
        let is_made_of = |signs: &str| ty.chars().all(|it| it.is_alphanumeric() || signs.contains(it));
        if name != &*function.name && ty.contains("(*)") && is_made_of(" _*(),[].") {
            return Some(ty.replacen("(*)", &format!("(*{name})"), 1));
        }
        let is_simple = is_made_of(" _*");
        is_simple.then(|| format!("{ty}{}{name}", if ty.ends_with('*') { "" } else { " " }))
    };
    let parameters: Option<Vec<_>> = contract.parameters.iter().map(|(name, ty)| typed(name, *ty)).collect();
    match (typed(&function.name, signature.result), parameters) {
        (Some(head), Some(parameters)) if parameters.is_empty() => format!("{head}(void)"),
        (Some(head), Some(parameters)) => {
            format!("{head}({}{})", parameters.join(", "), if signature.variadic { ", ..." } else { "" })
        }
        _ => {
            format!("{}({})", function.name, contract.parameters.iter().map(|it| &*it.0).collect::<Vec<_>>().join(", "))
        }
    }
}
