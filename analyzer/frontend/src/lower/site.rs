//! Positions, and the C text by which an operation is known.

use airtight_ir::{self as ir, FileId};

use super::Lowering;
use crate::text::{Extent, Punct, Token, TokenKind};

const LONGEST_TEXT: usize = 80;
const LONGEST_MACRO_CHAIN: usize = 16;

impl<'a> Lowering<'a> {
    pub(super) fn position_of(&self, offset: u32) -> ir::Position {
        let (file, within) = self.tree.map.locate(offset);
        let (line, column) = file.line_and_column(within);
        ir::Position { file: FileId(self.tree.map.file_index(offset) as u32), line, column }
    }

    pub(super) fn position(&self, at: Extent) -> ir::Position {
        self.position_of(self.tree.tokens[at.first as usize].span.start)
    }

    /// The tokens of an expression without the parentheses around it; of a long one, only the beginning.
    fn tokens(&self, extent: Extent) -> &'a [Token] {
        let mut tokens = &self.tree.tokens[extent.first as usize..=extent.last as usize];
        while let [open, inner @ .., close] = tokens
            && open.is(Punct::LParen)
            && close.is(Punct::RParen)
            && (1..400).contains(&inner.len())
            && is_balanced(inner)
        {
            tokens = inner;
        }
        &tokens[..tokens.len().min(400)]
    }

    /// The site of an access or a call.
    pub(super) fn site(&mut self, extent: Extent) -> ir::SiteId {
        self.site_at(extent, extent)
    }

    /// The site of an operation that is reported at a part of it, its operator.
    pub(super) fn site_at(&mut self, extent: Extent, at: Extent) -> ir::SiteId {
        let (map, marked) = (&self.tree.map, self.tokens(at));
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

    /// Spells tokens with canonical spacing. An object-like macro keeps its name.
    pub(super) fn text(&self, extent: Extent) -> String {
        let (mut text, mut rest) = (Vec::new(), self.tokens(extent));
        let (mut after_operand, mut after_word) = (false, false);
        while let [token, following @ ..] = rest
            && text.len() <= 4 * LONGEST_TEXT
        {
            let (spelling, kind, count) = match self.macro_name(rest, extent) {
                Some((name, count)) => (name, TokenKind::Identifier, count),
                None => (token.spelling(&self.tree.symbols), token.kind, 1),
            };
            let TokenKind::Punct(punct) = kind else {
                text.extend(after_word.then_some(b' '));
                text.extend(spelling.iter().take(4 * LONGEST_TEXT));
                (after_operand, after_word, rest) = (true, true, &rest[count..]);
                continue;
            };
            let ends_type =
                punct == Punct::Star && following.first().is_some_and(|it| it.is(Punct::RParen) || it.is(Punct::Star));
            let is_spaced = after_operand && is_infix(punct);
            text.extend(is_spaced.then_some(b' '));
            text.extend(spelling);
            text.extend((is_spaced && !ends_type || matches!(punct, Punct::Comma | Punct::Semicolon)).then_some(b' '));
            let is_postfix = after_operand && matches!(punct, Punct::PlusPlus | Punct::MinusMinus);
            (after_operand, after_word) = (is_postfix || matches!(punct, Punct::RParen | Punct::RBracket), false);
            rest = following;
        }
        shortened(&String::from_utf8_lossy(&text), LONGEST_TEXT)
    }

    /// If the tokens begin with the whole replacement of an object-like macro: its name, and their number.
    fn macro_name(&self, tokens: &[Token], extent: Extent) -> Option<(&'a [u8], usize)> {
        let span = tokens[0].span;
        self.tree.map.expansions(span.expansion).next()?;
        let (file, start) = self.tree.map.locate(span.start);
        let name = file.code.get(start as usize..(start + (span.end - span.start)) as usize)?;
        let is_same = |token: &&Token| (token.span.start, token.span.end) == (span.start, span.end);
        let beside = [extent.first.checked_sub(1), Some(extent.last + 1)];
        let is_part =
            beside.iter().flatten().filter_map(|&index| self.tree.tokens.get(index as usize)).any(|it| is_same(&it));
        let is_name =
            name.len() <= LONGEST_TEXT && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        (is_name && !is_part).then(|| (name, tokens.iter().take_while(is_same).count()))
    }
}

pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

fn is_balanced(tokens: &[Token]) -> bool {
    let step = |depth: usize, token: &Token| {
        (depth + usize::from(token.is(Punct::LParen))).checked_sub(token.is(Punct::RParen).into())
    };
    tokens.iter().try_fold(0, step).is_some()
}

fn is_infix(punct: Punct) -> bool {
    punct.precedence().is_some() || matches!(punct, Punct::Question | Punct::Colon) || punct.spelling().ends_with('=')
}
