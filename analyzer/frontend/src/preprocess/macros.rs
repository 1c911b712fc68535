//! Macro definitions.

use std::cell::Cell;
use std::rc::Rc;

use super::Preprocessor;
use crate::diagnostic::{Result, fail};
use crate::text::{Punct, Symbol, Token, TokenKind};

#[derive(Default)]
pub struct Macro {
    /// The offset of its name in the definition.
    pub definition: u32,
    /// `None` for an object-like macro. The variable arguments count as the last parameter.
    pub parameters: Option<usize>,
    pub is_variadic: bool,
    pub body: Vec<Piece>,
    pub special: Option<Special>,
    /// Set while its replacement is being rescanned.
    pub is_active: Cell<bool>,
}

/// One operand in a replacement list.
pub struct Piece {
    /// For a parameter or an option, only its spacing counts.
    pub token: Token,
    pub kind: PieceKind,
    /// It follows `#`.
    pub is_stringified: bool,
    /// `##` follows it.
    pub pastes: bool,
}

pub enum PieceKind {
    Token,
    Parameter(usize),
    /// `__VA_OPT__(...)`.
    Optional(Vec<Piece>),
}

/// A macro whose replacement is computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasBuiltin,
}

const SPECIALS: [(&str, Special); 12] = [
    ("__FILE__", Special::File),
    ("__FILE_NAME__", Special::FileName),
    ("__BASE_FILE__", Special::BaseFile),
    ("__LINE__", Special::Line),
    ("__COUNTER__", Special::Counter),
    ("__INCLUDE_LEVEL__", Special::IncludeLevel),
    ("_Pragma", Special::Pragma),
    ("__has_include", Special::HasInclude),
    ("__has_include_next", Special::HasIncludeNext),
    ("__has_attribute", Special::HasAttribute),
    ("__has_c_attribute", Special::HasAttribute),
    ("__has_builtin", Special::HasBuiltin),
];

impl Preprocessor<'_> {
    pub(super) fn find_macro(&self, name: Symbol) -> Option<&Rc<Macro>> {
        self.macros.get(name.index())?.as_ref()
    }

    pub(super) fn set_macro(&mut self, name: Symbol, definition: Option<Rc<Macro>>) {
        if self.macros.len() <= name.index() {
            self.macros.resize(name.index() + 1024, None);
        }
        self.macros[name.index()] = definition;
    }

    pub(super) fn define_special_macros(&mut self) {
        for (name, special) in SPECIALS {
            let name = self.out.symbols.intern(name.as_bytes());
            self.set_macro(name, Some(Rc::new(Macro { special: Some(special), ..Macro::default() })));
        }
    }

    pub(super) fn define(&mut self) -> Result<()> {
        let name = self.macro_name()?;
        let line = self.rest_of_line()?;
        let mut definition = Macro { definition: name.span.start, ..Macro::default() };
        let mut parameters = Vec::new();
        let mut body = &line[..];
        if line.first().is_some_and(|token| token.is(Punct::LParen) && !token.after_space) {
            let Some(close) = line.iter().position(|token| token.is(Punct::RParen)) else {
                fail!(line[0].span, "the macro's parameters lack their `)`")
            };
            (parameters, definition.is_variadic) = self.parameters(&line[..close])?;
            definition.parameters = Some(parameters.len());
            body = &line[close + 1..];
        }
        definition.body = self.pieces(body, definition.parameters.map(|_| &parameters[..]), definition.is_variadic)?;
        self.set_macro(name.symbol, Some(Rc::new(definition)));
        Ok(())
    }

    /// The names in a list that still has its `(`, and whether it ends in `...`.
    fn parameters(&mut self, list: &[Token]) -> Result<(Vec<Symbol>, bool)> {
        let (mut names, mut is_variadic) = (Vec::new(), false);
        for parameter in list[1..].split(|token| token.is(Punct::Comma)).filter(|_| list.len() > 1) {
            let name = match parameter {
                _ if is_variadic => None,
                [dots] if dots.is(Punct::Ellipsis) => Some(self.out.symbols.intern(b"__VA_ARGS__")),
                [name] => name.identifier(),
                [name, dots] if dots.is(Punct::Ellipsis) => name.identifier(),
                _ => None,
            };
            let Some(name) = name.filter(|name| !names.contains(name)) else {
                fail!(parameter.first().unwrap_or(&list[0]).span, "expected the name of a new macro parameter")
            };
            names.push(name);
            is_variadic = parameter.last().is_some_and(|token| token.is(Punct::Ellipsis));
        }
        Ok((names, is_variadic))
    }

    fn pieces(&self, mut body: &[Token], parameters: Option<&[Symbol]>, has_options: bool) -> Result<Vec<Piece>> {
        let mut pieces: Vec<Piece> = Vec::with_capacity(body.len());
        while let [first, rest @ ..] = body {
            body = rest;
            if first.is(Punct::HashHash) {
                match pieces.last_mut() {
                    Some(left) if !rest.is_empty() => left.pastes = true,
                    _ => fail!(first.span, "`##` needs an operand on each side"),
                }
                continue;
            }
            let is_stringified = first.is(Punct::Hash) && parameters.is_some();
            let operand = if is_stringified { body.split_off_first().unwrap_or(first) } else { first };
            let index = operand.identifier().and_then(|name| parameters?.iter().position(|&other| other == name));
            let kind = match index {
                Some(index) => PieceKind::Parameter(index),
                None if has_options && operand.spelling(&self.out.symbols) == b"__VA_OPT__" => {
                    let Some(length) = parenthesised(body) else { fail!(operand.span, "`__VA_OPT__` needs `(...)`") };
                    let inner = self.pieces(&body[1..length - 1], parameters, false)?;
                    body = &body[length..];
                    PieceKind::Optional(inner)
                }
                None if is_stringified => fail!(first.span, "`#` is not followed by a macro parameter"),
                None => PieceKind::Token,
            };
            pieces.push(Piece { token: *first, kind, is_stringified, pastes: false });
        }
        Ok(pieces)
    }
}

/// The length of the balanced `(...)` with which the tokens begin.
fn parenthesised(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0usize;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Punct(Punct::LParen) => depth += 1,
            _ if depth == 0 => return None,
            TokenKind::Punct(Punct::RParen) if depth == 1 => return Some(index + 1),
            TokenKind::Punct(Punct::RParen) => depth -= 1,
            _ => {}
        }
    }
    None
}
