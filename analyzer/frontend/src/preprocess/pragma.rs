//! `#pragma` and `_Pragma`. Those that change layout or linkage go to the parser; like GCC, we ignore unknown ones.

use std::sync::Arc;

use super::Preprocessor;
use super::macros::Special;
use crate::diagnostic::{Error, Result, fail};
use crate::literal;
use crate::text::{Lexer, Punct, SourceFile, Symbol, Token, TokenKind};

#[derive(Clone, Copy, Debug)]
pub enum Pragma {
    /// `pack(n)`; `pack()` has no number.
    Pack(Option<u64>),
    PackPush {
        label: Option<Symbol>,
        bytes: Option<u64>,
    },
    PackPop {
        label: Option<Symbol>,
    },
    /// `weak name`, or `weak name = target`.
    Weak {
        name: Symbol,
        target: Option<Symbol>,
    },
    /// Diab's `interrupt name`.
    Interrupt {
        name: Symbol,
    },
    /// `redefine_extname name symbol`.
    Rename {
        name: Symbol,
        symbol: Symbol,
    },
}

impl Preprocessor<'_> {
    /// Obeys `_Pragma("...")`, if that is what the token begins.
    pub(super) fn pragma_operator(&mut self, token: Token) -> Result<bool> {
        if self.macro_named_by(token).is_none_or(|named| named.special != Some(Special::Pragma)) {
            return Ok(false);
        }
        let (open, text, close) = (self.next_expanded()?, self.next_expanded()?, self.next_expanded()?);
        if !(open.is(Punct::LParen) && text.kind == TokenKind::String && close.is(Punct::RParen)) {
            fail!(token.span, "`_Pragma` needs a string literal in `()`");
        }
        let body = String::from_utf8_lossy(literal::split(text.spelling(&self.out.symbols)).1);
        let line = SourceFile::built_in("", body.replace("\\\"", "\"").replace("\\\\", "\\").as_bytes());
        let tokens = Lexer::new(Arc::new(line), 0, false).rest_of_line(&mut self.out.symbols);
        let mut tokens = tokens.map_err(|error| Error::new(token.span, error.0.message))?;
        tokens.iter_mut().for_each(|inner| inner.span = token.span);
        self.pragma(&tokens).map(|()| true)
    }

    pub(super) fn pragma(&mut self, tokens: &[Token]) -> Result<()> {
        let [name, operands @ ..] = tokens else { return Ok(()) };
        let pragma = match (name.spelling(&self.out.symbols), operands) {
            (b"once", _) => {
                let identity = self.frames.last().and_then(|frame| frame.lexer.file().identity.clone());
                self.included_once.extend(identity);
                None
            }
            (verb @ (b"push_macro" | b"pop_macro"), [_, subject, _]) => {
                self.save_or_restore(verb == b"push_macro", *subject);
                None
            }
            (b"pack", _) => self.pack(*name, operands)?,
            (b"weak", [name]) => Some(Pragma::Weak { name: name.symbol, target: None }),
            (b"weak", [name, _, target]) => Some(Pragma::Weak { name: name.symbol, target: Some(target.symbol) }),
            (b"interrupt", [name] | [_, name, _]) => Some(Pragma::Interrupt { name: name.symbol }),
            (b"redefine_extname", [name, symbol]) => Some(Pragma::Rename { name: name.symbol, symbol: symbol.symbol }),
            (b"scalar_storage_order", [order, ..]) if order.spelling(&self.out.symbols) != b"default" => {
                fail!(name.span, "`scalar_storage_order` is not supported")
            }
            (b"asm", []) => fail!(name.span, "`#pragma asm` is not supported"),
            _ => None,
        };
        self.out.pragmas.extend(pragma.map(|pragma| (self.out.tokens.len(), pragma)));
        Ok(())
    }

    fn save_or_restore(&mut self, saves: bool, subject: Token) {
        let name = literal::split(subject.spelling(&self.out.symbols)).1.to_vec();
        let name = self.out.symbols.intern(&name);
        let current = self.find_macro(name).cloned();
        let saved = self.pushed_macros.entry(name).or_default();
        if saves {
            saved.push(current);
        } else if let Some(definition) = saved.pop() {
            self.set_macro(name, definition);
        }
    }

    /// GCC does not expand macros here, and ignores what it cannot read, with a warning.
    fn pack(&mut self, name: Token, operands: &[Token]) -> Result<Option<Pragma>> {
        let words: Vec<&Token> = operands.iter().filter(|token| !matches!(token.kind, TokenKind::Punct(_))).collect();
        let numbers: Vec<&&Token> = words.iter().filter(|token| token.kind == TokenKind::Number).collect();
        // Diab's `pack(greatest, least, swapped)`.
        let more: Vec<&[u8]> = numbers.iter().skip(1).map(|token| token.spelling(&self.out.symbols)).collect();
        if !matches!(more[..], [] | [b"0" | b"1"] | [b"0" | b"1", b"0"]) {
            fail!(name.span, "`#pragma pack` with a minimum alignment or swapped bytes is not supported");
        }
        let bytes = numbers.first().map(|token| literal::integer(token.spelling(&self.out.symbols)));
        let bytes = bytes.map(|integer| integer.map_or(u64::MAX, |integer| integer.value as u64));
        let label = words.iter().skip(1).find_map(|token| token.identifier());
        let is_valid = matches!(bytes, None | Some(0 | 1 | 2 | 4 | 8 | 16))
            && operands.first().is_some_and(|token| token.is(Punct::LParen));
        let pragma = match words.first().map(|token| token.spelling(&self.out.symbols)) {
            _ if !is_valid => None,
            Some(b"push") => Some(Pragma::PackPush { label, bytes }),
            Some(b"pop") => Some(Pragma::PackPop { label }),
            Some(_) if bytes.is_none() => None,
            _ => Some(Pragma::Pack(bytes)),
        };
        if pragma.is_none() {
            self.out.notes.push(Error::new(name.span, "this `#pragma pack` is not understood; GCC ignores it too"));
        }
        Ok(pragma)
    }
}
