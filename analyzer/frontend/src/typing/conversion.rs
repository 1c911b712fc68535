//! Conversions, implicit and explicit (C17 6.3).

use airtight_targets::{Bits, RecordKind};

use super::Leniency;
use crate::diagnostic::{Result, fail};
use crate::text::{Extent, Symbol};
use crate::tree::{Constant, Entry, EntryValue, Expr, ExprKind, Initialiser, Storage, Tree, Variable};
use crate::types::{Opaque, Qualifiers, Type, TypeKind};

impl Tree {
    pub fn spell(&self, ty: Type) -> String {
        self.types.spell(ty, &self.symbols)
    }

    pub fn int(&mut self, value: i128, span: Extent) -> Expr {
        Expr::new(ExprKind::Int(value), self.types.int(), span)
    }

    pub fn size_constant(&mut self, value: u64, span: Extent) -> Expr {
        Expr::new(ExprKind::Int(value.into()), self.types.size_t(), span)
    }

    /// Reads an object, and turns an array or a function into a pointer.
    pub fn value(&mut self, expr: Expr) -> Result<Expr> {
        let (ty, span) = (expr.ty, expr.span);
        Ok(match *self.types.kind(ty) {
            _ if !expr.is_designator() => expr,
            TypeKind::Array(element, _) => {
                Expr::new(ExprKind::Decay(expr.into()), self.types.pointer_to(element), span)
            }
            TypeKind::Function(_) => self.address_of(expr, span)?,
            TypeKind::Void => {
                let address = self.address_of(expr, span)?;
                self.discard(address)
            }
            _ if !self.types.is_complete(ty) => fail!(span, "this has the incomplete type `{}`", self.spell(ty)),
            _ => Expr::new(ExprKind::Load(expr.into()), ty.plain(), span),
        })
    }

    pub fn discard(&mut self, value: Expr) -> Expr {
        let span = value.span;
        if value.ty.is_void() { value } else { Expr::new(ExprKind::Convert(value.into()), Type::VOID, span) }
    }

    /// A value that is tested against zero.
    pub fn condition(&mut self, expr: Expr) -> Result<Expr> {
        let value = self.value(expr)?;
        if self.types.is_unmodelled(value.ty) {
            let truth = self.types.bool();
            return Ok(self.unmodelled(vec![value], truth));
        }
        if !self.types.is_scalar(value.ty) {
            fail!(value.span, "a value of type `{}` cannot be a condition", self.spell(value.ty));
        }
        Ok(value)
    }

    /// A promoted integer.
    pub fn integer(&mut self, expr: Expr) -> Result<Expr> {
        let value = self.value(expr)?;
        if let TypeKind::Opaque(Opaque::Int128 { .. }, _) = self.types.kind(value.ty) {
            let widest = self.types.ptrdiff_t();
            return Ok(self.unmodelled(vec![value], widest));
        }
        if !self.types.is_integer(value.ty) {
            fail!(value.span, "expected an integer, and this has type `{}`", self.spell(value.ty));
        }
        Ok(self.promote(value))
    }

    pub fn promote(&mut self, value: Expr) -> Expr {
        let ty = if self.types.is_arithmetic(value.ty) { self.types.common(value.ty, value.ty) } else { value.ty };
        self.convert(value, ty)
    }

    /// Converts a value between two scalar types, or leaves it in its own type.
    pub fn convert(&mut self, value: Expr, ty: Type) -> Expr {
        let (ty, span) = (ty.plain(), value.span);
        if value.ty == ty {
            return value;
        }
        // The classic `offsetof`, `(size_t)&((T *)0)->member`, is a number and no use of a null pointer.
        let operand = match value.kind {
            ExprKind::Int(int) => Some(Constant::Int(int)),
            ExprKind::Float(float) if !self.is_wide(value.ty) || !self.types.is_integer(ty) => {
                Some(Constant::Float(float))
            }
            _ if self.types.is_pointer(value.ty) && self.types.is_integer(ty) => {
                self.evaluate(&value, Leniency::Exact).filter(|constant| matches!(constant, Constant::Int(_)))
            }
            _ => None,
        };
        let folded = operand.and_then(|operand| self.convert_constant(operand, ty, Leniency::Exact));
        folded
            .and_then(|constant| constant.as_leaf(ty, span))
            .unwrap_or_else(|| Expr::new(ExprKind::Convert(value.into()), ty, span))
    }

