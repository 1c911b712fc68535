//! Backward reasoning: from what an expression must be to what the cells that it reads must hold.

use airtight_domains::{Cell, Content, Float, Int, Lattice, Pointer, Precision as Format, Target, Value, Width};
use airtight_ir::{Access, Base, BinaryOp, Expr, ExprKind, Scalar, Step, UnaryOp};

use super::{ANYWHERE, Interpreter, format};
use crate::graph::unconverted;
use crate::memory::Mode;
use crate::plan::Slot;
use crate::state::{State, Subject, offsets};

/// A test on an element of a table tells about its index if there are no more candidates than this.
const MAX_CANDIDATES: u128 = 64;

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
    fn narrow_operand(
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
                self.narrow_operand(state, operand, |had| before_conversion(had, wanted, operand.ty, expr.ty, width))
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
            (ExprKind::Offset { pointer, index, scale }, _) => {
                self.narrow_offset(state, pointer, index, (*scale).into(), wanted)
            }
            (ExprKind::AsRecord { pointer, record }, _) => {
                let had = self.evaluate(state, pointer)?;
                let unchanged = self.as_record(had.clone(), *record).value == had.value;
                let plain = wanted.to_pointer().absolute;
                let wanted = if unchanged { wanted.clone() } else { had.value.map_numbers(|_| plain) };
                self.narrow(state, pointer, &had.value, &wanted)
            }
            (ExprKind::Address(place), _) => {
                match (place.steps.last(), wanted.sole_target(), self.evaluate(state, expr)?.value.sole_target()) {
                    (Some(Step::Index { index, stride, count }), Some(target), Some(had))
                        if count.map(|count| count * stride.0) == had.window =>
                    {
                        self.narrow_operand(state, index, |had| {
                            had.as_int().map(|_| multipliers(&target.offset, stride.0.into()).into())
                        })
                    }
                    _ => Some(()),
                }
            }
            (ExprKind::Distance { left, right, scale, .. }, Value::Int(wanted)) => {
                let (a, b) = (self.evaluate(state, left)?.value, self.evaluate(state, right)?.value);
                let (true, Some(target), Some(base)) = (self.share_a_region(&a, &b), a.sole_target(), b.sole_target())
                else {
                    return Some(());
                };
                if !target.position().subtract(&base.position()).fits(Width::signed(self.address.bits)) {
                    return Some(());
                }
                let slack = i128::from(scale.0) - 1;
                let allowed = wanted
                    .times(scale.0.into())
                    .add(&Int::range(-slack, slack))
                    .add(&base.position())
                    .subtract(&target.start);
                self.narrow(state, left, &a, &Target { offset: target.offset.meet(&allowed), ..target.clone() }.into())
            }
            (ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Any | ExprKind::Function(_), _)
            | (ExprKind::Unary { .. } | ExprKind::Binary { .. } | ExprKind::Distance { .. }, _) => Some(()),
        }
    }

    fn narrow_offset(
        &mut self,
        state: &mut State,
        pointer: &Expr,
        index: &Expr,
        scale: i128,
        wanted: &Value,
    ) -> Option<()> {
        let (base, steps) = (self.evaluate(state, pointer)?.value, self.evaluate(state, index)?.value);
        let (Some(bytes), wanted) = (steps.as_int().map(|steps| steps.times(scale)), wanted.to_pointer()) else {
            return Some(());
        };
        if scale == 0
            || !bytes.within(-(1 << 62), 1 << 62)
            || base.targets().iter().any(|target| !target.offset.within(-(1 << 62), 1 << 62))
        {
            return Some(());
        }
        let mut distances = Int::EMPTY;
        let mut left: Pointer = base.to_pointer().map(|target| {
            let like =
                wanted.targets().iter().find(|like| (like.region, like.window) == (target.region, target.window))?;
            distances = distances.join(&like.offset.subtract(&target.offset));
            Some(Target { offset: target.offset.meet(&like.offset.subtract(&bytes)), ..target.clone() })
        });
        left.dangling &= wanted.dangling;
        if wanted.absolute.is_empty() {
            left.absolute = Int::EMPTY;
        }
        if left.absolute.is_empty() && !left.dangling {
            self.narrow(state, index, &steps, &meet(&steps, &multipliers(&distances, scale).into()))?;
        }
        self.narrow(state, pointer, &base, &left.into())
    }

    fn narrow_read(&mut self, state: &mut State, access: &Access, ty: Scalar, wanted: &Value) -> Option<()> {
        let width = self.stored_width(access, ty);
        if access.size.0 > 8 || (access.volatile && !self.prepared.options.trust_volatile) {
            return Some(());
        }
        let Some(slot) = self.slot_of(state, access, width.bits) else {
            return self.narrow_selected(state, access, ty, wanted);
        };
        if self.is_unsteady(access, slot.region) {
            return Some(());
        }
        if self.observe(state, slot.region) {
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

    /// Narrows a read that may go to one of several cells.
    fn narrow_selected(&mut self, state: &mut State, access: &Access, ty: Scalar, wanted: &Value) -> Option<()> {
        self.narrow_candidates(state, access, ty, wanted)?;
        let width = self.stored_width(access, ty);
        let location = self.locate(state, access, Mode::Read)?;
        let cell = self.cell_at(state, &location, access, width.bits);
        if !cell.uninitialized && !matches!(ty, Scalar::Float(_)) {
            let had = self.load(state, access, ty)?.value;
            let left = Some(meet(&had, wanted)).filter(|left| !left.is_empty())?;
            self.select(state, access, &location, Cell::new(&left, width));
        }
        Some(())
    }

    /// A test on one of several cells rules out the indices or addresses of those that cannot pass it.
    fn narrow_candidates(&mut self, state: &mut State, access: &Access, ty: Scalar, wanted: &Value) -> Option<()> {
        let mut operands = Vec::new();
        access.place.for_each_operand(&mut |operand| operands.push(operand));
        let values: Vec<Value> =
            operands.iter().map(|operand| Some(self.evaluate(state, operand)?.value)).collect::<Option<_>>()?;
        for (at, (operand, had)) in operands.iter().zip(&values).enumerate() {
            let is_pointer = at == 0 && matches!(access.place.base, Base::Pointer { .. });
            let Some(cases) = candidates(had, is_pointer).filter(|cases| cases.len() > 1) else { continue };
            let mut left = Value::EMPTY;
            for case in cases {
                self.work += 1;
                let mut chosen = values.clone();
                chosen[at] = case.clone();
                if self.load_with(state, access, ty, &chosen).is_none_or(|found| may_be_among(&found, wanted)) {
                    left = left.join(&case);
                }
            }
            self.narrow(state, operand, had, &meet(had, &left))?;
        }
        Some(())
    }

    /// Remembers that a plain variable or member is meant to stay below `bound`.
    pub(crate) fn notice_bound(&mut self, state: &mut State, expr: &Expr, bound: i128) {
        if matches!(&unconverted(expr).kind, ExprKind::Read(access) if access.place.steps.iter().all(|step| matches!(step, Step::Member { .. })))
        {
            self.notice(state, expr, &Value::EMPTY, &Value::constant(bound), true, false);
        }
    }

    /// Remembers what a variable is compared with, for widening and for later plans.
    pub(super) fn notice(
        &mut self,
        state: &mut State,
        expr: &Expr,
        value: &Value,
        with: &Value,
        literal: bool,
        equality: bool,
    ) {
        let expr = unconverted(expr);
        match &expr.kind {
            _ if self.quiet => {}
            ExprKind::Read(access) => {
                let bits = self.stored_width(access, expr.ty).bits;
                let Some(slot) = self.quietly(|this| this.slot_of(state, access, bits)) else {
                    let mut regions = self.experience.reached[access.site].clone();
                    regions.extend(access.place.object().map(|object| self.region(object)));
                    return regions
                        .into_iter()
                        .for_each(|region| self.experience.compared(region, ANYWHERE, with, literal));
                };
                let sources = state.copies.iter().filter(|copy| copy.holder == slot).map(|copy| copy.source);
                let alike = state.copies.iter().filter(|copy| copy.source == slot).map(|copy| copy.holder);
                for slot in sources.chain(alike).chain([slot]) {
                    self.experience.compared(slot.region, slot.offset, with, literal);
                    if literal && (equality || with.as_constant() == Some(0)) {
                        let seen = self.experience.tested.entry(slot).or_insert(Value::EMPTY);
                        *seen = seen.join(value);
                    }
                }
            }
            ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Subtract), left, right, .. } => {
                if let (ExprKind::Int(amount), Some(with)) = (&unconverted(right).kind, with.as_int()) {
                    let with = with.plus(if *op == BinaryOp::Add { -amount } else { *amount });
                    self.notice(state, left, value, &with.into(), literal, false);
                }
            }
            _ => {}
        }
    }
}

