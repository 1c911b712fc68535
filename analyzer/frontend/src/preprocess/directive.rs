//! Directives, and the skipping of conditional groups.

use super::Preprocessor;
use crate::diagnostic::{Result, fail};
use crate::text::{Span, Symbol, Token, TokenKind};

/// An `#if` whose `#endif` is still to come.
pub struct Conditional {
    pub span: Span,
    taken: bool,
    seen_else: bool,
    /// The macro of an `#ifndef` that begins the file and has no other branch.
    guard: Option<Symbol>,
}

#[derive(Clone, Copy)]
enum Test {
    Expression,
    Defined,
    Undefined,
}

#[derive(Clone, Copy)]
enum Branching {
    If(Test),
    Elif(Test),
    Else,
    Endif,
}

fn branching(name: &[u8]) -> Option<Branching> {
    Some(match name {
        b"if" => Branching::If(Test::Expression),
        b"ifdef" => Branching::If(Test::Defined),
        b"ifndef" => Branching::If(Test::Undefined),
        b"elif" => Branching::Elif(Test::Expression),
        b"elifdef" => Branching::Elif(Test::Defined),
        b"elifndef" => Branching::Elif(Test::Undefined),
        b"else" => Branching::Else,
        b"endif" => Branching::Endif,
        _ => return None,
    })
}

impl Preprocessor<'_> {
    /// Obeys the directive whose `#` was just read.
    pub(super) fn directive(&mut self, begins_file: bool) -> Result<()> {
        let name = self.next_in_line()?;
        let spelling = name.spelling(&self.out.symbols);
        if let Some(branching) = branching(spelling) {
            return if self.branch(branching, name.span, begins_file)? { Ok(()) } else { self.skip_group() };
        }
        match spelling {
            b"" => Ok(()),
            b"define" => self.define(),
            b"undef" => {
                let name = self.macro_name()?;
                self.set_macro(name.symbol, None);
                self.frame().lexer.skip_line()
            }
            b"include" | b"import" => self.include(name.span, false),
            b"include_next" => self.include(name.span, true),
            b"pragma" => self.rest_of_line().and_then(|tokens| self.pragma(&tokens)),
            b"line" => {
                let tokens = self.rest_of_line()?;
                let tokens = self.expand_all(tokens, name.span)?;
                self.set_line(name.span, &tokens)
            }
            b"error" => {
                let tokens = self.rest_of_line()?;
                fail!(name.span, "#error {}", String::from_utf8_lossy(&self.spell(&tokens)))
            }
            b"warning" | b"ident" | b"sccs" | b"assert" | b"unassert" => self.frame().lexer.skip_line(),
            _ if name.kind == TokenKind::Number => {
                let tokens = [vec![name], self.rest_of_line()?].concat();
                self.set_line(name.span, &tokens)
            }
            _ => fail!(name.span, "{} is not a preprocessing directive", name.describe(&self.out.symbols)),
        }
    }

    pub(super) fn macro_name(&mut self) -> Result<Token> {
        let token = self.next_in_line()?;
        if token.kind != TokenKind::Identifier {
            fail!(token.span, "expected the name of a macro");
        }
        Ok(token)
    }

    /// Obeys a directive of the `#if` family, and says whether the text after it is read.
    fn branch(&mut self, branching: Branching, span: Span, begins_file: bool) -> Result<bool> {
        let test = match branching {
            Branching::If(test) => {
                let (taken, name) = self.test(test, span)?;
                let guard = name.filter(|_| begins_file && matches!(test, Test::Undefined));
                self.frame().conditionals.push(Conditional { span, taken, seen_else: false, guard });
                return Ok(taken);
            }
            Branching::Endif => return self.end_conditional(span).map(|()| true),
            Branching::Elif(test) => Some(test),
            Branching::Else => None,
        };
        let Some(mut open) = self.frame().conditionals.pop() else { fail!(span, "this directive follows no `#if`") };
        if open.seen_else {
            fail!(span, "this directive follows the `#else` of its `#if`");
        }
        let taken = !open.taken && test.map_or(Ok(true), |test| self.test(test, span).map(|(holds, _)| holds))?;
        (open.taken, open.seen_else, open.guard) = (open.taken || taken, test.is_none(), None);
        self.frame().conditionals.push(open);
        self.frame().lexer.skip_line()?;
        Ok(taken)
    }

    fn test(&mut self, test: Test, span: Span) -> Result<(bool, Option<Symbol>)> {
        if let Test::Expression = test {
            return Ok((self.condition(span)?, None));
        }
        let name = self.macro_name()?.symbol;
        self.frame().lexer.skip_line()?;
        Ok((self.find_macro(name).is_some() == matches!(test, Test::Defined), Some(name)))
    }

    fn end_conditional(&mut self, span: Span) -> Result<()> {
        let (frame, symbols) = self.lexer_and_symbols();
        let Some(open) = frame.conditionals.pop() else { fail!(span, "this `#endif` follows no `#if`") };
        frame.lexer.skip_line()?;
        if let Some(guard) = open.guard
            && frame.lexer.is_exhausted(symbols)
        {
            let name = frame.lexer.file().name.clone();
            self.guards.insert(name, guard);
        }
        Ok(())
    }

    fn skip_group(&mut self) -> Result<()> {
        let mut depth = 0usize;
        while self.frame().lexer.skip_to_directive()? {
            let name = self.next_in_line()?;
            match branching(name.spelling(&self.out.symbols)) {
                Some(Branching::If(_)) => depth += 1,
                Some(Branching::Endif) if depth > 0 => depth -= 1,
                Some(branching) if depth == 0 && self.branch(branching, name.span, false)? => break,
                _ => {}
            }
        }
        Ok(())
    }

    fn set_line(&mut self, span: Span, tokens: &[Token]) -> Result<()> {
        let number = tokens.first().and_then(|token| self.out.symbols.text(token.symbol).parse::<u32>().ok());
        let Some(number) = number else { fail!(span, "expected a line number") };
        let (file, offset) = self.out.map.locate(span.start);
        self.frame().line_shift = i64::from(number) - i64::from(file.line(offset)) - 1;
        if let Some(name) = tokens.get(1).filter(|token| token.kind == TokenKind::String) {
            self.frame().presumed_name = Some(name.symbol);
        }
        Ok(())
    }
}
