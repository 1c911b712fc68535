//! The expressions of a clause. Terms, predicates and ranges share one grammar, and are told apart by their use.

use airtight_ir::contract::{Lvalue, LvalueKind, Predicate, Range, Sort, Task, Term, TermKind};
use airtight_ir::{Comparison, ObjectId};

use super::{Flaw, Read};
use crate::diagnostic::Error;
use crate::parse::Parser;
use crate::parse::keyword::Keyword;
use crate::parse::names::Ordinary;
use crate::text::{Extent, Punct, TokenKind};
use crate::tree::{ExprKind, FunctionId, VariableId};
use crate::types::Type;

/// The words of ACSL that the subset has.
const WORDS: [&str; 13] = [
    "\\valid",
    "\\valid_read",
    "\\initialized",
    "\\separated",
    "\\old",
    "\\result",
    "\\null",
    "\\nothing",
    "\\true",
    "\\false",
    "\\from",
    "\\item_size",
    "==>",
];

/// Reads one clause.
pub(super) struct Reader<'r, 'a> {
    pub c: &'r mut Parser<'a>,
    pub function: FunctionId,
    pub parameters: &'r [VariableId],
    /// The clause speaks of the time when the function returns.
    pub is_after: bool,
    pub in_old: bool,
}

/// What an expression stands for.
pub(super) enum Value {
    Term(Term),
    Lvalue(Lvalue),
    Predicate(Predicate),
    /// `a .. b`
    Interval(Term, Term),
    /// `p + (a .. b)`
    Pointers(Range),
    /// `p[a .. b]`
    Elements(Range),
}

