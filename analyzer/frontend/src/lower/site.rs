//! Positions, and the C text by which an operation is known.

use airtight_ir::{self as ir, FileId};

use super::Lowering;
use crate::text::{Extent, Lexer, Punct, Token, TokenKind};

const LONGEST_TEXT: usize = 80;
const LONGEST_MACRO_CHAIN: usize = 16;
/// No more tokens of an expression are looked at, so that a long one costs no more than a short one.
const MOST_TOKENS: usize = 120;

type Word<'a> = (TokenKind, &'a [u8]);

impl<'a> Lowering<'a> {
    pub(super) fn position_of(&self, offset: u32) -> ir::Position {
        let (file, within) = self.tree.map.locate(offset);
        let (line, column) = file.line_and_column(within);
        ir::Position { file: FileId(self.tree.map.file_index(offset) as u32), line, column }
    }

    pub(super) fn position(&self, at: Extent) -> ir::Position {
        self.position_of(self.tree.tokens[at.first as usize].span.start)
    }

    /// Of a long expression, only the beginning.
    fn tokens(&self, extent: Extent) -> &'a [Token] {
        let tokens = &self.tree.tokens[extent.first as usize..=extent.last as usize];
        &tokens[..tokens.len().min(MOST_TOKENS)]
    }

    /// The site of an access or a call.
    pub(super) fn site(&mut self, extent: Extent) -> ir::SiteId {
        self.site_at(extent, extent)
    }

    /// The site of an operation that is reported at a part of it, its operator.
    pub(super) fn site_at(&mut self, extent: Extent, at: Extent) -> ir::SiteId {
        let (map, marked) = (&self.tree.map, unparenthesised(self.tokens(at), |token| token.kind));
        // A token of a macro's body lies where the macro is used, and so before all its arguments.
        let first = marked.iter().map(|token| token.span).min_by_key(|span| span.start).unwrap_or_default();
        let (file, within) = map.locate(first.start);
        let position = self.position_of(first.start);
        let line_end = file.extent_of_line(position.line).map_or(within, |line| line.end);
        let end = marked.iter().map(|token| token.span.end).max().unwrap_or(first.end);
        let length = (end - first.start).min(line_end.saturating_sub(within)).max(1);
        let is_from_macro = marked.last().is_some_and(|last| last.span.end <= first.end);
        let chain = map.expansions(first.expansion).take(if is_from_macro { LONGEST_MACRO_CHAIN } else { 0 });
        let mut macros: Vec<ir::MacroUse> = chain
            .map(|expansion| ir::MacroUse {
                name: self.name(expansion.name),
                defined: map.locate(expansion.definition).0.is_input().then(|| self.position_of(expansion.definition)),
            })
            .collect();
        macros.reverse();
        let text = self.text(extent).into();
        self.out.sites.push(ir::Site { position, length, function: self.graph.function, text, macros: macros.into() })
    }

    /// An expression with canonical spacing. A macro whose whole replacement lies in it is shown as it was written.
    pub(super) fn text(&self, extent: Extent) -> String {
        let (mut words, mut index) = (Vec::new(), extent.first);
        while index <= extent.last && words.len() < MOST_TOKENS {
            let token = &self.tree.tokens[index as usize];
            index += self.macro_use(index, extent, &mut words).unwrap_or_else(|| {
                words.push((token.kind, token.spelling(&self.tree.symbols)));
                1
            });
        }
        let words = if index > extent.last { unparenthesised(&words, |word| word.0) } else { &words };
        shortened(&String::from_utf8_lossy(&spaced(words)), LONGEST_TEXT)
    }

    /// If a macro's replacement begins at this token and ends within the extent, appends the macro's use and returns
    /// the number of tokens that replace it.
    fn macro_use(&self, index: u32, extent: Extent, words: &mut Vec<Word<'a>>) -> Option<u32> {
        let (tokens, map) = (&self.tree.tokens, &self.tree.map);
        let span = tokens[index as usize].span;
        map.expansions(span.expansion).next()?;
        let is_inside = |token: &Token| span.start <= token.span.start && token.span.end <= span.end && !token.is_end();
        if tokens[..index as usize].last().is_some_and(is_inside) {
            return None;
        }
        let room = ((extent.last - index) as usize + 1).min(4 * MOST_TOKENS);
        let count = tokens[index as usize..].iter().take(room + 1).position(|token| !is_inside(token))?;
        let (file, start) = map.locate(span.start);
        let mut rest = file.code.get(start as usize..(start + (span.end - span.start)) as usize)?.trim_ascii_start();
        while !rest.is_empty() && words.len() < MOST_TOKENS {
            let (kind, length) = Lexer::scan(rest, false);
            let until = |end: &[u8]| memchr::memmem::find(rest, end).map_or(rest.len(), |at| at + end.len());
            let comment = [(b"/*", &b"*/"[..]), (b"//", b"\n")].into_iter().find(|(open, _)| rest.starts_with(*open));
            words.extend(comment.is_none().then(|| (kind, &rest[..length])));
            rest = rest[comment.map_or(length, |(_, end)| until(end))..].trim_ascii_start();
        }
        Some(count as u32)
    }
}

