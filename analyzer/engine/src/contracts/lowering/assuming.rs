//! Code that goes on only where a predicate holds.

use airtight_ir::Terminator;
use airtight_ir::contract::{Lvalue, Predicate, Range, Sort, Term, TermKind};
use airtight_semantics::library::Primitive;

use super::checking::{alternatives, implies_initialized, is_decidable};
use super::pointers::{self, is_changed};
use super::terms::{Scope, followed_pointer, is_observation};
use super::{INT64, Lowering, int};

/// What a conjunction is assumed for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// A function begins. Its caller's memory is unknown, and its objects may overlap.
    Entry,
    /// A call returns. Memory that it calls valid for the first time is a new block.
    Return { gives_memory: bool },
}

/// The parts of some predicates that are no conjunction.
pub(super) fn conjuncts<'c>(predicates: impl IntoIterator<Item = &'c Predicate>) -> Vec<&'c Predicate> {
    let parts = |predicate: &'c Predicate| match predicate {
        Predicate::All(parts) => conjuncts(parts),
        _ => vec![predicate],
    };
    predicates.into_iter().flat_map(parts).collect()
}

fn observations(atom: &Predicate) -> usize {
    let mut count = 0;
    atom.terms().iter().for_each(|term| term.walk(&mut |part| count += usize::from(is_observation(part))));
    count
}

/// Bounds on numbers come first, then the memory that is valid, and then what it holds.
fn rank(atom: &Predicate) -> (u8, usize) {
    match (atom, observations(atom)) {
        (Predicate::Truth(_) | Predicate::Compare { .. }, 0) => (0, 0),
        (Predicate::Valid { .. } | Predicate::String { .. }, reads) => (1, reads),
        (Predicate::Truth(_) | Predicate::Compare { .. } | Predicate::All(_), _) => (2, 0),
        (Predicate::Initialized(_), _) => (3, 0),
        (Predicate::Separated(_), _) => (4, 0),
        (Predicate::Any(_), _) => (5, 0),
    }
}

impl Lowering<'_> {
    /// Assumes a conjunction, of which no part is a conjunction again.
    pub(super) fn assume(&mut self, scope: &Scope, mut atoms: Vec<&Predicate>, purpose: Purpose) {
        let is_unknown = |lvalue: &Lvalue| purpose == Purpose::Entry || is_changed(scope.contract, lvalue);
        let steps = pointers::plan(&atoms, &is_unknown);
        for step in &steps {
            self.where_modelled(scope, purpose, step.terms(), |this| this.settle(scope, step, &atoms, &steps, purpose));
        }
        atoms.sort_by_key(|atom| rank(atom));
        for &atom in &atoms {
            let terms = if let Predicate::Any(_) = atom { Vec::new() } else { atom.terms() };
            self.where_modelled(scope, purpose, terms, |this| match atom {
                Predicate::Separated(ranges) if purpose == Purpose::Entry => {
                    this.separate(scope, ranges, &atoms, &steps)
                }
                _ => this.assume_atom(scope, atom, purpose),
            });
        }
    }

    /// A caller's object may be larger than the part of it that is modelled. A clause that reads an element which may
    /// lie beyond is left out, since the failing read would rule out callers that meet it.
    fn where_modelled(&mut self, scope: &Scope, purpose: Purpose, terms: Vec<&Term>, code: impl FnOnce(&mut Self)) {
        let mut reads = Vec::new();
        for term in terms.into_iter().filter(|_| purpose == Purpose::Entry) {
            let is_moved = |pointer: &Term| pointers::base_of(pointer) != pointer;
            term.walk(&mut |part| {
                reads.extend(
                    (pointers::lvalue_of(part).and(followed_pointer(part)).is_some_and(is_moved)).then_some(part),
                )
            });
        }
        if reads.is_empty() {
            return code(self);
        }
        let join = self.new_block();
        for read in reads {
            self.exists(scope, read).into_iter().for_each(|exists| self.proceed_if(exists, join));
        }
        code(self);
        self.fall_into(join);
    }

    fn assume_atom(&mut self, scope: &Scope, atom: &Predicate, purpose: Purpose) {
        match atom {
            Predicate::Truth(_) | Predicate::Compare { .. } => {
                let never = self.new_block();
                self.test(scope, atom, never);
            }
            Predicate::All(parts) => self.assume(scope, conjuncts(parts), purpose),
            Predicate::Any(parts) => self.assume_any(scope, parts, purpose),
            Predicate::Valid { range, .. } => {
                let bytes = self.range(scope, range);
                self.invoke(Primitive::AssumeValid, bytes.into(), None);
                if implies_initialized(scope, atom) {
                    self.assume_initialized(scope, range);
                }
            }
            Predicate::Initialized(range) => self.assume_initialized(scope, range),
            Predicate::String { pointer, .. } => {
                let is_first = purpose == Purpose::Entry && pointers::is_inner(scope.contract, pointer);
                let pointer = self.term(scope, pointer);
                self.invoke(Primitive::AssumeValid, vec![pointer.clone(), int(1, INT64)], None);
                self.invoke(Primitive::AssumeString, vec![pointer, int(is_first.into(), INT64)], None);
            }
            Predicate::Separated(_) => {}
        }
    }

    fn assume_initialized(&mut self, scope: &Scope, range: &Range) {
        for bytes in self.initialized_parts(scope, range) {
            self.invoke(Primitive::AssumeInitialized, bytes.into(), None);
        }
    }

    fn assume_any(&mut self, scope: &Scope, parts: &[Predicate], purpose: Purpose) {
        let parts = alternatives(parts);
        self.in_cases(0..parts.len(), |this, at| {
            this.rule_out(scope, &parts[..at]);
            this.assume(scope, conjuncts([parts[at]]), purpose);
        });
    }

    /// Goes on only where the earlier alternatives fail, so that the cases do not overlap. One that observes memory is
    /// left out, since it may have no meaning where a later one holds.
    pub(super) fn rule_out(&mut self, scope: &Scope, earlier: &[&Predicate]) {
        let is_plain = |part: &Predicate| {
            let mut is_plain = is_decidable(part);
            for term in part.terms() {
                let is_moved =
                    matches!(term.sort, Sort::Pointer(_)) && part.terms().iter().all(|it| it.as_int().is_none());
                is_plain &= !is_moved;
                term.walk(&mut |it| is_plain &= !matches!(it.kind, TermKind::Length(_) | TermKind::Distance(..)));
            }
            is_plain && (observations(part) == 0 || !scope.is_before)
        };
        for part in earlier.iter().filter(|part| is_plain(part)) {
            let fails = self.new_block();
            self.test(scope, part, fails);
            self.end(Terminator::Stop, fails);
        }
    }
}