/// Whether a value may be one of `wanted`, which is a part of a value that includes it.
fn may_be_among(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (Value::Float(_), _) | (_, Value::Float(_)) => !found.to_float().meet(wanted.to_float()).is_empty(),
        _ => {
            let (a, b) = (found.to_pointer(), wanted.to_pointer());
            let meets = |mine: &Target| b.targets().iter().any(|theirs| theirs.region == mine.region);
            (a.dangling && b.dangling)
                || !a.absolute.meet(&b.absolute).is_empty()
                || a.targets().iter().any(meets)
                || (!a.targets().is_empty() && b.absolute.count() > 1)
        }
    }
}

/// Each single index or address of a value, if they are few.
pub(super) fn candidates(value: &Value, is_pointer: bool) -> Option<Vec<Value>> {
    members(value, MAX_CANDIDATES).filter(|_| is_pointer != value.as_int().is_some())
}

/// Values that together make up `value`, each with one number or offset, if no more than `limit` are needed.
pub(super) fn members(value: &Value, limit: u128) -> Option<Vec<Value>> {
    let pointer = value.to_pointer();
    let count = pointer.absolute.count()
        + pointer
            .targets()
            .iter()
            .map(|target| target.offset.count().saturating_mul(target.start.count()).min(limit + 1))
            .sum::<u128>();
    if count > limit || pointer.dangling {
        return None;
    }
    let single = |target: &Target, start, offset| {
        Target { start: Int::constant(start), offset: Int::constant(offset), ..target.clone() }.into()
    };
    let addresses = pointer.targets().iter().flat_map(|target| {
        target
            .start
            .members()
            .flat_map(move |start| target.offset.members().map(move |offset| single(target, start, offset)))
    });
    Some(pointer.absolute.members().map(Value::constant).chain(addresses).collect())
}

