//! Code that fails where a predicate does not hold, and ends those paths.

use airtight_ir::contract::{Predicate, Range, Sort, Term, TermKind};
use airtight_ir::{BlockId, Bytes, Comparison, Expr, Terminator};
use airtight_memory::watch::layout;
use airtight_semantics::library::Primitive;

use super::pointers::{base_of, is_inner};
use super::terms::{Scope, is_observation};
use super::{INT64, Lowering, compare, int, offset};

/// A failed comparison shows no more values.
const MAX_SHOWN: usize = 6;

/// Whether a predicate says only what comparisons can decide both ways.
pub(super) fn is_decidable(predicate: &Predicate) -> bool {
    let mut decidable = true;
    predicate.for_each_atom(&mut |atom| decidable &= matches!(atom, Predicate::Truth(_) | Predicate::Compare { .. }));
    decidable
}

/// The alternatives in the order in which they are tried. A test that fails tells something, and so comes first.
pub(super) fn alternatives(parts: &[Predicate]) -> Vec<&Predicate> {
    let mut parts: Vec<_> = parts.iter().collect();
    parts.sort_by_key(|part| !is_decidable(part));
    parts
}

/// The variables, lengths and old values that a term is computed from.
fn leaves<'t>(term: &'t Term, found: &mut Vec<&'t Term>) {
    if matches!(term.kind, TermKind::Read(_) | TermKind::Old(_) | TermKind::Distance(..)) || is_observation(term) {
        found.extend((!found.contains(&term) && found.len() < MAX_SHOWN).then_some(term));
    } else {
        term.operands().into_iter().for_each(|operand| leaves(operand, found));
    }
}

