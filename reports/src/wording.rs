//! Small pieces of English that all renderings share.

use std::borrow::Cow;

/// `text` with every character that could steer a terminal, or reorder what is shown, spelled out.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(|c| if is_hidden(c) { spelled_out(c) } else { c.to_string() }).collect())
}

pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

pub(crate) fn spelled_out(c: char) -> String {
    format!("<U+{:04X}>", u32::from(c))
}

/// `12345` as "12,345".
pub(crate) fn number(count: usize) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "1 check", "2 checks", "2 mismatches".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", number(count))
}

/// Rounds down, so that "100%" means all.
pub(crate) fn percentage(part: usize, whole: usize) -> String {
    format!("{}%", (100 * part).checked_div(whole).unwrap_or(0))
}

/// The first `limit` names, and how many more there are.
pub fn some_of<T: AsRef<str>>(names: &[T], limit: usize) -> String {
    let shown: Vec<&str> = names.iter().take(limit).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), number(rest)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_overrides_are_spelled_out() {
        assert_eq!(visible("a\u{1b}[2J\u{202e}é"), "a<U+001B>[2J<U+202E>é");
    }

    #[test]
    fn numbers_read_well() {
        assert_eq!(counted(1_234_567, "mismatch"), "1,234,567 mismatches");
        assert_eq!(counted(1, "check"), "1 check");
        assert_eq!(percentage(999, 1000), "99%");
        assert_eq!(some_of(&["a", "b", "c"], 2), "a, b and 1 more");
    }
}
