//! Finds macro uses and rescans their replacements (C17 6.10.3.4), on a stack of contexts as GCC does.

use std::rc::Rc;

use super::Preprocessor;
use super::macros::{Macro, Special};
use super::substitution::{Call, string_literal};
use crate::diagnostic::{Error, Result, fail};
use crate::limits;
use crate::text::{Expansion, Punct, Span, Symbol, Token, TokenKind};

pub const END: Token = Token {
    kind: TokenKind::End,
    after_space: false,
    starts_line: false,
    painted: false,
    symbol: Symbol::EMPTY,
    span: Span::START,
};

/// Tokens that are read before the rest of the file.
pub struct Context {
    tokens: Vec<Token>,
    at: usize,
    /// The macro that they replace. Without one they are expanded on their own, and nothing follows them.
    origin: Option<Rc<Macro>>,
}

impl Preprocessor<'_> {
    pub(super) fn next_unexpanded(&mut self) -> Result<Token> {
        while let Some(context) = self.contexts.last_mut() {
            if let Some(&(mut token)) = context.tokens.get(context.at) {
                context.at += 1;
                token.painted |= self.macro_named_by(token).is_some_and(|named| named.is_active.get());
                return Ok(token);
            }
            let Some(origin) = &context.origin else { return Ok(END) };
            origin.is_active.set(false);
            self.contexts.pop();
        }
        self.next_in_file()
    }

    /// Gives up the expansions that an error has interrupted.
    pub(super) fn drop_contexts(&mut self, kept: usize) {
        self.contexts.drain(kept..).filter_map(|context| context.origin).for_each(|origin| origin.is_active.set(false));
    }

    fn unread(&mut self, token: Token) {
        match self.contexts.last_mut() {
            _ if token.is_end() => {}
            Some(context) => context.at -= 1,
            None => self.lookahead = Some(token),
        }
    }

    pub(super) fn macro_named_by(&self, token: Token) -> Option<&Rc<Macro>> {
        self.find_macro(token.identifier()?)
    }

    pub(super) fn next_expanded(&mut self) -> Result<Token> {
        loop {
            let mut token = self.next_unexpanded()?;
            token.after_space |= std::mem::take(&mut self.pending_space);
            if self.in_condition && token.spelling(&self.out.symbols) == b"defined" {
                return self.defined(token);
            }
            let Some(named) = self.macro_named_by(token).filter(|_| !token.painted).cloned() else {
                return Ok(token);
            };
            if let Some(special) = named.special {
                return self.special(special, token);
            }
            if !self.expand(named, token)? {
                return Ok(token);
            }
        }
    }

    /// Expands tokens as if they were the rest of the file.
    pub(super) fn expand_all(&mut self, tokens: Vec<Token>, span: Span) -> Result<Vec<Token>> {
        if self.spent.macro_depth >= limits::MACRO_DEPTH {
            fail!(span, "macro calls are nested deeper than the limit of {}", limits::MACRO_DEPTH);
        }
        self.spent.macro_depth += 1;
        let mut result = Vec::new();
        self.contexts.push(Context { tokens, at: 0, origin: None });
        loop {
            match self.next_expanded()? {
                token if token.is_end() => break,
                token => result.push(token),
            }
        }
        self.contexts.pop();
        self.spent.macro_depth -= 1;
        Ok(result)
    }

    pub(super) fn spend(&mut self, tokens: usize, span: Span) -> Result<()> {
        self.spent.macro_work += tokens;
        if self.spent.macro_work > limits::MACRO_WORK {
            fail!(span, "macros expand beyond the limit of {} tokens", limits::MACRO_WORK);
        }
        Ok(())
    }

    /// Pushes the replacement of a macro, unless it is function-like and no `(` follows.
    fn expand(&mut self, named: Rc<Macro>, name: Token) -> Result<bool> {
        let mut span = name.span;
        let mut arguments = Vec::new();
        if let Some(parameters) = named.parameters {
            let next = self.next_unexpanded()?;
            if !next.is(Punct::LParen) {
                self.unread(next);
                return Ok(false);
            }
            let close;
            (arguments, close) = self.arguments(name, if named.is_variadic { parameters } else { usize::MAX })?;
            self.check_count(&named, name, &mut arguments)?;
            span.end = span.end.max(close.end);
        }
        self.spend(1, span)?;
        let expansion = Expansion { name: name.symbol, definition: named.definition, parent: span.expansion };
        span.expansion = self.out.map.record(expansion);
        let mut tokens = self.substitute(&mut Call::new(&named, arguments, span))?;
        match tokens.first_mut() {
            Some(first) => first.after_space = name.after_space,
            None => self.pending_space = name.after_space,
        }
        named.is_active.set(true);
        self.contexts.push(Context { tokens, at: 0, origin: Some(named) });
        Ok(true)
    }

    /// Reads at most `most` arguments, of which the last takes any further commas, and the closing parenthesis.
    fn arguments(&mut self, name: Token, most: usize) -> Result<(Vec<Vec<Token>>, Span)> {
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0usize);
        loop {
            let token = self.next_unexpanded()?;
            self.spend(1, name.span)?;
            match token.kind {
                TokenKind::End => fail!(name.span, "the arguments of {} lack their `)`", self.describe(name)),
                TokenKind::Punct(Punct::LParen) => depth += 1,
                TokenKind::Punct(Punct::RParen) if depth == 0 => {
                    arguments.push(current);
                    return Ok((arguments, token.span));
                }
                TokenKind::Punct(Punct::RParen) => depth -= 1,
                TokenKind::Punct(Punct::Comma) if depth == 0 && arguments.len() + 1 < most => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                _ => {}
            }
            current.push(token);
        }
    }

    fn check_count(&self, named: &Macro, name: Token, arguments: &mut Vec<Vec<Token>>) -> Result<()> {
        let wanted = named.parameters.unwrap_or(0);
        // `f()` gives no argument to a macro that takes none, and in GNU C none to one that takes only `...`.
        let may_take_none = wanted == 0 || wanted == 1 && named.is_variadic && self.standard.gnu;
        if may_take_none && matches!(&arguments[..], [only] if only.is_empty()) {
            arguments.clear();
        }
        let given = arguments.len();
        if given != wanted && !(named.is_variadic && given + 1 == wanted) {
            let plural = if wanted == 1 { "" } else { "s" };
            fail!(name.span, "the macro {} takes {wanted} argument{plural}, and is given {given}", self.describe(name));
        }
        Ok(())
    }

    pub(super) fn describe(&self, token: Token) -> String {
        token.describe(&self.out.symbols)
    }

    fn number(&mut self, value: i64, at: Token) -> Token {
        Token { kind: TokenKind::Number, symbol: self.out.symbols.intern(value.to_string().as_bytes()), ..at }
    }

    fn defined(&mut self, keyword: Token) -> Result<Token> {
        let mut name = self.next_unexpanded()?;
        let parenthesised = name.is(Punct::LParen);
        if parenthesised {
            name = self.next_unexpanded()?;
        }
        if name.identifier().is_none() || parenthesised && !self.next_unexpanded()?.is(Punct::RParen) {
            fail!(keyword.span, "`defined` needs the name of a macro");
        }
        Ok(self.number(self.find_macro(name.symbol).is_some().into(), keyword))
    }

    fn special(&mut self, special: Special, name: Token) -> Result<Token> {
        let value = match special {
            // It is obeyed when it reaches the output, and not while an argument is expanded.
            Special::Pragma => return Ok(name),
            Special::File | Special::FileName | Special::BaseFile => return Ok(self.file_name(special, name)),
            Special::Line => {
                let (file, offset) = self.out.map.locate(name.span.start);
                i64::from(file.line(offset)) + self.frame().line_shift
            }
            Special::Counter => {
                self.counter += 1;
                i64::from(self.counter) - 1
            }
            Special::IncludeLevel => self.frames.len() as i64 - 1,
            Special::HasInclude | Special::HasIncludeNext => {
                let operand = self.operand(name)?;
                self.has_include(operand, name.span, special == Special::HasIncludeNext)?.into()
            }
            Special::HasAttribute | Special::HasBuiltin => {
                let operand = self.operand(name)?;
                let subject = self.out.symbols.text(operand.last().map_or(Symbol::EMPTY, |last| last.symbol));
                let known = if special == Special::HasBuiltin {
                    crate::parse::has_builtin
                } else {
                    crate::parse::has_attribute
                };
                known(&subject).into()
            }
        };
        Ok(self.number(value, name))
    }

    fn operand(&mut self, operator: Token) -> Result<Vec<Token>> {
        if !self.next_unexpanded()?.is(Punct::LParen) {
            return Err(Error::new(operator.span, format!("{} needs an operand in `()`", self.describe(operator))));
        }
        Ok(self.arguments(operator, 1)?.0.concat())
    }

    fn file_name(&mut self, special: Special, at: Token) -> Token {
        let file = match special {
            Special::BaseFile => self.out.map.locate(0).0.clone(),
            _ => self.frame().lexer.file().clone(),
        };
        let name = if special == Special::FileName { file.name.rsplit('/').next().unwrap_or("") } else { &file.name };
        let presumed = self.frame().presumed_name.filter(|_| special == Special::File);
        let symbol = presumed.unwrap_or_else(|| self.out.symbols.intern(&string_literal(name.as_bytes())));
        Token { kind: TokenKind::String, symbol, ..at }
    }
}
