//! Splits spliced text into preprocessing tokens.

use std::ops::Range;
use std::sync::Arc;

use super::{Punct, SourceFile, Span, Symbol, Symbols, Token, TokenKind};
use crate::diagnostic::{Result, fail};

pub struct Lexer {
    file: Arc<SourceFile>,
    base: u32,
    at: usize,
    at_line_start: bool,
    /// C23 writes `1'000`; before it, that quote begins a character constant.
    digit_separators: bool,
    /// The comments that begin with `@` and were passed on the way to the last token of a line of code.
    annotations: Vec<Range<usize>>,
}

impl Lexer {
    pub fn new(file: Arc<SourceFile>, base: u32, digit_separators: bool) -> Self {
        Self { file, base, at: 0, at_line_start: true, digit_separators, annotations: Vec::new() }
    }

    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    /// The offset of the file in its unit.
    pub fn base(&self) -> u32 {
        self.base
    }

    pub fn has_annotations(&self) -> bool {
        !self.annotations.is_empty()
    }

    pub fn take_annotations(&mut self) -> Vec<Range<usize>> {
        std::mem::take(&mut self.annotations)
    }

    pub fn next(&mut self, symbols: &mut Symbols) -> Result<Token> {
        self.annotations.clear();
        let start = self.at;
        loop {
            self.skip_space()?;
            if self.file.code.get(self.at) != Some(&b'\n') {
                return Ok(self.token(symbols, self.at > start));
            }
            self.at += 1;
            self.at_line_start = true;
        }
    }

    /// The next token of a directive; the end of the line is `End`.
    pub fn next_in_line(&mut self, symbols: &mut Symbols) -> Result<Token> {
        let start = self.at;
        self.skip_space()?;
        if self.file.code.get(self.at) == Some(&b'\n') {
            return Ok(Token::new(TokenKind::End, Symbol::default(), self.span(self.at)));
        }
        Ok(self.token(symbols, self.at > start))
    }

