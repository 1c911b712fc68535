//! Expressions, from the comma operator down to unary operators (C17 6.5).

use super::Parser;
use super::keyword::Keyword;
use crate::diagnostic::{Result, fail};
use crate::limits;
use crate::text::{Extent, Punct, TokenKind};
use crate::tree::{BinaryOp, Comparison, Expr, ExprKind, UnaryOp};
use crate::types::{Opaque, Type, TypeKind};

enum Binary {
    Arithmetic(BinaryOp),
    Comparison(Comparison),
    Logical { is_and: bool },
}

/// The operation of a binary operator or of a compound assignment.
fn binary(punct: Punct) -> Option<Binary> {
    Some(match punct {
        Punct::Plus | Punct::PlusEq => Binary::Arithmetic(BinaryOp::Add),
        Punct::Minus | Punct::MinusEq => Binary::Arithmetic(BinaryOp::Subtract),
        Punct::Star | Punct::StarEq => Binary::Arithmetic(BinaryOp::Multiply),
        Punct::Slash | Punct::SlashEq => Binary::Arithmetic(BinaryOp::Divide),
        Punct::Percent | Punct::PercentEq => Binary::Arithmetic(BinaryOp::Remainder),
        Punct::Shl | Punct::ShlEq => Binary::Arithmetic(BinaryOp::ShiftLeft),
        Punct::Shr | Punct::ShrEq => Binary::Arithmetic(BinaryOp::ShiftRight),
        Punct::Amp | Punct::AmpEq => Binary::Arithmetic(BinaryOp::And),
        Punct::Pipe | Punct::PipeEq => Binary::Arithmetic(BinaryOp::Or),
        Punct::Caret | Punct::CaretEq => Binary::Arithmetic(BinaryOp::Xor),
        Punct::EqEq => Binary::Comparison(Comparison::Equal),
        Punct::Ne => Binary::Comparison(Comparison::NotEqual),
        Punct::Lt => Binary::Comparison(Comparison::Less),
        Punct::Le => Binary::Comparison(Comparison::LessOrEqual),
        Punct::Gt => Binary::Comparison(Comparison::Greater),
        Punct::Ge => Binary::Comparison(Comparison::GreaterOrEqual),
        Punct::AmpAmp => Binary::Logical { is_and: true },
        Punct::PipePipe => Binary::Logical { is_and: false },
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn constant(&mut self) -> Result<i128> {
        let expr = self.conditional()?;
        Ok(self.tree.integer_constant_expression(expr)?.0)
    }

    pub(super) fn operator(&mut self) -> Result<Extent> {
        self.count_operator().map(|()| self.advance())
    }

    /// A chain of operators makes a tall tree without any recursion here.
    pub(super) fn count_operator(&mut self) -> Result<()> {
        self.spent.operators += 1;
        if self.spent.operators > limits::OPERATORS {
            fail!(self.here(), "this expression has more than the limit of {} operators", limits::OPERATORS);
        }
        Ok(())
    }

    fn counted(&mut self, parse: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.spent.open_expressions == 0 {
            self.spent.operators = 0;
        }
        self.spent.open_expressions += 1;
        let expr = parse(self);
        self.spent.open_expressions -= 1;
        expr
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.counted(|parser| {
            let mut left = parser.assignment()?;
            while parser.sees(Punct::Comma) {
                parser.operator()?;
                let right = parser.assignment()?;
                left = parser.tree.value(left)?.then(parser.tree.value(right)?);
            }
            Ok(left)
        })
    }

    pub(super) fn assignment(&mut self) -> Result<Expr> {
        self.counted(|parser| {
            let place = parser.conditional()?;
            let TokenKind::Punct(punct) = parser.peek().kind else { return Ok(place) };
            let operator = match binary(punct) {
                Some(Binary::Arithmetic(operator)) => Some(operator),
                _ if punct == Punct::Eq => None,
                _ => return Ok(place),
            };
            let (at, value) = (parser.operator()?, parser.nested(Self::assignment)?);
            match operator {
                Some(operator) => parser.tree.compound_assign(operator, place, value, at),
                None => parser.tree.assign(place, value),
            }
        })
    }

    /// A chain `a ? b : c ? d : e` is read in a loop, and built from its end.
    pub(super) fn conditional(&mut self) -> Result<Expr> {
        self.counted(|parser| {
            let mut arms = Vec::new();
            let mut last = parser.binary(1)?;
            while parser.sees(Punct::Question) {
                let at = parser.operator()?;
                let yes = if parser.sees(Punct::Colon) { None } else { Some(parser.nested(Self::expression)?) };
                parser.expect(Punct::Colon)?;
                arms.push((std::mem::replace(&mut last, parser.binary(1)?), yes, at));
            }
            arms.into_iter().try_rfold(last, |no, (test, yes, at)| match yes {
                Some(yes) => parser.tree.conditional(test, yes, no, at),
                None => {
                    let test = parser.tree.value(test)?;
                    let (effect, test) = parser.tree.share(test);
                    Ok(effect.then(parser.tree.conditional(test.clone(), test, no, at)?))
                }
            })
        })
    }

    fn binary(&mut self, lowest: u8) -> Result<Expr> {
        let mut left = self.unary()?;
        while let TokenKind::Punct(punct) = self.peek().kind
            && let Some(precedence) = punct.precedence().filter(|&precedence| precedence >= lowest)
            && let Some(operation) = binary(punct)
        {
            let (at, right) = (self.operator()?, self.binary(precedence + 1)?);
            left = match operation {
                Binary::Arithmetic(operator) => self.tree.arithmetic(operator, left, right, at)?,
                Binary::Comparison(operator) => self.tree.compare(operator, left, right, at)?,
                Binary::Logical { is_and } => self.tree.logical(is_and, left, right)?,
            };
        }
        Ok(left)
    }

    fn sees_type_in_parentheses(&self) -> bool {
        self.sees(Punct::LParen) && self.specifiers_at(1)
    }

    /// Parses something that holds a type name, and evaluates the lengths of that type before it.
    pub(super) fn with_prelude(&mut self, parse: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let outer = std::mem::take(&mut self.prelude);
        let expr = parse(self)?;
        let prelude = std::mem::replace(&mut self.prelude, outer);
        let Some(effects) = prelude.into_iter().reduce(Expr::then) else { return Ok(expr) };
        if !expr.is_lvalue() {
            return Ok(effects.then(self.tree.value(expr)?));
        }
        let span = expr.span;
        let address = self.tree.address_of(expr, span)?;
        self.tree.dereference(effects.then(address), span)
    }

    /// A cast expression or a unary one.
    pub(super) fn unary(&mut self) -> Result<Expr> {
        use Punct::{Amp, AmpAmp, Bang, Minus, MinusMinus, Plus, PlusPlus, Star, Tilde};
        match (self.peek().kind, self.keyword()) {
            (TokenKind::Punct(punct @ (Amp | Star | Plus | Minus | Tilde | Bang | PlusPlus | MinusMinus)), _) => {
                self.prefixed(punct)
            }
            (TokenKind::Punct(AmpAmp), _) => self.label_address(),
            (_, Some(Keyword::Sizeof)) => self.nested(|parser| parser.with_prelude(Self::size)),
            (_, Some(Keyword::Alignof)) => self.nested(Self::align),
            (_, Some(keyword @ (Keyword::Real | Keyword::Imag))) => self.complex_part(keyword == Keyword::Imag),
            (_, Some(Keyword::Extension)) => {
                self.advance();
                self.nested(Self::unary)
            }
            _ if self.sees_type_in_parentheses() => self.nested(|parser| parser.with_prelude(Self::cast)),
            _ => self.primary().and_then(|primary| self.postfix(primary)),
        }
    }

    fn prefixed(&mut self, punct: Punct) -> Result<Expr> {
        let (at, operand) = (self.advance(), self.nested(Self::unary)?);
        let span = self.since(at);
        match punct {
            Punct::Amp => self.tree.address_of(operand, span),
            Punct::Star => self.tree.dereference(operand, span),
            Punct::Minus => self.tree.unary(Some(UnaryOp::Negate), operand, span),
            Punct::Tilde => self.tree.unary(Some(UnaryOp::Complement), operand, span),
            Punct::Bang => self.tree.not(operand, span),
            Punct::PlusPlus => self.tree.step(BinaryOp::Add, operand, false, at),
            Punct::MinusMinus => self.tree.step(BinaryOp::Subtract, operand, false, at),
            _ => self.tree.unary(None, operand, span),
        }
    }

    fn label_address(&mut self) -> Result<Expr> {
        let (start, (name, at)) = (self.advance(), self.name()?);
        let label = self.label(name, at)?;
        let labels = &mut self.in_function()?.indirect_labels;
        if !labels.contains(&label) {
            labels.push(label);
        }
        Ok(Expr::new(ExprKind::LabelAddress(label), self.tree.types.pointer_to(Type::VOID), self.since(start)))
    }

    fn cast(&mut self) -> Result<Expr> {
        let (start, ty) = (self.here(), self.parenthesised(Self::type_name)?);
        if self.sees(Punct::LBrace) {
            return self.compound_literal(ty, start).and_then(|literal| self.postfix(literal));
        }
        let operand = self.unary()?;
        self.tree.cast(operand, ty, self.since(start))
    }

    /// The operand of `sizeof` or `_Alignof`: its type, and the expression if it is one.
    fn type_or_expression(&mut self) -> Result<(Type, Option<Expr>)> {
        let start = self.here();
        let expr = if self.sees_type_in_parentheses() {
            let ty = self.parenthesised(Self::type_name)?;
            if !self.sees(Punct::LBrace) {
                return Ok((ty, None));
            }
            self.compound_literal(ty, start).and_then(|literal| self.postfix(literal))?
        } else {
            self.unary()?
        };
        Ok((expr.ty, Some(expr)))
    }

    fn size(&mut self) -> Result<Expr> {
        let (start, (ty, operand)) = (self.advance(), self.type_or_expression()?);
        if !self.tree.types.is_variable_length(ty) {
            self.prelude.clear();
        } else if let Some(operand) = operand {
            self.prelude.push(self.tree.value(operand)?);
        }
        self.tree.size_of(ty, self.since(start))
    }

    fn align(&mut self) -> Result<Expr> {
        let pending = self.prelude.len();
        let (start, (ty, operand)) = (self.advance(), self.type_or_expression()?);
        self.prelude.truncate(pending);
        let align = operand.map_or_else(|| self.tree.types.align(ty), |operand| self.tree.alignment_of(&operand));
        Ok(self.tree.size_constant(align.0, self.since(start)))
    }

    fn complex_part(&mut self, is_imaginary: bool) -> Result<Expr> {
        let (start, operand) = (self.advance(), self.nested(Self::unary)?);
        let TypeKind::Opaque(Opaque::Complex(part), _) = *self.tree.types.kind(operand.ty) else {
            fail!(start, "expected a complex number")
        };
        let index = self.tree.int(is_imaginary.into(), start);
        self.tree.lane(operand, part, index, self.since(start))
    }
}
