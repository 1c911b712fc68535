//! Statements (C17 6.8). Lists of labels and chains of `else if` are read in loops, so their length has no limit.

use super::Parser;
use super::keyword::Keyword;
use crate::diagnostic::{Result, fail};
use crate::limits;
use crate::text::{Extent, Punct, TokenKind};
use crate::tree::{Case, Expr, LabelId, Loop, Stmt, Switch};
use crate::types::IntType;

/// A `switch` whose body is being parsed.
pub struct OpenSwitch {
    int: IntType,
    cases: Vec<Case>,
    default: Option<LabelId>,
}

impl Parser<'_> {
    /// Parses statements in a scope of their own.
    pub(super) fn scoped(&mut self, parse: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Result<()>) -> Result<Stmt> {
        let function = self.in_function()?;
        let (outer, local_labels) = (function.scope, function.local_labels.len());
        let scope = self.open_scope().unwrap_or(outer);
        let mut statements = Vec::new();
        self.names.enter();
        parse(self, &mut statements)?;
        self.names.leave();
        let function = self.in_function()?;
        function.scope = outer;
        function.local_labels.truncate(local_labels);
        Ok(Stmt::Block(scope, statements, self.previous()))
    }

    fn previous(&self) -> Extent {
        Extent { first: self.at as u32 - 1, last: self.at as u32 - 1 }
    }

    /// Reads up to and including the closing brace, which it returns.
    pub(super) fn block_items(&mut self, out: &mut Vec<Stmt>) -> Result<Extent> {
        while !self.sees(Punct::RBrace) {
            if self.at - self.spent.other_tokens > limits::CODE_TOKENS {
                fail!(self.here(), "the functions of this file exceed the limit of {} tokens", limits::CODE_TOKENS);
            } else if self.peek().is_end() {
                return Err(self.expected("`}`"));
            } else if self.eat_keyword(Keyword::LocalLabel) {
                self.local_labels()?;
            } else if self.statement_label(out)? {
            } else if self.sees_declaration()? {
                self.declaration(out)?;
            } else {
                self.statement(out)?;
            }
        }
        Ok(self.advance())
    }

    fn sees_declaration(&mut self) -> Result<bool> {
        while self.eat_keyword(Keyword::Extension) {}
        // Attributes may also belong to a label or a statement.
        let start = self.at;
        while self.eat_keyword(Keyword::Attribute) || self.sees(Punct::LBracket) && self.sees_attribute() {
            self.skip_brackets()?;
        }
        let found = self.specifiers_at(0) || self.keyword() == Some(Keyword::StaticAssert);
        if found {
            self.at = start;
        } else if self.name_at(0).is_some_and(|name| self.names.ordinary(name).is_none()) {
            self.reject_unknown_type(false)?;
        }
        Ok(found)
    }

    fn local_labels(&mut self) -> Result<()> {
        loop {
            let local = (self.name()?.0, self.tree.add_label(None));
            self.in_function()?.local_labels.push(local);
            if !self.eat(Punct::Comma) {
                return self.expect(Punct::Semicolon).map(drop);
            }
        }
    }

    /// Takes a label of any kind, if there is one.
    fn statement_label(&mut self, out: &mut Vec<Stmt>) -> Result<bool> {
        let at = self.here();
        let label = match (self.keyword(), self.peek().kind) {
            (Some(Keyword::Case | Keyword::Default), _) => self.case_label()?,
            (None, TokenKind::Identifier) if self.peek_at(1).is(Punct::Colon) => {
                let (name, at) = self.name()?;
                let label = self.label(name, at)?;
                if self.tree[label].is_some() {
                    fail!(at, "this function already has a label `{}`", self.text(name));
                }
                label
            }
            _ => return Ok(false),
        };
        self.expect(Punct::Colon)?;
        self.tree[label] = Some(self.in_function()?.scope);
        out.push(Stmt::Label(label, at));
        Ok(true)
    }

    fn case_label(&mut self) -> Result<LabelId> {
        let (is_default, span, label) =
            (self.keyword() == Some(Keyword::Default), self.advance(), self.tree.add_label(None));
        let low = if is_default { 0 } else { self.constant()? };
        let high = if !is_default && self.eat(Punct::Ellipsis) { self.constant()? } else { low };
        let Some(switch) = self.in_function()?.switches.last_mut() else {
            fail!(span, "this label is outside any `switch`")
        };
        if is_default && switch.default.replace(label).is_some() {
            fail!(span, "this `switch` already has a `default`");
        }
        let (low, high) = (switch.int.convert(low), switch.int.convert(high));
        if !is_default && low <= high {
            switch.cases.push(Case { low, high, label, span });
        }
        Ok(label)
    }

    /// The body of a loop, a `switch` or a branch.
    fn substatement(&mut self) -> Result<Stmt> {
        self.scoped(|parser, out| {
            while parser.statement_label(out)? {}
            parser.skip_attributes()?;
            parser.statement(out)
        })
    }

    fn statement(&mut self, out: &mut Vec<Stmt>) -> Result<()> {
        if self.eat(Punct::Semicolon) {
            return Ok(());
        }
        let statement = self.nested(|parser| match parser.keyword() {
            Some(Keyword::If) => parser.scoped(|parser, out| parser.if_chain().map(|chain| out.push(chain))),
            Some(Keyword::Switch) => parser.scoped(|parser, out| parser.switch().map(|switch| out.push(switch))),
            Some(Keyword::While | Keyword::Do | Keyword::For) => parser.scoped(Self::iteration),
            Some(Keyword::Asm) => parser.assembly(),
            None if parser.eat(Punct::LBrace) => parser.scoped(|parser, out| parser.block_items(out).map(drop)),
            _ => {
                let statement = parser.jump_or_expression()?;
                parser.expect(Punct::Semicolon).map(|_| statement)
            }
        })?;
        out.push(statement);
        Ok(())
    }

    fn value(&mut self) -> Result<Expr> {
        let expr = self.expression()?;
        self.tree.value(expr)
    }

    fn test(&mut self) -> Result<Expr> {
        let expr = self.expression()?;
        self.tree.condition(expr)
    }

    fn if_chain(&mut self) -> Result<Stmt> {
        let mut arms = Vec::new();
        while self.eat_keyword(Keyword::If) {
            arms.push((self.parenthesised(Self::test)?, self.substatement()?));
            if !self.eat_keyword(Keyword::Else) {
                return Ok(Stmt::If(arms, None));
            }
        }
        Ok(Stmt::If(arms, Some(self.substatement()?.into())))
    }

    fn switch(&mut self) -> Result<Stmt> {
        let at = self.advance();
        let value = self.parenthesised(Self::expression)?;
        let value = self.tree.integer(value)?;
        let Some(int) = self.tree.types.as_int(value.ty) else { fail!(at, "expected an integer") };
        self.in_function()?.switches.push(OpenSwitch { int, cases: Vec::new(), default: None });
        let body = self.substatement()?;
        let (mut cases, default) =
            self.in_function()?.switches.pop().map_or((vec![], None), |it| (it.cases, it.default));
        cases.sort_by_key(|case| case.low);
        if let Some(pair) = cases.windows(2).find(|pair| pair[0].high >= pair[1].low) {
            fail!(pair[1].span, "this `switch` has two cases for {}", pair[1].low);
        }
        Ok(Stmt::Switch(Switch { value, cases, default, body }.into()))
    }

    fn loop_body(&mut self) -> Result<Stmt> {
        self.in_function()?.open_loops += 1;
        let body = self.substatement()?;
        self.in_function()?.open_loops -= 1;
        Ok(body)
    }

    fn iteration(&mut self, out: &mut Vec<Stmt>) -> Result<()> {
        let (keyword, span) = (self.keyword(), self.advance());
        let (test, step, body) = match keyword {
            Some(Keyword::While) => (Some(self.parenthesised(Self::test)?), None, self.loop_body()?),
            Some(Keyword::Do) => {
                let body = self.loop_body()?;
                if !self.eat_keyword(Keyword::While) {
                    return Err(self.expected("`while`"));
                }
                let test = self.parenthesised(Self::test)?;
                self.expect(Punct::Semicolon)?;
                (Some(test), None, body)
            }
            _ => {
                let (test, step) = self.parenthesised(|parser| parser.for_clauses(out))?;
                (test, step, self.loop_body()?)
            }
        };
        out.push(Stmt::Loop(Loop { test, step, body, tests_first: keyword != Some(Keyword::Do), span }.into()));
        Ok(())
    }

    fn for_clauses(&mut self, out: &mut Vec<Stmt>) -> Result<(Option<Expr>, Option<Expr>)> {
        if self.sees_declaration()? {
            self.declaration(out)?;
        } else if !self.eat(Punct::Semicolon) {
            out.push(Stmt::Expr(self.value()?));
            self.expect(Punct::Semicolon)?;
        }
        let test = if self.sees(Punct::Semicolon) { None } else { Some(self.test()?) };
        self.expect(Punct::Semicolon)?;
        Ok((test, if self.sees(Punct::RParen) { None } else { Some(self.value()?) }))
    }

    fn jump_or_expression(&mut self) -> Result<Stmt> {
        let Some(keyword @ (Keyword::Goto | Keyword::Break | Keyword::Continue | Keyword::Return)) = self.keyword()
        else {
            return self.value().map(Stmt::Expr);
        };
        let at = self.advance();
        let function = self.in_function()?;
        let (in_loop, in_switch, result) = (function.open_loops > 0, !function.switches.is_empty(), function.result);
        Ok(match keyword {
            Keyword::Break if in_loop || in_switch => Stmt::Break(at),
            Keyword::Continue if in_loop => Stmt::Continue(at),
            Keyword::Break | Keyword::Continue => fail!(at, "this statement is outside any loop"),
            Keyword::Goto if self.eat(Punct::Star) => Stmt::ComputedGoto(self.test()?),
            Keyword::Goto => Stmt::Goto(self.name().and_then(|(name, at)| self.label(name, at))?, at),
            _ if self.sees(Punct::Semicolon) => Stmt::Return(None, at),
            _ => match self.value()? {
                value if result.is_void() => Stmt::Return(Some(self.tree.discard(value)), at),
                value => Stmt::Return(Some(self.tree.convert_as_assigned(value, result)?), at),
            },
        })
    }
}