    pub fn rest_of_line(&mut self, symbols: &mut Symbols) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        loop {
            match self.next_in_line(symbols)? {
                token if token.is_end() => return Ok(tokens),
                token => tokens.push(token),
            }
        }
    }

    /// `<name>` or `"name"`, in which a backslash or `//` means nothing special. Says whether it is the first form.
    pub fn header_name(&mut self) -> Result<Option<(Vec<u8>, bool, Span)>> {
        self.skip_space()?;
        let (start, code) = (self.at, &self.file.code);
        let close = match code.get(start) {
            Some(b'<') => b'>',
            Some(b'"') => b'"',
            _ => return Ok(None),
        };
        match memchr::memchr2(close, b'\n', &code[start + 1..]).map(|length| start + 1 + length) {
            Some(end) if code[end] == close => {
                self.at = end + 1;
                Ok(Some((code[start + 1..end].to_vec(), close == b'>', self.span(start))))
            }
            _ => Ok(None),
        }
    }

    /// Passes over the rest of this line without making tokens.
    pub fn skip_line(&mut self) -> Result<()> {
        loop {
            let rest = &self.file.code[self.at..];
            self.at += rest.iter().position(|byte| matches!(byte, b'\n' | b'/' | b'"' | b'\'')).unwrap_or(rest.len());
            match self.file.code[self.at..] {
                [] | [b'\n', ..] => return Ok(()),
                [b'/', b'*' | b'/', ..] => self.skip_space()?,
                [b'/', ..] => self.at += 1,
                _ => self.at = quoted(&self.file.code, self.at).1,
            }
        }
    }

    /// Passes over skipped text up to and including the `#` of the next directive, if there is one.
    pub fn skip_to_directive(&mut self) -> Result<bool> {
        loop {
            self.skip_line()?;
            if self.at + 1 >= self.file.code.len() {
                return Ok(false);
            }
            self.at += 1;
            self.skip_space()?;
            if let rest @ [b'#' | b'%', ..] = &self.file.code[self.at..]
                && let Some((Punct::Hash, length)) = Punct::longest(rest)
            {
                self.at += length;
                return Ok(true);
            }
        }
    }

    /// Whether only white space and comments remain.
    pub fn is_exhausted(&self, symbols: &mut Symbols) -> bool {
        Self { file: self.file.clone(), annotations: Vec::new(), ..*self }
            .next(symbols)
            .is_ok_and(|token| token.is_end())
    }

    fn span(&self, start: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + self.at as u32, ..Span::default() }
    }

    fn skip_space(&mut self) -> Result<()> {
        let code = &self.file.code[..];
        loop {
            let start = self.at;
            self.at += match &code[self.at..] {
                [b' ' | b'\t' | 0x0b | 0x0c | 0, ..] => 1,
                // A byte-order mark ends up in the middle when files are joined.
                [0xef, 0xbb, 0xbf, ..] => 3,
                [b'/', b'/', rest @ ..] => 2 + memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                [b'/', b'*', rest @ ..] => {
                    match memchr::memchr_iter(b'/', rest).find(|&at| at > 0 && rest[at - 1] == b'*') {
                        Some(at) => at + 3,
                        None => fail!(self.span(self.at), "this comment is never closed"),
                    }
                }
                _ => return Ok(()),
            };
            if let [b'/', _, b'@', ..] = code[start..self.at] {
                self.annotations.push(start..self.at);
            }
        }
    }

    fn token(&mut self, symbols: &mut Symbols, after_space: bool) -> Token {
        let start = self.at;
        let (kind, length) = Self::scan(&self.file.code[start..], self.digit_separators);
        self.at += length;
        let symbol = match kind {
            TokenKind::Punct(_) => Symbol::default(),
            _ => symbols.intern(&self.file.code[start..self.at]),
        };
        let starts_line = std::mem::take(&mut self.at_line_start);
        Token { kind, after_space, starts_line, painted: false, symbol, span: self.span(start) }
    }

    /// The kind and the length of the token at the start of a text.
    pub fn scan(text: &[u8], digit_separators: bool) -> (TokenKind, usize) {
        match text {
            [] => (TokenKind::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number(text, digit_separators)),
            [b'"' | b'\'', ..] => quoted(text, 0),
            [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(text, 1),
            [b'u', b'8', b'"' | b'\'', ..] => quoted(text, 2),
            _ => match identifier(text) {
                0 => Punct::longest(text).map_or((TokenKind::Stray, 1), |(p, length)| (TokenKind::Punct(p), length)),
                length => (TokenKind::Identifier, length),
            },
        }
    }
}

fn identifier(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        at += match text[at..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$', ..] => 1,
            [b'\\', b'u' | b'U', digit, ..] if digit.is_ascii_hexdigit() => 2,
            // A no-break space is no letter, and a message should point at it.
            [0xc2, 0xa0, ..] | [0xa0, ..] if at == 0 || text[at - 1].is_ascii() => return at,
            [0x80..=0xff, ..] => 1,
            _ => return at,
        };
    }
}

fn number(text: &[u8], digit_separators: bool) -> usize {
    let mut at = 1;
    loop {
        at += match text[at..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'\'', next, ..] if digit_separators && next.is_ascii_alphanumeric() => 2,
            [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' | b'$', ..] => 1,
            _ => return at,
        };
    }
}

/// The literal whose quote is at `open`, and where it ends. As in GCC, an unclosed one takes the rest of the line.
fn quoted(text: &[u8], open: usize) -> (TokenKind, usize) {
    let mut at = open + 1;
    loop {
        at += match text[at..] {
            [] | [b'\n', ..] => return (TokenKind::Stray, at),
            [b'"', ..] if text[open] == b'"' => return (TokenKind::String, at + 1),
            [b'\'', ..] if text[open] == b'\'' => return (TokenKind::Character, at + 1),
            [b'\\', next, ..] if next != b'\n' => 2,
            _ => 1,
        };
    }
}
