//! From INPUT and options to a [`Project`]: all that an analysis needs, checked before any long work.

pub mod compiler;
pub mod contracts;
pub mod database;
pub mod discovery;
pub mod file;
pub mod input;
pub mod machine;
pub mod paths;
pub mod program;
mod selection;
pub mod settings;
pub mod words;

use std::path::{Path, PathBuf};

use airtight_frontend::{LinkFacts, MacroOption, Unit};
use airtight_reports::{Input, NotAnalysed, Role};
use airtight_targets::Target;
use compiler::Compilation;
use database::Database;
use input::Found;
use paths::{Root, spelled};
use program::{Build, Program};
use selection::Selection;
pub use settings::{Format, Policy, Settings};

use crate::failure::Failure;
use crate::files::read_plain_file;

pub struct Project {
    pub root: Root,
    pub identity: airtight_reports::Project,
    /// Those of the command line over those of the project file, with paths spelled as in the project.
    pub settings: Settings,
    pub target: Target,
    pub units: Vec<Unit>,
    /// What `--program` found out about the link.
    pub link: LinkFacts,
    /// The compiler that the database names.
    pub build_compiler: Option<String>,
    /// The flags of the build that changed the target or the meaning of code, each with the files that have it.
    pub build_flags: Vec<String>,
    /// The configuration files that were read.
    pub inputs: Vec<Input>,
    pub not_analysed: Vec<NotAnalysed>,
    pub notes: Vec<String>,
}

impl Project {
    pub fn load(inputs: &[PathBuf], settings: Settings) -> Result<Self, Failure> {
        Self::load_in(&working_folder()?, inputs, settings)
    }

    /// As if the absolute `here` were the working folder.
    pub fn load_in(here: &Path, inputs: &[PathBuf], mut settings: Settings) -> Result<Self, Failure> {
        let found = Found::new(inputs, here)?;
        settings.rebase(here, &found.root);
        Self::new(found, settings)
    }

    /// For a command that needs only declarations.
    pub fn load_with_headers(inputs: &[PathBuf], mut settings: Settings) -> Result<Self, Failure> {
        let here = working_folder()?;
        let found = Found { reads_headers: true, ..Found::new(inputs, &here)? };
        settings.rebase(&here, &found.root);
        Self::new(found, settings)
    }

    pub fn new(found: Found, command_line: Settings) -> Result<Self, Failure> {
        let Found { root, file, database, sources, reads_headers, mut inputs } = found;
        let settings = command_line.over(file.settings);
        let mut offered = database.as_ref().map_or(Ok(Vec::new()), |it| it.compilations(&root, &mut inputs))?;
        let listed = offered.len();
        offered.extend(sources.into_iter().map(|path| {
            let is_read = reads_headers && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("h"));
            Compilation { language: is_read.then(|| "c".into()), ..Compilation::of_file(path) }
        }));
        let database = database.as_ref();
        let (mut indices, mut notes, mut not_analysed) = (Vec::from_iter(0..offered.len()), Vec::new(), Vec::new());
        let choose = |name| choose_program(name, &offered[..listed], database, &settings, &root);
        let program = settings.program.as_deref().map(choose).transpose()?;
        if let Some(program) = &program {
            indices.splice(..listed, program.entries.iter().copied());
        }
        let selection = Selection::new(&offered, &indices, &settings.exclude)?;
        let mut link = LinkFacts::default();
        if let Some(mut program) = program {
            link = program.link_facts(&selection.chosen.iter().map(|(index, _)| *index).collect());
            inputs.extend(program.inputs);
            (notes, not_analysed) = (program.notes, program.foreign);
        }
        notes.extend(selection.notes);
        not_analysed.extend(selection.left_out);
        if selection.chosen.is_empty() {
            let reasons = not_analysed.iter().take(5).map(|file| format!("{}: {}", file.path, file.reason));
            return Err(reasons.fold(Failure::new("there is no C file to analyse"), Failure::help));
        }
        let build_compiler = selection.chosen[0].1.compiler.clone();
        let Prepared { target, units, build_flags } =
            prepare(selection.chosen, database, &settings, &root, &mut inputs, &mut notes)?;
        let identity = file.identity;
        Ok(Self {
            root,
            identity,
            settings,
            target,
            units,
            link,
            build_compiler,
            build_flags,
            inputs,
            not_analysed,
            notes,
        })
    }

    pub fn justifications(&self) -> &Path {
        self.settings.justifications.as_deref().unwrap_or(Path::new(crate::review::FOLDER))
    }

    pub fn entry(&self) -> &str {
        self.settings.entry.as_deref().unwrap_or("main")
    }
}

