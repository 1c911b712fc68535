//! The bounds that travel with a pointer: the paper's `sAlloc`, as the ends of the object and of the member or row.
//!
//! The rules repeat those of `semantics/src/expressions/addresses.rs`, so that a guard fails when its check does.

use airtight_ir::{Base, BinaryOp, Expr, ExprKind, ObjectId, Scalar, Step, Storage};

use crate::data::constant;
use crate::places::{Spot, exact_bytes, moved};
use crate::runtime;
use crate::units::Writer;

const ABSOLUTE: &str = "airtight_absolute()";

/// A pointer, or an integer that holds an address. Both texts can be repeated until the next store.
#[derive(Clone)]
pub struct Pointer {
    pub value: String,
    /// An `airtight_bounds`.
    pub bounds: String,
}

impl Pointer {
    fn unknown(value: String) -> Self {
        Self { bounds: format!("airtight_unknown((void *)(airtight_word){value})"), value }
    }
}

/// The place of a constant pointer, in bytes from the start of its object.
struct Fixed {
    object: ObjectId,
    at: i128,
    window: Option<(i128, i128)>,
}

impl Writer<'_> {
    pub fn object_bounds(&mut self, id: ObjectId, address: &str) -> String {
        let object = &self.program.objects[id];
        let size = self.frame.arrays.get(&id).cloned().or(object.size.map(|size| size.0.to_string()));
        let Some(size) = size.filter(|_| runtime::stand_in(self.whole, object).is_none()) else {
            return format!("airtight_unknown({address})");
        };
        let bounds = format!("airtight_object({address}, {size}, {})", self.shape_of_object(object.ty));
        if object.weak { format!("airtight_unless_null({address}, {bounds})") } else { bounds }
    }

    /// The bounds of a pointer that is moved by `text * scale`.
    pub fn bounds_after(&mut self, bounds: String, index: &Expr, text: &str, scale: i64) -> String {
        let (int, word) = (self.int_type(index.ty), self.int_type(Scalar::Pointer));
        let farthest = constant(index).map_or(crate::syntax::greatest(int), i128::abs) * i128::from(scale).abs();
        if farthest < 1 << (word.bits - 1) {
            bounds
        } else {
            format!("airtight_moved({bounds}, {})", exact_bytes(text, int, scale))
        }
    }

    /// Evaluates a pointer, or an integer for which [`Self::holds_address`].
    pub fn pointer(&mut self, expr: &Expr) -> Pointer {
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Function(_) => {
                Pointer { value: self.value(expr), bounds: ABSOLUTE.to_owned() }
            }
            ExprKind::Read(access) => {
                let spot = self.locate(access);
                self.load(&spot, expr.ty)
            }
            ExprKind::Address(place) => self.address(place, true),
            ExprKind::Offset { pointer, index, scale } => {
                let (Pointer { value, bounds }, text) = (self.pointer(pointer), self.value(index));
                let text = self.pin(crate::syntax::name(index.ty), text);
                Pointer { value: moved(&value, &text, *scale), bounds: self.bounds_after(bounds, index, &text, *scale) }
            }
            ExprKind::AsRecord { pointer, record } => {
                let (Pointer { value, bounds }, size) = (self.pointer(pointer), self.program.types[*record].size);
                Pointer {
                    bounds: format!("airtight_as_record({bounds}, {value}, {})", size.unwrap_or_default().0),
                    value,
                }
            }
            ExprKind::Convert { operand, site } if operand.ty == Scalar::Pointer || self.holds_address(operand) => {
                let Pointer { value, bounds } = self.pointer(operand);
                Pointer { value: self.conversion(value, operand.ty, expr.ty, *site), bounds }
            }
            ExprKind::Binary { op, left, right, site } if self.holds_address(expr) => {
                let (address, number) = if self.holds_address(left) { (left, right) } else { (right, left) };
                let (Pointer { value, bounds }, number) = (self.pointer(address), self.value(number));
                let value = self.binary(*op, [value, number], [expr.ty; 2], *site);
                Pointer { value: self.pin(crate::syntax::name(expr.ty), value), bounds }
            }
            _ => {
                let value = self.value(expr);
                let value = self.pin(crate::syntax::name(expr.ty), value);
                if self.is_register_address(expr) {
                    Pointer { value, bounds: ABSOLUTE.to_owned() }
                } else {
                    Pointer::unknown(value)
                }
            }
        }
    }

    /// Whether an integer is a pointer that was only converted, moved or aligned.
    pub fn holds_address(&self, expr: &Expr) -> bool {
        let word = self.int_type(Scalar::Pointer).bits;
        let is_mask = |mask: i128| (mask | 0xffff) & ((1 << word) - 1) == (1 << word) - 1;
        matches!(expr.ty, Scalar::Int(int) if int.bits >= word)
            && match &expr.kind {
                ExprKind::Convert { operand, .. } => operand.ty == Scalar::Pointer || self.holds_address(operand),
                ExprKind::Read(access) => access.place.object().is_some_and(|id| self.frame.bounds.contains_key(&id)),
                ExprKind::Binary { op: BinaryOp::Add, left, right, .. } => {
                    self.holds_address(left) != self.holds_address(right)
                }
                // Any other subtrahend may be an address that is not known as one.
                ExprKind::Binary { op: BinaryOp::Subtract, left, right, .. } => {
                    constant(right).is_some() && self.holds_address(left)
                }
                ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
                    constant(right).is_some_and(is_mask) && self.holds_address(left)
                }
                _ => false,
            }
    }

    /// Whether it is a constant, or a constant in a register region plus something.
    fn is_register_address(&self, expr: &Expr) -> bool {
        let is_base = |part: &Expr| {
            let address = constant(part).and_then(|address| u64::try_from(address).ok());
            let is_inside = |address| self.whole.options.regions.iter().any(|region| region.contains(&address));
            address.map_or_else(|| self.is_register_address(part), |address| address >= 1 << 16 && is_inside(address))
        };
        match &expr.kind {
            ExprKind::Int(_) => true,
            ExprKind::Convert { operand, .. } => self.is_register_address(operand),
            ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Or, left, right, .. } => is_base(left) || is_base(right),
            _ => false,
        }
    }

    /// The variable beside a local one that holds its bounds.
    fn companion(&self, spot: &Spot) -> Option<String> {
        self.frame.bounds.get(&spot.object?).cloned()
    }

    fn load(&mut self, spot: &Spot, ty: Scalar) -> Pointer {
        let (spot, companion) = (self.pinned(spot), self.companion(spot));
        let value = self.read(&spot, ty);
        let value = self.pin(crate::syntax::name(ty), value);
        match companion {
            Some(bounds) => Pointer { value, bounds },
            None if ty == Scalar::Pointer => {
                Pointer { bounds: format!("airtight_load({}, {value})", spot.address), value }
            }
            None => Pointer::unknown(value),
        }
    }

    /// Whether a store to this spot must say what the bounds of its value are.
    pub fn keeps_bounds(&self, spot: &Spot, ty: Scalar) -> bool {
        self.whole.tracks && (ty == Scalar::Pointer || self.companion(spot).is_some())
    }

    pub fn store_bounds(&mut self, spot: &Spot, Pointer { value, bounds }: &Pointer) {
        self.emit(match self.companion(spot) {
            Some(companion) => format!("{companion} = {bounds}"),
            None => format!("airtight_store({}, {value}, {bounds})", spot.address),
        });
    }

    /// Gives a variable the bounds that `bounds` makes of its name, after something else has set its value.
    pub fn set_bounds(&mut self, id: ObjectId, bounds: impl FnOnce(&str) -> String) {
        let (spot, value) = (self.spot_of(id), self.variable(id));
        match self.program.scalar(self.program.objects[id].ty).filter(|&ty| self.keeps_bounds(&spot, ty)) {
            Some(Scalar::Pointer) => self.store_bounds(&spot, &Pointer { bounds: bounds(&value), value }),
            Some(_) => self.store_bounds(&spot, &Pointer::unknown(value)),
            None => {}
        }
    }

    /// The initialiser of an `airtight_bounds`, for a pointer in a static initialiser.
    pub fn constant_bounds(&mut self, expr: &Expr) -> Option<String> {
        if constant(expr).is_some() {
            return Some("{0, 0, 0, 0, &airtight_no_object}".to_owned());
        }
        let Fixed { object: id, window, .. } = self.fixed(expr)?;
        let object = &self.program.objects[id];
        let is_constant = !object.thread_local && !object.weak && !matches!(object.storage, Storage::Automatic);
        let size = i128::from(object.size.filter(|_| is_constant)?.0);
        let (start, (low, high)) = (format!("(airtight_word)&{}", self.static_name(id)), window.unwrap_or((0, size)));
        Some(format!(
            "{{{start}, {start} + {size}, {start} + {low}, {start} + {high}, {}}}",
            self.shape_of_object(object.ty)
        ))
    }

    fn fixed(&self, expr: &Expr) -> Option<Fixed> {
        match &expr.kind {
            ExprKind::Offset { pointer, index, scale } => {
                let fixed = self.fixed(pointer)?;
                Some(Fixed { at: fixed.at + constant(index)? * i128::from(*scale), ..fixed })
            }
            ExprKind::AsRecord { pointer, .. } => Some(Fixed { window: None, ..self.fixed(pointer)? }),
            ExprKind::Address(place) => {
                let start = match &place.base {
                    Base::Object(object) => Fixed { object: *object, at: 0, window: None },
                    Base::Pointer { pointer, .. } => self.fixed(pointer)?,
                };
                place.steps.iter().try_fold(start, |fixed, step| {
                    let (low, size, at) = match step {
                        Step::Member { offset, size, .. } => (fixed.at + i128::from(offset.0), size.map(|it| it.0), 0),
                        Step::Index { index, stride, count } => {
                            (fixed.at, count.map(|it| it * stride.0), constant(index)? * i128::from(stride.0))
                        }
                    };
                    Some(Fixed { at: low + at, window: size.map(|size| (low, low + i128::from(size))), ..fixed })
                })
            }
            _ => None,
        }
    }
}
