//! What the variables of polyhedra stand for.

use airtight_domains::{Linear, Region, Spread, Variable, Width};
use rustc_hash::FxHashMap;

use super::Course;
use crate::plan::Slot;

/// The constraints that widening tries to keep.
const MAX_HINTS: usize = 96;

/// What a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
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

#[derive(Default)]
pub(crate) struct Subjects {
    all: Vec<Subject>,
    pub(super) variables: FxHashMap<Subject, Variable>,
    pub(super) scratch: u32,
    /// The comparisons that the program makes, as constraints.
    pub(super) hints: Vec<Linear>,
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
    pub fn hint(&mut self, form: Linear) {
        let lasting = form.terms().iter().all(|term| !matches!(self.subject(term.0), Subject::Scratch(_)));
        if form.terms().len() > 1 && lasting && self.hints.len() < MAX_HINTS && !self.hints.contains(&form) {
            self.hints.push(form);
        }
    }
}
