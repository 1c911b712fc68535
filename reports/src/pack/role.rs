//! The role in which somebody signed, such as reviewer or quality assurance.
//!
//! A signature covers `SHA256SUMS` alone, so its role is a second, signed statement: `signatures/NAME.role` holds two
//! lines, `role: TEXT` and `pack: SHA-256 of SHA256SUMS`, and then the same key's SSHSIG over those.

use ssh_key::PublicKey;

use super::verify::signing_key;
use super::{Error, SigningKey};
use crate::digest::sha256;
use crate::wording::visible;

const NAMESPACE: &str = "airtight-role";

pub(super) fn file_of(signature: &str) -> String {
    format!("{}.role", signature.strip_suffix(".sig").unwrap_or(signature))
}

fn claim(role: &str, manifest: &[u8]) -> String {
    format!("role: {}\npack: {}\n", visible(role), sha256(manifest))
}

pub(super) fn statement(role: &str, key: &SigningKey, manifest: &[u8]) -> Result<String, Error> {
    let claim = claim(role, manifest);
    key.sign(NAMESPACE, claim.as_bytes()).map(|signature| claim + &signature)
}

/// The role, if `key` has stated it for this pack.
pub(super) fn read(statement: &str, key: &PublicKey, manifest: &[u8]) -> Option<String> {
    let role = statement.lines().next()?.strip_prefix("role: ")?;
    let claim = claim(role, manifest);
    let signer = signing_key(statement.strip_prefix(&claim)?, NAMESPACE, claim.as_bytes())?;
    (signer.key_data() == key.key_data()).then(|| role.to_owned())
}
