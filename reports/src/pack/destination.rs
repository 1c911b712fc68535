//! Where a pack goes. It is built beside that place and renamed, so that no reader ever meets half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Error, MANIFEST, RESULTS, SIGNATURES};

const STAGING: &str = ".airtight-";
const RANDOM_LETTERS: usize = 6;
/// A pack is staged for seconds. A lock would tell sooner, but not among the nodes of a cluster.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// A place that was found fit for a pack, before the analysis starts.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
    occupied: WhenOccupied,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum WhenOccupied {
    Refuse,
    Replace,
    AddNumber,
}

impl Destination {
    /// Exactly `path`, which may be an empty folder. With `replace`, it may also be an earlier pack.
    pub fn at(path: &Path, replace: bool) -> Result<Self, Error> {
        let occupied = if replace { WhenOccupied::Replace } else { WhenOccupied::Refuse };
        Self { path: path.to_owned(), occupied }.checked()
    }

    /// `path`, or the first of `path-2`, `path-3` and so on that is free.
    pub fn new_beside(path: &Path) -> Result<Self, Error> {
        Self { path: path.to_owned(), occupied: WhenOccupied::AddNumber }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        let place = self.place()?;
        self.replaces_a_pack(&place)?;
        let existing = place.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(Path::new("."));
        staging_folder(existing).map_err(Error::io(&self.path, "write a pack there"))?;
        Ok(self)
    }

    /// Absolute, so that it has a parent; and a link to a pack stands for the pack.
    fn place(&self) -> Result<PathBuf, Error> {
        let absolute = fs::canonicalize(&self.path).or_else(|_| std::path::absolute(&self.path));
        absolute.map_err(Error::io(&self.path, "write a pack there"))
    }

    fn replaces_a_pack(&self, place: &Path) -> Result<bool, Error> {
        if self.occupied == WhenOccupied::AddNumber || fs::symlink_metadata(place).is_err() {
            return Ok(false);
        }
        if !place.is_dir() {
            return Err(Error::unusable(&self.path, "this is a file, and a pack is a folder; choose another --out"));
        }
        if fs::read_dir(place).map_err(Error::io(&self.path, "read the folder"))?.next().is_none() {
            return Ok(false);
        }
        let marks = [MANIFEST, SIGNATURES, RESULTS, "results.xsd", crate::campaign::FILE, crate::qualification::FILE]
            .iter()
            .filter(|name| place.join(name).exists());
        if marks.count() < 3 {
            let cause =
                "this folder is neither empty nor an evidence pack, so it is never replaced; choose another --out";
            return Err(Error::unusable(&self.path, cause));
        }
        match self.occupied {
            WhenOccupied::Replace => Ok(true),
            _ => Err(Error::unusable(&self.path, "a pack already exists here; choose another --out, or add --force")),
        }
    }

    pub(super) fn publish(&self, files: &[(String, Vec<u8>)]) -> Result<PathBuf, Error> {
        let failed = || Error::io(&self.path, "write the pack");
        let place = self.place()?;
        let parent = place.parent().unwrap_or(&place);
        fs::create_dir_all(parent).map_err(failed())?;
        remove_abandoned(parent);
        let staging = staging_folder(parent).map_err(failed())?;
        let staged = staging.path().join("new");
        for (name, bytes) in files {
            write_durably(&staged.join(name), bytes).map_err(failed())?;
        }
        if self.occupied == WhenOccupied::AddNumber {
            return self.rename_to_free_name(&staged).map_err(failed());
        }
        let renamed =
            if self.replaces_a_pack(&place)? { exchange(&staged, &place) } else { fs::rename(&staged, &place) };
        renamed.map(|()| self.path.clone()).map_err(failed())
    }

    /// Renaming never replaces a folder that has content, so two runs at once get two names.
    fn rename_to_free_name(&self, staged: &Path) -> io::Result<PathBuf> {
        let mut candidate = self.path.clone();
        let mut number = 1;
        loop {
            match fs::rename(staged, &candidate) {
                Err(_) if candidate.exists() && staged.exists() => number += 1,
                outcome => return outcome.map(|()| candidate),
            }
            let mut name = self.path.clone().into_os_string();
            name.push(format!("-{number}"));
            candidate = name.into();
        }
    }
}

/// Adds one file to a pack, whole or not at all. It is built beside the pack if that folder can be written.
pub(super) fn add_file(pack: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    let staging = staging_folder(&pack.join("..")).or_else(|_| staging_folder(pack))?;
    let (staged, place) = (staging.path().join("new"), pack.join(name));
    write_durably(&staged, bytes)?;
    fs::create_dir_all(place.parent().unwrap_or(pack))?;
    fs::hard_link(&staged, &place).or_else(|_| write_durably(&place, bytes))
}

fn staging_folder(parent: &Path) -> io::Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix(STAGING).rand_bytes(RANDOM_LETTERS).tempdir_in(parent)
}

/// Removes what killed runs left. A folder with an `old` pack in it stays, since that may be the only copy.
fn remove_abandoned(parent: &Path) {
    let is_abandoned = |entry: &fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (metadata, mut content) =
            (entry.metadata().ok()?, name.strip_prefix(STAGING).map(|_| entry.path().read_dir())?.ok()?);
        let is_ours = name.len() == STAGING.len() + RANDOM_LETTERS
            && metadata.is_dir()
            && content.all(|inner| inner.is_ok_and(|inner| inner.file_name() == "new"));
        Some(is_ours && metadata.modified().ok()?.elapsed().ok()? > ABANDONED_AFTER)
    };
    for entry in fs::read_dir(parent).into_iter().flatten().flatten().filter(|it| is_abandoned(it) == Some(true)) {
        let _ = fs::remove_dir_all(entry.path());
    }
}

fn write_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Swaps the two folders in one step where the file system can, and in two elsewhere.
fn exchange(staged: &Path, place: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, staged, CWD, place, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    let old = staged.with_file_name("old");
    fs::rename(place, &old)?;
    fs::rename(staged, place).or_else(|error| fs::rename(&old, place).and(Err(error)))
}
