//! Are the files of a pack the ones that were signed, and who signed them?

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use ssh_key::{HashAlg, PublicKey, SshSig};

use super::{Error, MANIFEST, NAMESPACE, RESULTS, SIGNATURES, Signers, manifest, role};
use crate::digest::sha256_of_stream;

/// What `verify` found.
#[derive(Debug, Default)]
pub struct Verification {
    /// How many files have the checksum that is listed for them.
    pub unchanged: usize,
    /// The signatures that fit the list of checksums, trusted or not.
    pub signatures: Vec<Signature>,
    /// Whatever else is wrong. Trust is left to the caller, which knows how many signers it asks for.
    pub problems: Vec<Problem>,
    /// The list of checksums, as it was read.
    pub(super) manifest: Vec<u8>,
}

/// A signature that fits.
#[derive(Debug)]
pub struct Signature {
    /// Its path in the pack.
    pub file: String,
    /// The fingerprint of the key, as `ssh-keygen -l` prints it.
    pub key: String,
    /// The name under which the key is trusted, if it is.
    pub signer: Option<String>,
    /// The role that its key has signed for, if any.
    pub role: Option<String>,
}

/// One reason not to rely on a pack.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Problem {
    /// The content differs from its checksum.
    #[error("{0} was changed: its SHA-256 is not the one in {MANIFEST}")]
    Changed(String),
    /// A file is listed, or is part of every pack, and is not there.
    #[error("{0} is missing")]
    Missing(String),
    /// A file is there and is not listed.
    #[error("{0} was added: {MANIFEST} does not list it")]
    Added(String),
    /// A link or a device stands where a file should.
    #[error("{0} was changed: it is a link or a special file, and is not followed")]
    NotAFile(String),
    /// A line of the list is no checksum of a file inside the pack.
    #[error("{MANIFEST} was changed: line {0} is not the checksum of a further file inside the pack")]
    MalformedList(usize),
    /// A signature cannot be read, or is not of this list.
    #[error("{0} is not a valid signature of {MANIFEST}: one of the two was changed")]
    BadSignature(String),
    /// Nobody signed.
    #[error("the signature is missing: there is no {SIGNATURES}/*.sig")]
    Unsigned,
}

/// Only plain files that are found by walking `pack` are opened, never a path that the pack names.
pub fn verify(pack: &Path, signers: &Signers) -> Result<Verification, Error> {
    let mut verification = Verification::default();
    let mut files = walk(pack)?;
    if !files.contains_key(MANIFEST) && !files.contains_key(RESULTS) {
        return Err(Error::unusable(pack, format!("not an evidence pack: it has neither {MANIFEST} nor {RESULTS}")));
    }
    let Some(Some(list)) = files.remove(MANIFEST) else {
        verification.problems.push(Problem::Missing(MANIFEST.into()));
        return Ok(verification);
    };
    let list = fs::read(&list).map_err(Error::io(&list, "read"))?;
    let (signatures, mut files): (Files, Files) = files.into_iter().partition(|(name, _)| is_signature(name));
    verification.manifest = list;
    if signatures.is_empty() {
        verification.problems.push(Problem::Unsigned);
    }
    for (file, path) in signatures {
        let role = files.remove(&role::file_of(&file));
        verification.add_signature(file, path, role, signers);
    }
    match manifest::parse(&String::from_utf8_lossy(&verification.manifest)) {
        Ok(listed) => verification.compare(listed, files)?,
        Err(line) => verification.problems.insert(0, Problem::MalformedList(line)),
    }
    Ok(verification)
}

/// By name in the pack. What is no plain file has no path.
pub(super) type Files = BTreeMap<String, Option<PathBuf>>;

impl Verification {
    /// The SHA-256 of the list of checksums, which identifies the pack.
    pub fn identity(&self) -> String {
        crate::digest::sha256(&self.manifest)
    }

    fn add_signature(&mut self, file: String, path: Option<PathBuf>, role: Option<Option<PathBuf>>, signers: &Signers) {
        let read = |path: Option<PathBuf>| fs::read_to_string(path?).ok();
        let Some(key) = read(path).and_then(|text| signing_key(&text, NAMESPACE, &self.manifest)) else {
            return self.problems.push(Problem::BadSignature(file));
        };
        let role = role.map(|path| role::read(&read(path)?, &key, &self.manifest));
        if role == Some(None) {
            self.problems.push(Problem::BadSignature(role::file_of(&file)));
        }
        let signer = signers.name_of(key.key_data()).map(str::to_owned);
        let key = key.fingerprint(HashAlg::Sha256).to_string();
        self.signatures.push(Signature { file, key, signer, role: role.flatten() });
    }

    fn compare(&mut self, listed: BTreeMap<String, String>, mut files: Files) -> Result<(), Error> {
        for (name, digest) in listed {
            match files.remove(&name) {
                None => self.problems.push(Problem::Missing(name)),
                Some(None) => self.problems.push(Problem::NotAFile(name)),
                Some(Some(path)) => {
                    if File::open(&path).and_then(sha256_of_stream).map_err(Error::io(&path, "read"))? == digest {
                        self.unchanged += 1;
                    } else {
                        self.problems.push(Problem::Changed(name));
                    }
                }
            }
        }
        self.problems.extend(files.into_keys().map(Problem::Added));
        Ok(())
    }
}

fn is_signature(name: &str) -> bool {
    name.split_once('/')
        .is_some_and(|(folder, file)| folder == SIGNATURES && file.ends_with(".sig") && !file.contains('/'))
}

/// The key that made `signature`, if that fits `message`.
pub(super) fn signing_key(signature: &str, namespace: &str, message: &[u8]) -> Option<PublicKey> {
    let signature = SshSig::from_pem(signature).ok()?;
    let key = PublicKey::from(signature.public_key().clone());
    key.verify(namespace, message, &signature).is_ok().then_some(key)
}

pub(super) fn walk(pack: &Path) -> Result<Files, Error> {
    let mut files = Files::new();
    let mut folders = vec![(String::new(), pack.to_owned())];
    while let Some((prefix, folder)) = folders.pop() {
        for entry in fs::read_dir(&folder).map_err(Error::io(&folder, "read the pack"))? {
            let entry = entry.map_err(Error::io(&folder, "read the pack"))?;
            let kind = entry.file_type().map_err(Error::io(&folder, "read the pack"))?;
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if kind.is_dir() {
                folders.push((name + "/", entry.path()));
            } else {
                files.insert(name, kind.is_file().then(|| entry.path()));
            }
        }
    }
    Ok(files)
}
