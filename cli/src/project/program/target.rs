//! The files of one CMake target: its link command, run on symbol tables.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use airtight_frontend::LinkFacts;
use airtight_ir::{Binding, Symbols};
use airtight_reports::NotAnalysed;
use airtight_reports::wording::{counted, some_of};

use super::cmake::Target;
use super::command::{LinkCommand, Operand, Product};
use super::linker::{Step, link};
use super::objects::{Contents, Object, Objects};
use super::overrides::Linked;
use super::script::Script;
use super::{Build, BuildFiles, Program, SourceReader};
use crate::failure::Failure;
use crate::project::paths::{normal, portable};

pub fn program(
    build: &Build,
    targets: &[Target],
    target: &Target,
    read_sources: SourceReader,
) -> Result<Program, Failure> {
    let mut linking = Linking {
        build,
        by_output: targets.iter().filter_map(|it| Some((build.canonical(&it.link.as_ref()?.output), it))).collect(),
        read_sources,
        objects: Objects::new(build),
        files: BuildFiles { root: build.root, inputs: Vec::new() },
        linked: HashMap::new(),
        scripts: BTreeSet::new(),
        searched: BTreeSet::new(),
        dynamic: BTreeSet::new(),
        wrapped: BTreeSet::new(),
        notes: Vec::new(),
    };
    let taken = linking.objects_of(target)?;
    Ok(linking.finish(&taken))
}

struct Linking<'a> {
    build: &'a Build<'a>,
    by_output: HashMap<PathBuf, &'a Target>,
    read_sources: SourceReader<'a>,
    objects: Objects<'a>,
    files: BuildFiles<'a>,
    /// The objects of each target so far, by its folder.
    linked: HashMap<PathBuf, Vec<usize>>,
    /// Those that were read, each with the output of its link.
    scripts: BTreeSet<(PathBuf, PathBuf)>,
    /// The members of all archives that were searched.
    searched: BTreeSet<usize>,
    /// The objects of the shared libraries that are linked.
    dynamic: BTreeSet<usize>,
    /// The names of `--wrap` in any of the links.
    wrapped: BTreeSet<String>,
    notes: Vec<String>,
}

