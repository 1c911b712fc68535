//! A project in a temporary folder, built by a real compiler and read by the front end.

use std::path::{Path, PathBuf};
use std::process::Command;

use airtight_crosscheck::{Comparison, Elf, cross_check};
use airtight_frontend::Unit;
use airtight_ir::Program;
use airtight_targets::Target;
use tempfile::TempDir;

/// Links without any library.
pub const LINK: &str = "-nostdlib -static -fno-pie -Wl,-e,main";

/// Two files with every sort of type and variable, and with namesakes among their statics.
pub const SAMPLE: [(&str, &str); 3] = [
    ("types.h", include_str!("sample/types.h")),
    ("src/main.c", include_str!("sample/main.c")),
    ("lib/main.c", include_str!("sample/library.c")),
];

pub struct Project {
    folder: TempDir,
    sources: Vec<String>,
    pub target: Target,
}

impl Project {
    pub fn new(target: &str, files: &[(&str, &str)]) -> Self {
        let sources = files.iter().map(|(name, _)| name.to_string()).filter(|name| name.ends_with(".c")).collect();
        let project = Self { folder: tempfile::tempdir().unwrap(), sources, target: Target::named(target).unwrap() };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn run(&self, command: &str) -> &Self {
        run(self.folder.path(), command.split_whitespace());
        self
    }

    /// Builds `out.elf` with the target's own compiler.
    pub fn build(&self, flags: &str) -> &Self {
        self.build_with(self.target.compiler.as_ref().unwrap(), flags)
    }

    pub fn build_with(&self, compiler: &str, flags: &str) -> &Self {
        self.run(&format!("{compiler} -w -ffreestanding {flags} {} -o out.elf", self.sources.join(" ")))
    }

    pub fn program(&self) -> Program {
        program(self.folder.path(), self.sources.iter().map(PathBuf::from), &self.target)
    }

    pub fn compare(&self) -> Comparison {
        cross_check(&self.program(), &self.target, &Elf::open(&self.path("out.elf")).unwrap())
    }
}

pub fn program(root: &Path, sources: impl Iterator<Item = PathBuf>, target: &Target) -> Program {
    let units: Vec<_> = sources.map(|path| Unit { path, keeps_types: true, ..Unit::default() }).collect();
    airtight_frontend::compile(&units, target, root).unwrap()
}

pub fn run<'a>(folder: &Path, words: impl IntoIterator<Item = &'a str>) {
    let words: Vec<_> = words.into_iter().collect();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output();
    let output =
        output.unwrap_or_else(|error| panic!("{}: {error}; install the packages of test-packages.txt", words[0]));
    assert!(output.status.success(), "{words:?}: {}", String::from_utf8_lossy(&output.stderr));
}

/// Each mismatch as `kind subject: source, binary`.
pub fn listed(comparison: &Comparison) -> Vec<String> {
    let all = comparison.mismatches.iter();
    all.map(|it| format!("{} {}: {}, {}", it.kind.name(), it.subject, it.source, it.binary)).collect()
}
