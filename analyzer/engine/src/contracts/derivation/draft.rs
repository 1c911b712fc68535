//! The contracts that the search moves among.

use airtight_ir::contract::{Clause, Contract, Lvalue, Predicate, Range, Sort, Term, TermKind};
use airtight_ir::{BinaryOp, Comparison, FunctionId, Program, SiteId};

use super::interface::{pointee_type, read, stride};

/// A number that the caller chooses: a variable, or the length of a string.
#[derive(Clone)]
pub(super) struct Measure {
    pub term: Term,
    pub low: i128,
    pub high: i128,
    /// What its type allows anyway.
    pub limits: (i128, i128),
}

/// A constant, and a multiple of each measure.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Sum {
    pub factors: Vec<i128>,
    pub constant: i128,
}

#[derive(Clone)]
pub(super) struct Buffer {
    pub pointer: Lvalue,
    /// If it holds a string, the measure that is its length.
    pub string: Option<usize>,
    /// The last element that is valid.
    pub last: Option<Sum>,
    pub is_writable: bool,
    pub is_initialized: bool,
    pub may_be_null: bool,
}

#[derive(Clone)]
pub(super) enum Memory {
    Buffer(usize),
    Place(Lvalue),
}

#[derive(Clone)]
pub(super) struct Draft<'a> {
    pub program: &'a Program,
    pub function: FunctionId,
    pub parameters: Vec<(std::sync::Arc<str>, airtight_ir::TypeId)>,
    pub measures: Vec<Measure>,
    pub buffers: Vec<Buffer>,
    pub separations: Vec<[Memory; 2]>,
    pub assigns: Option<Vec<Memory>>,
    pub ensures: Vec<Predicate>,
}

pub(super) fn compare(left: Term, op: Comparison, right: Term) -> Predicate {
    Predicate::Compare { op, operands: [left, right], negated: false }
}

pub(super) fn length(pointer: Term) -> Term {
    Term { kind: TermKind::Length(pointer.into()), sort: Sort::Integer }
}

pub(super) fn null_like(pointer: &Term) -> Term {
    Term { kind: TermKind::Int(0), sort: pointer.sort }
}

fn binary(op: BinaryOp, left: Term, right: Term) -> Term {
    Term { kind: TermKind::Binary(op, [left, right].into()), sort: Sort::Integer }
}

pub(super) fn plus(term: Term, constant: i128) -> Term {
    match (term.as_int(), constant) {
        (Some(value), _) => Term::int(value + constant),
        (None, 0) => term,
        (None, 1..) => binary(BinaryOp::Add, term, Term::int(constant)),
        (None, _) => binary(BinaryOp::Subtract, term, Term::int(-constant)),
    }
}

