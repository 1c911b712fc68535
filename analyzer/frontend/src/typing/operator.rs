//! Unary, binary and conditional operators (C17 6.5.3 to 6.5.15).

use super::Leniency;
use crate::diagnostic::{Error, Result, fail};
use crate::text::Extent;
use crate::tree::{BinaryOp, Comparison, Expr, ExprKind, Tree, UnaryOp};
use crate::types::Type;

impl Tree {
    /// Replaces an operation on constants by its result, unless it fails.
    fn folded(&self, expr: Expr) -> Expr {
        // The digits of a wide `long double` are not all known, so it is only computed with where C demands it.
        let is_leaf = |operand: &Expr| match operand.kind {
            ExprKind::Int(_) => true,
            ExprKind::Float(_) => !self.is_wide(operand.ty),
            _ => false,
        };
        let foldable = match &expr.kind {
            ExprKind::Unary(_, operand) | ExprKind::Not(operand) => is_leaf(operand),
            ExprKind::Arithmetic { left, right, .. }
            | ExprKind::Compare { left, right, .. }
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right) => is_leaf(left) && is_leaf(right),
            ExprKind::Conditional(test, yes, no) => is_leaf(test) && is_leaf(yes) && is_leaf(no),
            ExprKind::Difference { .. } => true,
            _ => false,
        };
        let constant = foldable.then(|| self.evaluate(&expr, Leniency::Exact)).flatten();
        constant.and_then(|constant| constant.as_leaf(expr.ty, expr.span)).unwrap_or(expr)
    }

    /// `None` is the unary `+`.
    pub fn unary(&mut self, operator: Option<UnaryOp>, operand: Expr, span: Extent) -> Result<Expr> {
        let operand = self.value(operand)?;
        let ty = operand.ty;
        if self.types.is_unmodelled(ty) {
            return Ok(self.unmodelled(vec![operand], ty));
        }
        if !(self.types.is_integer(ty) || self.types.is_arithmetic(ty) && operator != Some(UnaryOp::Complement)) {
            fail!(span, "this operator does not apply to `{}`", self.spell(ty));
        }
        let operand = self.promote(operand);
        let Some(operator) = operator else { return Ok(operand) };
        let ty = operand.ty;
        Ok(self.folded(Expr::new(ExprKind::Unary(operator, operand.into()), ty, span)))
    }

    pub fn not(&mut self, operand: Expr, span: Extent) -> Result<Expr> {
        let not = Expr::new(ExprKind::Not(self.condition(operand)?.into()), self.types.int(), span);
        Ok(self.folded(not))
    }

    pub fn logical(&mut self, is_and: bool, left: Expr, right: Expr) -> Result<Expr> {
        let span = left.span.to(right.span);
        let (left, right) = (self.condition(left)?.into(), self.condition(right)?.into());
        let kind = if is_and { ExprKind::And(left, right) } else { ExprKind::Or(left, right) };
        let ty = self.types.int();
        Ok(self.folded(Expr::new(kind, ty, span)))
    }

    fn mismatch(&self, left: Type, right: Type, at: Extent) -> Error {
        Error::new(at, format!("this operator does not apply to `{}` and `{}`", self.spell(left), self.spell(right)))
    }

    fn unmodelled_type(&self, left: &Expr, right: &Expr) -> Option<Type> {
        [left.ty, right.ty].into_iter().find(|&ty| self.types.is_unmodelled(ty))
    }

    pub fn arithmetic(&mut self, operator: BinaryOp, left: Expr, right: Expr, at: Extent) -> Result<Expr> {
        use BinaryOp::{Add, Divide, Multiply, ShiftLeft, ShiftRight, Subtract};
        let (left, right) = (self.value(left)?, self.value(right)?);
        let span = left.span.to(right.span).to(at);
        match (operator, self.types.is_pointer(left.ty), self.types.is_pointer(right.ty)) {
            (Add | Subtract, true, false) => return self.offset(left, right, operator == Subtract, span),
            (Add, false, true) => return self.offset(right, left, false, span),
            (Subtract, true, true) => return self.difference(left, right, at),
            _ => {}
        }
        if let Some(ty) = self.unmodelled_type(&left, &right) {
            return Ok(self.unmodelled(vec![left, right], ty));
        }
        let takes_floats = matches!(operator, Add | Subtract | Multiply | Divide);
        let fits = |ty| self.types.is_integer(ty) || takes_floats && self.types.is_arithmetic(ty);
        if !(fits(left.ty) && fits(right.ty)) {
            return Err(self.mismatch(left.ty, right.ty, at));
        }
        let (left, right) = match operator {
            ShiftLeft | ShiftRight => (self.promote(left), self.promote(right)),
            _ => self.balance(left, right),
        };
        let ty = left.ty;
        Ok(self.folded(Expr::new(
            ExprKind::Arithmetic { operator, at, left: left.into(), right: right.into() },
            ty,
            span,
        )))
    }

    /// The usual arithmetic conversions.
    fn balance(&mut self, left: Expr, right: Expr) -> (Expr, Expr) {
        let ty = self.types.common(left.ty, right.ty);
        (self.convert(left, ty), self.convert(right, ty))
    }

    pub(super) fn offset(&mut self, pointer: Expr, count: Expr, backwards: bool, span: Extent) -> Result<Expr> {
        let (ty, count) = (pointer.ty, self.integer(count)?.into());
        self.size_of(self.types.pointee(ty).unwrap_or(Type::VOID), span)?;
        Ok(Expr::new(ExprKind::Offset { pointer: pointer.into(), count, backwards }, ty, span))
    }

    fn difference(&mut self, left: Expr, right: Expr, at: Extent) -> Result<Expr> {
        let span = left.span.to(right.span);
        let pointee = |pointer: &Expr| self.types.pointee(pointer.ty).unwrap_or(Type::VOID);
        let (first, second) = (pointee(&left), pointee(&right));
        let sizes = (self.size_of(first, at)?.as_int(), self.size_of(second, at)?.as_int());
        if matches!(sizes, (Some(first), Some(second)) if first != second || first == 0) {
            return Err(self.mismatch(left.ty, right.ty, at));
        }
        let kind = ExprKind::Difference { at, left: left.into(), right: right.into() };
        let ty = self.types.ptrdiff_t();
        Ok(self.folded(Expr::new(kind, ty, span)))
    }

    pub fn compare(&mut self, operator: Comparison, left: Expr, right: Expr, at: Extent) -> Result<Expr> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (ty, span) = (self.types.int(), left.span.to(right.span));
        let is_address = |ty| self.types.is_pointer(ty) || self.types.is_integer(ty);
        let (left, right) = if self.types.is_arithmetic(left.ty) && self.types.is_arithmetic(right.ty) {
            self.balance(left, right)
        } else if is_address(left.ty) && is_address(right.ty) {
            let pointer = self.types.pointer_to(Type::VOID);
            (self.convert(left, pointer), self.convert(right, pointer))
        } else if self.unmodelled_type(&left, &right).is_some() {
            return Ok(self.unmodelled(vec![left, right], ty));
        } else {
            return Err(self.mismatch(left.ty, right.ty, at));
        };
        Ok(self.folded(Expr::new(ExprKind::Compare { operator, at, left: left.into(), right: right.into() }, ty, span)))
    }

    pub fn conditional(&mut self, test: Expr, yes: Expr, no: Expr, at: Extent) -> Result<Expr> {
        let span = test.span.to(no.span);
        let (test, yes, no) = (self.condition(test)?, self.value(yes)?, self.value(no)?);
        let ty = self.joint_type(&yes, &no).ok_or_else(|| self.mismatch(yes.ty, no.ty, at))?;
        let (yes_span, no_span) = (yes.span, no.span);
        let (yes, no) = (self.cast(yes, ty, yes_span)?, self.cast(no, ty, no_span)?);
        Ok(self.folded(Expr::new(ExprKind::Conditional(test.into(), yes.into(), no.into()), ty, span)))
    }

    fn joint_type(&mut self, yes: &Expr, no: &Expr) -> Option<Type> {
        let null = self.types.pointer_to(Type::VOID);
        let is_null = |expr: &Expr| expr.ty == null && expr.as_int() == Some(0);
        Some(match (self.types.pointee(yes.ty), self.types.pointee(no.ty)) {
            _ if yes.ty.is_void() || no.ty.is_void() => Type::VOID,
            _ if self.types.is_arithmetic(yes.ty) && self.types.is_arithmetic(no.ty) => {
                self.types.common(yes.ty, no.ty)
            }
            _ if yes.ty == no.ty => yes.ty,
            (Some(_), _) if is_null(no) || self.types.is_integer(no.ty) => yes.ty,
            (_, Some(_)) if is_null(yes) || self.types.is_integer(yes.ty) => no.ty,
            (Some(first), Some(second)) => {
                let qualifiers = first.qualifiers.with(second.qualifiers);
                let (first, second) =
                    (self.types.qualified(first, qualifiers), self.types.qualified(second, qualifiers));
                let fallback = self.types.qualified(Type::VOID, qualifiers);
                let pointee = self.types.composite(first, second).unwrap_or(fallback);
                self.types.pointer_to(pointee)
            }
            _ => self.unmodelled_type(yes, no)?,
        })
    }
}