fn choose_program(
    name: &str,
    entries: &[Compilation],
    database: Option<&Database>,
    settings: &Settings,
    root: &Root,
) -> Result<Program, Failure> {
    let database = database.ok_or_else(|| {
        Failure::new("--program chooses among the files of a compilation database, and this project has none")
    })?;
    let read_sources = |indices: &[usize]| {
        let chosen = indices.iter().map(|&index| (index, entries[index].clone())).collect();
        let Prepared { target, units, .. } =
            prepare(chosen, Some(database), settings, root, &mut Vec::new(), &mut Vec::new())?;
        crate::pipeline::threads(settings)?
            .install(|| airtight_frontend::symbols(&units, &target, root.path()))
            .map_err(|errors| {
                Failure::from(errors).help("--program reads a file for its symbols only while it is not built")
            })
    };
    Build { root, database, entries }.program(name, &read_sources)
}

/// Files as the front end takes them.
struct Prepared {
    target: Target,
    units: Vec<Unit>,
    build_flags: Vec<String>,
}

/// `chosen` holds at least one file, each with its index in the database.
fn prepare(
    chosen: Vec<(usize, Compilation)>,
    database: Option<&Database>,
    settings: &Settings,
    root: &Root,
    inputs: &mut Vec<Input>,
    notes: &mut Vec<String>,
) -> Result<Prepared, Failure> {
    let missing = chosen.iter().find(|(_, it)| it.compiler.is_some() && !root.join(&it.unit.path).exists());
    if let (Some(database), Some((index, _))) = (database, missing) {
        return Err(database.missing(*index));
    }
    let mut compilations: Vec<_> = chosen.into_iter().map(|(_, compilation)| compilation).collect();
    let cc = settings.cc.as_deref().map(compiler_command).transpose()?;
    for compilation in &mut compilations {
        add_settings(compilation, settings, cc.as_deref(), root)?;
    }
    let base = choose_target(settings, &compilations[0], root, inputs, notes)?;
    let target = machine::follow_flags(&base, &mut compilations)?;
    notes.extend(compilations.iter().find_map(fast_math_note));
    let build_flags = flags_in_use(&compilations);
    let units = compilations.into_iter().map(|compilation| into_unit(compilation, cc.as_deref())).collect();
    Ok(Prepared { target, units, build_flags })
}

pub fn working_folder() -> Result<PathBuf, Failure> {
    std::env::current_dir().map_err(|error| Failure::new(format!("cannot find the working folder: {error}")))
}

/// The words of `--cc`. A path with spaces needs no quotes if it is the whole command.
pub fn compiler_command(command: &str) -> Result<Vec<String>, Failure> {
    let whole_path = Path::new(command).is_file() && command.contains('/');
    match if whole_path { Ok(vec![command.to_owned()]) } else { words::split(command) } {
        Ok(words) if !words.is_empty() => Ok(words),
        Ok(_) => Err(Failure::new("--cc: the command is empty")),
        Err(cause) => Err(Failure::new(format!("--cc: {cause}"))),
    }
}