fn relation(kind: TokenKind) -> Option<Comparison> {
    let TokenKind::Punct(punct) = kind else { return None };
    Some(match punct {
        Punct::EqEq => Comparison::Equal,
        Punct::Ne => Comparison::NotEqual,
        Punct::Lt => Comparison::Less,
        Punct::Le => Comparison::LessOrEqual,
        Punct::Gt => Comparison::Greater,
        Punct::Ge => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

impl Reader<'_, '_> {
    /// Says that something is wrong with what was read last.
    pub fn beyond<T>(&self, why: impl Into<String>) -> Read<T> {
        let last = self.c.at as u32 - 1;
        Err(Flaw::Beyond(Error::new(Extent { first: last, last }, why)))
    }

    /// Full ACSL has a grammar of its own, so a clause with one of its words is not called malformed.
    pub fn reject_foreign_words(&self, clause: Extent) -> Read<()> {
        let tree = &self.c.tree;
        for at in self.c.at as u32..=clause.last {
            let token = tree.tokens[at as usize];
            let word = String::from_utf8_lossy(token.spelling(&tree.symbols));
            if word == "\\from" {
                break;
            }
            let is_foreign = match token.kind {
                TokenKind::Identifier => {
                    !word.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_') && !WORDS.contains(&&*word)
                }
                TokenKind::Punct(punct) => matches!(punct, Punct::Question | Punct::LBrace),
                _ => token.kind == TokenKind::String,
            };
            if is_foreign {
                let why = format!("{} is beyond the subset of ACSL that is read", token.describe(&tree.symbols));
                return Err(Error::new(Extent { first: at, last: at }, why).into());
            }
        }
        Ok(())
    }

    fn expect(&mut self, punct: Punct) -> Read<()> {
        self.c.expect(punct).map(drop).map_err(Flaw::Malformed)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.c.word() == word;
        self.c.at += usize::from(found);
        found
    }

    pub fn whole<T>(&mut self, read: fn(&mut Self) -> Read<T>) -> Read<T> {
        let content = read(self)?;
        self.expect(Punct::Semicolon).map(|()| content)
    }

    pub fn predicate(&mut self) -> Read<Predicate> {
        let value = self.implication()?;
        self.as_predicate(value)
    }

    fn term(&mut self) -> Read<Term> {
        let value = self.implication()?;
        self.as_term(value)
    }

    /// `entry(argument)`, or `entry()`.
    pub fn task(&mut self) -> Read<Task> {
        let entry = self.primary().and_then(|value| self.postfix(value)).and_then(|value| self.as_term(value))?;
        if !matches!(entry.sort, Sort::Pointer(_)) {
            return self.beyond("`starts` needs a pointer to a function");
        }
        self.expect(Punct::LParen)?;
        let argument = if self.c.sees(Punct::RParen) { None } else { Some(self.term()?) };
        self.expect(Punct::RParen).map(|()| Task { entry, argument })
    }

    pub fn locations(&mut self) -> Read<Vec<Range>> {
        let mut ranges = Vec::new();
        while !self.eat_word("\\nothing") {
            if !self.eat_word("\\result") {
                let value = self.implication()?;
                ranges.push(self.as_elements(value)?);
            } else if !self.c.sees(Punct::Comma) && !self.c.sees(Punct::Semicolon) && self.c.word() != "\\from" {
                return self.beyond("`assigns` cannot name memory through `\\result`");
            }
            if !self.c.eat(Punct::Comma) {
                break;
            }
        }
        Ok(ranges)
    }

    fn implication(&mut self) -> Read<Value> {
        let left = self.junction(Punct::PipePipe)?;
        if !self.eat_word("==>") {
            return Ok(left);
        }
        let unless = self.as_predicate(left).and_then(|left| self.negated(left))?;
        Ok(Value::Predicate(super::operators::junction(false, vec![unless, self.predicate()?])))
    }

    fn junction(&mut self, operator: Punct) -> Read<Value> {
        let is_and = operator == Punct::AmpAmp;
        let operand = |this: &mut Self| if is_and { this.binary(3) } else { this.junction(Punct::AmpAmp) };
        let first = operand(self)?;
        if !self.c.sees(operator) {
            return Ok(first);
        }
        let mut parts = vec![self.as_predicate(first)?];
        while self.c.eat(operator) {
            parts.push(operand(self).and_then(|value| self.as_predicate(value))?);
        }
        Ok(Value::Predicate(super::operators::junction(is_and, parts)))
    }

    /// Operators that bind at least as tightly as `lowest`, by C's numbers. All relations are one level.
    fn binary(&mut self, lowest: u8) -> Read<Value> {
        let mut left = self.unary()?;
        while let TokenKind::Punct(punct) = self.c.peek().kind
            && let Some(precedence) = punct.precedence().filter(|&precedence| precedence >= lowest)
        {
            left = if relation(self.c.peek().kind).is_some() {
                self.chain(left)?
            } else {
                self.c.advance();
                let right = self.binary(precedence + 1)?;
                self.arithmetic(punct, left, right)?
            };
        }
        Ok(left)
    }

    /// `a <= b < c` is `a <= b && b < c`.
    fn chain(&mut self, first: Value) -> Read<Value> {
        let (mut left, mut parts, mut relations) = (self.as_term(first)?, Vec::new(), Vec::new());
        while let Some(op) = relation(self.c.peek().kind) {
            relations.push(op);
            let has = |some: [Comparison; 2]| relations.iter().any(|op| some.contains(op));
            let both_ways = has([Comparison::Less, Comparison::LessOrEqual])
                && has([Comparison::Greater, Comparison::GreaterOrEqual]);
            if both_ways || relations.len() > 1 && relations.contains(&Comparison::NotEqual) {
                return Err(Flaw::Malformed(Error::new(self.c.here(), "the relations of a chain must point one way")));
            }
            self.c.advance();
            let right = self.binary(8).and_then(|value| self.as_term(value))?;
            parts.push(self.compare(op, std::mem::replace(&mut left, right.clone()), right)?);
        }
        Ok(Value::Predicate(super::operators::junction(true, parts)))
    }

    fn unary(&mut self) -> Read<Value> {
        use Punct::{Amp, Bang, Minus, Plus, Star, Tilde};
        if let TokenKind::Punct(punct @ (Amp | Star | Plus | Minus | Tilde | Bang)) = self.c.peek().kind {
            self.c.advance();
            let operand = self.unary()?;
            return self.prefixed(punct, operand);
        }
        if self.c.sees(Punct::LParen) && self.c.specifiers_at(1) {
            self.c.advance();
            let ty = self.c.type_name()?;
            self.expect(Punct::RParen)?;
            let operand = self.unary().and_then(|value| self.as_term(value))?;
            return self.cast(operand, ty).map(Value::Term);
        }
        self.primary().and_then(|value| self.postfix(value))
    }

    fn postfix(&mut self, mut value: Value) -> Read<Value> {
        loop {
            value = if self.c.eat(Punct::LBracket) {
                let index = self.enclosed(Punct::RBracket)?;
                self.subscript(value, index)?
            } else if self.c.sees(Punct::Dot) || self.c.sees(Punct::Arrow) {
                let is_arrow = self.c.sees(Punct::Arrow);
                self.c.advance();
                let record = if is_arrow { self.prefixed(Punct::Star, value)? } else { value };
                let (name, at) = self.c.name().map_err(Flaw::Malformed)?;
                self.member(record, name, at)?
            } else {
                return Ok(value);
            };
        }
    }

    /// An expression or an interval, and the bracket that closes it.
    fn enclosed(&mut self, close: Punct) -> Read<Value> {
        let open = "a range needs both its bounds";
        if self.c.eat(Punct::Ellipsis) {
            return self.beyond(open);
        }
        let mut value = self.implication()?;
        if self.c.eat(Punct::Ellipsis) {
            if self.c.sees(close) {
                return self.beyond(open);
            }
            let first = self.as_integer(value)?;
            value = Value::Interval(first, self.implication().and_then(|last| self.as_integer(last))?);
        }
        self.expect(close).map(|()| value)
    }

    fn primary(&mut self) -> Read<Value> {
        let is_size = matches!(self.c.keyword(), Some(Keyword::Sizeof | Keyword::Alignof));
        let is_literal = matches!(self.c.peek().kind, TokenKind::Number | TokenKind::Character)
            || matches!(self.c.keyword(), Some(Keyword::True | Keyword::False));
        if is_size || is_literal || self.c.word() == "__builtin_offsetof" {
            let constant = if is_size { self.c.unary()? } else { self.c.primary()? };
            return match constant.kind {
                ExprKind::Int(value) => Ok(Value::Term(Term::int(value))),
                ExprKind::Float(value) => Ok(Value::Term(Term { kind: TermKind::Real(value), sort: Sort::Real })),
                _ => self.beyond("this is no constant"),
            };
        }
        if self.c.eat(Punct::LParen) {
            return self.enclosed(Punct::RParen);
        }
        if self.c.name_at(0).is_none() || self.c.word() == "==>" {
            return Err(Flaw::Malformed(self.c.expected("a term")));
        }
        let (symbol, word) = (self.c.peek().symbol, self.c.word().into_owned());
        self.c.advance();
        match (&*word, self.c.names.ordinary(symbol)) {
            ("\\true" | "\\false", _) => Ok(Value::Predicate(Predicate::Truth(word == "\\true"))),
            ("\\null", _) => Ok(Value::Term(Term { kind: TermKind::Int(0), sort: self.pointer_to(Type::VOID) })),
            ("\\result", _) => self.result(),
            (_, Some(Ordinary::Constant(value, _))) => Ok(Value::Term(Term::int(value))),
            (_, Some(Ordinary::Variable(id))) => {
                let parameter = self.parameters.iter().position(|&parameter| parameter == id);
                let kind = parameter.map_or(LvalueKind::Object(ObjectId(id.0)), LvalueKind::Parameter);
                Ok(Value::Lvalue(self.lvalue(kind, self.c.tree[id].ty)))
            }
            _ if self.c.sees(Punct::LParen) => self.application(&word),
            (_, None) if !word.starts_with('\\') => self.beyond(format!("`{word}` is not declared")),
            _ => self.beyond(format!("`{word}` is no value")),
        }
    }

    fn result(&mut self) -> Read<Value> {
        let tree = &self.c.tree;
        let ty = tree.types.as_function(tree[self.function].ty).map_or(Type::VOID, |signature| signature.result);
        match self.is_after && !self.in_old {
            true if ty.is_void() => self.beyond("this function has no result"),
            true => Ok(Value::Lvalue(self.lvalue(LvalueKind::Result, ty))),
            false => self.beyond("`\\result` has a value only in `ensures`, and outside `\\old`"),
        }
    }

    fn application(&mut self, name: &str) -> Read<Value> {
        if !WORDS.contains(&name) && !matches!(name, "strlen" | "valid_string" | "valid_read_string") {
            return self.beyond(format!("`{name}` is beyond the subset of ACSL that is read"));
        }
        if name == "\\old" && !self.is_after {
            return self.beyond("`\\old` has a meaning only in `ensures`");
        }
        let (outer, mut arguments) = (self.in_old, Vec::new());
        self.in_old |= name == "\\old";
        self.c.advance();
        while arguments.is_empty() || self.c.eat(Punct::Comma) {
            arguments.push(self.implication()?);
        }
        self.in_old = outer;
        self.expect(Punct::RParen)?;
        self.built_in(name, arguments)
    }
}
