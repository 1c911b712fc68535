//! Traversals of clauses.

use super::{Contract, Lvalue, LvalueKind, Predicate, Range, Sort, Term, TermKind};
use crate::{ObjectId, SiteId, TypeId};

/// A translation of the ids in a contract.
pub trait Renumber {
    /// Translates a type.
    fn ty(&mut self, id: &mut TypeId);
    /// Translates a variable.
    fn object(&mut self, id: &mut ObjectId);
    /// Translates the site of a clause.
    fn site(&mut self, id: &mut SiteId);
}

impl Contract {
    /// Translates every id in it but that of its function.
    pub fn renumber(&mut self, ids: &mut dyn Renumber) {
        self.parameters.iter_mut().for_each(|(_, ty)| ids.ty(ty));
        for clause in self.requires.iter_mut().chain(&mut self.ensures) {
            ids.site(&mut clause.site);
            clause.content.renumber(ids);
        }
        for clause in &mut self.assigns {
            ids.site(&mut clause.site);
            clause.content.iter_mut().for_each(|range| range.renumber(ids));
        }
        for clause in &mut self.starts {
            ids.site(&mut clause.site);
            clause.content.entry.renumber(ids);
            clause.content.argument.iter_mut().for_each(|argument| argument.renumber(ids));
        }
    }
}

impl Predicate {
    /// Visits the parts that are no conjunction or disjunction.
    pub fn for_each_atom<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.for_each_atom(visit)),
            Self::Truth(_)
            | Self::Compare { .. }
            | Self::Valid { .. }
            | Self::Initialized(_)
            | Self::Separated(_)
            | Self::String { .. } => visit(self),
        }
    }

    /// Its outermost terms, in order.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Truth(_) => Vec::new(),
            Self::Compare { operands, .. } => operands.iter().collect(),
            Self::Valid { range, .. } | Self::Initialized(range) => range.terms().into(),
            Self::Separated(ranges) => ranges.iter().flat_map(Range::terms).collect(),
            Self::String { pointer, .. } => vec![pointer],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::terms).collect(),
        }
    }

    fn renumber(&mut self, ids: &mut dyn Renumber) {
        match self {
            Self::Truth(_) => {}
            Self::Compare { operands, .. } => operands.iter_mut().for_each(|term| term.renumber(ids)),
            Self::Valid { range, .. } | Self::Initialized(range) => range.renumber(ids),
            Self::Separated(ranges) => ranges.iter_mut().for_each(|range| range.renumber(ids)),
            Self::String { pointer, .. } => pointer.renumber(ids),
            Self::All(parts) | Self::Any(parts) => parts.iter_mut().for_each(|part| part.renumber(ids)),
        }
    }
}

impl Range {
    /// The pointer and the two bounds.
    pub fn terms(&self) -> [&Term; 3] {
        [&self.pointer, &self.first, &self.last]
    }

    fn renumber(&mut self, ids: &mut dyn Renumber) {
        [&mut self.pointer, &mut self.first, &mut self.last].into_iter().for_each(|term| term.renumber(ids));
    }
}

impl Term {
    /// The direct operands, those in the path of an lvalue included.
    pub fn operands(&self) -> Vec<&Self> {
        match &self.kind {
            TermKind::Int(_) | TermKind::Real(_) => Vec::new(),
            TermKind::Read(lvalue) | TermKind::Address(lvalue) => lvalue.operands(),
            TermKind::Binary(_, pair) | TermKind::Offset(pair, _) | TermKind::Distance(pair, _) => {
                pair.iter().collect()
            }
            TermKind::Wrap(inner, _)
            | TermKind::Cast(inner)
            | TermKind::Length(inner)
            | TermKind::ItemSize(inner)
            | TermKind::Old(inner) => vec![inner],
        }
    }

    /// Visits this term and all inside it, operands first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        self.operands().into_iter().for_each(|operand| operand.walk(visit));
        visit(self);
    }

    fn renumber(&mut self, ids: &mut dyn Renumber) {
        if let Sort::Pointer(to) = &mut self.sort {
            ids.ty(to);
        }
        match &mut self.kind {
            TermKind::Int(_) | TermKind::Real(_) => {}
            TermKind::Read(lvalue) | TermKind::Address(lvalue) => lvalue.renumber(ids),
            TermKind::Binary(_, pair) | TermKind::Offset(pair, _) | TermKind::Distance(pair, _) => {
                pair.iter_mut().for_each(|term| term.renumber(ids))
            }
            TermKind::Wrap(inner, _)
            | TermKind::Cast(inner)
            | TermKind::Length(inner)
            | TermKind::ItemSize(inner)
            | TermKind::Old(inner) => inner.renumber(ids),
        }
    }
}

impl Lvalue {
    /// The pointer and the indices of its path.
    pub fn operands(&self) -> Vec<&Term> {
        match &self.kind {
            LvalueKind::Parameter(_) | LvalueKind::Result | LvalueKind::Object(_) => Vec::new(),
            LvalueKind::Pointee(pointer, _) => vec![pointer],
            LvalueKind::Member { record, .. } | LvalueKind::Bits(record, ..) => record.operands(),
            LvalueKind::Element(array, index) => array.operands().into_iter().chain([index]).collect(),
        }
    }

    /// The parameter, result, variable or pointee that its path starts at.
    pub fn root(&self) -> &Self {
        match &self.kind {
            LvalueKind::Parameter(_) | LvalueKind::Result | LvalueKind::Object(_) | LvalueKind::Pointee(..) => self,
            LvalueKind::Member { record: outer, .. } | LvalueKind::Bits(outer, ..) | LvalueKind::Element(outer, _) => {
                outer.root()
            }
        }
    }

    fn renumber(&mut self, ids: &mut dyn Renumber) {
        ids.ty(&mut self.ty);
        match &mut self.kind {
            LvalueKind::Parameter(_) | LvalueKind::Result => {}
            LvalueKind::Object(object) => ids.object(object),
            LvalueKind::Pointee(pointer, _) => pointer.renumber(ids),
            LvalueKind::Member { record, .. } | LvalueKind::Bits(record, ..) => record.renumber(ids),
            LvalueKind::Element(array, index) => {
                array.renumber(ids);
                index.renumber(ids);
            }
        }
    }
}
