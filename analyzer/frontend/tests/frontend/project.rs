//! Source files in a temporary folder, and the tools that serve as oracles.

use std::path::Path;
use std::process::Command;

use airtight_frontend::{Diagnostic, Unit, compile};
use airtight_ir::{Function, Instruction, Note, Object, Program};
use airtight_targets::Target;
use tempfile::TempDir;

pub struct Project {
    folder: TempDir,
    sources: Vec<String>,
    /// The options of every source.
    pub options: Unit,
    pub target: Target,
}

impl Project {
    pub fn new(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let (folder, target) = (tempfile::tempdir().unwrap(), Target::named("cortex-m4").unwrap());
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let sources = files.iter().map(|(name, _)| name.to_string()).filter(|name| name.ends_with(".c")).collect();
        Self { folder, sources, options: Unit::default(), target }
    }

    pub fn of(source: impl AsRef<[u8]>) -> Self {
        Self::new(&[("main.c", source)])
    }

    pub fn for_target(self, name: &str) -> Self {
        Self { target: Target::named(name).unwrap(), ..self }
    }

    pub fn with(mut self, change: impl FnOnce(&mut Unit)) -> Self {
        change(&mut self.options);
        self
    }

    /// Takes a flag as GCC spells it.
    pub fn with_flag(mut self, flag: &str) -> Self {
        match flag.strip_prefix("-std=") {
            Some(name) => self.options.standard = airtight_frontend::Standard::from_name(name).unwrap(),
            None => assert!(self.options.flags.accept(flag), "{flag}"),
        }
        self
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn compile(&self) -> Result<Program, Vec<Diagnostic>> {
        let units: Vec<Unit> =
            self.sources.iter().map(|path| Unit { path: path.into(), ..self.options.clone() }).collect();
        compile(&units, &self.target, self.root())
    }

    #[track_caller]
    pub fn program(&self) -> Program {
        self.compile().unwrap_or_else(|errors| panic!("{}\n{:?}", errors[0], errors[0].source_line))
    }

    /// The first error, as `file:line:column: cause`.
    #[track_caller]
    pub fn error(&self) -> String {
        self.compile().map(drop).expect_err("it is accepted")[0].to_string()
    }

    /// Runs a command in the folder, with the sources if it says `SOURCES`, and returns its output.
    #[track_caller]
    pub fn run(&self, command: &str) -> String {
        let command = command.replace("SOURCES", &self.sources.join(" "));
        let mut words = command.split_whitespace();
        let output = Command::new(words.next().unwrap()).args(words).current_dir(self.root()).output();
        let output = output.unwrap_or_else(|cause| panic!("{command}: {cause}; see test-packages.txt"));
        assert!(output.status.success(), "{command}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }
}

/// Each note as `file:line: text`.
pub fn notes(program: &Program) -> Vec<String> {
    let show = |note: &Note| {
        format!("{}:{}: {}", program.files[note.position.file].path.display(), note.position.line, note.text)
    };
    program.notes.iter().map(show).collect()
}

#[track_caller]
pub fn object<'a>(program: &'a Program, name: &str) -> &'a Object {
    program.objects.values().iter().find(|object| &*object.name == name).expect(name)
}

#[track_caller]
pub fn function<'a>(program: &'a Program, name: &str) -> &'a Function {
    program.functions.values().iter().find(|function| &*function.name == name).expect(name)
}

pub fn instructions(program: &Program) -> impl Iterator<Item = &Instruction> {
    let bodies = program.functions.values().iter().filter_map(|function| function.body.as_ref());
    bodies.flat_map(|body| body.blocks.values()).flat_map(|block| &block.instructions)
}
