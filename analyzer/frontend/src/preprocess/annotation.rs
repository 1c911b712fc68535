//! Annotations: the comments that begin with `@`. Their macros are expanded where they stand, as Frama-C does.

use std::ops::Range;

use super::Preprocessor;
use crate::ContractFile;
use crate::diagnostic::{Error, Result};
use crate::text::{Lexer, Punct, Span, Token, TokenKind};

/// The words that a clause of a function's contract can begin with.
const CLAUSE_WORDS: [&str; 15] = [
    "requires",
    "assigns",
    "ensures",
    "starts",
    "behavior",
    "assumes",
    "complete",
    "disjoint",
    "terminates",
    "decreases",
    "allocates",
    "frees",
    "exits",
    "check",
    "admit",
];

/// The operators of ACSL that C lacks. Each becomes an identifier with that spelling.
const OPERATORS: [&str; 5] = ["<==>", "<-->", "==>", "-->", "^^"];

/// One comment, or several `//@` lines of which only the last ends a clause.
pub(crate) struct Annotation {
    /// The index of the token that follows it.
    pub before: usize,
    /// Never empty. `..` is an ellipsis, and `\valid` an identifier.
    pub tokens: Vec<Token>,
    /// It begins like a function's contract.
    pub is_contract: bool,
    /// Why its macros could not be expanded.
    pub flaw: Option<Error>,
}

