//! The object files that a link may take, and their symbols.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use airtight_crosscheck::LinkerInput;
use airtight_ir::Symbols;

use super::Build;
use crate::failure::Failure;

pub enum Object {
    /// Compiled by the entry of the database at this index.
    Entry(usize),
    /// The database has no source for it. Its symbols are not known if it is missing or no plain ELF.
    Foreign { name: String, symbols: Option<Symbols> },
}

/// What a path stands for.
#[derive(Clone)]
pub enum Contents {
    Object(usize),
    Archive(Vec<usize>),
    /// Neither, such as a linker script.
    Other,
}

pub struct Objects<'a> {
    build: &'a Build<'a>,
    all: Vec<Object>,
    by_path: HashMap<PathBuf, Contents>,
}

impl<'a> Objects<'a> {
    /// The object of an entry has the index of that entry.
    pub fn new(build: &'a Build<'a>) -> Self {
        let indices = 0..build.entries.len();
        let by_path = indices.clone().filter_map(|index| Some((build.object(index)?, Contents::Object(index))));
        Self { build, all: indices.map(Object::Entry).collect(), by_path: by_path.collect() }
    }

    pub fn all(&self) -> &[Object] {
        &self.all
    }

    /// The file at an absolute path. It is read unless the database compiles it.
    pub fn open(&mut self, path: &Path) -> Result<Contents, Failure> {
        let path = self.build.canonical(path);
        if let Some(known) = self.by_path.get(&path) {
            return Ok(known.clone());
        }
        let name = self.build.spelled(&path);
        let mut add = |name, symbols| {
            self.all.push(Object::Foreign { name, symbols });
            self.all.len() - 1
        };
        let read = path.exists().then(|| LinkerInput::open(&self.build.root.reach(&path)));
        let contents = match read.transpose().map_err(Failure::new)? {
            Some(LinkerInput::Object(symbols)) => Contents::Object(add(name, Some(symbols))),
            Some(LinkerInput::Archive(members)) => Contents::Archive(
                members.into_iter().map(|(member, it)| add(format!("{name}({member})"), it)).collect(),
            ),
            Some(LinkerInput::Other) if !super::command::is_object(&name) => Contents::Other,
            Some(LinkerInput::Other) | None => Contents::Object(add(name, None)),
        };
        self.by_path.insert(path, contents.clone());
        Ok(contents)
    }

    /// The symbols of an object as it was built. An object file that is older than its source says nothing.
    pub fn built_symbols(&self, object: usize) -> Option<Symbols> {
        let entry = match &self.all[object] {
            Object::Foreign { symbols, .. } => return symbols.clone(),
            Object::Entry(entry) => *entry,
        };
        let (source, object) = (self.build.source(entry), self.build.object(entry)?);
        let changed = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
        match LinkerInput::open(&object) {
            Ok(LinkerInput::Object(symbols)) if changed(&source) <= changed(&object) => Some(symbols),
            Ok(LinkerInput::Object(_) | LinkerInput::Archive(_) | LinkerInput::Other) | Err(_) => None,
        }
    }

    pub fn name(&self, object: usize) -> String {
        match &self.all[object] {
            Object::Entry(entry) => self.build.spelled(&self.build.source(*entry)),
            Object::Foreign { name, .. } => name.clone(),
        }
    }
}
