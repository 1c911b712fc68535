//! Backward reasoning: from what an expression must be to what the cells that it reads must hold.

use airtight_domains::{Cell, Content, Lattice, Precision as Format, Spread, Value, Width};
use airtight_ir::{Access, Expr, ExprKind, Scalar, UnaryOp};

use super::inverses::{before_conversion, before_float_operation, before_operation};
use super::{Interpreter, format};
use crate::plan::Slot;
use crate::state::{State, Subject, offsets};

/// The members of `value` that are also in `wanted`, or a superset within `value`.
pub(crate) fn meet(value: &Value, wanted: &Value) -> Value {
    match (value, wanted) {
        (Value::Int(a), Value::Int(b)) => a.meet(b).into(),
        (Value::Float(a), Value::Float(b)) => a.meet(*b).into(),
        _ if value.includes(wanted) => wanted.clone(),
        _ => value.clone(),
    }
}

impl Interpreter<'_> {
    /// Keeps the memories in which `expr`, whose value was `had`, has one of `wanted`.
    pub(crate) fn narrow(&mut self, state: &mut State, expr: &Expr, had: &Value, wanted: &Value) -> Option<()> {
        if wanted.is_empty() {
            return None;
        }
        if wanted.includes(had) {
            return Some(());
        }
        self.quietly(|this| this.narrow_expr(state, expr, wanted))
    }

    /// Narrows an operand to what `allowed` makes of its value.
    pub(super) fn narrow_operand(
        &mut self,
        state: &mut State,
        operand: &Expr,
        allowed: impl FnOnce(&Value) -> Option<Value>,
    ) -> Option<()> {
        let had = self.evaluate(state, operand)?.value;
        allowed(&had).map_or(Some(()), |wanted| self.narrow(state, operand, &had, &meet(&had, &wanted)))
    }

    fn narrow_expr(&mut self, state: &mut State, expr: &Expr, wanted: &Value) -> Option<()> {
        let width = self.width(expr.ty);
        match (&expr.kind, wanted) {
            (ExprKind::Read(access), _) => self.narrow_read(state, access, expr.ty, wanted),
            (ExprKind::Convert { operand, .. }, _) => {
                let whole = width.bits >= self.address.bits;
                self.narrow_operand(state, operand, |had| {
                    before_conversion(had, wanted, operand.ty, expr.ty, width)
                        .filter(|_| whole || had.as_int().is_some() || matches!(had, Value::Float(_)))
                })
            }
            (ExprKind::Compare { .. }, _) => {
                let test = self.test(state, expr)?;
                wanted.as_constant().map_or(Some(()), |truth| self.assume(state, &test, truth != 0))
            }
            (ExprKind::Unary { operand, .. }, Value::Float(float)) => {
                self.narrow_operand(state, operand, |_| Some(float.negate().into()))
            }
            (ExprKind::Unary { op, operand, site }, Value::Int(wanted)) => self.narrow_operand(state, operand, |had| {
                let bias = if *op == UnaryOp::Complement { -1 } else { 0 };
                let exact = had.as_int()?.times(-1).plus(bias);
                (site.is_none() || exact.fits(width))
                    .then(|| exact.wrapping_to(wanted, width).plus(-bias).times(-1).into())
            }),
            (ExprKind::Binary { op, left, right, site }, Value::Int(wanted))
                if !matches!(expr.ty, Scalar::Float(_)) =>
            {
                let (a, b) = (self.evaluate(state, left)?.value, self.evaluate(state, right)?.value);
                let (Some(x), Some(y)) = (a.as_int(), b.as_int()) else { return Some(()) };
                let Some([x_left, y_left]) = before_operation(*op, x, y, wanted, width, site.is_some()) else {
                    return Some(());
                };
                self.narrow(state, left, &a, &x.meet(&x_left).into())?;
                self.narrow(state, right, &b, &y.meet(&y_left).into())
            }
            (ExprKind::Binary { op, left, right, .. }, Value::Float(wanted)) if let Scalar::Float(float) = expr.ty => {
                [(left, right, false), (right, left, true)].into_iter().try_for_each(|(operand, other, mirrored)| {
                    let other = self.evaluate(state, other)?.value.to_float();
                    self.narrow_operand(state, operand, |_| {
                        before_float_operation(*op, other, mirrored, *wanted, format(float)).map(Value::from)
                    })
                })
            }
            (ExprKind::Offset { pointer, index, scale }, _) => {
                self.narrow_offset(state, pointer, index, (*scale).into(), wanted)
            }
            (ExprKind::AsRecord { pointer, record }, _) => self.narrow_record(state, pointer, *record, wanted),
            (ExprKind::Address(place), _) => self.narrow_address(state, expr, place, wanted),
            (ExprKind::Distance { left, right, scale, .. }, Value::Int(wanted)) => {
                self.narrow_distance(state, [left, right], *scale, wanted)
            }
            (ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Any | ExprKind::Function(_), _)
            | (ExprKind::Unary { .. } | ExprKind::Binary { .. } | ExprKind::Distance { .. }, _) => Some(()),
        }
    }

    fn narrow_read(&mut self, state: &mut State, access: &Access, ty: Scalar, wanted: &Value) -> Option<()> {
        let width = self.stored_width(access, ty);
        if access.size.0 > 8 || (access.volatile && !self.prepared.options.trust_volatile) {
            return Some(());
        }
        let Some(slot) = self.slot_of(state, access, width.bits) else {
            return self.narrow_selected(state, access, ty, wanted);
        };
        if self.is_unsteady(access, slot.region, &[Spread::at(slot.offset)]) {
            return Some(());
        }
        let exposed = self.observe(state, slot.region);
        if self.may_tear(state, slot) {
            return Some(());
        }
        if exposed {
            // The value may have changed again already, so nothing follows for other cells, and no path ends.
            let _ = self.narrow_cell(state, slot, ty, width, wanted);
            self.observe(state, slot.region);
            return Some(());
        }
        self.narrow_cell(state, slot, ty, width, wanted)?;
        let mut alike: smallvec::SmallVec<[Slot; 4]> = smallvec::smallvec![slot];
        while let Some(&copy) = state
            .copies
            .iter()
            .find(|copy| alike.contains(&copy.holder) != alike.contains(&copy.source) && !copy.magnitude)
        {
            let other = if alike.contains(&copy.holder) { copy.source } else { copy.holder };
            self.narrow_cell(state, other, ty, width, wanted)?;
            alike.push(other);
        }
        for copy in state.copies.clone().into_iter().filter(|copy| copy.magnitude && alike.contains(&copy.holder)) {
            let (magnitude, width) = (wanted.to_float(), Width::unsigned(copy.source.bits));
            let allowed = magnitude.join(&magnitude.negate()).representable(Format::of_bits(width.bits));
            self.narrow_cell(state, copy.source, ty, width, &allowed.into())?;
        }
        Some(())
    }

    /// Keeps the memories in which a slot, read as `ty`, holds one of `wanted`.
    pub(crate) fn narrow_cell(
        &mut self,
        state: &mut State,
        slot: Slot,
        ty: Scalar,
        width: Width,
        wanted: &Value,
    ) -> Option<()> {
        let cell = self.cell(state, slot);
        let had = if let Scalar::Float(_) = ty { cell.read_float().into() } else { cell.read_as(width.signed) };
        let left = meet(&had, wanted);
        // An uninitialised read goes on with any value, which says nothing of the cell; nor do floats of an address.
        if cell.uninitialized || left == had || (matches!(ty, Scalar::Float(_)) && !cell.value.targets().is_empty()) {
            return Some(());
        }
        (!left.is_empty()).then_some(())?;
        self.narrow_slot(state, slot, Cell::new(&left, width));
        match (&left, offsets(&left)) {
            (Value::Int(values), _) => self.learn(state, &Subject::Number(slot, width.signed), values),
            (_, Some(offsets)) => self.learn(state, &Subject::Offset(slot), &offsets),
            (Value::Float(_) | Value::Pointer(_), None) => Some(()),
        }
    }

    /// Puts a subset of its values in a slot. That is no write: all that was said about the slot still holds.
    pub(crate) fn narrow_slot(&mut self, state: &mut State, slot: Slot, cell: Cell) {
        if !self.regions.is_constant(slot.region) || state.get(slot.region).is_some() {
            self.note_read(state, slot.region, slot.offset, slot.offset + u64::from(slot.bits));
            self.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
        }
    }

    /// One cell as a content.
    pub(crate) fn content_of(&self, cell: Cell) -> Content {
        Content::filled(cell, 1, self.order)
    }
}
