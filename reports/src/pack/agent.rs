//! Signing through ssh-agent, whose protocol is that of the IETF draft "SSH Agent Protocol".

use std::io;
use std::path::Path;

use ssh_key::public::KeyData;
use ssh_key::{HashAlg, PublicKey, Signature, SshSig};

const REQUEST_IDENTITIES: u8 = 11;
const SIGN_REQUEST: u8 = 13;
const SIGN_RESPONSE: u8 = 14;
const RSA_SHA2_512: u32 = 4;

fn blob(key: &KeyData) -> Option<Vec<u8>> {
    PublicKey::from(key.clone()).to_bytes().ok().map(|bytes| string(&bytes))
}

fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

pub(super) fn holds(socket: &Path, key: &KeyData) -> bool {
    let answer = ask(socket, &[REQUEST_IDENTITIES]).unwrap_or_default();
    blob(key).is_some_and(|blob| answer.windows(blob.len()).any(|window| window == blob))
}

pub(super) fn sign(socket: &Path, key: &KeyData, namespace: &str, message: &[u8]) -> Result<SshSig, String> {
    let data = SshSig::signed_data(namespace, HashAlg::Sha512, message).map_err(|error| error.to_string())?;
    let flags = if key.is_rsa() { RSA_SHA2_512 } else { 0 };
    let request = [&[SIGN_REQUEST][..], &blob(key).unwrap_or_default(), &string(&data), &flags.to_be_bytes()].concat();
    let answer = ask(socket, &request).map_err(|error| format!("ssh-agent does not answer: {error}"))?;
    let [SIGN_RESPONSE, _, _, _, _, signature @ ..] = &answer[..] else { return Err("ssh-agent refuses".into()) };
    let signature =
        Signature::try_from(signature).and_then(|it| SshSig::new(key.clone(), namespace, HashAlg::Sha512, it));
    signature.map_err(|error| format!("ssh-agent's signature is malformed: {error}"))
}

#[cfg(unix)]
fn ask(socket: &Path, request: &[u8]) -> io::Result<Vec<u8>> {
    use std::io::{Read, Write};
    let mut stream = std::os::unix::net::UnixStream::connect(socket)?;
    // Time enough for a user to confirm the use of a key.
    stream.set_read_timeout(Some(std::time::Duration::from_secs(120)))?;
    stream.write_all(&string(request))?;
    let mut length = [0; 4];
    stream.read_exact(&mut length)?;
    let mut answer = Vec::new();
    stream.take(u32::from_be_bytes(length).into()).read_to_end(&mut answer)?;
    Ok(answer)
}

#[cfg(not(unix))]
fn ask(_socket: &Path, _request: &[u8]) -> io::Result<Vec<u8>> {
    Err(io::ErrorKind::Unsupported.into())
}
