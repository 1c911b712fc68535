//! Keeps the output of real runs, so that a repeated campaign costs only its analyses.

use std::io::Write;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// A folder with a file for each program, named by a hash of all that its runs depend on.
pub(super) struct Cache {
    folder: PathBuf,
    tools: Sha256,
}

impl Cache {
    /// `tools` must tell apart any two ways of building and running that may give different outputs.
    pub fn open(folder: &Path, tools: &[&[u8]]) -> std::io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        Ok(Self { folder: folder.to_owned(), tools: extended(Sha256::new(), tools) })
    }

    /// What was stored for `program`, if it can be read.
    pub fn get(&self, program: &str) -> Option<String> {
        std::fs::read_to_string(self.file(program)).ok()
    }

    /// The file appears whole or not at all, so campaigns may share a folder, and may be interrupted.
    pub fn put(&self, program: &str, output: &str) -> std::io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(output.as_bytes())?;
        file.persist(self.file(program))?;
        Ok(())
    }

    fn file(&self, program: &str) -> PathBuf {
        let hash = extended(self.tools.clone(), &[program.as_bytes()]).finalize();
        self.folder.join(hash.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
    }
}

fn extended(mut hash: Sha256, parts: &[&[u8]]) -> Sha256 {
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    hash
}

#[cfg(test)]
mod tests {
    use super::Cache;

    #[test]
    fn an_entry_belongs_to_one_program_and_one_set_of_tools() {
        let folder = tempfile::tempdir().unwrap();
        let with = |tools: &[u8]| Cache::open(folder.path(), &[tools]).unwrap();
        with(b"gcc 12").put("program", "output").unwrap();
        assert_eq!(with(b"gcc 12").get("program").as_deref(), Some("output"));
        assert_eq!(with(b"gcc 12").get("another"), None);
        assert_eq!(with(b"gcc 13").get("program"), None);
    }
}