/// The integers whose multiple by `factor`, which is not zero, may be among `products`.
pub(crate) fn multipliers(products: &Int, factor: i128) -> Int {
    let (products, factor) = (products.times(factor.signum()), factor.abs().max(1));
    Int::union(products.intervals().map(|(low, high)| Int::range(-(-low).div_euclid(factor), high.div_euclid(factor))))
}

/// What the operands of an integer operation must be for its result to be `wanted`; `None` if nothing follows.
fn before_operation(op: BinaryOp, x: &Int, y: &Int, wanted: &Int, width: Width, checked: bool) -> Option<[Int; 2]> {
    // A result that overflows goes on as any value, so it tells nothing.
    let exact =
        |results: Int| (!(checked && width.signed) || results.fits(width)).then(|| results.wrapping_to(wanted, width));
    let count = y.as_constant().filter(|count| (0..width.bits.into()).contains(count));
    let scaled = |factor: i128| Some([multipliers(&exact(x.times(factor))?, factor), y.clone()]);
    match (op, y.as_constant()) {
        (BinaryOp::Add, _) => exact(x.add(y)).map(|sum| [sum.subtract(y), sum.subtract(x)]),
        (BinaryOp::Subtract, _) => exact(x.subtract(y)).map(|difference| [difference.add(y), x.subtract(&difference)]),
        (BinaryOp::Multiply, Some(factor)) if factor != 0 => scaled(factor),
        (BinaryOp::Multiply | BinaryOp::And, None) if x.step() == 0 => {
            before_operation(op, y, x, wanted, width, checked).map(|[y, x]| [x, y])
        }
        (BinaryOp::ShiftLeft, _) if x.low() >= 0 => scaled(1 << count?),
        (BinaryOp::ShiftRight, _) => {
            Some([wanted.times(1 << count?).add(&Int::range(0, (1 << count?) - 1)), y.clone()])
        }
        (BinaryOp::Divide, Some(divisor @ 1..)) => {
            let side = |quotients: Int, low, high| quotients.times(divisor).add(&Int::range(low, high));
            Some([side(wanted.at_least(0), 0, divisor - 1).join(&side(wanted.at_most(0), 1 - divisor, 0)), y.clone()])
        }
        (BinaryOp::Remainder, Some(modulus @ 1..)) if x.low() >= 0 => {
            let anchor = wanted.as_constant().zip(u64::try_from(modulus).ok());
            Some([
                anchor.map_or_else(|| x.at_least(wanted.low()), |(rest, step)| Int::congruent(0, x.high(), step, rest)),
                y.clone(),
            ])
        }
        (BinaryOp::And, Some(mask)) if x.count() <= 256 => {
            Some([Int::of(x.members().filter(|member| wanted.contains(member & mask))), y.clone()])
        }
        (BinaryOp::And, Some(mask)) if x.low() >= 0 => {
            // No bit that the mask drops can add more than itself.
            let mut left = x.clamp(wanted.low(), wanted.high() + x.and(&Int::constant(!mask)).high());
            if let Some(rest) = wanted.as_constant().filter(|_| (1..=62).contains(&mask.trailing_ones())) {
                left = left.meet(&Int::congruent(0, x.high(), 1 << mask.trailing_ones(), rest));
            }
            Some([left, y.clone()])
        }
        (BinaryOp::Or, _) if x.low() >= 0 && y.low() >= 0 => Some([x.at_most(wanted.high()), y.at_most(wanted.high())]),
        _ => None,
    }
}

