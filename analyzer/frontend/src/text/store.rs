//! The files of one run, each read and decoded once for all units.

use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::SourceFile;
use crate::{headers, limits};

/// A file, no file, or the reason why the file that is there cannot be read.
pub type Lookup = Result<Option<Arc<SourceFile>>, String>;

pub struct FileStore {
    root: PathBuf,
    files: Mutex<FxHashMap<(OsString, bool), Lookup>>,
}

impl FileStore {
    pub fn new(root: &Path) -> Self {
        let root = if root.as_os_str().is_empty() { Path::new(".") } else { root };
        Self { root: without_dots(&std::path::absolute(root).unwrap_or_else(|_| root.into())), files: Mutex::default() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn open(&self, path: &Path, trigraphs: bool) -> Lookup {
        self.cached((path.into(), trigraphs), || self.read(path, trigraphs))
    }

    pub fn built_in(&self, name: &str) -> Option<Arc<SourceFile>> {
        let text = headers::find(name)?;
        let name = format!("<{name}>");
        let make = || Ok(Some(Arc::new(SourceFile::built_in(&name, text.as_bytes()))));
        self.cached((name.clone().into(), false), make).ok().flatten()
    }

    /// Lets a path stand for one of our own headers, of which it is a temporary copy.
    pub fn substitute(&self, path: &Path, built_in: &str) {
        for trigraphs in [false, true] {
            drop(self.cached((path.into(), trigraphs), || Ok(self.built_in(built_in))));
        }
    }

    fn cached(&self, key: (OsString, bool), make: impl FnOnce() -> Lookup) -> Lookup {
        let files = || self.files.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = files().get(&key) {
            return known.clone();
        }
        let made = make();
        files().entry(key).or_insert(made).clone()
    }

    fn read(&self, path: &Path, trigraphs: bool) -> Lookup {
        let facts = match fs::metadata(path) {
            Ok(facts) if facts.is_dir() => return Ok(None),
            Ok(facts) => facts,
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Err(error.to_string()),
            Err(_) => return Ok(None),
        };
        // A device or a pipe might never end.
        if !facts.is_file() {
            return Err("it is not a regular file".to_owned());
        }
        if facts.len() > limits::FILE_BYTES {
            return Err(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20));
        }
        let raw = fs::read(path).map_err(|error| error.to_string())?;
        let identity = fs::canonicalize(path).map_err(|error| error.to_string())?;
        // Dropping `folder/..` is wrong when the folder is a link.
        let short = without_dots(path);
        let same = short == identity || fs::canonicalize(&short).is_ok_and(|other| other == identity);
        // A compiler and its search path may name one of its headers through different links.
        let location = if same && !self.name_of(&short).starts_with('/') { short } else { identity.clone() };
        let mut file = SourceFile::new(self.name_of(&location), raw, trigraphs)?;
        (file.location, file.identity) = (Some(location), Some(identity));
        Ok(Some(Arc::new(file)))
    }

    /// A path relative to the root, so that results do not depend on where the project lies. A file that shares no
    /// folder with the project, such as a compiler's header, keeps its absolute path.
    pub fn name_of(&self, path: &Path) -> String {
        let path = without_dots(path);
        let shared = path.components().zip(self.root.components()).take_while(|(ours, root)| ours == root).count();
        let ups = self.root.components().count() - shared;
        if shared <= 1 && ups > 0 {
            return path.to_string_lossy().into_owned();
        }
        let downs = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
        std::iter::repeat_n("..".into(), ups).chain(downs).collect::<Vec<_>>().join("/")
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(part),
        }
    }
    result
}
