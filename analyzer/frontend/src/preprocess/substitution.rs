//! Builds a macro's replacement: argument substitution, `#` and `##` (C17 6.10.3.1 to 6.10.3.3).

use super::Preprocessor;
use super::macros::{Macro, Piece, PieceKind};
use crate::diagnostic::{Result, fail};
use crate::limits;
use crate::text::{Lexer, Punct, Span, Symbol, Token, TokenKind};

/// One use of a macro.
pub struct Call<'a> {
    named: &'a Macro,
    /// The variable arguments are missing when they were left out together with their comma.
    arguments: Vec<Vec<Token>>,
    expanded: Vec<Option<Vec<Token>>>,
    span: Span,
}

impl<'a> Call<'a> {
    pub fn new(named: &'a Macro, arguments: Vec<Vec<Token>>, span: Span) -> Self {
        Self { named, arguments, expanded: vec![None; named.parameters.unwrap_or(0)], span }
    }

    fn argument(&self, index: usize) -> &[Token] {
        self.arguments.get(index).map_or(&[], Vec::as_slice)
    }

    fn is_variable_arguments(&self, piece: &Piece) -> bool {
        let is_last = matches!(piece.kind, PieceKind::Parameter(index) if index + 1 == self.expanded.len());
        self.named.is_variadic && is_last && !piece.is_stringified
    }
}

impl Preprocessor<'_> {
    pub(super) fn substitute(&mut self, call: &mut Call<'_>) -> Result<Vec<Token>> {
        let mut tokens = Vec::with_capacity(call.named.body.len());
        self.append_pieces(&call.named.body, call, &mut tokens)?;
        tokens.retain(|token| token.kind != TokenKind::Placemarker);
        Ok(tokens)
    }

    fn append_pieces(&mut self, pieces: &[Piece], call: &mut Call<'_>, tokens: &mut Vec<Token>) -> Result<()> {
        let mut is_pasted = false;
        for piece in pieces {
            let start = tokens.len();
            self.append_operand(piece, is_pasted || piece.pastes, call, tokens)?;
            if piece.is_stringified {
                let operand = tokens.split_off(start);
                tokens.push(self.stringify(&operand, call.span)?);
            } else if tokens.len() == start {
                tokens.push(Token::new(TokenKind::Placemarker, Symbol::EMPTY, call.span));
            }
            self.spend(tokens.len() - start, call.span)?;
            if is_pasted && tokens[start - 1].is(Punct::Comma) && call.is_variable_arguments(piece) {
                // GNU C: in `, ## __VA_ARGS__` nothing is pasted, and the comma goes when the arguments are left out.
                if call.arguments.len() < call.expanded.len() {
                    tokens[start - 1].kind = TokenKind::Placemarker;
                }
            } else if is_pasted {
                let right = tokens.remove(start);
                tokens[start - 1] = self.paste(tokens[start - 1], right, call.span)?;
            } else {
                let after_gap = start > 0 && tokens[start - 1].kind == TokenKind::Placemarker;
                tokens[start].after_space = piece.token.after_space || after_gap && tokens[start - 1].after_space;
            }
            is_pasted = piece.pastes;
        }
        Ok(())
    }

    fn append_operand(&mut self, piece: &Piece, raw: bool, call: &mut Call<'_>, tokens: &mut Vec<Token>) -> Result<()> {
        match &piece.kind {
            PieceKind::Token => tokens.push(Token { span: call.span, ..piece.token }),
            PieceKind::Parameter(index) if raw || piece.is_stringified => tokens.extend(call.argument(*index)),
            PieceKind::Parameter(index) => tokens.extend(self.expanded_argument(call, *index)?),
            PieceKind::Optional(inner) => {
                let last = call.expanded.len() - 1;
                if !self.expanded_argument(call, last)?.is_empty() {
                    self.append_pieces(inner, call, tokens)?;
                }
            }
        }
        Ok(())
    }

    fn expanded_argument<'c>(&mut self, call: &'c mut Call<'_>, index: usize) -> Result<&'c [Token]> {
        if call.expanded[index].is_none() {
            if call.argument(index).iter().all(|&token| self.macro_named_by(token).is_none()) {
                return Ok(call.argument(index));
            }
            self.spend(call.argument(index).len(), call.span)?;
            call.expanded[index] = Some(self.expand_all(call.argument(index).to_vec(), call.span)?);
        }
        Ok(call.expanded[index].as_deref().unwrap_or_default())
    }

    fn stringify(&mut self, tokens: &[Token], span: Span) -> Result<Token> {
        let mut text = vec![b'"'];
        for token in tokens.iter().filter(|token| token.kind != TokenKind::Placemarker) {
            self.make_text(token.spelling(&self.out.symbols).len() + 1, span)?;
            if token.after_space && text.len() > 1 {
                text.push(b' ');
            }
            match (token.kind, token.spelling(&self.out.symbols)) {
                (TokenKind::String | TokenKind::Character, literal) => escape(literal, &mut text),
                (_, spelling) => text.extend_from_slice(spelling),
            }
        }
        text.push(b'"');
        Ok(Token::new(TokenKind::String, self.out.symbols.intern(&text), span))
    }

    fn paste(&mut self, left: Token, right: Token, span: Span) -> Result<Token> {
        match (left.kind, right.kind) {
            (_, TokenKind::Placemarker) => return Ok(left),
            (TokenKind::Placemarker, _) => return Ok(Token { after_space: left.after_space, ..right }),
            _ => {}
        }
        let text = [left.spelling(&self.out.symbols), right.spelling(&self.out.symbols)].concat();
        self.make_text(text.len(), span)?;
        let (kind, length) = Lexer::scan(&text, true);
        if length != text.len() {
            fail!(span, "pasting {} and {} does not give one token", self.describe(left), self.describe(right));
        }
        let symbol = if let TokenKind::Punct(_) = kind { Symbol::EMPTY } else { self.out.symbols.intern(&text) };
        Ok(Token { after_space: left.after_space, ..Token::new(kind, symbol, span) })
    }

    fn make_text(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.spent.made_text += bytes;
        if self.spent.made_text > limits::MADE_TEXT {
            fail!(span, "macros make text with `#` and `##` beyond the limit of {} MiB", limits::MADE_TEXT >> 20);
        }
        Ok(())
    }
}

fn escape(bytes: &[u8], text: &mut Vec<u8>) {
    for &byte in bytes {
        if matches!(byte, b'"' | b'\\') {
            text.push(b'\\');
        }
        text.push(byte);
    }
}

/// The spelling of the string literal with this content.
pub fn string_literal(content: &[u8]) -> Vec<u8> {
    let mut text = vec![b'"'];
    escape(content, &mut text);
    text.push(b'"');
    text
}
