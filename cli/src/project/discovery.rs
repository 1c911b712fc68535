//! What a folder holds that a project file could name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::database;
use super::paths::{Root, spelled};
use crate::failure::Failure;

/// Beyond this many entries, the folder is no single project.
const LARGEST: usize = 200_000;

/// Paths are relative to the folder, the shallowest first.
#[derive(Default)]
pub struct Survey {
    pub databases: Vec<PathBuf>,
    /// Linked ELF files.
    pub executables: Vec<PathBuf>,
    sources: Vec<PathBuf>,
    headers: Vec<PathBuf>,
}

impl Survey {
    /// Hidden folders and CMake's own are passed over, and links to folders are not followed.
    pub fn of(root: &Root) -> Result<Self, Failure> {
        let mut survey = Self::default();
        let mut folders = std::collections::VecDeque::from([PathBuf::new()]);
        let mut seen = 0;
        while let Some(folder) = folders.pop_front() {
            let mut entries: Vec<_> = fs::read_dir(root.join(&folder)).into_iter().flatten().flatten().collect();
            entries.sort_by_key(fs::DirEntry::file_name);
            seen += entries.len();
            if seen > LARGEST {
                return Err(Failure::in_file(
                    root.path(),
                    "too many files for one project; name a folder further down",
                ));
            }
            for entry in entries {
                let name = entry.file_name().to_string_lossy().into_owned();
                match entry.file_type() {
                    _ if name.starts_with('.') || name == "CMakeFiles" => {}
                    Ok(kind) if kind.is_dir() => folders.push_back(folder.join(name)),
                    _ if entry.path().is_file() => survey.add(root, folder.join(name)),
                    _ => {}
                }
            }
        }
        Ok(survey)
    }

    fn add(&mut self, root: &Root, path: PathBuf) {
        match path.extension().unwrap_or_default().to_string_lossy().as_ref() {
            _ if path.ends_with(database::NAME) => self.databases.push(path),
            "c" => self.sources.push(path),
            "h" => self.headers.push(path),
            _ if is_executable(&root.join(&path)) => self.executables.push(path),
            _ => {}
        }
    }

    /// One pattern for each folder that has C files.
    pub fn source_patterns(&self) -> Vec<String> {
        let folders: BTreeSet<_> = self.sources.iter().filter_map(|path| path.parent()).map(spelled).collect();
        let pattern =
            |folder: String| if folder == "." { "*.c".into() } else { glob::Pattern::escape(&folder) + "/*.c" };
        folders.into_iter().map(pattern).collect()
    }

    /// The folders from which the `#include` lines find the project's headers.
    pub fn include_dirs(&self, root: &Root) -> Vec<String> {
        let mut by_name: BTreeMap<_, Vec<&PathBuf>> = BTreeMap::new();
        self.headers.iter().for_each(|header| by_name.entry(header.file_name()).or_default().push(header));
        let mut folders = BTreeSet::new();
        for file in self.sources.iter().chain(&self.headers) {
            let text = airtight_text::decode(&fs::read(root.join(file)).unwrap_or_default());
            for (name, quoted) in text.lines().filter_map(included) {
                let name = Path::new(name);
                if quoted && root.join(file.with_file_name(name)).is_file() {
                    continue;
                }
                let header = by_name.get(&name.file_name()).and_then(|all| all.iter().find(|it| it.ends_with(name)));
                folders.extend(header.and_then(|it| it.ancestors().nth(name.components().count())).map(spelled));
            }
        }
        folders.into_iter().collect()
    }
}

/// The name in an `#include` line, and whether it stands in quotes.
fn included(line: &str) -> Option<(&str, bool)> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?.trim_start();
    Some((rest.strip_prefix(['"', '<'])?.split_once(['"', '>'])?.0, rest.starts_with('"')))
}

pub fn is_elf(path: &Path) -> bool {
    elf_header(path).is_some()
}

/// Up to the end of `e_type`.
fn elf_header(path: &Path) -> Option<[u8; 18]> {
    let mut header = [0; 18];
    path.is_file().then(|| File::open(path).and_then(|mut file| file.read_exact(&mut header)))?.ok()?;
    header.starts_with(b"\x7fELF").then_some(header)
}

/// By the magic number, and an `e_type` of `ET_EXEC` or `ET_DYN` in either byte order.
fn is_executable(path: &Path) -> bool {
    elf_header(path).is_some_and(|header| matches!(header[16..], [2 | 3, 0] | [0, 2 | 3]))
        && !path.to_string_lossy().contains(".so")
}
