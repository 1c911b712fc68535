//! Tells the comments of a C file from its code (C17 6.4.9), for tags and for fingerprints of functions.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Code,
    /// A string or a character constant.
    Literal,
    Comment,
}

#[derive(Debug, PartialEq)]
pub struct Piece<'a> {
    pub class: Class,
    pub text: &'a str,
    /// Of its first character, from 1.
    pub line: u32,
}

/// The pieces that make up `text`, in order.
pub fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut line) = (Vec::new(), 1);
    while !text.is_empty() {
        let (class, length) = match text.as_bytes() {
            [b'/', b'*', ..] => (Class::Comment, text[2..].find("*/").map_or(text.len(), |end| end + 4)),
            [b'/', b'/', ..] => (Class::Comment, line_comment(text)),
            [quote @ (b'"' | b'\''), ..] => (Class::Literal, literal(text, char::from(*quote))),
            _ => (
                Class::Code,
                text.match_indices(['/', '"', '\'']).map(|it| it.0).find(|&end| end > 0).unwrap_or(text.len()),
            ),
        };
        let (piece, rest) = text.split_at(length);
        pieces.push(Piece { class, text: piece, line });
        line += piece.matches('\n').count() as u32;
        text = rest;
    }
    pieces
}

fn line_comment(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(end, _)| end);
    ends.find(|&end| !text[..end].trim_end_matches([' ', '\t']).ends_with('\\')).unwrap_or(text.len())
}

/// An apostrophe in skipped text or in `#error` is never closed, and reaches to the end of its line.
fn literal(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '\n' => return offset,
            _ if c == quote => return offset + 1,
            _ => {}
        }
    }
    text.len()
}

/// The words and signs on lines `first` to `last`: all that is left of them without comments and layout.
pub fn tokens<'a>(pieces: &[Piece<'a>], first: u32, last: u32) -> Vec<&'a str> {
    let mut tokens = Vec::new();
    for piece in pieces.iter().take_while(|piece| piece.line <= last) {
        let lines = (piece.line..).zip(piece.text.split('\n')).filter(|(line, _)| (first..=last).contains(line));
        for (_, text) in lines {
            match piece.class {
                Class::Comment => {}
                Class::Literal => tokens.push(text),
                Class::Code => tokens.extend(text.split_whitespace().flat_map(words_and_signs)),
            }
        }
    }
    tokens
}

fn words_and_signs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        // `a - -b` is not `a --b`.
        let doubled = ["++", "--", "&&"].iter().any(|sign| text.starts_with(sign));
        let (token, rest) = text.split_at(if doubled { 2 } else { word.max(text.chars().next()?.len_utf8()) });
        text = rest;
        Some(token)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_layout_leave_no_token() {
        let all = |text| tokens(&pieces(text), 1, 9);
        assert_eq!(all("a/b /* \" */ +\n\"/* x\\\" */\" // c \\\n d\ne"), ["a", "/", "b", "+", "\"/* x\\\" */\"", "e"]);
        assert_eq!(all("x=y[1];"), all("x = y [ 1 ] ;"));
        assert_ne!(all("a - -b"), all("a --b"));
        assert_eq!(tokens(&pieces("a\nb /*\n*/ c\nd"), 2, 3), ["b", "c"]);
    }
}
