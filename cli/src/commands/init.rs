//! `airtight init`.

use std::path::{Path, PathBuf};

use airtight_crosscheck::Elf;
use airtight_reports::wording::{counted, some_of, visible};
use airtight_targets::Target;

use crate::evidence::handlers::{Handlers, Likeness};
use crate::failure::Failure;
use crate::project::discovery::Survey;
use crate::project::file::{FORMAT, NAME};
use crate::project::input::Found;
use crate::project::paths::{Root, spelled};
use crate::project::program::{Build, Executable};
use crate::project::{Project, Settings, machine};
use crate::{Outcome, arguments, console, files, pipeline};

/// The project file so far, and what the user is told of it.
struct Draft {
    root: Root,
    text: String,
    rows: Vec<(&'static str, String)>,
}

pub fn run(arguments: &arguments::Init) -> Result<Outcome, Failure> {
    let folder = &arguments.folder;
    let path = if folder == Path::new(".") { PathBuf::from(NAME) } else { folder.join(NAME) };
    if !folder.is_dir() {
        return Err(Failure::in_file(folder, "no such folder"));
    }
    if path.exists() && !arguments.force {
        return Err(Failure::in_file(&path, "a project file already exists").help("--force replaces it"));
    }
    let root = Root::new(folder);
    let survey = Survey::of(&root)?;
    let mut draft = Draft { root, text: format!("format = {FORMAT}\n"), rows: Vec::new() };
    draft.add_name();
    draft
        .add_sources(&survey)
        .ok_or_else(|| Failure::in_file(folder, "there is no C file and no compilation database"))?;
    let programs = draft.cmake_programs();
    let elf = draft.add_target_and_elf(&survey, &programs);
    draft.add_program(&programs, elf);
    let unreadable = draft.add_handlers().err();
    files::replace(&path, &draft.text)?;

    let terminal = console::for_results();
    draft.rows.push(("Wrote", format!("{}; read it, then run `airtight check {}`", path.display(), folder.display())));
    console::print(&terminal.rows(&draft.rows))?;
    if let Some(failure) = unreadable {
        console::tell("\nThe sources cannot be read yet, so no handlers were looked for. Adjust the project file:\n\n");
        console::tell(&failure.render(console::for_errors()));
    }
    Ok(Outcome::Pass)
}

impl Draft {
    fn comment(&mut self, text: &str) {
        self.text += &format!("\n# {}\n", visible(text));
    }

    fn key(&mut self, key: &str, value: &str) {
        self.text += &format!("{key} = {}\n", toml::Value::from(value));
    }

    fn list(&mut self, key: &str, values: &[String]) {
        let quoted: Vec<_> = values.iter().map(|value| toml::Value::from(value.as_str()).to_string()).collect();
        self.text += &match quoted.join(", ") {
            _ if values.is_empty() => String::new(),
            line if line.len() <= 80 => format!("{key} = [{line}]\n"),
            _ => format!("{key} = [\n    {},\n]\n", quoted.join(",\n    ")),
        };
    }

    fn project(&self) -> Result<Project, Failure> {
        Project::new(Found::with_file(self.root.clone(), Path::new(NAME), &self.text)?, Settings::default())
    }

    fn add_name(&mut self) {
        let name = self.root.path().file_name().map_or("firmware".into(), |name| name.to_string_lossy().into_owned());
        self.comment("For the cover of the report, with `part-number`, `version` and `level` if you have them.");
        self.key("name", &name);
    }

    fn add_sources(&mut self, survey: &Survey) -> Option<()> {
        if let Some((database, others)) = survey.databases.split_first() {
            self.comment("The C files and their flags. `exclude` leaves some out.");
            self.key("database", &spelled(database));
            self.rows.push(("Database", spelled(database) + &also_found(others)));
            return Some(());
        }
        let patterns = Some(survey.source_patterns()).filter(|patterns| !patterns.is_empty())?;
        self.comment("The C files of one program. Add `defines` and `cflags` as in your build.");
        self.list("sources", &patterns);
        self.list("include-dirs", &survey.include_dirs(&self.root));
        self.rows.push(("Sources", some_of(&patterns, 6)));
        Some(())
    }

