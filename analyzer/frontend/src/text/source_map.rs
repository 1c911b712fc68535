//! Places in one unit. Its files lie end to end in one range of offsets, so that a token's place is a number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{SourceFile, Symbol, Token};
use crate::diagnostic::{Diagnostic, Error};

/// A stretch of the user's own text. For a token from a macro's body, that is the name where the macro is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub expansion: ExpansionId,
}

impl Span {
    /// The beginning of the unit's main file.
    pub const START: Self = Self { start: 0, end: 0, expansion: ExpansionId(0) };
}

/// The indices of the first and the last token of a construct, after preprocessing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Extent {
    pub first: u32,
    pub last: u32,
}

impl Extent {
    /// What covers both.
    pub fn to(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }
}

/// One use of a macro; the default stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExpansionId(u32);

#[derive(Clone, Copy, Debug)]
pub struct Expansion {
    pub name: Symbol,
    /// The offset of the macro's name in its definition.
    pub definition: u32,
    /// The expansion that the name came from.
    pub parent: ExpansionId,
}

#[derive(Default)]
pub struct SourceMap {
    files: Vec<(u32, Arc<SourceFile>)>,
    /// By file.
    system: Vec<bool>,
    bases: FxHashMap<String, u32>,
    expansions: Vec<Expansion>,
}

impl SourceMap {
    /// The offset at which a file begins.
    pub fn add(&mut self, file: &Arc<SourceFile>) -> u32 {
        if let Some(&base) = self.bases.get(&file.name) {
            return base;
        }
        let base = self.files.last().map_or(0, |(base, last)| base.saturating_add(last.code.len() as u32 + 1));
        self.files.push((base, file.clone()));
        self.system.push(false);
        self.bases.insert(file.name.clone(), base);
        base
    }

    /// Marks the file that holds an offset as a header of the compiler or its C library.
    pub fn mark_as_system(&mut self, offset: u32) {
        let index = self.file_index(offset);
        self.system[index] = true;
    }

    pub fn system_files(&self) -> &[bool] {
        &self.system
    }

    pub fn files(&self) -> impl Iterator<Item = &Arc<SourceFile>> {
        self.files.iter().map(|(_, file)| file)
    }

    /// The index among `files` of the one that holds an offset.
    pub fn file_index(&self, offset: u32) -> usize {
        self.files.partition_point(|(base, _)| *base <= offset) - 1
    }

    /// The file that holds an offset, and the offset within it.
    pub fn locate(&self, offset: u32) -> (&Arc<SourceFile>, u32) {
        let (base, file) = &self.files[self.file_index(offset)];
        (file, offset - base)
    }

    pub fn record(&mut self, expansion: Expansion) -> ExpansionId {
        self.expansions.push(expansion);
        ExpansionId(self.expansions.len() as u32)
    }

    /// The macros that a token came through, innermost first.
    pub fn expansions(&self, innermost: ExpansionId) -> impl Iterator<Item = Expansion> {
        let find = |id: ExpansionId| id.0.checked_sub(1).map(|index| self.expansions[index as usize]);
        std::iter::successors(find(innermost), move |expansion| find(expansion.parent))
    }

    pub fn diagnostic(&self, error: Error, tokens: &[Token]) -> Diagnostic {
        let cause = *error.0;
        let (file, offset) = self.locate(cause.place.offset(tokens));
        let (line, column) = file.line_and_column(offset);
        Diagnostic { help: cause.help, ..file.diagnostic(line, column, cause.message) }
    }
}
