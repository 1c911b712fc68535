//! The evidence pack on disk: its files, their checksums and the signatures over those.

mod destination;
mod key;
mod manifest;
mod signers;
mod verify;

use std::io;
use std::path::{Path, PathBuf};

pub use destination::Destination;
pub use key::SigningKey;
pub use signers::Signers;
pub use verify::{Problem, Signature, Verification, verify};

use crate::Evidence;

/// The SSHSIG namespace, which keeps a signature of a pack from being taken for any other.
const NAMESPACE: &str = "airtight-evidence";
const MANIFEST: &str = "SHA256SUMS";
const SIGNATURES: &str = "signatures";
const RESULTS: &str = "results.json";

/// Why a pack, a key or a list of signers could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The operating system refused.
    #[error("{}: cannot {action}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What was tried, such as "read the key".
        action: &'static str,
        /// The system's answer.
        cause: io::Error,
    },
    /// The file or folder is not what it should be.
    #[error("{}: {cause}", path.display())]
    Unusable {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        cause: String,
    },
    /// One line of a file is malformed.
    #[error("{}:{line}: {cause}", path.display())]
    Line {
        /// The file.
        path: PathBuf,
        /// Counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The report could not be typeset.
    #[error(transparent)]
    Pdf(#[from] crate::pdf::FontError),
}

impl Error {
    fn io(path: &Path, action: &'static str) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), action, cause }
    }

    fn unusable(path: &Path, cause: impl Into<String>) -> Self {
        Self::Unusable { path: path.to_owned(), cause: cause.into() }
    }
}

/// Renders `evidence`, signs it and puts it in place in one step. Returns the pack's folder.
pub fn write(evidence: &Evidence, key: &SigningKey, destination: &Destination) -> Result<PathBuf, Error> {
    let mut files: Vec<(String, Vec<u8>)> = vec![
        ("report.pdf".into(), crate::pdf::render(evidence)?),
        (RESULTS.into(), crate::json::render(evidence).into()),
        ("results.xml".into(), crate::xml::render(evidence).into()),
        ("results.xsd".into(), crate::xml::SCHEMA.into()),
    ];
    let manifest = manifest::render(&files);
    files.push((format!("{SIGNATURES}/{}.sig", key.file_stem()), key.sign(NAMESPACE, manifest.as_bytes())?.into()));
    files.push((MANIFEST.into(), manifest.into()));
    destination.publish(&files)
}

/// Reads the results of a pack, or a JSON result by itself. It does not verify them.
pub fn read_results(path: &Path) -> Result<Evidence, Error> {
    let file = if path.is_dir() { path.join(RESULTS) } else { path.to_owned() };
    let bytes = std::fs::read(&file).map_err(Error::io(&file, "read the results"))?;
    let text = crate::encoding::decode(&bytes);
    crate::json::parse(&text).map_err(|error| Error::unusable(&file, error.to_string()))
}
