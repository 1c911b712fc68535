//! `--program`: which entries of a compilation database make up one CMake target or ELF file.

mod cmake;
mod command;
mod executable;
mod linker;
mod ninja;
mod objects;
mod overrides;
mod script;
mod target;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use airtight_frontend::LinkFacts;
use airtight_ir::Symbols;
use airtight_reports::wording::some_of;
use airtight_reports::{Input, NotAnalysed, Role};

use self::cmake::Target;
use self::command::Product;
use self::overrides::Definitions;
use super::compiler::Compilation;
use super::database::Database;
use super::discovery::{Survey, is_elf};
use super::paths::{Root, normal, portable, spelled};
use crate::failure::Failure;
use crate::files::read_plain_file;

/// Finds the symbols of the entries at these indices from their C text.
pub type SourceReader<'a> = &'a dyn Fn(&[usize]) -> Result<Vec<Symbols>, Failure>;

pub struct Program {
    /// Indices into the database, in the order of the link: of two weak definitions, the first one counts.
    pub entries: Vec<usize>,
    /// What is linked without a source in the database.
    pub foreign: Vec<NotAnalysed>,
    /// The files that were read to find this out.
    pub inputs: Vec<Input>,
    pub notes: Vec<String>,
    definitions: Definitions,
    /// The names of `--wrap`.
    wrapped: BTreeSet<String>,
}

impl Program {
    /// What the front end must know to link the `analysed` entries as they ship. Notes what stays unknown.
    pub fn link_facts(&mut self, analysed: &BTreeSet<usize>) -> LinkFacts {
        let unknown = self.definitions.unknown(analysed);
        self.notes.extend((!unknown.is_empty()).then(|| {
            format!(
                "a weak default is analysed even if {} overrides it: the symbols there are unknown; build first, \
                 and with -flto add -ffat-lto-objects",
                some_of(&unknown, 3)
            )
        }));
        let mut facts = LinkFacts::default();
        (facts.overridden, facts.wrapped) = (self.definitions.outside(analysed), self.wrapped.clone());
        facts
    }
}

pub struct Executable {
    /// That of the CMake target.
    pub name: String,
    /// As the project spells it.
    pub file: String,
}

/// A compilation database, and the files that its build leaves around it.
pub struct Build<'a> {
    pub root: &'a Root,
    pub database: &'a Database,
    /// One for each entry of the database.
    pub entries: &'a [Compilation],
}