fn spaced(words: &[Word<'_>]) -> Vec<u8> {
    let (mut text, mut after_operand, mut after_word) = (Vec::new(), false, false);
    for (index, &(kind, spelling)) in words.iter().enumerate().take(LONGEST_TEXT + 1) {
        let TokenKind::Punct(punct) = kind else {
            text.extend(after_word.then_some(b' '));
            text.extend(spelling.iter().take(4 * LONGEST_TEXT + 4));
            (after_operand, after_word) = (true, true);
            continue;
        };
        let next = words.get(index + 1).map(|word| word.0);
        let ends_type = punct == Punct::Star && matches!(next, Some(TokenKind::Punct(Punct::RParen | Punct::Star)));
        let is_spaced = after_operand && is_infix(punct);
        text.extend(is_spaced.then_some(b' '));
        text.extend(spelling);
        text.extend((is_spaced && !ends_type || matches!(punct, Punct::Comma | Punct::Semicolon)).then_some(b' '));
        let is_postfix = after_operand && matches!(punct, Punct::PlusPlus | Punct::MinusMinus);
        let ends_operand = punct == Punct::RBracket || punct == Punct::RParen && !ends_in_cast(&words[..index]);
        (after_operand, after_word) = (is_postfix || ends_operand, false);
    }
    text
}

pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Drops the parentheses that enclose the whole.
fn unparenthesised<T>(mut tokens: &[T], kind: impl Fn(&T) -> TokenKind) -> &[T] {
    let is = |token: &T, punct| kind(token) == TokenKind::Punct(punct);
    let step = |depth: usize, token| {
        (depth + usize::from(is(token, Punct::LParen))).checked_sub(is(token, Punct::RParen).into())
    };
    while let [open, inner @ .., close] = tokens
        && is(open, Punct::LParen)
        && is(close, Punct::RParen)
        && !inner.is_empty()
        && inner.iter().try_fold(0, step).is_some()
    {
        tokens = inner;
    }
    tokens
}

/// Whether a `)` after these words closes a cast, as far as their spelling tells.
fn ends_in_cast(words: &[Word<'_>]) -> bool {
    let is_type = |spelling: &[u8]| {
        spelling.ends_with(b"_t")
            || matches!(spelling, b"*" | b"char" | b"short" | b"int" | b"long" | b"unsigned" | b"float" | b"double")
    };
    let open = words.iter().rposition(|word| word.0 == TokenKind::Punct(Punct::LParen)).unwrap_or(0);
    words.last().is_some_and(|last| is_type(last.1))
        && words[..open].last().is_none_or(|word| word.0 != TokenKind::Identifier)
}

fn is_infix(punct: Punct) -> bool {
    punct.precedence().is_some() || matches!(punct, Punct::Question | Punct::Colon) || punct.spelling().ends_with('=')
}
