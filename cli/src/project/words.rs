//! Splits a command into words, as a shell does, without running one.

/// Real builds use one or two for a command. The limit ends those that name each other.
const RESPONSE_FILES: usize = 64;

/// Follows POSIX for quotes. A backslash before a letter, a digit, `_` or `.` is kept, as it is then part of a Windows
/// path: no build tool escapes those characters.
pub fn split(command: &str) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    let mut characters = command.chars().peekable();
    while let Some(c) = characters.next() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            (None, _) if c.is_ascii_whitespace() => words.extend(word.take()),
            (None | Some('"'), '\\') => match characters.next_if(|&next| is_escaped(next, quote.is_some())) {
                Some('\n') => {}
                escaped => word.get_or_insert_default().push(escaped.unwrap_or('\\')),
            },
            _ => word.get_or_insert_default().push(c),
        }
    }
    match quote {
        Some(open) => Err(format!("a {open} is never closed")),
        None => Ok(words.into_iter().chain(word).collect()),
    }
}

/// Replaces each `@FILE` with the words in the text that `read` gives for that name.
pub fn with_response_files(
    words: &[String],
    mut read: impl FnMut(&str) -> Result<String, String>,
) -> Result<Vec<String>, String> {
    let mut pending: Vec<String> = words.iter().rev().cloned().collect();
    let (mut words, mut files) = (Vec::new(), 0);
    while let Some(word) = pending.pop() {
        let Some(name) = word.strip_prefix('@') else {
            words.push(word);
            continue;
        };
        files += 1;
        if files > RESPONSE_FILES {
            return Err(format!(
                "more than {RESPONSE_FILES} response files in one command; does `{name}` name itself?"
            ));
        }
        let inner = read(name).and_then(|text| split(&text));
        pending.extend(inner.map_err(|cause| format!("the response file `{name}`: {cause}"))?.into_iter().rev());
    }
    Ok(words)
}

fn is_escaped(next: char, in_quotes: bool) -> bool {
    if in_quotes {
        matches!(next, '"' | '\\' | '$' | '`' | '\n')
    } else {
        !next.is_alphanumeric() && !matches!(next, '_' | '.')
    }
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn quotes_and_escapes_are_those_of_a_shell() {
        let command = r#"cc -DA=\"x\" "-DB=\"y z\"" '-DC="\n"' -I"a b"/c a\ b "" -I..\inc\_x"#;
        let words = ["cc", "-DA=\"x\"", "-DB=\"y z\"", "-DC=\"\\n\"", "-Ia b/c", "a b", "", "-I..\\inc\\_x"];
        assert_eq!(split(command).unwrap(), words);
        assert!(split("cc 'a").is_err());
    }
}