impl Build<'_> {
    /// `name` is a CMake target, the path of an ELF in the project, or the bare name of one.
    pub fn program(&self, name: &str, read_sources: SourceReader) -> Result<Program, Failure> {
        let mut files = BuildFiles { root: self.root, inputs: Vec::new() };
        let targets = self.targets(&mut files)?;
        let mut program = match self.find(name, &targets)? {
            Named::Target(target) => target::program(self, &targets, target, read_sources)?,
            Named::Elf(path) => executable::program(self, &path)?,
        };
        program.inputs.extend(files.inputs);
        let (count, all) = (program.entries.len(), self.entries.len());
        program
            .notes
            .insert(0, format!("the program {name} has {count} of the {all} files that the database compiles"));
        Ok(program)
    }

    /// The CMake targets that are executables.
    pub fn executables(&self) -> Result<Vec<Executable>, Failure> {
        let targets = self.targets(&mut BuildFiles { root: self.root, inputs: Vec::new() })?;
        let linked = targets.into_iter().filter_map(|target| Some((target.name, target.link?)));
        let executables = linked.filter(|(_, link)| link.product == Product::Executable);
        Ok(executables.map(|(name, link)| Executable { name, file: self.spelled(&link.output) }).collect())
    }

    /// Those that compile or link something.
    fn targets(&self, files: &mut BuildFiles) -> Result<Vec<Target>, Failure> {
        let mut targets = cmake::targets(self.database.folders(), files)?;
        let objects: Vec<_> = (0..self.entries.len()).filter_map(|index| self.object(index)).collect();
        let compiles = |folder: PathBuf| objects.iter().any(|object| object.starts_with(&folder));
        targets.retain(|target| target.link.is_some() || compiles(self.canonical(&target.folder)));
        Ok(targets)
    }

    fn find<'a>(&self, name: &str, targets: &'a [Target]) -> Result<Named<'a>, Failure> {
        let path = self.canonical(&self.root.join(portable(name)));
        let makes =
            |target: &Target, path: &Path| target.link.as_ref().is_some_and(|it| self.canonical(&it.output) == path);
        let of_path =
            |path: PathBuf| targets.iter().find(|it| makes(it, &path)).map_or(Named::Elf(path), Named::Target);
        let by_name: Vec<_> = targets.iter().filter(|target| target.name == name).collect();
        if let [target] = by_name[..] {
            return Ok(Named::Target(target));
        }
        if is_elf(&path) || targets.iter().any(|target| makes(target, &path)) {
            return Ok(of_path(path));
        }
        let outputs = targets.iter().filter_map(|target| Some(self.canonical(&target.link.as_ref()?.output)));
        let elves = Survey::of(self.root).map(|survey| survey.executables).unwrap_or_default();
        let files: BTreeSet<_> = outputs.chain(elves.iter().map(|elf| self.root.join(elf))).collect();
        let fits = |file: &&PathBuf| file.ends_with(portable(name)) || by_name.iter().any(|it| makes(it, file));
        match files.iter().filter(fits).collect::<Vec<_>>()[..] {
            [file] => Ok(of_path(file.clone())),
            [] if path.is_file() => Ok(Named::Elf(path)),
            [] => {
                let others = elves.iter().filter(|elf| !targets.iter().any(|it| makes(it, &self.root.join(elf))));
                Err(no_such_program(name, targets, others.map(|elf| spelled(elf)).collect()))
            }
            ref several => {
                let paths: Vec<_> = several.iter().map(|file| self.spelled(file)).collect();
                let failure = Failure::new(format!("--program: `{name}` fits several programs"));
                Err(failure.help(format!("choose by the path: {}", paths.join(", "))))
            }
        }
    }

    /// One spelling for each absolute path in the project, whatever symbolic link leads there.
    fn canonical(&self, path: &Path) -> PathBuf {
        normal(&self.root.join(self.root.respell(self.root.path(), path)))
    }

    fn spelled(&self, path: &Path) -> String {
        spelled(&self.root.respell(self.root.path(), path))
    }

    fn source(&self, entry: usize) -> PathBuf {
        normal(&self.root.join(&self.entries[entry].unit.path))
    }

    fn object(&self, entry: usize) -> Option<PathBuf> {
        Some(normal(&self.root.join(self.entries[entry].output.as_ref()?)))
    }

    /// Those whose object file lies in the absolute `folder`.
    fn entries_in(&self, folder: &Path) -> Vec<usize> {
        let folder = self.canonical(folder);
        (0..self.entries.len()).filter(|&entry| self.object(entry).is_some_and(|it| it.starts_with(&folder))).collect()
    }
}

enum Named<'a> {
    Target(&'a Target),
    /// One that no CMake target makes. Absolute.
    Elf(PathBuf),
}

fn no_such_program(name: &str, targets: &[Target], elves: Vec<String>) -> Failure {
    let (mut programs, mut libraries) = (BTreeSet::new(), BTreeSet::new());
    for target in targets {
        let is_linked = target.link.as_ref().is_some_and(|link| link.product != Product::Archive);
        if is_linked { &mut programs } else { &mut libraries }.insert(target.name.as_str());
    }
    let kinds = [
        ("the CMake targets that are linked", programs),
        ("the static and object libraries", libraries),
        ("the ELF files", elves.iter().map(String::as_str).collect()),
    ];
    let failure = Failure::new(format!("--program: `{name}` is no CMake target and no ELF file of this build"));
    let mut failure = failure.suggest(name, kinds.iter().flat_map(|(_, names)| names.iter().copied()));
    for (kind, names) in kinds.iter().filter(|(_, names)| !names.is_empty()) {
        failure = failure.help(format!("{kind}: {}", Vec::from_iter(names.iter().copied()).join(", ")));
    }
    if kinds.iter().all(|(_, names)| names.is_empty()) {
        failure =
            failure.help("there is none: no command runs in a CMake build tree, and the project holds no ELF file");
    }
    failure
}

/// Reads the files that describe a build, and keeps their digests for the evidence.
struct BuildFiles<'a> {
    root: &'a Root,
    inputs: Vec<Input>,
}

impl BuildFiles<'_> {
    fn text(&mut self, path: &Path) -> Result<String, String> {
        let bytes = read_plain_file(path)?;
        self.inputs.push(Input::new(Role::Configuration, spelled(&self.root.respell(self.root.path(), path)), &bytes));
        Ok(airtight_text::decode(&bytes))
    }

    fn read(&mut self, path: &Path) -> Result<String, Failure> {
        self.text(path).map_err(|cause| Failure::in_file(&self.root.reach(path), cause))
    }
}
