//! `compile_commands.json`, as Clang's "JSON Compilation Database Format Specification" defines it.

use std::path::{Path, PathBuf};

use airtight_reports::{Input, Role};
use airtight_text::decode;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::compiler::{Compilation, without_launchers};
use super::paths::{Root, common_folder, normal, portable, spelled};
use super::words::{split, with_response_files};
use crate::failure::Failure;
use crate::files::read_plain_file;

pub const NAME: &str = "compile_commands.json";

#[derive(Deserialize)]
#[serde(expecting = "an entry with `directory`, `file`, and `arguments` or `command`")]
struct Fields {
    directory: Option<String>,
    file: String,
    arguments: Option<Vec<String>>,
    command: Option<String>,
    output: Option<String>,
}

struct Entry {
    /// Where it starts in the text.
    offset: usize,
    /// Absolute.
    folder: PathBuf,
    fields: Fields,
}

pub struct Database {
    /// As the user gave it, for messages.
    path: PathBuf,
    /// Absolute.
    folder: PathBuf,
    text: String,
    entries: Vec<Entry>,
}

impl Database {
    /// `folder` is the absolute one that holds the file.
    pub fn parse(path: &Path, folder: &Path, text: String) -> Result<Self, Failure> {
        let malformed = |start: usize, error: serde_json::Error| {
            let line: usize =
                text[start..].split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let offset = start + line + error.column().saturating_sub(1);
            Failure::in_text(path, &text, offset, format!("not a compilation database: {message}"))
        };
        let mut entries = Vec::new();
        for raw in serde_json::from_str::<Vec<&RawValue>>(&text).map_err(|error| malformed(0, error))? {
            let offset = raw.get().as_ptr().addr() - text.as_ptr().addr();
            let fields: Fields = serde_json::from_str(raw.get()).map_err(|error| malformed(offset, error))?;
            let folder = normal(&folder.join(portable(fields.directory.as_deref().unwrap_or("."))));
            entries.push(Entry { offset, folder, fields });
        }
        if entries.is_empty() {
            return Err(
                Failure::in_file(path, "the database is empty").help("tools that record a build need a clean one")
            );
        }
        Ok(Self { path: path.to_owned(), folder: folder.to_owned(), text, entries })
    }

    /// The project that a database belongs to: the top of its sources' tree, or else what holds both them and it.
    pub fn project_folder(&self) -> PathBuf {
        let files: Vec<PathBuf> =
            self.entries.iter().map(|it| normal(&it.folder.join(portable(&it.fields.file)))).collect();
        let folders = || files.iter().filter_map(|file| file.parent());
        // What the build generates says nothing of where the sources are.
        let outside = common_folder(folders().filter(|folder| !folder.starts_with(&self.folder)));
        let has_rules = |folder: &Path| ["CMakeLists.txt", "meson.build"].iter().any(|name| folder.join(name).exists());
        let is_top = |folder: &Path| {
            folder.join(".git").exists() || has_rules(folder) && !folder.parent().is_some_and(has_rules)
        };
        let inside = folders().filter(|folder| folder.starts_with(&self.folder)).count();
        let Some(sources) = outside.filter(|_| 2 * inside <= files.len()) else { return self.folder.clone() };
        let found = sources.ancestors().find(|folder| is_top(folder) || self.folder.starts_with(folder));
        found.filter(|folder| folder.parent().is_some()).unwrap_or(sources).to_owned()
    }

    /// One for each entry. The response files that they name are added to `inputs`.
    pub fn compilations(&self, root: &Root, inputs: &mut Vec<Input>) -> Result<Vec<Compilation>, Failure> {
        let failure = |entry: &Entry, cause| Failure::in_text(&self.path, &self.text, entry.offset, cause);
        self.entries
            .iter()
            .map(|entry| entry.compilation(root, inputs).map_err(|cause| failure(entry, cause)))
            .collect()
    }

    /// The absolute folder in which the command of each entry runs.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.entries.iter().map(|entry| entry.folder.as_path())
    }

    /// Says why the file of the entry at `index` is not there.
    pub fn missing(&self, index: usize) -> Failure {
        let entry = &self.entries[index];
        let failure =
            Failure::in_text(&self.path, &self.text, entry.offset, format!("`{}` does not exist", entry.fields.file));
        if entry.folder.is_dir() {
            failure.help("if the build generates it, build first; --exclude leaves a file out")
        } else {
            let folder = entry.fields.directory.as_deref().unwrap_or(".");
            failure.help(format!("nor does the folder `{folder}`; if the project was moved, write the database again"))
        }
    }
}

/// CMake's Ninja generator writes `-o OBJECT -c SOURCE` without quotes around an object whose path has spaces.
fn with_whole_output(mut words: Vec<String>) -> Vec<String> {
    let Some(start) = words.iter().position(|word| word == "-o").map(|index| index + 1) else { return words };
    let end = start + words[start..].iter().take_while(|word| **word != "-c").count();
    let path = words[start..end].join(" ");
    if end < words.len() && path.contains("CMakeFiles") && (path.ends_with(".o") || path.ends_with(".obj")) {
        words.splice(start..end, [path]);
    }
    words
}

impl Entry {
    fn compilation(&self, root: &Root, inputs: &mut Vec<Input>) -> Result<Compilation, String> {
        let Fields { file, arguments, command, output, .. } = &self.fields;
        let words = match (arguments, command) {
            (Some(arguments), _) => arguments.clone(),
            (None, Some(command)) => split(command).map_err(|cause| format!("in the command for `{file}`, {cause}"))?,
            (None, None) => return Err(format!("the entry for `{file}` has neither `arguments` nor `command`")),
        };
        let words = with_whole_output(words);
        let (compiler, flags) =
            without_launchers(&words).ok_or_else(|| format!("the command for `{file}` is empty"))?;
        let mut compilation = Compilation::of_file(root.respell(&self.folder, &portable(file)));
        compilation.compiler = Some(compiler.clone());
        let flags = with_response_files(flags, |name| {
            let path = root.respell(&self.folder, &portable(name));
            let bytes = read_plain_file(&root.join(&path))?;
            inputs.push(Input::new(Role::Configuration, spelled(&path), &bytes));
            Ok(decode(&bytes))
        })?;
        compilation
            .follow(&flags, &self.folder, root)
            .map_err(|cause| format!("in the command for `{file}`, {cause}"))?;
        let output = output.as_ref().map(|output| root.respell(&self.folder, &portable(output)));
        compilation.output = compilation.output.or(output);
        Ok(compilation)
    }
}
