//! A scalar in memory: its bits can be read in another type, cut apart and put together.

use airtight_targets::ByteOrder;

use crate::{Float, Int, Lattice, Pointer, Precision, Thresholds, Value, Width};

/// Up to 64 adjacent bits of memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// What the bits hold where they are initialised. Integers lie inside `width`.
    pub value: Value,
    /// The number of bits, and the sign under which they were stored.
    pub width: Width,
    /// Whether any of the bits may be uninitialised.
    pub uninitialized: bool,
}

impl Cell {
    /// Initialised bits that hold `value`, cut to `width`.
    pub fn new(value: &Value, width: Width) -> Self {
        Self { value: value.map_numbers(|numbers| numbers.wrap(width)), width, uninitialized: false }
    }

    /// Bits that were never written.
    pub fn uninitialized(bits: u8) -> Self {
        Self { value: Value::EMPTY, width: Width::unsigned(bits), uninitialized: true }
    }

    /// Initialised bits of which nothing else is known.
    pub fn any(bits: u8) -> Self {
        Self::new(&Width::unsigned(bits).any().into(), Width::unsigned(bits))
    }

    /// Any bits. They may also still be the address that they were, so that what it reaches is not lost from sight.
    pub fn forgotten(&self) -> Self {
        let any = Self { uninitialized: self.uninitialized, ..Self::any(self.width.bits) };
        if self.value.targets().is_empty() { any } else { self.join(&any) }
    }

    /// The same bits, once they are known to be initialised.
    pub fn initialized(&self) -> Self {
        if self.value.is_empty() { Self::any(self.width.bits) } else { Self { uninitialized: false, ..self.clone() } }
    }

    /// A byte with one of these values.
    pub fn byte(values: Int) -> Self {
        Self::new(&values.into(), Width::unsigned(8))
    }

    /// The bits read as an integer or a pointer.
    pub fn read_as(&self, signed: bool) -> Value {
        let width = Width { signed, ..self.width };
        match &self.value {
            Value::Float(float) => float.to_bits(width.bits).wrap(width).into(),
            value if signed == self.width.signed => value.clone(),
            value => value.map_numbers(|numbers| numbers.wrap(width)),
        }
    }

    /// The bits read as a float.
    pub fn read_float(&self) -> Float {
        let precision = Precision::of_bits(self.width.bits);
        match self.read_unless_float(false) {
            Value::Float(float) => float,
            Value::Int(patterns) => Float::from_bits(&patterns, precision),
            Value::Pointer(_) => Float::ANY,
        }
    }

    fn read_unless_float(&self, signed: bool) -> Value {
        if matches!(self.value, Value::Float(_)) { self.value.clone() } else { self.read_as(signed) }
    }

    /// Whether it can be cut apart, or put together from such parts, without loss.
    pub(crate) fn is_divisible(&self) -> bool {
        self.value.as_int().is_some_and(|int| int.step() == 0 || int.count() == self.width.modulus() as u128)
    }

    /// Any bits, made from parts of these pointers. The targets stay, so that their regions are known to have escaped.
    fn scrambled<'a>(bits: u8, sources: impl Iterator<Item = &'a Value>) -> Value {
        Pointer::anywhere(Width::unsigned(bits).any(), sources.flat_map(Value::targets).map(|target| target.region))
            .into()
    }

    /// The `bits` bits that start `from` bits into the cell, in memory order.
    pub fn slice(&self, from: u8, bits: u8, order: ByteOrder) -> Self {
        if bits == self.width.bits {
            return self.clone();
        }
        let shift = if order == ByteOrder::Little { from } else { self.width.bits - from - bits };
        let width = Width::unsigned(bits);
        let value = match self.read_as(false) {
            Value::Int(int) => int.shift_right(&Int::constant(shift.into())).wrap(width).into(),
            Value::Float(_) | Value::Pointer(_) => Self::scrambled(bits, [&self.value].into_iter()),
        };
        Self { value, width, uninitialized: self.uninitialized }
    }

    /// `count` such cells as one, if they may hold any bits.
    pub(crate) fn repeated_unknown(&self, count: u8) -> Option<Self> {
        let bits = self.width.bits * count;
        let value = match &self.value {
            Value::Int(int) if int.count() == self.width.modulus() as u128 => Width::unsigned(bits).any().into(),
            Value::Pointer(_) => Self::scrambled(bits, [&self.value].into_iter()),
            Value::Int(_) | Value::Float(_) => return None,
        };
        Some(Self { value, width: Width::unsigned(bits), uninitialized: self.uninitialized })
    }

    /// This cell and the one behind it as one, of at most 64 bits.
    pub fn followed_by(&self, next: &Self, order: ByteOrder) -> Self {
        let width = Width::unsigned(self.width.bits + next.width.bits);
        let (low, high) = if order == ByteOrder::Little { (self, next) } else { (next, self) };
        let uninitialized = self.uninitialized || next.uninitialized;
        // An initialised part keeps its bits when the whole is moved, whatever lies beside it.
        let bits = |cell: &Self| match cell.read_as(false) {
            _ if cell.uninitialized => Some(Width::unsigned(cell.width.bits).any()),
            value => value.as_int().cloned(),
        };
        let value = match (bits(low), bits(high)) {
            _ if self.value.is_empty() && next.value.is_empty() => Value::EMPTY,
            (Some(below), Some(above)) if self.value.targets().is_empty() && next.value.targets().is_empty() => {
                above.times(low.width.modulus()).add(&below).into()
            }
            _ => Self::scrambled(width.bits, [&self.value, &next.value].into_iter()),
        };
        Self { value, width, uninitialized }
    }

    /// Both values in one representation, and its width.
    fn aligned(&self, other: &Self) -> (Value, Value, Width) {
        let is_float = |cell: &Self| matches!(cell.value, Value::Float(_));
        let suits_float = |cell: &Self| is_float(cell) || cell.is_divisible();
        if (is_float(self) || is_float(other)) && suits_float(self) && suits_float(other) {
            return (self.read_float().into(), other.read_float().into(), self.width);
        }
        let signless = self.value.as_int().is_some_and(|int| int.within(0, self.width.modulus() / 2 - 1));
        let width = if signless { other.width } else { self.width };
        (self.read_as(width.signed), other.read_as(width.signed), width)
    }

    fn combine(&self, other: &Self, values: impl FnOnce(&Value, &Value, Width) -> Value) -> Self {
        let uninitialized = self.uninitialized || other.uninitialized;
        if self.includes_value(other) {
            return Self { uninitialized, ..self.clone() };
        }
        let (mine, theirs, width) = self.aligned(other);
        Self { value: values(&mine, &theirs, width), width, uninitialized }
    }

    fn includes_value(&self, other: &Self) -> bool {
        match self.value {
            Value::Float(float) => other.value.targets().is_empty() && float.includes(&other.read_float()),
            _ if self.width == other.width && !matches!(other.value, Value::Float(_)) => {
                self.value.includes(&other.value)
            }
            _ => self.value.includes(&other.read_as(self.width.signed)),
        }
    }
}

impl Lattice for Cell {
    fn includes(&self, other: &Self) -> bool {
        (self.uninitialized || !other.uninitialized) && self.includes_value(other)
    }

    fn join(&self, other: &Self) -> Self {
        self.combine(other, |a, b, _| a.join(b))
    }

    fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        self.combine(next, |old, new, width| match old.widen(new, thresholds) {
            Value::Float(float) => float.representable(Precision::of_bits(width.bits)).into(),
            value => value.map_numbers(|numbers| numbers.clamp(width.least(), width.greatest())),
        })
    }
}