    /// The conversion of an assignment, an argument, an initialiser or a `return`.
    pub fn convert_as_assigned(&mut self, expr: Expr, ty: Type) -> Result<Expr> {
        let value = self.value(expr)?;
        let (from, to) = (value.ty, ty.plain());
        let is_float = |ty| self.types.as_float(ty).is_some();
        let is_number = |ty| self.types.is_scalar(ty) || self.types.is_unmodelled(ty);
        let mixes = self.types.is_pointer(from) && is_float(to) || is_float(from) && self.types.is_pointer(to);
        if from.plain() == to && !to.is_void() {
            Ok(value)
        } else if self.types.is_scalar(from) && self.types.is_scalar(to) && !mixes {
            Ok(self.convert(value, to))
        } else if is_number(from) && is_number(to) && !mixes {
            Ok(self.unmodelled(vec![value], to))
        } else {
            fail!(value.span, "a value of type `{}` cannot be converted to `{}`", self.spell(from), self.spell(to))
        }
    }

    pub fn cast(&mut self, expr: Expr, ty: Type, span: Extent) -> Result<Expr> {
        let value = self.value(expr)?;
        let is_union = self.types.as_record(ty).is_some_and(|record| record.kind == RecordKind::Union);
        let mut converted = if ty.is_void() {
            self.discard(value)
        } else if is_union && self.types.fields(ty).iter().any(|f| f.ty.plain() == value.ty && f.width.is_none()) {
            self.in_union(value, ty)?
        } else {
            self.convert_as_assigned(value, ty)?
        };
        if let ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Convert(_) = converted.kind {
            converted.span = span;
        }
        Ok(converted)
    }

    /// GNU C's cast to a union, from the type of one of its members.
    pub fn in_union(&mut self, value: Expr, ty: Type) -> Result<Expr> {
        let (span, size) = (value.span, self.types.size(value.ty).unwrap_or_default().bits());
        let variable = self.add_variable(Variable::new(Symbol::EMPTY, ty, Storage::Hidden, span));
        let entry = Entry { offset: Bits(0), size, is_bit_field: false, value: EntryValue::Expr(value) };
        self.value(Expr::new(
            ExprKind::Literal(variable, Initialiser { entries: vec![entry], ..Initialiser::default() }.into()),
            ty,
            span,
        ))
    }

    /// An operation in which a complex, vector or 128-bit value takes part.
    pub fn unmodelled(&mut self, operands: Vec<Expr>, ty: Type) -> Expr {
        let mut types = operands.iter().map(|operand| operand.ty).chain([ty]);
        let what = match types.find(|&ty| self.types.is_unmodelled(ty)).map(|ty| self.types.kind(ty)) {
            Some(TypeKind::Opaque(Opaque::Complex(_), _)) => "arithmetic on complex numbers",
            Some(TypeKind::Opaque(Opaque::Vector(_), _)) => "arithmetic on vectors",
            _ => "arithmetic on `__int128`",
        };
        let span = operands.iter().map(|operand| operand.span).reduce(Extent::to).unwrap_or_default();
        Expr::new(ExprKind::Unsupported(what, operands), ty.plain(), span)
    }

    /// Evaluates a value once. Returns the effect that does so, and an expression that may be repeated afterwards.
    pub fn keep(&mut self, value: Expr) -> (Expr, Expr) {
        let (ty, span) = (value.ty, value.span);
        if self.is_stable(&value) {
            return (self.int(0, span), value);
        }
        let variable = self.add_variable(Variable::new(Symbol::EMPTY, ty, Storage::Hidden, span));
        let place = || Box::new(Expr::new(ExprKind::Variable(variable), ty, span));
        (Expr::new(ExprKind::Assign(place(), value.into()), ty, span), Expr::new(ExprKind::Load(place()), ty, span))
    }

    /// Like `keep`, for uses with no side effect between them. A plain read is then repeated rather than copied, so
    /// that a test of it says something about the variable.
    pub fn share(&mut self, value: Expr) -> (Expr, Expr) {
        if is_plain_read(&value) { (self.int(0, value.span), value) } else { self.keep(value) }
    }

    fn is_stable(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Int(_) | ExprKind::Float(_) => true,
            ExprKind::AddressOf(place) => matches!(place.kind, ExprKind::Variable(_)),
            _ => false,
        }
    }
}

fn is_plain_read(expr: &Expr) -> bool {
    !expr.ty.qualifiers.has(Qualifiers::VOLATILE)
        && match &expr.kind {
            ExprKind::Int(_) | ExprKind::Variable(_) => true,
            ExprKind::Load(inner) | ExprKind::Deref(inner) | ExprKind::Member(inner, _) => is_plain_read(inner),
            ExprKind::Element(array, index) => is_plain_read(array) && is_plain_read(index),
            _ => false,
        }
}
