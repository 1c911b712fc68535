//! Terms: the value of an expression, and how it depends on the variables of the polyhedron.

use airtight_domains::{Float, Int, Linear, Value};

use crate::state::offsets;

#[derive(Clone, Debug)]
pub(crate) struct Term {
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
    pub fn linear(&self) -> Option<Linear> {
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

    /// The same with fewer integers; `None` if none is left.
    pub fn with(&self, values: Int) -> Option<Self> {
        (!values.is_empty()).then(|| Self::new(values, self.form.clone()))
    }
}
