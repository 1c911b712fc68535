//! The folder of instrumented sources. A later run replaces what an earlier one wrote, and nothing else unasked.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use airtight_instrument::File;
use airtight_reports::digest::sha256;
use serde::Deserialize;

use crate::failure::Failure;
use crate::files::{read_plain_file, replace};

pub const LISTING: &str = "instrumented.json";
pub const FORMAT: u32 = 1;

/// As much of a listing as tells whose the files are.
#[derive(Default, Deserialize)]
struct Earlier {
    #[expect(dead_code, reason = "it tells a listing from another JSON file")]
    format: u32,
    files: BTreeMap<String, String>,
}

pub struct Folder {
    path: PathBuf,
    force: bool,
    earlier: Earlier,
}

impl Folder {
    pub fn open(path: &Path, force: bool) -> Result<Self, Failure> {
        if path.exists() && !path.is_dir() {
            return Err(Failure::in_file(path, "this is a file, and --out needs a folder"));
        }
        let listing = path.join(LISTING);
        let earlier = read_plain_file(&listing).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        if earlier.is_none() && !force && listing.symlink_metadata().is_ok() {
            return Err(foreign(&listing));
        }
        Ok(Self { path: path.to_owned(), force, earlier: earlier.unwrap_or_default() })
    }

    /// Whether an earlier run wrote this file as it is now.
    fn is_ours(&self, name: &str) -> bool {
        let is_plain_name = Path::new(name).file_name().is_some_and(|last| last == name);
        let digest = || read_plain_file(&self.path.join(name)).ok().map(|bytes| sha256(&bytes));
        is_plain_name && self.earlier.files.get(name).is_some_and(|listed| Some(listed) == digest().as_ref())
    }

    /// Nothing is written unless all may be. `sources` are never replaced.
    pub fn write(&self, files: &[File], listing: &str, sources: impl Iterator<Item = PathBuf>) -> Result<(), Failure> {
        let sources: Vec<PathBuf> = sources.filter_map(|source| source.canonicalize().ok()).collect();
        let is_source = |name: &str| self.path.join(name).canonicalize().is_ok_and(|path| sources.contains(&path));
        for File { name, .. } in files {
            let path = self.path.join(name);
            if is_source(name) {
                let failure = Failure::in_file(&path, "this is a source of the program, and is never replaced");
                return Err(failure.help("choose another --out"));
            } else if path.symlink_metadata().is_ok() && !self.force && !self.is_ours(name) {
                return Err(foreign(&path));
            }
        }
        // A file that is left over would be caught by `*.c`.
        for name in self.earlier.files.keys().filter(|name| files.iter().all(|file| file.name != **name)) {
            if self.is_ours(name) && !is_source(name) {
                let path = self.path.join(name);
                fs::remove_file(&path)
                    .map_err(|error| Failure::in_file(&path, format!("cannot be removed: {error}")))?;
            }
        }
        files.iter().try_for_each(|file| replace(&self.path.join(&file.name), &file.text))?;
        replace(&self.path.join(LISTING), listing)
    }
}

fn foreign(path: &Path) -> Failure {
    Failure::in_file(path, "this file exists, and is not as Airtight wrote it")
        .help("choose another --out, or add --force")
}