/// What the operand of a conversion must be for the result to be `wanted`; `None` if nothing follows.
fn before_conversion(had: &Value, wanted: &Value, from: Scalar, to: Scalar, width: Width) -> Option<Value> {
    match (from, to) {
        (Scalar::Float(from), Scalar::Float(to)) => {
            let exact = format(from) == Format::Single && format(to) == Format::Double;
            exact.then(|| wanted.to_float().representable(Format::Single).into())
        }
        (Scalar::Float(from), Scalar::Int(_) | Scalar::Pointer) => {
            let (float, wanted) = (had.to_float(), wanted.as_int()?);
            let sound = float.truncate().fits(width) && !float.may_be_nan() && wanted.within(-(1 << 52), 1 << 52);
            sound.then(|| {
                Float::range((wanted.low() as f64 - 1.0).next_up(), (wanted.high() as f64 + 1.0).next_down())
                    .representable(format(from))
                    .into()
            })
        }
        (Scalar::Int(_) | Scalar::Pointer, Scalar::Float(to)) => {
            let (limit, wanted) = (if format(to) == Format::Single { 1_i64 << 24 } else { 1 << 53 }, wanted.to_float());
            // Rounding is monotone, and exact for small integers.
            let bound =
                |value: f64, otherwise: i128| if value.abs() < limit as f64 { value as i128 } else { otherwise };
            let int = had.as_int().filter(|_| format(to) != Format::Other)?;
            Some(int.clamp(bound(wanted.low().ceil(), int.low()), bound(wanted.high().floor(), int.high())).into())
        }
        _ => match (had, wanted) {
            (Value::Int(had), Value::Int(wanted)) => Some(had.wrapping_to(wanted, width).into()),
            (Value::Pointer(pointer), _)
                if width.bits >= 32
                    && pointer.absolute.fits(width)
                    && had.includes(wanted)
                    && wanted.to_pointer().absolute.count() <= 1 =>
            {
                Some(wanted.clone())
            }
            _ => None,
        },
    }
}

impl Interpreter<'_> {
    /// One cell as a content.
    pub(crate) fn content_of(&self, cell: Cell) -> Content {
        Content::filled(cell, 1, self.order)
    }
}