impl Lowering<'_> {
    pub(super) fn check(&mut self, scope: &Scope, predicate: &Predicate) {
        match predicate {
            Predicate::All(parts) => parts.iter().for_each(|part| self.check(scope, part)),
            Predicate::Any(parts) => {
                let (holds, parts) = (self.new_block(), alternatives(parts));
                for part in &parts[..parts.len() - 1] {
                    let next = self.new_block();
                    self.test(scope, part, next);
                    self.end(Terminator::Jump(holds), next);
                }
                self.check(scope, parts[parts.len() - 1]);
                self.fall_into(holds);
            }
            Predicate::Truth(_) | Predicate::Compare { .. } => {
                let fails = self.new_block();
                self.test(scope, predicate, fails);
                let holds = std::mem::replace(&mut self.draft.at, fails);
                self.fail(scope, predicate);
                // Nothing comes along this edge. It shows which code lies behind a clause that always fails.
                self.fall_into(holds);
            }
            Predicate::Valid { .. }
            | Predicate::Initialized(_)
            | Predicate::Separated(_)
            | Predicate::String { .. } => {
                let site = self.site(&self.spelling(scope).predicate(predicate));
                for (primitive, arguments) in self.questions(scope, predicate, false) {
                    self.invoke_at(site, primitive, arguments, None);
                }
            }
        }
    }

    fn fail(&mut self, scope: &Scope, predicate: &Predicate) {
        let mut shown = Vec::new();
        predicate.terms().into_iter().for_each(|term| leaves(term, &mut shown));
        let names: Vec<_> = shown.iter().map(|term| self.spelling(scope).term(term)).collect();
        let values = shown.iter().map(|term| self.stored_term(scope, term)).collect();
        let site = self.site(&names.join("\n"));
        self.invoke_at(site, Primitive::Fail, values, None);
    }

    /// Goes on where a predicate is known to hold, and leaves for `otherwise` where it is not.
    pub(super) fn test(&mut self, scope: &Scope, predicate: &Predicate, otherwise: BlockId) {
        match predicate {
            Predicate::Truth(truth) => self.proceed_if(int((*truth).into(), INT64), otherwise),
            Predicate::Compare { op, operands, negated } => {
                let (condition, holds) = (self.comparison(scope, *op, operands), self.new_block());
                let (then, otherwise) = if *negated { (otherwise, holds) } else { (holds, otherwise) };
                self.end(Terminator::Branch { condition, then, otherwise }, holds);
            }
            Predicate::All(parts) => parts.iter().for_each(|part| self.test(scope, part, otherwise)),
            Predicate::Any(parts) => {
                let holds = self.new_block();
                for part in alternatives(parts) {
                    let next = self.new_block();
                    self.test(scope, part, next);
                    self.end(Terminator::Jump(holds), next);
                }
                self.end(Terminator::Jump(otherwise), holds);
            }
            Predicate::Valid { .. }
            | Predicate::Initialized(_)
            | Predicate::Separated(_)
            | Predicate::String { .. } => {
                for (primitive, arguments) in self.questions(scope, predicate, true) {
                    let answer = self.ask(primitive, arguments);
                    self.proceed_if(answer, otherwise);
                }
            }
        }
    }

    fn comparison(&mut self, scope: &Scope, op: Comparison, operands: &[Term; 2]) -> Expr {
        if matches!(operands[0].sort, Sort::Pointer(_)) && !matches!(op, Comparison::Equal | Comparison::NotEqual) {
            return compare(op, self.distance(scope, operands, Bytes(1)), int(0, INT64));
        }
        compare(op, self.term(scope, &operands[0]), self.term(scope, &operands[1]))
    }

    /// The calls that decide a predicate on memory. `quietly`, they answer 0 where they would fail.
    fn questions(&mut self, scope: &Scope, predicate: &Predicate, quietly: bool) -> Vec<(Primitive, Vec<Expr>)> {
        let flag = |set: bool| int(set.into(), INT64);
        let initialized = |this: &mut Self, range| {
            let parts = this.initialized_parts(scope, range).into_iter();
            parts
                .map(|[pointer, size]| (Primitive::Initialized, vec![flag(quietly), pointer, size]))
                .collect::<Vec<_>>()
        };
        match predicate {
            Predicate::Valid { range, writable } => {
                let ([pointer, size], align) =
                    (self.range(scope, range), int(self.align_of(&range.pointer).0.into(), INT64));
                let valid = vec![flag(quietly), pointer, size, flag(*writable), align, flag(scope.is_strict)];
                let more = if implies_initialized(scope, predicate) { initialized(self, range) } else { Vec::new() };
                [(Primitive::Valid, valid)].into_iter().chain(more).collect()
            }
            Predicate::Initialized(range) => initialized(self, range),
            Predicate::Separated(ranges) => {
                let bytes = ranges.iter().flat_map(|range| self.range(scope, range));
                vec![(Primitive::Separated, [flag(quietly)].into_iter().chain(bytes).collect())]
            }
            Predicate::String { pointer, writable } => {
                let is_first = scope.is_strict && !scope.is_after && is_inner(scope.contract, pointer);
                vec![(
                    Primitive::String,
                    vec![flag(quietly), self.term(scope, pointer), flag(*writable), flag(is_first)],
                )]
            }
            Predicate::Truth(_) | Predicate::Compare { .. } | Predicate::All(_) | Predicate::Any(_) => Vec::new(),
        }
    }

    pub(super) fn align_of(&self, pointer: &Term) -> Bytes {
        match pointer.sort {
            Sort::Pointer(to) => self.source.types[to].align,
            Sort::Integer | Sort::Real => Bytes(1),
        }
    }

    /// The bytes that must be initialised for a range to be so: of a single struct, not its padding.
    pub(super) fn initialized_parts(&mut self, scope: &Scope, range: &Range) -> Vec<[Expr; 2]> {
        let [pointer, size] = self.range(scope, range);
        let (Sort::Pointer(to), true) = (range.pointer.sort, range.first == range.last) else {
            return vec![[pointer, size]];
        };
        let part = |bytes: std::ops::Range<u64>| {
            [
                offset(pointer.clone(), int(bytes.start.into(), INT64), Bytes(1)),
                int((bytes.end - bytes.start).into(), INT64),
            ]
        };
        layout::without_padding(self.source, to).into_iter().map(part).collect()
    }
}

/// Whether this is a `\valid_read` of memory of which the contract does not say how much is initialised.
pub(super) fn implies_initialized(scope: &Scope, atom: &Predicate) -> bool {
    let Predicate::Valid { range, writable: false } = atom else { return false };
    let mut is_said = false;
    for clause in scope.contract.requires.iter().chain(&scope.contract.ensures) {
        clause.content.for_each_atom(&mut |other| {
            is_said |= matches!(other, Predicate::Initialized(it) if base_of(&it.pointer) == base_of(&range.pointer));
        });
    }
    scope.is_strict && !is_said
}
