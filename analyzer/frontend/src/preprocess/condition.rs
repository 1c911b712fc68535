//! The arithmetic of `#if` (C17 6.10.1), in 64 bits as `intmax_t` has on every target.

use super::Preprocessor;
use crate::diagnostic::{Error, Result, fail};
use crate::limits;
use crate::literal::{self, Prefix};
use crate::text::{Punct, Span, Symbols, Token, TokenKind};
use crate::unit::Edition;

impl Preprocessor<'_> {
    /// Evaluates the rest of the line.
    pub(super) fn condition(&mut self, span: Span) -> Result<bool> {
        let line = self.rest_of_line()?;
        self.in_condition = true;
        let tokens = self.expand_all(line, span)?;
        self.in_condition = false;
        let unsigned_char = self.out.symbols.find("__CHAR_UNSIGNED__").and_then(|name| self.find_macro(name));
        let mut condition = Condition {
            rest: &tokens,
            symbols: &self.out.symbols,
            span,
            char_is_signed: unsigned_char.is_none(),
            knows_true: self.standard.edition >= Edition::C23,
            depth: 0,
        };
        let value = condition.expression(true)?;
        if let Some(&extra) = condition.rest.first() {
            let error = Error::new(extra.span, format!("expected an operator before {}", self.describe(extra)));
            let help = "is the name before it a macro that is not defined?";
            return Err(if extra.is(Punct::LParen) { error.help(help) } else { error });
        }
        Ok(value.bits != 0)
    }
}

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    is_unsigned: bool,
}

impl Value {
    fn signed(value: impl Into<i128>) -> Self {
        Self { bits: value.into() as u64, is_unsigned: false }
    }

    fn exact(self, is_unsigned: bool) -> i128 {
        if is_unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

struct Condition<'a> {
    rest: &'a [Token],
    symbols: &'a Symbols,
    span: Span,
    char_is_signed: bool,
    knows_true: bool,
    depth: usize,
}

/// `live` is false in an operand that is not evaluated, where a division by zero is no error.
impl Condition<'_> {
    fn eat(&mut self, punct: Punct) -> bool {
        self.rest.first().is_some_and(|token| token.is(punct)) && self.rest.split_off_first().is_some()
    }

    fn expect(&mut self, punct: Punct) -> Result<()> {
        if !self.eat(punct) {
            let span = self.rest.first().map_or(self.span, |token| token.span);
            fail!(span, "expected `{}` in this condition", punct.spelling());
        }
        Ok(())
    }

    fn nested(&mut self, live: bool, parse: fn(&mut Self, bool) -> Result<Value>) -> Result<Value> {
        if self.depth >= limits::NESTING {
            fail!(self.span, "this condition is nested deeper than the limit of {}", limits::NESTING);
        }
        self.depth += 1;
        let value = parse(self, live);
        self.depth -= 1;
        value
    }

    fn expression(&mut self, live: bool) -> Result<Value> {
        let mut value = self.conditional(live)?;
        while self.eat(Punct::Comma) {
            value = self.conditional(live)?;
        }
        Ok(value)
    }

    fn conditional(&mut self, live: bool) -> Result<Value> {
        let test = self.binary(1, live)?;
        if !self.eat(Punct::Question) {
            return Ok(test);
        }
        let yes = self.nested(live && test.bits != 0, Self::expression)?;
        self.expect(Punct::Colon)?;
        let no = self.nested(live && test.bits == 0, Self::conditional)?;
        Ok(Value {
            bits: if test.bits != 0 { yes.bits } else { no.bits },
            is_unsigned: yes.is_unsigned || no.is_unsigned,
        })
    }

    fn binary(&mut self, lowest: u8, live: bool) -> Result<Value> {
        let mut left = self.unary(live)?;
        while let Some(&Token { kind: TokenKind::Punct(operator), span, .. }) = self.rest.first()
            && let Some(precedence) = operator.precedence().filter(|&precedence| precedence >= lowest)
        {
            self.eat(operator);
            let decided = operator == if left.bits == 0 { Punct::AmpAmp } else { Punct::PipePipe };
            let right = self.binary(precedence + 1, live && !decided)?;
            if live && right.bits == 0 && matches!(operator, Punct::Slash | Punct::Percent) {
                fail!(span, "division by zero in this condition");
            }
            left = apply(operator, left, right);
        }
        Ok(left)
    }