impl Draft<'_> {
    /// `shown` gives the term for a measure.
    pub fn sum(&self, sum: &Sum, shown: impl Fn(&Term) -> Term) -> Term {
        let parts =
            self.measures.iter().zip(&sum.factors).filter(|part| *part.1 != 0).map(|(measure, &factor)| match factor {
                1 => shown(&measure.term),
                _ => binary(BinaryOp::Multiply, Term::int(factor), shown(&measure.term)),
            });
        plus(parts.reduce(|all, part| binary(BinaryOp::Add, all, part)).unwrap_or(Term::int(0)), sum.constant)
    }

    pub fn elements(&self, pointer: Term, last: Term) -> Option<Range> {
        let Sort::Pointer(to) = pointer.sort else { return None };
        Some(Range { stride: stride(self.program, to), pointer, first: Term::int(0), last })
    }

    /// All of some memory that the precondition speaks of.
    pub fn range(&self, memory: &Memory) -> Option<Range> {
        match memory {
            Memory::Place(lvalue) => self.elements(
                Term { kind: TermKind::Address(lvalue.clone().into()), sort: Sort::Pointer(lvalue.ty) },
                Term::int(0),
            ),
            Memory::Buffer(at) => {
                let (buffer, pointer) = (&self.buffers[*at], read(self.program, &self.buffers[*at].pointer));
                let room = buffer.last.as_ref().map(|last| self.sum(last, Term::clone));
                self.elements(pointer.clone(), room.or_else(|| buffer.string.map(|_| length(pointer)))?)
            }
        }
    }

    fn grant(&self, at: usize) -> Option<Predicate> {
        let (buffer, range) = (&self.buffers[at], self.range(&Memory::Buffer(at))?);
        let (pointer, writable, mut parts) = (range.pointer.clone(), buffer.is_writable, Vec::new());
        parts.extend(buffer.string.map(|_| Predicate::String { pointer: pointer.clone(), writable }));
        if buffer.last.is_some() {
            parts.push(Predicate::Valid { range: range.clone(), writable });
            parts.extend(buffer.is_initialized.then_some(Predicate::Initialized(range)));
        }
        let is_null = compare(pointer.clone(), Comparison::Equal, null_like(&pointer));
        Some(if buffer.may_be_null {
            Predicate::Any(vec![is_null, Predicate::All(parts)])
        } else {
            Predicate::All(parts)
        })
    }

    pub fn bounds(term: &Term, (low, high): (i128, i128), limits: (i128, i128)) -> Option<Predicate> {
        let above = compare(Term::int(low), Comparison::LessOrEqual, term.clone());
        let below = compare(term.clone(), Comparison::LessOrEqual, Term::int(high));
        match (low > limits.0, high < limits.1) {
            (false, false) => None,
            _ if low == high => Some(compare(term.clone(), Comparison::Equal, Term::int(low))),
            (true, true) => Some(Predicate::All(vec![above, below])),
            (true, false) => Some(compare(term.clone(), Comparison::GreaterOrEqual, Term::int(low))),
            (false, true) => Some(below),
        }
    }

    /// Each clause is checked in order, so it comes after those that give it a meaning.
    fn requires(&self) -> Vec<Predicate> {
        let bounds = |it: &Measure| Self::bounds(&it.term, (it.low, it.high), it.limits);
        let is_plain = |it: &&Measure| matches!(&it.term.kind, TermKind::Read(lvalue) if lvalue.operands().is_empty());
        let (plain, deep): (Vec<_>, Vec<_>) = self.measures.iter().partition(is_plain);
        let is_sized = |at: &usize| self.buffers[*at].last.iter().flat_map(|it| &it.factors).any(|&factor| factor != 0);
        let (sized, fixed): (Vec<_>, Vec<_>) = (0..self.buffers.len()).partition(is_sized);
        let separated = |[a, b]: &[Memory; 2]| Some(Predicate::Separated([self.range(a)?, self.range(b)?]));
        let clauses = plain.into_iter().filter_map(bounds).chain(fixed.into_iter().filter_map(|at| self.grant(at)));
        let clauses =
            clauses.chain(deep.into_iter().filter_map(bounds)).chain(sized.into_iter().filter_map(|at| self.grant(at)));
        clauses.chain(self.separations.iter().filter_map(separated)).collect()
    }

    /// The clauses of `ensures` have the first sites, in their order.
    pub fn contract(&self, first_site: SiteId) -> Contract {
        let mut sites = (first_site.0..).map(SiteId);
        let mut numbered = |predicates: Vec<Predicate>| -> Vec<_> {
            predicates
                .into_iter()
                .take(super::MAX_CLAUSES)
                .zip(&mut sites)
                .map(|(content, site)| Clause { site, content })
                .collect()
        };
        let (ensures, mut requires) = (numbered(self.ensures.clone()), self.requires());
        requires.extend((requires.is_empty() && self.assigns.is_none()).then_some(Predicate::Truth(true)));
        let requires = numbered(requires);
        let ranges = self.assigns.as_ref().map(|all| all.iter().filter_map(|memory| self.range(memory)).collect());
        let assigns = ranges.into_iter().zip(sites).map(|(content, site)| Clause { site, content }).collect();
        Contract {
            function: self.function,
            parameters: self.parameters.clone(),
            requires,
            assigns,
            ensures,
            starts: Vec::new(),
        }
    }

    pub fn holds_characters(&self, pointer: &Lvalue) -> bool {
        pointee_type(self.program, pointer.ty)
            .is_some_and(|to| self.program.types[to].size.is_some_and(|size| size.0 == 1))
    }

    /// Says no more of a measure.
    pub fn forget(&mut self, measure: usize) {
        (self.measures[measure].low, self.measures[measure].high) = self.measures[measure].limits;
        self.buffers.iter_mut().flat_map(|buffer| &mut buffer.last).for_each(|last| last.factors[measure] = 0);
    }

    /// Whether anything is said of what lies behind a buffer's pointer, or of its length.
    pub fn looks_behind(&self, at: usize) -> bool {
        let pointer = read(self.program, &self.buffers[at].pointer);
        let is_behind = |term: &Term| {
            let mut found = false;
            term.operands().iter().for_each(|operand| operand.walk(&mut |part| found |= *part == pointer));
            found
        };
        let is_used = |(index, it): &(usize, &Measure)| {
            (it.low, it.high) != it.limits
                || self.buffers.iter().flat_map(|it| &it.last).any(|last| last.factors[*index] != 0)
        };
        let granted = self.buffers.iter().filter(|it| it.string.is_some() || it.last.is_some());
        self.measures.iter().enumerate().filter(is_used).any(|it| is_behind(&it.1.term))
            || granted.map(|it| read(self.program, &it.pointer)).any(|it| is_behind(&it))
    }
}