impl Linking<'_> {
    /// Those that an executable or a shared library is linked from, or the members of another library.
    fn objects_of(&mut self, target: &Target) -> Result<Vec<usize>, Failure> {
        if let Some(known) = self.linked.get(&target.folder) {
            return Ok(known.clone());
        }
        // Ends the recursion if a library names itself.
        self.linked.insert(target.folder.clone(), Vec::new());
        self.files.inputs.extend(target.inputs.iter().cloned());
        let objects = match &target.link {
            Some(command) => self.run(command)?,
            None => self.build.entries_in(&target.folder),
        };
        self.linked.insert(target.folder.clone(), objects.clone());
        Ok(objects)
    }

    fn run(&mut self, command: &LinkCommand) -> Result<Vec<usize>, Failure> {
        let output = self.build.spelled(&command.output);
        let unheeded = |it| format!("{output} is linked with --defsym={it}, but the analysis follows the names in C");
        self.notes.extend(command.assignments.iter().map(unheeded));
        self.wrapped.extend(command.wrapped.iter().cloned());
        let mut roots = command.roots.clone();
        let mut steps = self.steps(command, &mut roots)?;
        for script in &command.scripts {
            // The compiler driver puts `-T` behind all files.
            steps.extend(self.script(script, command, &mut roots)?);
        }
        if command.searches_back {
            steps = searching_back(steps);
        }
        let (mut loaded, mut members) = (BTreeSet::new(), BTreeSet::new());
        steps.iter().for_each(|step| gather(step, &mut loaded, &mut members));
        let mut symbols = vec![Symbols::default(); self.objects.all().len()];
        let needs_symbols = !members.is_empty() || !self.dynamic.is_empty();
        let unknown = if needs_symbols { self.read_symbols(&(&loaded | &members), &mut symbols)? } else { Vec::new() };
        wrap(&command.wrapped, &mut roots, &mut symbols);
        let taken = link(&steps, &roots, &symbols);
        self.refuse_interposition(&taken, &symbols)?;
        let is_undecided =
            members.iter().any(|it| matches!(self.objects.all()[*it], Object::Entry(_)) && !taken.contains(it));
        if let Some(&object) = unknown.first().filter(|_| is_undecided) {
            let name = self.objects.name(object);
            let cause =
                format!("cannot tell which members of its libraries {output} has: the symbols of {name} are unknown");
            return Err(Failure::new(cause).help("build the target first; with -flto, add -ffat-lto-objects"));
        }
        self.searched.extend(members);
        Ok(taken)
    }

    /// The dynamic linker takes the first definition, weak or not. Which one the calls inside the library then reach
    /// depends on visibility, `-Bsymbolic` and inlining.
    fn refuse_interposition(&self, taken: &[usize], symbols: &[Symbols]) -> Result<(), Failure> {
        let mut first = HashMap::new();
        for &object in taken.iter().filter(|it| matches!(self.objects.all()[**it], Object::Entry(_))) {
            for (name, binding) in &symbols[object].defined {
                let earlier = *first.entry(name).or_insert(object);
                if *binding == Binding::Strong && self.dynamic.contains(&object) && !self.dynamic.contains(&earlier) {
                    let (earlier, later) = (self.objects.name(earlier), self.objects.name(object));
                    let cause = format!("`{name}` is defined by {earlier}, and again by {later} in a shared library");
                    return Err(Failure::new(cause)
                        .help("give it one definition, or analyse the library on its own with --program"));
                }
            }
        }
        Ok(())
    }

    /// Fills in those of `objects`, from the sources where they are not built. Returns those that stay unknown.
    fn read_symbols(&self, objects: &BTreeSet<usize>, symbols: &mut [Symbols]) -> Result<Vec<usize>, Failure> {
        let (mut sources, mut unknown) = (Vec::new(), Vec::new());
        for &object in objects {
            match (self.objects.built_symbols(object), &self.objects.all()[object]) {
                (Some(built), _) => symbols[object] = built,
                (None, &Object::Entry(entry)) if self.build.entries[entry].other_language().is_none() => {
                    sources.push(entry);
                }
                (None, Object::Entry(_) | Object::Foreign { .. }) => unknown.push(object),
            }
        }
        if !sources.is_empty() {
            for (&entry, mut read) in sources.iter().zip((self.read_sources)(&sources)?) {
                let tentative =
                    if self.build.entries[entry].has_common_symbols { Binding::Common } else { Binding::Strong };
                read.defined.iter_mut().filter(|(_, it)| *it == Binding::Common).for_each(|(_, it)| *it = tentative);
                symbols[entry] = read;
            }
        }
        Ok(unknown)
    }

    fn steps(&mut self, command: &LinkCommand, roots: &mut Vec<String>) -> Result<Vec<Step>, Failure> {
        let (mut steps, mut group) = (Vec::new(), None);
        for operand in &command.operands {
            let (path, whole) = match operand {
                Operand::File { path, whole } => (Some(path.clone()), *whole),
                Operand::Library { name, whole, shared } => (self.library(name, *shared, command), *whole),
                Operand::StartGroup => {
                    group.get_or_insert(steps.len());
                    continue;
                }
                Operand::EndGroup => {
                    close(&mut steps, group.take());
                    continue;
                }
            };
            if let Some(path) = path {
                steps.extend(self.file(&path, whole, command, roots)?);
            }
        }
        close(&mut steps, group);
        Ok(steps)
    }

    fn file(
        &mut self,
        path: &Path,
        whole: bool,
        command: &LinkCommand,
        roots: &mut Vec<String>,
    ) -> Result<Vec<Step>, Failure> {
        let contents = match self.by_output.get(&self.build.canonical(path)).copied() {
            Some(target) if target.link.as_ref().is_some_and(|it| it.product == Product::Archive) => {
                Contents::Archive(self.objects_of(target)?)
            }
            Some(shared) => {
                let objects = self.objects_of(shared)?;
                self.dynamic.extend(&objects);
                return Ok(vec![Step::Load(objects)]);
            }
            None => self.objects.open(path)?,
        };
        Ok(match contents {
            Contents::Object(object) => vec![Step::Load(vec![object])],
            Contents::Archive(members) if whole => vec![Step::Load(members)],
            Contents::Archive(members) => vec![Step::Search(members)],
            // The linker reads a file of any other format as a script.
            Contents::Other => self.script(path, command, roots)?,
        })
    }

    /// The libraries of the toolchain are in no folder that the command names, and are not looked for.
    fn library(&self, name: &str, shared: bool, command: &LinkCommand) -> Option<PathBuf> {
        let names = match name.strip_prefix(':') {
            Some(file) => vec![file.to_owned()],
            None => shared.then(|| format!("lib{name}.so")).into_iter().chain([format!("lib{name}.a")]).collect(),
        };
        let mut paths = command.library_dirs.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        paths.find(|path| self.exists(path))
    }

    fn exists(&self, path: &Path) -> bool {
        path.is_file() || self.by_output.contains_key(&self.build.canonical(path))
    }

    /// A file that a script or `-T` names is looked for in the working folder, and then in those of `-L`.
    fn find(&self, name: &Path, command: &LinkCommand) -> Option<PathBuf> {
        let folders = [&command.folder].into_iter().chain(&command.library_dirs);
        folders.map(|folder| normal(&folder.join(name))).find(|path| self.exists(path))
    }

    fn script(&mut self, name: &Path, command: &LinkCommand, roots: &mut Vec<String>) -> Result<Vec<Step>, Failure> {
        let Some(path) = self.find(name, command) else {
            let name = self.build.spelled(&command.folder.join(name));
            self.notes.push(format!("the linker script {name} was not found, so its ENTRY and EXTERN pull nothing in"));
            return Ok(Vec::new());
        };
        if !self.scripts.insert((command.output.clone(), path.clone())) {
            return Ok(Vec::new());
        }
        let script = Script::parse(&self.files.read(&path)?);
        roots.extend(script.roots);
        let mut steps = Vec::new();
        for name in &script.includes {
            steps.extend(self.script(&portable(name), command, roots)?);
        }
        for names in &script.groups {
            let mut group = Vec::new();
            for name in names {
                let library = name.strip_prefix("-l").map(|name| self.library(name, true, command));
                if let Some(path) = library.unwrap_or_else(|| self.find(&portable(name), command)) {
                    group.extend(self.file(&path, false, command, roots)?);
                }
            }
            steps.push(Step::Group(group));
        }
        Ok(steps)
    }

    fn finish(mut self, taken: &[usize]) -> Program {
        let (mut entries, mut foreign) = (Vec::new(), Vec::new());
        for &object in taken {
            match &self.objects.all()[object] {
                Object::Entry(entry) => entries.push(*entry),
                Object::Foreign { name, .. } => {
                    foreign.push(NotAnalysed { path: name.clone(), reason: "linked without a source".into() });
                }
            }
        }
        let is_spare = |it: &&usize| matches!(self.objects.all()[**it], Object::Entry(_)) && !taken.contains(it);
        let spare: Vec<_> = self.searched.iter().filter(is_spare).map(|&it| self.objects.name(it)).collect();
        if !spare.is_empty() {
            let count = counted(spare.len(), "file");
            self.notes.push(format!("the linker leaves out {count} of static libraries: {}", some_of(&spare, 5)));
        }
        // Each link has its own `--wrap`, and the analysis has one table of names.
        if !self.dynamic.is_empty() {
            let unheeded = |it| format!("--wrap={it} is not followed in a program that has shared libraries");
            self.notes.extend(std::mem::take(&mut self.wrapped).iter().map(unheeded));
        }
        let definitions = taken.iter().filter_map(|&object| self.linked_file(object)).collect();
        Program { entries, foreign, inputs: self.files.inputs, notes: self.notes, definitions, wrapped: self.wrapped }
    }

    /// None for a shared library without sources, which overrides nothing.
    fn linked_file(&self, object: usize) -> Option<Linked> {
        let name = self.objects.name(object);
        let entry = match self.objects.all()[object] {
            Object::Entry(entry) => Some(entry),
            Object::Foreign { .. } if name.ends_with(".so") || name.contains(".so.") => return None,
            Object::Foreign { .. } => None,
        };
        Some(Linked { name, entry, symbols: self.objects.built_symbols(object) })
    }
}