    /// Returns the ELF that was chosen.
    fn add_target_and_elf(&mut self, survey: &Survey, programs: &[Executable]) -> Option<String> {
        let for_a_target = |path| Some((path, Elf::open(&self.root.join(path)).ok()?.likely_target()?));
        let mut elves: Vec<(&PathBuf, &str)> = survey.executables.iter().filter_map(for_a_target).collect();
        let of_compiler = self.first_compilation().as_ref().and_then(machine::likely_target);
        let machine = |name: &str| Target::named(name).ok().map(|target| target.abi.machine);
        let is_of_database = |elf: &Path| programs.iter().any(|program| program.file == spelled(elf));
        elves.sort_by_key(|&(elf, name)| {
            (of_compiler.is_some_and(|it| machine(it) != machine(name)), !is_of_database(elf))
        });
        let (target, source) = match (elves.first(), of_compiler) {
            (Some(&(_, name)), _) if of_compiler.is_none_or(|it| machine(it) == machine(name)) => {
                (name, "from the ELF file")
            }
            (_, Some(name)) => (name, "from the compiler"),
            _ => (Target::DEFAULT, "the default, as nothing here names a target"),
        };
        self.comment(&format!("Check this: it is {source}. `airtight targets` lists the others."));
        self.key("target", target);
        self.rows.push(("Target", format!("{target} ({source})")));
        let ((elf, _), others) = elves.split_first()?;
        self.comment("The binary that ships, best built with -g.");
        self.key("elf", &spelled(elf));
        let others: Vec<_> = others.iter().map(|(path, _)| (*path).clone()).collect();
        self.rows.push(("ELF", spelled(elf) + &also_found(&others)));
        Some(spelled(elf))
    }

    /// A build that cannot be read has none.
    fn cmake_programs(&self) -> Vec<Executable> {
        let read = || {
            let database = Found::with_file(self.root.clone(), Path::new(NAME), &self.text).ok()?.database?;
            let entries = database.compilations(&self.root, &mut Vec::new()).ok()?;
            Build { root: &self.root, database: &database, entries: &entries }.executables().ok()
        };
        read().unwrap_or_default()
    }

    /// Names a CMake target if the database has files beside its own, and else the ELF if the files are no one program.
    fn add_program(&mut self, programs: &[Executable], elf: Option<String>) {
        let whole = self.project();
        let chosen = programs.iter().find(|program| Some(&program.file) == elf.as_ref()).or(programs.first());
        let is_one_program = || whole.as_ref().is_ok_and(|project| pipeline::compile(project).is_ok());
        let Some(name) = chosen.map(|it| it.name.clone()).or_else(|| elf.filter(|_| !is_one_program())) else { return };
        let before = self.text.len();
        self.comment("The CMake target or ELF file whose files are analysed.");
        self.key("program", &name);
        if self.project().is_ok_and(|part| !whole.is_ok_and(|whole| whole.units.len() == part.units.len())) {
            let others: Vec<_> =
                programs.iter().filter(|it| it.name != name).map(|it| PathBuf::from(&it.name)).collect();
            self.rows.push(("Program", name + &also_found(&others)));
        } else {
            self.text.truncate(before);
        }
    }

    fn first_compilation(&self) -> Option<crate::project::compiler::Compilation> {
        let database = Found::with_file(self.root.clone(), Path::new(NAME), &self.text).ok()?.database?;
        database.compilations(&self.root, &mut Vec::new()).ok()?.into_iter().find(|it| it.other_language().is_none())
    }

    fn add_handlers(&mut self) -> Result<(), Failure> {
        let program = pipeline::compile(&self.project()?)?;
        let handlers = Handlers::new(&program, "main");
        let defined =
            || program.functions.iter().filter(|(_, it)| it.body.is_some() && !program.files[it.position.file].system);
        let (mut interrupts, mut tasks) = (Vec::new(), Vec::new());
        for (id, function) in defined() {
            let is_unique = || defined().filter(|(_, other)| other.name == function.name).count() == 1;
            match handlers.likeness(id, false).filter(|_| is_unique()) {
                Some(Likeness::Handler(_)) => interrupts.push(function.name.to_string()),
                Some(Likeness::Task(_)) => tasks.push(function.name.to_string()),
                Some(Likeness::Callback) | None => {}
            }
        }
        if !interrupts.is_empty() || !tasks.is_empty() {
            self.comment("Check these: they look as if they ran beside the entry. See also `start` and `critical`.");
        }
        for (key, title, names) in [("interrupts", "Interrupts", interrupts), ("tasks", "Tasks", tasks)] {
            self.list(key, &names);
            self.rows.extend((!names.is_empty()).then(|| (title, some_of(&names, 8))));
        }
        if defined().all(|(_, function)| &*function.name != "main") {
            self.comment("There is no `main`. Name the function that the program starts in:");
            self.text += "# entry = \"...\"\n";
            self.rows.push((
                "Entry",
                format!("none of the {} is `main`; set `entry`", counted(defined().count(), "function")),
            ));
        }
        Ok(())
    }
}

fn also_found(others: &[PathBuf]) -> String {
    let names: Vec<_> = others.iter().map(|path| spelled(path)).collect();
    if names.is_empty() { String::new() } else { format!(" (also found: {})", some_of(&names, 4)) }
}