/// The user's options come on top of the build's: their folders are searched first, and their macros are set last.
fn add_settings(it: &mut Compilation, settings: &Settings, cc: Option<&[String]>, root: &Root) -> Result<(), Failure> {
    if let Some((compiler, flags)) = cc.and_then(compiler::without_launchers) {
        // The compiler follows its own flags when it preprocesses; what they mean for layout must be followed here.
        let mut own = Compilation::default();
        own.unit.flags = it.unit.flags.clone();
        own.unit.standard = it.unit.standard;
        own.follow(flags, root.path(), root).map_err(|cause| Failure::new(format!("--cc: {cause}")))?;
        (it.unit.flags, it.unit.standard) = (own.unit.flags, own.unit.standard);
        it.machine.extend(own.machine);
        it.triple = own.triple.or(it.triple.take());
        it.compiler = Some(compiler.clone());
    }
    for flags in &settings.cflags {
        let followed = words::split(flags).and_then(|flags| it.follow(&flags, root.path(), root));
        followed.map_err(|cause| Failure::new(format!("--cflags: {cause}")))?;
    }
    it.unit.include_dirs.splice(..0, settings.include_dirs.iter().cloned());
    it.unit.keeps_types = settings.elf.is_some();
    it.unit.macros.extend(settings.macros.iter().cloned());
    it.unit.forced_includes.extend(settings.includes.iter().cloned());
    it.unit.contracts = contracts::files(&settings.contracts, root)?;
    Ok(())
}

fn choose_target(
    settings: &Settings,
    first: &Compilation,
    root: &Root,
    inputs: &mut Vec<Input>,
    notes: &mut Vec<String>,
) -> Result<Target, Failure> {
    let likely = machine::likely_target(first);
    let Some(name) = &settings.target else {
        let likely = likely.map(machine::core_of);
        notes
            .extend(likely.map(|name| format!("the target {name} was chosen for the compiler; --target sets another")));
        return Ok(Target::named(likely.unwrap_or(Target::DEFAULT))?);
    };
    let target = Target::load(name, root.path())?;
    for file in &target.files {
        let path = root.respell(root.path(), file.strip_prefix(root.path()).unwrap_or(file));
        let bytes = read_plain_file(file).map_err(|cause| Failure::in_file(file, cause))?;
        inputs.push(Input::new(Role::Configuration, spelled(&path), &bytes));
    }
    if let Some(built) = likely.and_then(|it| Target::named(it).ok()).filter(|it| it.abi.machine != target.abi.machine)
    {
        notes.push(format!("the compiler builds for {}, but the target is {}", built.abi.machine, target.abi.machine));
    }
    Ok(target)
}

fn fast_math_note(compilation: &Compilation) -> Option<String> {
    let (flag, file) = (compilation.fast_math.first()?, spelled(&compilation.unit.path));
    Some(format!("{file} is compiled with {flag}, but the proofs assume IEEE arithmetic"))
}

fn flags_in_use(compilations: &[Compilation]) -> Vec<String> {
    let mut files: std::collections::BTreeMap<String, Vec<String>> = std::collections::BTreeMap::new();
    for compilation in compilations {
        for flag in compilation.machine.iter().chain(&compilation.semantic).collect::<std::collections::BTreeSet<_>>() {
            files.entry(flag.clone()).or_default().push(spelled(&compilation.unit.path));
        }
    }
    let describe = |(flag, files): (String, Vec<String>)| match files.len() == compilations.len() {
        true => flag,
        false => format!("{flag} ({})", airtight_reports::wording::some_of(&files, 3)),
    };
    files.into_iter().map(describe).collect()
}

fn into_unit(compilation: Compilation, cc: Option<&[String]>) -> Unit {
    let Compilation { mut unit, machine, for_cc, optimisation, last_dirs, .. } = compilation;
    unit.system_dirs.extend(last_dirs);
    unit.cc = cc.map(|command| [command, &machine, &for_cc, optimisation.as_slice()].concat());
    if let Some(level) = optimisation.filter(|level| level != "-O0" && cc.is_none()) {
        let small = matches!(level.as_str(), "-Os" | "-Oz").then_some("__OPTIMIZE_SIZE__");
        unit.macros.splice(..0, ["__OPTIMIZE__"].into_iter().chain(small).map(|name| MacroOption::Define(name.into())));
    }
    unit
}
