//! `SHA256SUMS`, in the format of GNU `sha256sum`.

use std::collections::BTreeMap;

use crate::digest::sha256;

pub(super) fn render(files: &[(String, Vec<u8>)]) -> String {
    let sorted: BTreeMap<_, _> = files.iter().map(|(name, bytes)| (name, sha256(bytes))).collect();
    sorted.into_iter().map(|(name, digest)| format!("{digest}  {name}\n")).collect()
}

/// The digest of each name, or the number of the first line that is malformed or repeats a name.
pub(super) fn parse(text: &str) -> Result<BTreeMap<String, String>, usize> {
    let mut digests = BTreeMap::new();
    for (index, line) in text.lines().enumerate() {
        let (name, digest) = entry(line).ok_or(index + 1)?;
        if digests.insert(name.to_owned(), digest.to_ascii_lowercase()).is_some() {
            return Err(index + 1);
        }
    }
    Ok(digests)
}

fn entry(line: &str) -> Option<(&str, &str)> {
    let (digest, rest) = line.split_once(' ')?;
    let name = rest.strip_prefix([' ', '*'])?;
    let stays_inside = name.split('/').all(|part| !matches!(part, "" | "." | "..")) && !name.contains(['\\', ':']);
    (stays_inside && digest.len() == 64 && digest.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then_some((name, digest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_it_writes() {
        let text = render(&[("b".into(), vec![]), ("a/c".into(), vec![1])]);
        assert_eq!(parse(&text).unwrap().into_keys().collect::<Vec<_>>(), ["a/c", "b"]);
    }

    #[test]
    fn names_outside_the_pack_are_malformed() {
        for name in ["../x", "/x", "a/../../x", "a\\b", ""] {
            assert_eq!(parse(&format!("{}  {name}\n", sha256(b""))), Err(1), "{name}");
        }
    }
}
