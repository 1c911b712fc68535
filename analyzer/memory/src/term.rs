//! Terms: the value of an expression, and how it depends on the variables of the polyhedron.

use airtight_domains::{Cell, Float, Int, Lattice, Linear, Precision as Format, Region, Target, Value};
use airtight_ir::{FloatType, Scalar};

#[derive(Clone, Debug)]
pub struct Term {
    pub value: Value,
    /// Equal to the integer, or to the pointer's offset within its window.
    pub form: Option<Linear>,
}

impl From<Value> for Term {
    fn from(value: Value) -> Self {
        Self { value, form: None }
    }
}

impl From<Int> for Term {
    fn from(int: Int) -> Self {
        Value::from(int).into()
    }
}

impl From<Float> for Term {
    fn from(float: Float) -> Self {
        Value::from(float).into()
    }
}

impl Term {
    pub fn constant(value: impl Into<i128>) -> Self {
        Int::constant(value.into()).into()
    }

    pub fn new(int: Int, form: Option<Linear>) -> Self {
        Self { value: int.into(), form }
    }

    /// The numbers that its form stands for: its integers, or its offsets.
    pub fn numbers(&self) -> Option<Int> {
        self.value.as_int().cloned().or_else(|| offsets(&self.value))
    }

    /// Its integers; any, if it holds something else.
    pub fn int(&self) -> &Int {
        const ANY: &Int = &Int::ANY;
        self.value.as_int().unwrap_or(ANY)
    }

    /// Its form, or its constant.
    pub(crate) fn linear(&self) -> Option<Linear> {
        self.form.clone().or_else(|| self.numbers()?.as_constant().map(Linear::constant))
    }

    fn combined(&self, other: &Self, values: Int, sign: i128) -> Self {
        let related = self.form.is_some() || other.form.is_some();
        Self::new(values, related.then(|| self.linear()?.combined(1, &other.linear()?, sign)).flatten())
    }

    /// The sum of two integer terms, without wrapping.
    pub fn and(&self, other: &Self) -> Self {
        self.combined(other, self.int().add(other.int()), 1)
    }

    /// The difference of two integer terms, without wrapping.
    pub fn minus(&self, other: &Self) -> Self {
        self.combined(other, self.int().subtract(other.int()), -1)
    }

    pub fn plus(&self, amount: impl Into<i128>) -> Self {
        let amount = amount.into();
        Self::new(self.int().plus(amount), self.form.as_ref().map(|form| form.plus(amount)))
    }

    pub fn times(&self, factor: i128) -> Self {
        Self::new(self.int().times(factor), self.form.as_ref().and_then(|form| form.times(factor)))
    }

    /// How far into its region a pointer is.
    pub fn position(&self) -> Self {
        let targets = self.value.targets();
        let start = Int::union(targets.iter().map(|target| target.start.clone())).as_constant();
        let form = self.form.as_ref().zip(start).map(|(form, start)| form.plus(start));
        Self::new(Int::union(targets.iter().map(Target::position)), form)
    }

    /// The same with fewer integers; `None` if none is left.
    pub fn with(&self, values: Int) -> Option<Self> {
        (!values.is_empty()).then(|| Self::new(values, self.form.clone()))
    }
}

/// The members of `value` that are also in `wanted`, or a superset within `value`.
pub fn meet(value: &Value, wanted: &Value) -> Value {
    match (value, wanted) {
        (Value::Int(a), Value::Int(b)) => a.meet(b).into(),
        (Value::Float(a), Value::Float(b)) => a.meet(*b).into(),
        _ if value.includes(wanted) => wanted.clone(),
        _ => value.clone(),
    }
}

/// The one region that two pointers surely aim into.
pub fn offsets_in_one(left: &Value, right: &Value) -> Option<Region> {
    let region = offsets(left).and(offsets(right)).and(left.targets().first())?.region;
    left.targets().iter().chain(right.targets()).all(|target| target.region == region).then_some(region)
}

/// The offsets of a pointer that surely aims into some region.
pub fn offsets(value: &Value) -> Option<Int> {
    let Value::Pointer(pointer) = value else { return None };
    let sure = pointer.absolute.is_empty() && !pointer.dangling;
    sure.then(|| Int::union(pointer.targets().iter().map(|target| target.offset.clone())))
}

/// The bits of a cell, read in a scalar type.
pub fn read_cell(cell: &Cell, ty: Scalar) -> Value {
    match ty {
        Scalar::Float(_) => cell.read_float().into(),
        Scalar::Int(int) => cell.read_as(int.signed),
        Scalar::Pointer => cell.read_as(false),
    }
}

pub fn format(float: FloatType) -> Format {
    match float {
        FloatType::Single => Format::Single,
        FloatType::Double => Format::Double,
        FloatType::Half | FloatType::Wide => Format::Other,
    }
}