/// Makes each reference name what it stands for under `--wrap`.
fn wrap(wrapped: &[String], roots: &mut [String], symbols: &mut [Symbols]) {
    let mut facts = LinkFacts::default();
    facts.wrapped.extend(wrapped.iter().cloned());
    for name in symbols.iter_mut().flat_map(|it| &mut it.needed).chain(roots.iter_mut().filter(|it| *it == "main")) {
        if let Some(other) = facts.redirected(name) {
            *name = other;
        }
    }
}

/// Makes one group of the steps from `start` on.
fn close(steps: &mut Vec<Step>, start: Option<usize>) {
    let group = start.map(|start| Step::Group(steps.split_off(start)));
    steps.extend(group);
}

/// Searches all archives so far behind each step, the earliest first.
fn searching_back(steps: Vec<Step>) -> Vec<Step> {
    let (mut all, mut members) = (Vec::new(), Vec::new());
    for step in steps {
        let mut own = BTreeSet::new();
        gather(&step, &mut BTreeSet::new(), &mut own);
        members.extend(own);
        all.extend(matches!(step, Step::Load(_) | Step::Group(_)).then_some(step));
        all.push(Step::Search(members.clone()));
    }
    all
}

fn gather(step: &Step, loaded: &mut BTreeSet<usize>, members: &mut BTreeSet<usize>) {
    match step {
        Step::Load(objects) => loaded.extend(objects),
        Step::Search(objects) => members.extend(objects),
        Step::Group(steps) => steps.iter().for_each(|step| gather(step, loaded, members)),
    }
}