    fn unary(&mut self, live: bool) -> Result<Value> {
        let Some(token) = self.rest.split_off_first() else { fail!(self.span, "this condition lacks an operand") };
        let spelling = token.spelling(self.symbols);
        let at_token = |message: String| Error::new(token.span, message);
        Ok(match token.kind {
            TokenKind::Identifier => Value::signed(self.knows_true && spelling == b"true"),
            TokenKind::Number => {
                let integer = literal::integer(spelling).map_err(at_token)?;
                Value { bits: integer.value as u64, is_unsigned: integer.is_unsigned || integer.value >> 63 != 0 }
            }
            TokenKind::Character => self.character(spelling).map_err(at_token)?,
            TokenKind::Punct(Punct::LParen) => {
                let value = self.nested(live, Self::expression)?;
                self.expect(Punct::RParen)?;
                value
            }
            TokenKind::Punct(operator @ (Punct::Plus | Punct::Minus | Punct::Tilde | Punct::Bang)) => {
                let operand = self.nested(live, Self::unary)?;
                match operator {
                    Punct::Bang => Value::signed(operand.bits == 0),
                    Punct::Tilde => Value { bits: !operand.bits, ..operand },
                    _ => apply(operator, Value::signed(0), operand),
                }
            }
            _ => fail!(token.span, "{} cannot stand in a condition", token.describe(self.symbols)),
        })
    }

    fn character(&self, spelling: &[u8]) -> std::result::Result<Value, String> {
        let (prefix, body) = literal::split(spelling);
        let mut units = Vec::new();
        literal::code_units(body, if prefix == Prefix::None { 1 } else { 4 }, &mut units)?;
        let last = *units.last().ok_or("this character constant is empty")?;
        Ok(match prefix {
            Prefix::None => Value {
                is_unsigned: !self.char_is_signed && units.len() == 1,
                ..Value::signed(literal::plain_character(&units, self.char_is_signed))
            },
            _ => Value { bits: last.into(), is_unsigned: prefix != Prefix::Wide },
        })
    }
}

fn apply(operator: Punct, left: Value, right: Value) -> Value {
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (left.exact(is_unsigned), right.exact(is_unsigned));
    let arithmetic = |exact: i128| Value { bits: exact as u64, is_unsigned };
    match operator {
        Punct::Plus => arithmetic(a + b),
        Punct::Minus => arithmetic(a - b),
        Punct::Star => arithmetic(a.wrapping_mul(b)),
        Punct::Slash => arithmetic(a.checked_div(b).unwrap_or(0)),
        Punct::Percent => arithmetic(a.checked_rem(b).unwrap_or(0)),
        Punct::Amp => arithmetic(a & b),
        Punct::Pipe => arithmetic(a | b),
        Punct::Caret => arithmetic(a ^ b),
        Punct::Shl | Punct::Shr => {
            // As in GCC, a negative count shifts the other way.
            let (value, count) = (left.exact(left.is_unsigned), right.exact(right.is_unsigned));
            let distance = count.unsigned_abs().min(64);
            let shifted = if (operator == Punct::Shl) == (count >= 0) { value << distance } else { value >> distance };
            Value { bits: shifted as u64, ..left }
        }
        Punct::Lt => Value::signed(a < b),
        Punct::Gt => Value::signed(a > b),
        Punct::Le => Value::signed(a <= b),
        Punct::Ge => Value::signed(a >= b),
        Punct::EqEq => Value::signed(a == b),
        Punct::Ne => Value::signed(a != b),
        Punct::AmpAmp => Value::signed(a != 0 && b != 0),
        _ => Value::signed(a != 0 || b != 0),
    }
}