impl Preprocessor<'_> {
    /// Keeps the annotations that the lexer has passed on its way to the last token.
    pub(super) fn keep_annotations(&mut self) {
        let mut found: Vec<Vec<Token>> = Vec::new();
        let mut is_open = false;
        for comment in self.frame().lexer.take_annotations() {
            let is_line = self.frame().lexer.file().code[comment.start + 1] == b'/';
            let tokens = self.annotation_tokens(comment, is_line);
            match found.last_mut().filter(|_| is_open && is_line) {
                Some(earlier) => earlier.extend(tokens),
                None if self.is_for_another_tool(&tokens) => continue,
                None => found.push(tokens),
            }
            let last = found.last().filter(|tokens| is_line && self.begins_clause(tokens[0]));
            is_open = last.and_then(|tokens| tokens.last()).is_some_and(|token| !token.is(Punct::Semicolon));
        }
        found.into_iter().for_each(|tokens| self.keep_annotation(tokens));
    }

    fn keep_annotation(&mut self, tokens: Vec<Token>) {
        let (before, is_contract) = (self.out.tokens.len(), self.begins_clause(tokens[0]));
        let (depth, contexts) = (self.spent.macro_depth, self.contexts.len());
        let expanded = if is_contract { self.expand_all(tokens.clone(), tokens[0].span) } else { Ok(Vec::new()) };
        self.spent.macro_depth = depth;
        self.drop_contexts(contexts);
        let (tokens, flaw) = match expanded {
            Ok(expanded) if !expanded.is_empty() => (expanded, None),
            other => (tokens, other.err()),
        };
        self.out.annotations.push(Annotation { before, tokens, is_contract, flaw });
    }

    fn begins_clause(&self, token: Token) -> bool {
        CLAUSE_WORDS.iter().any(|word| word.as_bytes() == token.spelling(&self.out.symbols))
    }

    /// Doxygen writes `/*@{*/` and `//@param`, and Splint `/*@null@*/`.
    fn is_for_another_tool(&self, tokens: &[Token]) -> bool {
        let Some(&first) = tokens.first().filter(|first| first.kind == TokenKind::Identifier) else { return true };
        let ends_like_acsl = tokens.last().is_some_and(|last| last.is(Punct::Semicolon) || last.is(Punct::RBrace));
        !ends_like_acsl && !self.begins_clause(first)
    }

    fn annotation_tokens(&mut self, comment: Range<usize>, is_line: bool) -> Vec<Token> {
        let (file, base) = (self.frame().lexer.file().clone(), self.frame().lexer.base());
        let (mut at, end) = (comment.start + 3, if is_line { comment.end } else { comment.end - 2 });
        let (mut tokens, mut after_space) = (Vec::new(), true);
        while at < end {
            let rest = &file.code[at..end];
            let (kind, length) = scan(rest);
            if let Some(kind) = kind {
                let is_spelled = !matches!(kind, TokenKind::Punct(_));
                let symbol = if is_spelled { self.out.symbols.intern(&rest[..length]) } else { Default::default() };
                let span = Span { start: base + at as u32, end: base + (at + length) as u32, ..Span::default() };
                tokens.push(Token { after_space, ..Token::new(kind, symbol, span) });
            }
            (at, after_space) = (at + length, kind.is_none());
        }
        tokens
    }

    /// The place of the token that follows each annotation.
    pub(super) fn followers_of_annotations(&self) -> Vec<Option<Span>> {
        self.out.annotations.iter().map(|it| self.out.tokens.get(it.before).map(|token| token.span)).collect()
    }

    /// Finds those tokens again in a compiler's output. An annotation whose token is gone stands before nothing.
    pub(super) fn place_annotations(&mut self, followers: &[Option<Span>]) {
        let (tokens, mut from) = (&self.out.tokens, 0);
        for (annotation, follower) in self.out.annotations.iter_mut().zip(followers) {
            let found = tokens[from..].iter().position(|token| Some(token.span.start) == follower.map(|it| it.start));
            from += found.unwrap_or(0);
            (annotation.before, annotation.is_contract) = (from, annotation.is_contract && found.is_some());
        }
    }

    /// Reads the files of contracts behind the unit, so that they see its types, macros and variables.
    pub(super) fn read_contracts(&mut self, files: &[ContractFile]) -> Result<()> {
        let Some(end) = self.out.tokens.pop() else { return Ok(()) };
        self.out.own_tokens = self.out.tokens.len();
        self.out.own_annotations = self.out.annotations.len();
        self.frames.clear();
        self.drop_contexts(0);
        for file in files {
            let (found, name) = match file {
                ContractFile::Shipped(name) => (Ok(self.store.built_in(&format!("contracts/{name}.h"))), name.clone()),
                ContractFile::Path(path) => {
                    let path = self.store.root().join(path);
                    (self.store.open(&path, false), self.store.name_of(&path))
                }
            };
            let found = found.and_then(|file| file.ok_or_else(|| "there is no such file".to_owned()));
            let found =
                found.map_err(|why| Error::new(Span::START, format!("cannot read the contracts `{name}`: {why}")))?;
            let base = self.out.map.add(&found);
            self.out.contract_files.push(self.out.map.file_index(base));
            self.enter(found, None, Span::START)?;
            self.read_file()?;
        }
        let span = self.out.tokens.last().map_or(end.span, |last| last.span);
        self.out.tokens.push(Token { span, ..end });
        Ok(())
    }
}

/// The token at the start of an annotation's text, if that is no space or comment, and its length.
fn scan(text: &[u8]) -> (Option<TokenKind>, usize) {
    if let Some(operator) = OPERATORS.iter().find(|operator| text.starts_with(operator.as_bytes())) {
        return (Some(TokenKind::Identifier), operator.len());
    }
    match text {
        [b'@' | b' ' | b'\t' | b'\n' | b'\r' | 0x0b | 0x0c, ..] => (None, 1),
        [b'/', b'/', ..] => (None, memchr::memchr(b'\n', text).unwrap_or(text.len())),
        [b'.', b'.', ..] => (Some(TokenKind::Punct(Punct::Ellipsis)), 2),
        [b'\\', next, ..] if next.is_ascii_alphabetic() => {
            (Some(TokenKind::Identifier), 1 + Lexer::scan(&text[1..], false).1)
        }
        _ => match Lexer::scan(text, false) {
            // To C, `0..n` is one number.
            (TokenKind::Number, length) => {
                (Some(TokenKind::Number), memchr::memmem::find(&text[..length], b"..").unwrap_or(length))
            }
            (kind, length) => (Some(kind), length.max(1)),
        },
    }
}
