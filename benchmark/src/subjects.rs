//! The programs that are measured: examples, generated programs, and those that a list names.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use airtight_benchmark::Shape;
use serde::Deserialize;

use crate::Failure;

/// A program, in the keys of a project file.
#[derive(Clone, Deserialize)]
pub struct Subject {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub folder: PathBuf,
    pub sources: Vec<String>,
    #[serde(default = "default_target")]
    pub target: String,
    #[serde(default)]
    pub include: Vec<String>,
    #[serde(default)]
    pub define: Vec<String>,
    #[serde(default)]
    pub mmio: Vec<String>,
    /// Airtight reads its options from the folder's project file.
    #[serde(skip)]
    pub is_project: bool,
    #[serde(skip)]
    pub lines: usize,
}

/// An entry of a list of programs, with the options of `airtight check`.
#[derive(Deserialize)]
struct Listed {
    folder: PathBuf,
    sources: Vec<String>,
    options: String,
}

fn default_target() -> String {
    "cortex-m4".to_owned()
}

impl Subject {
    fn new(name: String, folder: PathBuf, sources: Vec<String>) -> Self {
        let (include, define, mmio) = Default::default();
        Self { name, folder, sources, target: default_target(), include, define, mmio, is_project: false, lines: 0 }
    }

    /// Expands the patterns among the sources, and counts their lines.
    fn found(mut self) -> Result<Self, Failure> {
        self.folder = self.folder.canonicalize().map_err(|cause| format!("{}: {cause}", self.folder.display()))?;
        let root = glob::Pattern::escape(&self.folder.to_string_lossy());
        for pattern in std::mem::take(&mut self.sources) {
            for path in glob::glob(&format!("{root}/{pattern}"))? {
                let path = path?;
                self.lines += fs::read(&path)?.iter().filter(|&&byte| byte == b'\n').count();
                self.sources.push(path.strip_prefix(&self.folder)?.display().to_string());
            }
        }
        Ok(self)
    }

    pub fn generated(shape: Shape, size: usize, scratch: &Path) -> Result<Self, Failure> {
        let (program, folder) = (shape.generate(size), scratch.join("program"));
        let sources = program.write_to(&folder)?;
        let name = if shape == Shape::Arrays { format!("arrays of {size}") } else { shape.name() };
        Ok(Self { lines: program.lines(), ..Self::new(name, folder, sources) })
    }
}

/// The projects in the folders of a folder.
pub fn examples(folder: &Path) -> Result<Vec<Subject>, Failure> {
    let mut folders = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, Failure>>()?;
    folders.retain(|folder| folder.join("airtight.toml").exists());
    folders.sort();
    let read = |folder: PathBuf| {
        let file = folder.join("airtight.toml");
        let subject: Subject =
            toml::from_str(&fs::read_to_string(&file)?).map_err(|cause| format!("{}: {cause}", file.display()))?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Subject { name, folder, is_project: true, ..subject }.found()
    };
    folders.into_iter().map(read).collect()
}

/// The programs of a list, whose folders lie under `root`.
pub fn listed(list: &Path, root: &Path) -> Result<Vec<Subject>, Failure> {
    let text = fs::read_to_string(list).map_err(|cause| format!("{}: {cause}", list.display()))?;
    let read = |(name, entry): (String, Listed)| {
        let mut subject = Subject::new(name, root.join(entry.folder), entry.sources);
        let mut words = entry.options.split_whitespace();
        while let Some(word) = words.next() {
            match word.split_at_checked(2) {
                Some(("--", "target")) => subject.target = words.next().unwrap_or_default().to_owned(),
                Some(("--", "mmio")) => subject.mmio.extend(words.next().map(str::to_owned)),
                Some(("-I", folder)) => subject.include.push(folder.to_owned()),
                Some(("-D", name)) => subject.define.push(name.to_owned()),
                _ => return Err(format!("{}: the peers have no option like `{word}`", subject.name).into()),
            }
        }
        subject.found()
    };
    toml::from_str::<BTreeMap<String, Listed>>(&text)?.into_iter().map(read).collect()
}
