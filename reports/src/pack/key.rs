//! OpenSSH private keys, and SSHSIG signatures made with them (OpenSSH's PROTOCOL.sshsig).

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ssh_key::private::Ed25519Keypair;
use ssh_key::{HashAlg, LineEnding, PrivateKey, PublicKey};

use super::{Error, NAMESPACE, agent};
use crate::digest::sha256;

/// A key that has been seen to sign.
pub struct SigningKey {
    path: PathBuf,
    key: Holder,
}

enum Holder {
    File(Box<PrivateKey>),
    Agent(PublicKey, PathBuf),
}

impl SigningKey {
    /// Reads an OpenSSH private key. If `path` is a public key, or a key with a passphrase, and the ssh-agent at the
    /// socket `agent` holds it, then that signs. Otherwise `passphrase` is called for a key that has one.
    pub fn read(
        path: &Path,
        agent: Option<&Path>,
        passphrase: impl FnOnce() -> Result<String, String>,
    ) -> Result<Self, Error> {
        let in_agent = |key: &PublicKey| {
            let socket = agent.filter(|socket| agent::holds(socket, key.key_data()))?;
            Some(Holder::Agent(key.clone(), socket.to_owned()))
        };
        let text = read_text(path)?;
        let key = match PublicKey::from_openssh(&text).ok().and_then(|key| in_agent(&key)) {
            Some(holder) => holder,
            None => match parse_private_key(path, &text)? {
                key if !key.is_encrypted() => Holder::File(Box::new(key)),
                key => in_agent(key.public_key()).map_or_else(|| opened(path, &key, passphrase), Ok)?,
            },
        };
        let key = Self { path: path.to_owned(), key };
        // A key of a kind that cannot sign must be refused now, not after the analysis.
        key.sign(NAMESPACE, b"")?;
        Ok(key)
    }

    /// Makes an Ed25519 key at `path`, readable by its owner alone, and its public half at `path.pub`.
    /// A key that is already there stays.
    pub fn create(path: &Path, comment: &str) -> Result<(), Error> {
        let failed = || Error::io(path, "make a signing key");
        let mut seed = [0; 32];
        getrandom::fill(&mut seed).map_err(|error| failed()(io::Error::other(error.to_string())))?;
        let mut key = PrivateKey::from(Ed25519Keypair::from_seed(&seed));
        key.set_comment(comment);
        let encoded = key.to_openssh(LineEnding::LF).and_then(|private| Ok((private, key.public_key().to_openssh()?)));
        let (private, public) = encoded.map_err(|error| Error::unusable(path, error.to_string()))?;
        match create_private_file(path, private.as_bytes()) {
            Ok(()) => fs::write(path.with_added_extension("pub"), public + "\n").map_err(failed()),
            Err(_) if path.is_file() => Ok(()),
            Err(error) => Err(failed()(error)),
        }
    }

    /// As `ssh-keygen -l` prints it.
    pub fn fingerprint(&self) -> String {
        self.public().fingerprint(HashAlg::Sha256).to_string()
    }

    pub(super) fn public(&self) -> &PublicKey {
        match &self.key {
            Holder::File(key) => key.public_key(),
            Holder::Agent(key, _) => key,
        }
    }

    /// The key's comment as far as it is safe in a file name, and digits that tell keys with one comment apart.
    pub(super) fn file_stem(&self) -> String {
        let safe = |c: char| if c.is_ascii_alphanumeric() || matches!(c, '@' | '.' | '_') { c } else { '-' };
        let comment: String = self.public().comment().as_str_lossy().chars().take(48).map(safe).collect();
        let comment = comment.trim_matches(['.', '-']);
        let digits = &sha256(self.fingerprint().as_bytes())[..8];
        format!("{}-{digits}", if comment.is_empty() { "key" } else { comment })
    }

    pub(super) fn sign(&self, namespace: &str, message: &[u8]) -> Result<String, Error> {
        let signature = match &self.key {
            Holder::File(key) => key.sign(namespace, HashAlg::Sha512, message).map_err(|error| error.to_string()),
            Holder::Agent(key, socket) => agent::sign(socket, key.key_data(), namespace, message),
        };
        let pem = signature.and_then(|signed| signed.to_pem(LineEnding::LF).map_err(|error| error.to_string()));
        pem.map_err(|cause| {
            Error::unusable(&self.path, format!("cannot sign with this {} key: {cause}", self.public().algorithm()))
        })
    }
}

fn opened(path: &Path, key: &PrivateKey, passphrase: impl FnOnce() -> Result<String, String>) -> Result<Holder, Error> {
    let passphrase = passphrase().map_err(|cause| Error::unusable(path, cause))?;
    let key = key.decrypt(passphrase).map_err(|_| Error::unusable(path, "the passphrase does not open this key"))?;
    Ok(Holder::File(Box::new(key)))
}

fn read_text(path: &Path) -> Result<String, Error> {
    Ok(crate::encoding::decode(&fs::read(path).map_err(Error::io(path, "read the key"))?).trim().to_owned())
}

pub(super) fn read_private_key(path: &Path) -> Result<PrivateKey, Error> {
    parse_private_key(path, &read_text(path)?)
}

fn parse_private_key(path: &Path, text: &str) -> Result<PrivateKey, Error> {
    PrivateKey::from_openssh(text).map_err(|error| {
        let cause = if PublicKey::from_openssh(text).is_ok() {
            "this is a public key, and no ssh-agent holds the private one; give that, or `ssh-add` it".to_owned()
        } else if text.contains("PRIVATE KEY-----") && !text.contains("OPENSSH") {
            "this key is not in OpenSSH's own format; `ssh-keygen -p -f KEY` rewrites it so".to_owned()
        } else {
            format!("not an OpenSSH private key ({error}); `ssh-keygen -t ed25519 -f KEY` makes one")
        };
        Error::unusable(path, cause)
    })
}

/// A temporary file has mode 0600 from its first moment.
fn create_private_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist_noclobber(path)?;
    Ok(())
}
