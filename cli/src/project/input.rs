//! What INPUT stands for: a project's folder, its project file, and its sources or compilation database.

use std::path::{Path, PathBuf};

use airtight_reports::{Input, Role};

use super::database::{self, Database};
use super::file::{self, ProjectFile};
use super::paths::{Root, common_folder, normal, spelled};
use super::selection;
use crate::failure::Failure;
use crate::files::{read_plain_file, text_of};

pub struct Found {
    pub root: Root,
    /// Empty if INPUT is no project file.
    pub file: ProjectFile,
    pub database: Option<Database>,
    /// C files that are named outside the database.
    pub sources: Vec<PathBuf>,
    /// Whether a header among `sources` is read like a C file, and not left out.
    pub reads_headers: bool,
    /// The files that were read to find this out.
    pub inputs: Vec<Input>,
}

impl Found {
    /// `here` is the absolute folder that `inputs` are relative to.
    pub fn new(inputs: &[PathBuf], here: &Path) -> Result<Self, Failure> {
        let has = |path: &Path, extension: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
        match inputs {
            [] => Self::in_folder(Path::new("."), here),
            [path] if here.join(path).is_dir() => Self::in_folder(path, here),
            [path] if has(path, "toml") => Self::project_file(path, here),
            [path] if has(path, "json") => Self::database(path, here),
            files => match files.iter().find(|it| here.join(it).is_dir() || has(it, "toml") || has(it, "json")) {
                Some(path) => {
                    Err(Failure::in_file(path, "a folder, a project file or a database must be the only INPUT"))
                }
                None => Self::c_files(files, here),
            },
        }
    }

    fn empty(root: Root) -> Self {
        Self {
            root,
            file: ProjectFile::default(),
            database: None,
            sources: Vec::new(),
            reads_headers: false,
            inputs: Vec::new(),
        }
    }

    fn in_folder(folder: &Path, here: &Path) -> Result<Self, Failure> {
        let inside = |name| if folder == Path::new(".") { PathBuf::from(name) } else { folder.join(name) };
        match [file::NAME, database::NAME].map(inside) {
            [path, _] if here.join(&path).exists() => Self::project_file(&path, here),
            [_, path] if here.join(&path).exists() => Self::database(&path, here),
            _ => {
                Err(Failure::in_file(folder, format!("this folder has neither {} nor {}", file::NAME, database::NAME))
                    .help(format!("`airtight init {}` writes a project file; or name the C files", folder.display())))
            }
        }
    }

    fn project_file(path: &Path, here: &Path) -> Result<Self, Failure> {
        let (folder, bytes) = read(path, here)?;
        let mut found = Self::with_file(Root::new(&folder), path, &text_of(path, &bytes))?;
        found.inputs.push(Input::new(
            Role::Configuration,
            path.file_name().unwrap_or_default().to_string_lossy(),
            &bytes,
        ));
        Ok(found)
    }

    /// The project in `root` that `text` describes. `path` names it in messages.
    pub fn with_file(root: Root, path: &Path, text: &str) -> Result<Self, Failure> {
        let mut found = Self { file: ProjectFile::parse(path, text)?, ..Self::empty(root) };
        for pattern in &found.file.sources {
            let at_pattern = |cause| match text.find(pattern.as_str()) {
                Some(offset) => Failure::in_text(path, text, offset, cause),
                None => Failure::in_file(path, cause),
            };
            found.sources.extend(selection::expand(pattern, &found.root).map_err(at_pattern)?);
        }
        let beside =
            Some(PathBuf::from(database::NAME)).filter(|it| found.sources.is_empty() && found.root.join(it).exists());
        match found.file.database.clone().or(beside) {
            Some(database) => {
                let (folder, bytes) = read(&database, found.root.path())?;
                found.inputs.push(Input::new(Role::Configuration, spelled(&database), &bytes));
                found.database = Some(Database::parse(&database, &folder, text_of(&database, &bytes))?);
            }
            None if found.sources.is_empty() => {
                let help = "add `sources = [\"src/*.c\"]` or `database = \"build/compile_commands.json\"`";
                return Err(Failure::in_file(path, "the project has no sources").help(help));
            }
            None => {}
        }
        Ok(found)
    }

    fn database(path: &Path, here: &Path) -> Result<Self, Failure> {
        let (folder, bytes) = read(path, here)?;
        let database = Database::parse(path, &folder, text_of(path, &bytes))?;
        let root = Root::new(&database.project_folder());
        let inputs = vec![Input::new(Role::Configuration, spelled(&root.respell(here, path)), &bytes)];
        Ok(Self { database: Some(database), inputs, ..Self::empty(root) })
    }

    /// The project is the working folder, unless the files have nothing to do with that.
    fn c_files(files: &[PathBuf], here: &Path) -> Result<Self, Failure> {
        if let Some(missing) = files.iter().find(|file| !here.join(file).exists()) {
            return Err(Failure::in_file(missing, "no such file or folder"));
        }
        let elsewhere = files.iter().all(|file| file.is_absolute() && !normal(file).starts_with(here));
        let folder = common_folder(files.iter().filter_map(|file| file.parent())).filter(|_| elsewhere);
        let root = Root::new(folder.unwrap_or(here));
        Ok(Self { sources: files.iter().map(|file| root.respell(here, file)).collect(), ..Self::empty(root) })
    }
}

/// The absolute folder that holds the file, and its content.
fn read(path: &Path, base: &Path) -> Result<(PathBuf, Vec<u8>), Failure> {
    let absolute = normal(&base.join(path));
    let bytes = read_plain_file(&absolute).map_err(|cause| Failure::in_file(path, cause))?;
    Ok((absolute.parent().unwrap_or(base).to_owned(), bytes))
}
