//! What the variables of polyhedra stand for.

use std::hash::Hash;

use airtight_domains::{Linear, Region, Spread, Variable, Width};
use rustc_hash::FxHashMap;

use crate::plan::Slot;
use crate::state::{Course, Text};

/// The constraints that widening tries to keep.
const MAX_HINTS: usize = 96;

/// What a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The integer in a slot, read with or without sign.
    Number(Slot, bool),
    /// The offset, within its window, of the pointer in a slot.
    Offset(Slot),
    /// The size of a block.
    Size(Region),
    /// The length of the string in an array.
    Length { region: Region, start: u64, size: u64 },
    /// The place of the tail of an array.
    Tail(Region, (u64, u64)),
    /// The edge of a fill.
    Edge(Region, Course),
    /// The integer at a byte position that depends on other variables, such as `table[i].count`; without a
    /// width, the length of the string there, which lies in the bytes of `spread`.
    Element { region: Region, position: Linear, spread: Spread, width: Option<Width> },
    /// An intermediate value of the current statement.
    Scratch(u32),
}

impl Subject {
    /// The region and the bits that it depends on.
    pub fn place(&self) -> Option<(Region, (u64, u64))> {
        match *self {
            Self::Number(slot, _) | Self::Offset(slot) => Some((slot.region, slot.range())),
            Self::Size(of)
            | Self::Tail(of, _)
            | Self::Edge(of, _)
            | Self::Length { region: of, .. }
            | Self::Element { region: of, .. } => Some((of, (0, u64::MAX))),
            Self::Scratch(_) => None,
        }
    }
}

#[derive(Default)]
pub struct Subjects {
    all: Vec<Subject>,
    pub variables: FxHashMap<Subject, Variable>,
    pub scratch: u32,
    /// The comparisons that the program makes, as constraints.
    pub hints: Vec<Linear>,
}

impl Subjects {
    pub fn variable(&mut self, subject: &Subject) -> Variable {
        self.variables.get(subject).copied().unwrap_or_else(|| {
            let variable = Variable(self.all.len() as u32);
            self.all.push(subject.clone());
            self.variables.insert(subject.clone(), variable);
            variable
        })
    }

    pub fn subject(&self, variable: Variable) -> &Subject {
        &self.all[variable.0 as usize]
    }

    /// Remembers that `form <= 0` matters to the program.
    pub(crate) fn hint(&mut self, form: Linear) {
        let lasting = form.terms().iter().all(|term| !matches!(self.subject(term.0), Subject::Scratch(_)));
        if form.terms().len() > 1 && lasting && self.hints.len() < MAX_HINTS && !self.hints.contains(&form) {
            self.hints.push(form);
        }
    }
}

impl Text {
    pub fn subject(&self, region: Region) -> Subject {
        Subject::Length { region, start: self.start, size: self.length.size }
    }
}
