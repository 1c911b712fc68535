//! What a comparison tells about its operands.

use super::Int;

/// The six relations between numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Relation {
    /// The relation that holds between ordered numbers exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same with the operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

impl Int {
    /// A superset of the members that stand in `relation` to some member of `other`.
    pub fn satisfying(&self, relation: Relation, other: &Self) -> Self {
        match relation {
            _ if other.is_empty() => Self::EMPTY,
            Relation::Equal => self.meet(other),
            Relation::NotEqual => other.as_constant().map_or_else(|| self.clone(), |value| self.without(value)),
            Relation::Less => self.at_most(other.high - 1),
            Relation::LessOrEqual => self.at_most(other.high),
            Relation::Greater => self.at_least(other.low + 1),
            Relation::GreaterOrEqual => self.at_least(other.low),
        }
    }
}
