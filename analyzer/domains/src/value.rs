//! The value of a scalar.

use std::rc::Rc;

use crate::{Float, Int, Lattice, Pointer, Target, Thresholds};

/// A set of scalars. Null and absolute addresses are integers, and an integer made from a pointer is a pointer.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Integers. The empty set of every kind is the empty set of integers.
    Int(Int),
    /// Floating-point numbers.
    Float(Float),
    /// Addresses that are not all plain numbers.
    Pointer(Rc<Pointer>),
}

impl From<Int> for Value {
    fn from(int: Int) -> Self {
        Self::Int(int)
    }
}

impl From<Float> for Value {
    fn from(float: Float) -> Self {
        if float.is_empty() { Self::EMPTY } else { Self::Float(float) }
    }
}

impl From<Pointer> for Value {
    fn from(pointer: Pointer) -> Self {
        if pointer.targets().is_empty() && !pointer.dangling {
            Self::Int(pointer.absolute)
        } else {
            Self::Pointer(Rc::new(pointer))
        }
    }
}

impl From<Target> for Value {
    fn from(target: Target) -> Self {
        Pointer::to([target]).into()
    }
}

impl Value {
    /// No value.
    pub const EMPTY: Self = Self::Int(Int::EMPTY);

    /// One integer.
    pub const fn constant(value: i128) -> Self {
        Self::Int(Int::constant(value))
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Int(int) if int.is_empty())
    }

    /// The integers, if it holds nothing else.
    pub fn as_int(&self) -> Option<&Int> {
        if let Self::Int(int) = self { Some(int) } else { None }
    }

    /// The only integer that it holds.
    pub fn as_constant(&self) -> Option<i128> {
        self.as_int()?.as_constant()
    }

    /// The floats that it holds; any, if it holds something else.
    pub fn to_float(&self) -> Float {
        match self {
            Self::Float(float) => *float,
            _ if self.is_empty() => Float::EMPTY,
            Self::Int(_) | Self::Pointer(_) => Float::ANY,
        }
    }

    /// The same as a set of addresses.
    pub fn to_pointer(&self) -> Pointer {
        match self {
            Self::Int(int) => Pointer::absolute(int.clone()),
            Self::Float(_) => Pointer::absolute(Int::ANY),
            Self::Pointer(pointer) => Pointer::clone(pointer),
        }
    }

    /// The regions that it may aim at.
    pub fn targets(&self) -> &[Target] {
        if let Self::Pointer(pointer) = self { pointer.targets() } else { &[] }
    }

    /// Its target, if it surely aims into one window of one region.
    pub fn sole_target(&self) -> Option<&Target> {
        match self {
            Self::Pointer(pointer) if pointer.absolute.is_empty() && !pointer.dangling => match pointer.targets() {
                [target] => Some(target),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same with its plain numbers changed.
    pub fn map_numbers(&self, change: impl FnOnce(&Int) -> Int) -> Self {
        match self {
            Self::Int(int) => change(int).into(),
            Self::Float(_) => self.clone(),
            Self::Pointer(pointer) => match change(&pointer.absolute) {
                same if same == pointer.absolute => self.clone(),
                absolute => {
                    let mut pointer = Pointer::clone(pointer);
                    pointer.absolute = absolute;
                    pointer.into()
                }
            },
        }
    }

    fn combine(
        &self,
        other: &Self,
        ints: impl FnOnce(&Int, &Int) -> Int,
        floats: impl FnOnce(&Float, &Float) -> Float,
        pointers: impl FnOnce(&Pointer, &Pointer) -> Pointer,
    ) -> Self {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => ints(a, b).into(),
            (Self::Float(a), Self::Float(b)) => floats(a, b).into(),
            _ if self.includes(other) => self.clone(),
            _ if self.is_empty() => other.clone(),
            _ => pointers(&self.to_pointer(), &other.to_pointer()).into(),
        }
    }
}

impl Lattice for Value {
    fn includes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.includes(b),
            (Self::Float(a), Self::Float(b)) => a.includes(b),
            (Self::Pointer(a), Self::Pointer(b)) => Rc::ptr_eq(a, b) || a.includes(b),
            (Self::Pointer(a), Self::Int(b)) => a.absolute.includes(b),
            // A join of floats with anything else is `Int::ANY`, which must then include them.
            (Self::Int(_) | Self::Pointer(_), Self::Float(_)) => self.includes(&Self::Int(Int::ANY)),
            (Self::Int(_) | Self::Float(_), _) => other.is_empty(),
        }
    }

    fn join(&self, other: &Self) -> Self {
        self.combine(other, Int::join, Float::join, Pointer::join)
    }

    fn widen(&self, next: &Self, stops: &Thresholds) -> Self {
        self.combine(next, |a, b| a.widen(b, stops), |a, b| a.widen(b, stops), |a, b| a.widen(b, stops))
    }
}
