//! What the evidence says of the project, the target and the options.

use airtight_frontend::MacroOption;
use airtight_reports::{Function, Setting};
use airtight_targets::{Region, Target};

use crate::project::Project;
use crate::project::paths::spelled;
use crate::project::settings::name_of;

/// A project without a name takes that of its entry's file. The folder's name would make packs differ between copies.
pub fn identity(project: &Project, functions: &[Function]) -> airtight_reports::Project {
    let mut identity = project.identity.clone();
    if identity.name.is_empty() {
        let file = functions.iter().find(|function| function.name == project.entry()).map(|entry| entry.file.as_str());
        identity.name = file.and_then(|file| file.rsplit('/').next()).unwrap_or(project.entry()).to_owned();
    }
    identity
}

/// Those that can change a result, under their keys in the project file.
pub fn options(project: &Project) -> Vec<Setting> {
    let it = &project.settings;
    let defaults = airtight_engine::Options::default();
    let macro_flag = |option: &MacroOption| match option {
        MacroOption::Define(definition) => format!("-D{definition}"),
        MacroOption::Undefine(name) => format!("-U{name}"),
    };
    settings([
        ("entry", Vec::from_iter((!it.modular).then(|| project.entry().to_owned()))),
        ("interrupts", it.interrupts.clone()),
        ("tasks", it.tasks.clone()),
        ("start", Vec::from_iter(it.start.clone())),
        ("critical", it.critical.iter().map(|(off, on)| format!("{off}:{on}")).collect()),
        ("trust-volatile", vec![it.trust_volatile.to_string()]),
        ("mmio", it.mmio.iter().map(|region| format!("{:#x}..{:#x}", region.start, region.end)).collect()),
        ("contracts", it.contracts.iter().map(|path| spelled(path)).collect()),
        ("modular", Vec::from_iter(it.modular.then(|| true.to_string()))),
        ("environment", it.environment.iter().map(|it| format!("{} = {}..={}", it.subject, it.low, it.high)).collect()),
        ("allow", it.allow.iter().map(name_of).collect()),
        ("skip", it.skip.iter().map(|kind| kind.name().to_owned()).collect()),
        ("effort", vec![it.effort.unwrap_or(defaults.effort).to_string()]),
        ("time-limit", Vec::from_iter(it.time_limit.map(|seconds| seconds.to_string()))),
        ("include-dirs", it.include_dirs.iter().map(|path| spelled(path)).collect()),
        ("macros", it.macros.iter().map(macro_flag).collect()),
        ("forced-includes", it.includes.iter().map(|path| spelled(path)).collect()),
        ("cc", Vec::from_iter(it.cc.clone())),
        ("cflags", it.cflags.clone()),
        ("flags of the build", project.build_flags.clone()),
        ("requirement-tag", Vec::from_iter(it.requirement_tag.clone())),
        ("program", Vec::from_iter(it.program.clone())),
        ("wrapped by the linker", Vec::from_iter(project.link.wrapped.iter().cloned())),
        ("exclude", it.exclude.clone()),
        ("elf", Vec::from_iter(it.elf.as_deref().map(spelled))),
    ])
}

pub fn target_facts(target: &Target) -> Vec<Setting> {
    let abi = &target.abi;
    let shapes = [
        ("short", abi.short),
        ("int", abi.int),
        ("long", abi.long),
        ("long long", abi.long_long),
        ("pointer", abi.pointer),
        ("double", abi.double),
        ("long double", abi.long_double),
    ];
    let region = |region: &Region| format!("{} {:#x}..{:#x}", region.name, region.start, region.end);
    let either = |condition: bool, yes: &str, no: &str| vec![if condition { yes } else { no }.to_owned()];
    settings([
        ("description", Vec::from_iter(Some(target.description.clone()).filter(|text| !text.is_empty()))),
        ("machine", vec![abi.machine.to_string(), abi.byte_order.to_string()]),
        ("size / alignment", shapes.map(|(name, shape)| format!("{name} {} / {}", shape.size.0, shape.align.0)).into()),
        ("plain char", either(abi.signed_char, "signed", "unsigned")),
        ("enumerations", either(abi.short_enums, "as small as their values allow", "at least as wide as int")),
        ("registers", target.registers.iter().map(region).collect()),
        ("memory", target.memory_in_force().0.iter().map(region).collect()),
    ])
}

fn settings<const N: usize>(all: [(&str, Vec<String>); N]) -> Vec<Setting> {
    all.into_iter()
        .filter(|(_, values)| !values.is_empty())
        .map(|(name, values)| Setting { name: name.into(), values })
        .collect()
}
