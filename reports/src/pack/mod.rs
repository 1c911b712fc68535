//! The evidence pack on disk: its files, their checksums and the signatures over those.

mod agent;
mod destination;
mod key;
mod manifest;
mod role;
mod signers;
mod verify;

use std::io;
use std::path::{Path, PathBuf};

pub use destination::Destination;
pub use key::SigningKey;
pub use signers::Signers;
pub use verify::{Problem, Signature, Verification, verify};

use crate::Evidence;
use crate::digest::sha256;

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
        ("report.html".into(), crate::html::render(evidence).into()),
        (RESULTS.into(), crate::json::render(evidence).into()),
        ("results.xml".into(), crate::xml::render(evidence).into()),
        ("results.xsd".into(), crate::xml::SCHEMA.into()),
        ("results.sarif".into(), crate::sarif::render(evidence).into()),
        ("junit.xml".into(), crate::junit::render(evidence).into()),
    ];
    if evidence.traceability.is_some() {
        files.push(("traceability.csv".into(), crate::matrix::render(evidence).into()));
    }
    seal(files, key, destination)
}

/// Adds the list of checksums and its signature to `files`, and puts all in place in one step.
pub(crate) fn seal(
    mut files: Vec<(String, Vec<u8>)>,
    key: &SigningKey,
    destination: &Destination,
) -> Result<PathBuf, Error> {
    let manifest = manifest::render(&files);
    files.push((format!("{SIGNATURES}/{}.sig", key.file_stem()), key.sign(NAMESPACE, manifest.as_bytes())?.into()));
    files.push((MANIFEST.into(), manifest.into()));
    destination.publish(&files)
}

/// Copies the plain files of a pack, in one step.
pub fn copy(pack: &Path, destination: &Destination) -> Result<PathBuf, Error> {
    let mut files = Vec::new();
    for (name, path) in verify::walk(pack)?.into_iter().filter_map(|(name, path)| Some((name, path?))) {
        files.push((name, std::fs::read(&path).map_err(Error::io(&path, "read"))?));
    }
    destination.publish(&files)
}

/// Adds a signature to a pack that [`verify`] finds no problem in. Returns its name in the pack.
pub fn sign(pack: &Path, key: &SigningKey, role: Option<&str>) -> Result<String, Error> {
    let verification = verify(pack, &Signers::default())?;
    if let Some(problem) = verification.problems.iter().find(|problem| **problem != Problem::Unsigned) {
        return Err(Error::unusable(pack, format!("the pack is not signed, because {problem}")));
    }
    let own = verification.signatures.iter().find(|signature| signature.key == key.fingerprint());
    let name = own.map_or_else(|| format!("{SIGNATURES}/{}.sig", key.file_stem()), |own| own.file.clone());
    let mut files = Vec::new();
    if own.is_none() {
        files.push((name.clone(), key.sign(NAMESPACE, &verification.manifest)?));
    }
    if let Some(role) = role.filter(|_| own.is_none_or(|own| own.role.is_none())) {
        files.push((role::file_of(&name), role::statement(role, key, &verification.manifest)?));
    }
    if files.is_empty() {
        return Err(Error::unusable(pack, format!("this key has already signed, in {name}")));
    }
    for (name, text) in files {
        destination::add_file(pack, &name, text.as_bytes()).map_err(Error::io(pack, "add the signature"))?;
    }
    Ok(name)
}

/// Reads the results of a pack, or a JSON result by itself, and gives the SHA-256 that identifies either.
/// A pack's results must have the checksum that it lists; its signatures are not looked at.
pub fn read_results(path: &Path) -> Result<(Evidence, String), Error> {
    let read = |file: &Path| std::fs::read(file).map_err(Error::io(file, "read the results"));
    let file = if path.is_dir() { path.join(RESULTS) } else { path.to_owned() };
    let bytes = read(&file)?;
    let mut identity = sha256(&bytes);
    if path.is_dir() {
        let list = read(&path.join(MANIFEST))?;
        if manifest::parse(&String::from_utf8_lossy(&list)).unwrap_or_default().get(RESULTS) != Some(&identity) {
            return Err(Error::unusable(path, Problem::Changed(RESULTS.into()).to_string()));
        }
        identity = sha256(&list);
    }
    let evidence = crate::json::parse(&crate::encoding::decode(&bytes));
    Ok((evidence.map_err(|error| Error::unusable(&file, error.to_string()))?, identity))
}
