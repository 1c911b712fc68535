//! Justifications on disk. Each has a file of its own, so that two reviewers' work always merges in git.

use std::path::{Path, PathBuf};

use airtight_reports::{Input, Justification, Role, Standing};
use serde::{Deserialize, Serialize};

use crate::failure::Failure;
use crate::files::{read_plain_file, text_of};
use crate::project::file;
use crate::project::paths::{Root, spelled};

/// In the project, unless `--justifications` names another.
pub const FOLDER: &str = "airtight-justifications";
/// The version of the format that this release reads and writes.
pub const FORMAT: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub format: u32,
    pub id: String,
    /// For readers of the file. It has no line, which would soon be wrong.
    pub about: String,
    pub target: String,
    pub author: String,
    pub date: String,
    pub reason: String,
    pub facts: String,
    pub code: String,
}

pub struct Stored {
    pub input: Input,
    pub record: Record,
}

impl Record {
    pub fn with(&self, standing: Standing, remark: String) -> Justification {
        Justification {
            reason: self.reason.clone(),
            author: self.author.clone(),
            date: self.date.clone(),
            standing,
            remark,
        }
    }

    pub fn file_name(&self) -> String {
        format!("{}.{}.toml", self.id, self.target.replace(|c: char| !c.is_alphanumeric(), "-"))
    }

    fn parse(path: &Path, text: &str) -> Result<Self, Failure> {
        let table: toml::Table = toml::from_str(text).map_err(|error| file::syntax(path, text, &error))?;
        if table.get("format") != Some(&FORMAT.into()) {
            return Err(Failure::in_file(path, format!("this release reads justifications with `format = {FORMAT}`")));
        }
        match toml::from_str::<Self>(text).map_err(|error| file::syntax(path, text, &error))? {
            record if record.reason.trim().is_empty() || record.author.trim().is_empty() => {
                Err(Failure::in_file(path, "a justification needs a reason and an author"))
            }
            record if record.id.len() != 16 || !record.id.bytes().all(|it| matches!(it, b'0'..=b'9' | b'a'..=b'f')) => {
                Err(Failure::in_file(path, "`id` must be the 16 hexadecimal digits of a check or an assumption"))
            }
            record => Ok(record),
        }
    }
}

/// In the order of their names. A folder that does not exist yet holds none.
pub fn read_all(root: &Root, folder: &Path) -> Result<Vec<Stored>, Failure> {
    let listing = std::fs::read_dir(root.join(folder))
        .and_then(|entries| entries.map(|it| Ok(folder.join(it?.file_name()))).collect());
    let mut paths: Vec<PathBuf> = match listing {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
        other => other.map_err(|error| Failure::in_file(&root.reach(folder), format!("cannot be read: {error}")))?,
    };
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    let read = |path: PathBuf| {
        let near = root.reach(&path);
        let bytes = read_plain_file(&near).map_err(|cause| Failure::in_file(&near, cause))?;
        Ok(Stored {
            record: Record::parse(&near, &text_of(&near, &bytes))?,
            input: Input::new(Role::Justification, spelled(&path), &bytes),
        })
    };
    paths.into_iter().map(read).collect()
}
