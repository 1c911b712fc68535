//! Who is trusted: the ALLOWED SIGNERS format of ssh-keygen(1).

use std::path::Path;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use ssh_key::public::KeyData;
use ssh_key::{Algorithm, PublicKey};

use super::{Error, NAMESPACE};

/// The keys whose signatures count.
#[derive(Debug, Default)]
pub struct Signers {
    allowed: Vec<(String, KeyData)>,
}

impl Signers {
    /// Adds the keys of an allowed-signers file that may sign evidence today.
    pub fn add_list(&mut self, path: &Path) -> Result<(), Error> {
        let bytes = std::fs::read(path).map_err(Error::io(path, "read the list of signers"))?;
        for (index, line) in crate::encoding::decode(&bytes).lines().enumerate() {
            let failed = |cause| Error::Line { path: path.to_owned(), line: index + 1, cause };
            self.allowed.extend(entry(line.trim(), Timestamp::now()).map_err(failed)?);
        }
        Ok(())
    }

    /// Adds the public half of a private key. It needs no passphrase.
    pub fn add_own_key(&mut self, path: &Path) -> Result<(), Error> {
        let key = super::key::read_private_key(path)?;
        let name = format!("{} (your own key)", key.comment().as_str_lossy());
        self.allowed.push((name.trim_start().to_owned(), key.public_key().key_data().clone()));
        Ok(())
    }

    pub(super) fn name_of(&self, key: &KeyData) -> Option<&str> {
        self.allowed.iter().find(|(_, allowed)| allowed == key).map(|(name, _)| name.as_str())
    }
}

fn entry(line: &str, now: Timestamp) -> Result<Option<(String, KeyData)>, String> {
    if line.is_empty() || line.starts_with('#') {
        return Ok(None);
    }
    let fields = split_outside_quotes(line, char::is_whitespace);
    let is_key_type = |field: &&str| Algorithm::new(field).is_ok_and(|kind| !matches!(kind, Algorithm::Other(_)));
    let (before, key) = fields.split_at(fields.iter().take(3).position(is_key_type).unwrap_or(fields.len()));
    let [kind, base64, comment @ ..] = key else {
        return Err("expected `NAME [OPTIONS] KEY-TYPE KEY`, such as `qa@example.com ssh-ed25519 AAAA...`".into());
    };
    let key =
        PublicKey::from_openssh(&format!("{kind} {base64}")).map_err(|error| format!("a damaged key: {error}"))?;
    // A line of a `.pub` file has no principal, but names its owner in the comment.
    let name = before.first().map_or_else(|| comment.join(" "), |principals| principals.trim_matches('"').to_owned());
    let mut applies = true;
    for option in split_outside_quotes(before.get(1).unwrap_or(&""), |c| c == ',') {
        applies &= option_allows(option, now)?;
    }
    Ok(applies.then(|| (name, key.key_data().clone())))
}

fn option_allows(option: &str, now: Timestamp) -> Result<bool, String> {
    let (name, value) = option.split_once('=').unwrap_or((option, ""));
    let value = value.trim_matches('"');
    let limit = || time(value).ok_or_else(|| format!("`{value}` is not a time of the form YYYYMMDD[HHMM[SS]]"));
    match name.to_ascii_lowercase().as_str() {
        // Such a key vouches for certificates, not for files.
        "cert-authority" => Ok(false),
        "namespaces" => {
            let any = |negated: bool| {
                let mut patterns = value.split(',').filter(|pattern| pattern.starts_with('!') == negated);
                patterns.any(|pattern| matches(pattern.trim_start_matches('!'), NAMESPACE))
            };
            Ok(any(false) && !any(true))
        }
        "valid-after" => Ok(limit()? <= now),
        "valid-before" => Ok(now <= limit()?),
        _ => Err(format!("unknown option `{name}`")),
    }
}

/// Read as UTC, with or without the `Z`, so that the answer does not depend on where it is asked.
fn time(text: &str) -> Option<Timestamp> {
    let digits = text.trim_end_matches(['Z', 'z']);
    let time = DateTime::strptime("%Y%m%d%H%M%S", format!("{digits:0<14}")).ok()?;
    TimeZone::UTC.to_timestamp(time).ok().filter(|_| matches!(digits.len(), 8 | 12 | 14))
}

/// The `*` and `?` of ssh_config(5). `ends[n]` says that the pattern so far matches the first `n` bytes.
fn matches(pattern: &str, text: &str) -> bool {
    let mut ends: Vec<bool> = (0..=text.len()).map(|end| end == 0).collect();
    for wanted in pattern.bytes() {
        let step = |end: usize| match wanted {
            b'*' => ends[..=end].contains(&true),
            _ => end > 0 && ends[end - 1] && (wanted == b'?' || wanted == text.as_bytes()[end - 1]),
        };
        ends = (0..=text.len()).map(step).collect();
    }
    ends[text.len()]
}

fn split_outside_quotes(text: &str, separates: impl Fn(char) -> bool) -> Vec<&str> {
    let mut quoted = false;
    let fields = text.split(|c| {
        quoted ^= c == '"';
        !quoted && separates(c)
    });
    fields.filter(|field| !field.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trusted(before_key: &str) -> Result<bool, String> {
        let key = ssh_key::PrivateKey::from(ssh_key::private::Ed25519Keypair::from_seed(&[7; 32]));
        let line = format!("{before_key} {}", key.public_key().to_openssh().unwrap());
        entry(line.trim(), time("20300615").unwrap()).map(|entry| entry.is_some())
    }

    #[test]
    fn options_limit_a_key() {
        for line in ["", "qa", "\"q a\"", "qa namespaces=\"git,airtight-*\"", "qa valid-after=\"20300101\""] {
            assert_eq!(trusted(line), Ok(true), "{line}");
        }
        for options in ["cert-authority", "namespaces=\"git\"", "namespaces=\"*,!air*\"", "valid-before=203001011200Z"]
        {
            assert_eq!(trusted(&format!("qa {options}")), Ok(false), "{options}");
        }
        assert!(trusted("qa valid-before=soon").is_err());
        assert!(trusted("qa colour=red").is_err());
    }
}
