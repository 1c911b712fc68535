//! Designators of objects, their addresses and their sizes.

use airtight_targets::Bytes;

use crate::diagnostic::{Error, Result, fail};
use crate::text::{Extent, Symbol};
use crate::tree::{BinaryOp, Expr, ExprKind, Tree};
use crate::types::{Field, Length, Opaque, Type, TypeKind};

impl Tree {
    pub fn dereference(&mut self, operand: Expr, span: Extent) -> Result<Expr> {
        let pointer = self.value(operand)?;
        let Some(ty) = self.types.pointee(pointer.ty) else {
            fail!(span, "a value of type `{}` is no pointer", self.spell(pointer.ty))
        };
        // Only stores through pointers are checked against read-only objects, and a literal's type is not `const`.
        let is_literal = self.aims_at_literal(&pointer);
        Ok(match pointer.kind {
            ExprKind::AddressOf(place) if !is_literal => Expr { span, ..*place },
            ExprKind::Decay(array) if !is_literal => {
                Expr::new(ExprKind::Element(array, self.int(0, span).into()), ty, span)
            }
            _ => Expr::new(ExprKind::Deref(pointer.into()), ty, span),
        })
    }

    fn aims_at_literal(&self, pointer: &Expr) -> bool {
        matches!(&pointer.kind, ExprKind::Decay(place) | ExprKind::AddressOf(place) if self.as_string(place).is_some())
    }

    pub fn address_of(&mut self, place: Expr, span: Extent) -> Result<Expr> {
        if !place.is_lvalue() {
            fail!(span, "only an object or a function has an address");
        }
        if self.designated_field(&place).is_some_and(|field| field.width.is_some()) {
            fail!(span, "a bit-field has no address");
        }
        if let ExprKind::Variable(id) = place.kind {
            self[id].is_addressed = true;
        }
        let ty = self.types.pointer_to(place.ty);
        Ok(match place.kind {
            ExprKind::Deref(pointer) => Expr { ty, ..*pointer },
            _ => Expr::new(ExprKind::AddressOf(place.into()), ty, span),
        })
    }

    pub fn subscript(&mut self, left: Expr, right: Expr, span: Extent) -> Result<Expr> {
        if let TypeKind::Opaque(Opaque::Vector(lane), _) = *self.types.kind(left.ty) {
            return self.lane(left, lane, right, span);
        }
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (pointer, index) = if self.types.is_pointer(right.ty) { (right, left) } else { (left, right) };
        let Some(ty) = self.types.pointee(pointer.ty) else {
            fail!(span, "a value of type `{}` is neither an array nor a pointer", self.spell(pointer.ty))
        };
        if !self.aims_at_literal(&pointer)
            && let ExprKind::Decay(array) = pointer.kind
        {
            return Ok(Expr::new(ExprKind::Element(array, self.integer(index)?.into()), ty, span));
        }
        let address = self.offset(pointer, index, false, span)?;
        Ok(Expr::new(ExprKind::Deref(address.into()), ty, span))
    }

    /// An element of a vector, or a part of a complex number: both are laid out as arrays.
    pub fn lane(&mut self, whole: Expr, lane: Type, index: Expr, span: Extent) -> Result<Expr> {
        if !whole.is_lvalue() {
            let operands = vec![self.value(whole)?, self.value(index)?];
            return Ok(self.unmodelled(operands, lane));
        }
        let size = |ty| self.types.size(ty).map_or(1, |size| size.0.max(1));
        let length = Length::Fixed(size(whole.ty) / size(lane));
        let lane = self.types.qualified(lane, whole.ty.qualifiers);
        let array = self.types.intern(TypeKind::Array(lane, length));
        self.subscript(Expr { ty: array, ..whole }, index, span)
    }

    pub fn member(&mut self, mut record: Expr, name: Symbol, at: Extent) -> Result<Expr> {
        let span = record.span.to(at);
        for index in self.path_to_member(record.ty, name, at)? {
            let field = self.types.fields(record.ty)[index];
            let ty = self.types.field_type(field);
            let ty = self.types.qualified(ty, record.ty.qualifiers);
            record = Expr::new(ExprKind::Member(record.into(), index), ty, span);
        }
        Ok(record)
    }

    pub fn path_to_member(&self, record: Type, name: Symbol, at: Extent) -> Result<Vec<usize>> {
        self.types.member_path(record, name).ok_or_else(|| {
            let (ty, name) = (self.spell(record), self.symbols.text(name));
            match self.types.as_record(record) {
                Some(record) if record.shape.is_some() => Error::new(at, format!("`{ty}` has no member `{name}`")),
                Some(_) => Error::new(at, format!("`{ty}` is incomplete here, so it has no member `{name}`")),
                None => Error::new(at, format!("`{ty}` is no structure or union, so it has no member `{name}`")),
            }
        })
    }

    pub fn designated_field(&self, place: &Expr) -> Option<Field> {
        let ExprKind::Member(record, index) = &place.kind else { return None };
        Some(self.types.fields(record.ty)[*index])
    }

    /// A `size_t`, which is a constant but for a variable-length array. As in GCC, `void` and functions have size 1.
    pub fn size_of(&mut self, ty: Type, span: Extent) -> Result<Expr> {
        if let Some(size) = self.types.size(ty) {
            return Ok(self.size_constant(size.0, span));
        }
        let (element, length) = match *self.types.kind(ty) {
            TypeKind::Void | TypeKind::Function(_) => return Ok(self.size_constant(1, span)),
            TypeKind::Array(element, Length::Fixed(length)) => (element, self.size_constant(length, span)),
            TypeKind::Array(element, Length::Variable(id)) => {
                let size_t = self.types.size_t();
                (element, self.cast(Expr::new(ExprKind::Variable(id), self[id].ty, span), size_t, span)?)
            }
            _ => fail!(span, "the incomplete type `{}` has no size", self.spell(ty)),
        };
        let element = self.size_of(element, span)?;
        self.arithmetic(BinaryOp::Multiply, length, element, span)
    }

    /// What `__alignof__` says of an expression.
    pub fn alignment_of(&self, expr: &Expr) -> Bytes {
        let declared = match expr.kind {
            ExprKind::Variable(id) => self[id].attributes.aligned,
            _ => self.designated_field(expr).map(|field| field.align),
        };
        declared.unwrap_or_else(|| self.types.align(expr.ty))
    }
}
