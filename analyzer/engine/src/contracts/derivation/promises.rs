//! What a function changes and promises: likely clauses, of which those stay that are proved.

use airtight_ir::contract::{Lvalue, LvalueKind, Predicate, Sort, Term, TermKind};
use airtight_ir::{Comparison, Scalar, SiteId, TypeKind};

use super::MAX_CLAUSES;
use super::draft::{Draft, Memory, compare, length, null_like, plus};
use super::interface::{members, pointee, read, stride, variable};
use super::search::Search;
use crate::{Error, Verdict};

/// The constants that a value is compared with, on each side.
const MAX_BOUNDS: usize = 12;

/// Clauses of which each says more than those behind it.
type Choices = Vec<Predicate>;

/// The value that a term had when the call began.
fn old(term: &Term) -> Term {
    match &term.kind {
        TermKind::Read(lvalue) if matches!(lvalue.root().kind, LvalueKind::Parameter(_)) => term.clone(),
        _ => Term { kind: TermKind::Old(term.clone().into()), sort: term.sort },
    }
}

impl Search<'_> {
    pub fn promise(&mut self) -> Result<(), Error> {
        self.bound_changes();
        let (mut groups, mut room) = (self.likely_promises(), MAX_CLAUSES);
        groups.retain(|group| room.checked_sub(group.len()).map(|left| room = left).is_some());
        let all = Draft { ensures: groups.concat(), ..self.draft.clone() }.contract(self.prover.first_site);
        let checks = if all.ensures.is_empty() { Vec::new() } else { self.prover.checks(self.known, &all)? };
        let is_proved =
            |site: SiteId| checks.iter().any(|check| check.site == site && check.verdict == Verdict::Proved);
        let mut proved = all.ensures.iter().map(|clause| is_proved(clause.site));
        let mut kept = Vec::new();
        for group in groups {
            let verdicts: Vec<_> = proved.by_ref().take(group.len()).collect();
            let best = group.into_iter().zip(verdicts).find(|it| it.1).map(|it| it.0);
            kept.extend(best.filter(|best| !kept.contains(best)));
        }
        // A call of itself may have relied on a clause that was not kept.
        if !self.attempt(|draft| draft.ensures.clone_from(&kept)) {
            kept.into_iter().for_each(|clause| _ = self.attempt(|draft| draft.ensures.push(clause)));
        }
        Ok(())
    }

    fn bound_changes(&mut self) {
        let (program, draft) = (self.draft.program, &self.draft);
        let written = (0..draft.buffers.len())
            .filter(|&at| draft.buffers[at].is_writable && draft.range(&Memory::Buffer(at)).is_some());
        let variables = self.usage.variables.iter().filter(|&&id| program.objects[id].size.is_some());
        let all: Vec<_> =
            written.map(Memory::Buffer).chain(variables.map(|&id| Memory::Place(variable(program, id)))).collect();
        if self.attempt(|draft| draft.assigns = Some(Vec::new()))
            || !self.attempt(|draft| draft.assigns = Some(all.clone()))
        {
            return;
        }
        for (at, memory) in all.iter().enumerate().rev() {
            let replace = |at: usize, by: Vec<Memory>| {
                move |draft: &mut Draft| draft.assigns.iter_mut().for_each(|all| _ = all.splice(at..=at, by.clone()))
            };
            let parts: Vec<_> = self
                .single(memory)
                .iter()
                .flat_map(|it| members(program, it, &self.usage))
                .map(Memory::Place)
                .collect();
            let is_variable = matches!(memory, Memory::Place(_));
            let is_dropped = is_variable && self.attempt(replace(at, Vec::new()));
            if !is_dropped && !parts.is_empty() && self.attempt(replace(at, parts.clone())) {
                (at..at + parts.len()).rev().for_each(|part| _ = self.attempt(replace(part, Vec::new())));
            }
        }
    }

    /// The lvalue that some memory is, unless it is a range or may be missing.
    fn single(&self, memory: &Memory) -> Option<Lvalue> {
        match memory {
            Memory::Place(lvalue) => Some(lvalue.clone()),
            Memory::Buffer(at) => {
                let is_one = self.draft.range(memory)?.last.as_int() == Some(0) && !self.draft.buffers[*at].may_be_null;
                pointee(self.draft.program, &self.draft.buffers[*at].pointer).filter(|_| is_one)
            }
        }
    }

    fn likely_promises(&self) -> Vec<Choices> {
        let (program, draft, mut groups) = (self.draft.program, &self.draft, Vec::new());
        let result = self.prover.job.survey.signature(draft.function).map(|signature| signature.result);
        let result = result.map(|ty| Lvalue { kind: LvalueKind::Result, ty, volatile: false });
        let changed = draft.assigns.iter().flatten();
        for lvalue in
            result.into_iter().chain(changed.clone().filter_map(|memory| self.single(memory))).filter(|it| !it.volatile)
        {
            match program.scalar(lvalue.ty) {
                Some(Scalar::Int(_)) if program.types[lvalue.ty].kind != TypeKind::Bool => {
                    groups.extend(self.of_number(&lvalue))
                }
                Some(Scalar::Pointer) => groups.push(self.of_pointer(&lvalue)),
                Some(Scalar::Int(_) | Scalar::Float(_)) | None => {}
            }
        }
        groups.extend(changed.filter_map(|memory| self.of_contents(memory)));
        groups
    }

    /// The measures that have a value under the precondition, as a postcondition names them.
    fn measures(&self) -> Vec<Term> {
        let draft = &self.draft;
        let is_known = |(at, it): &(usize, &super::draft::Measure)| match &it.term.kind {
            TermKind::Length(_) => draft.buffers.iter().any(|buffer| buffer.string == Some(*at) && !buffer.may_be_null),
            _ => true,
        };
        draft.measures.iter().enumerate().filter(is_known).map(|(_, it)| self.before(&it.term)).collect()
    }

    /// The length of a string that the function cannot write needs no `\old`.
    fn before(&self, term: &Term) -> Term {
        let is_kept = |pointer: &Term| {
            let is_constant =
                |it: &super::draft::Buffer| !it.is_writable && read(self.draft.program, &it.pointer) == *pointer;
            self.draft.buffers.iter().any(is_constant) && old(pointer) == *pointer
        };
        match &term.kind {
            TermKind::Length(pointer) if is_kept(pointer) => term.clone(),
            _ => old(term),
        }
    }

    fn of_number(&self, lvalue: &Lvalue) -> Vec<Choices> {
        let (value, program) = (read(self.draft.program, lvalue), self.draft.program);
        let Some(Scalar::Int(int)) = program.scalar(lvalue.ty) else { return Vec::new() };
        let width = airtight_domains::Width { bits: int.bits, signed: int.signed };
        let mut bounds: Vec<_> = self.usage.constants.iter().flat_map(|&it| [it, it - 1, 1 - it]).chain([0]).collect();
        bounds.sort_unstable_by_key(|&bound| (bound.abs(), bound));
        bounds.dedup();
        let (mut above, mut below) = (bounds.clone(), bounds);
        above.retain(|&bound| (0..width.greatest()).contains(&bound));
        below.retain(|&bound| width.least() < bound && bound <= 1);
        below.sort_unstable_by_key(|&bound| -bound);
        let against = |op, bounds: Vec<i128>| {
            let thinned =
                bounds.iter().enumerate().filter(|it| it.0 < MAX_BOUNDS / 2 || bounds.len() - it.0 <= MAX_BOUNDS);
            thinned.map(|(_, &bound)| compare(value.clone(), op, Term::int(bound))).collect::<Vec<_>>()
        };
        let mut groups = vec![against(Comparison::GreaterOrEqual, below), against(Comparison::LessOrEqual, above)];
        for measure in self.measures() {
            let near = [0, 1, -1].map(|step| compare(value.clone(), Comparison::Equal, plus(measure.clone(), step)));
            let within =
                [Comparison::Less, Comparison::LessOrEqual].map(|op| compare(value.clone(), op, measure.clone()));
            groups.push(near.into_iter().chain(within).collect());
        }
        groups
    }

    fn of_pointer(&self, lvalue: &Lvalue) -> Choices {
        let (value, draft) = (read(self.draft.program, lvalue), &self.draft);
        let (mut exact, mut inside) = (Vec::new(), Vec::new());
        for range in (0..draft.buffers.len()).filter_map(|at| Some((at, draft.range(&Memory::Buffer(at))?))) {
            let (start, Sort::Pointer(to)) = (old(&range.1.pointer), range.1.pointer.sort) else { continue };
            let moved = |by: Term| Term {
                kind: TermKind::Offset([start.clone(), by].into(), stride(draft.program, to)),
                sort: start.sort,
            };
            let last = self.last_of(range.0).unwrap_or(Term::int(0));
            let places = [start.clone(), moved(last.clone()), moved(plus(last.clone(), 1))]
                .into_iter()
                .chain(self.measures().into_iter().map(moved));
            exact.extend(places.map(|place| compare(value.clone(), Comparison::Equal, place)));
            let after = compare(start.clone(), Comparison::LessOrEqual, value.clone());
            let before =
                [Comparison::Less, Comparison::LessOrEqual].map(|op| compare(value.clone(), op, moved(last.clone())));
            inside.extend(before.map(|before| Predicate::All(vec![after.clone(), before])));
        }
        let is_null = compare(value.clone(), Comparison::Equal, null_like(&value));
        let or_null: Vec<_> =
            inside.iter().map(|inside| Predicate::Any(vec![is_null.clone(), inside.clone()])).collect();
        [exact, inside, or_null, vec![compare(value.clone(), Comparison::NotEqual, null_like(&value))]].concat()
    }

    /// The last element of a buffer, as a postcondition names it.
    fn last_of(&self, at: usize) -> Option<Term> {
        let (draft, buffer) = (&self.draft, &self.draft.buffers[at]);
        let room = buffer.last.as_ref().map(|last| draft.sum(last, |measure| self.before(measure)));
        room.or_else(|| buffer.string.map(|length| self.before(&draft.measures[length].term)))
    }

    fn of_contents(&self, memory: &Memory) -> Option<Choices> {
        let &Memory::Buffer(at) = memory else { return None };
        let (draft, buffer, last) = (&self.draft, &self.draft.buffers[at], self.last_of(at)?);
        let is_pointer = self.single(memory).is_some_and(|it| draft.program.scalar(it.ty) == Some(Scalar::Pointer));
        let (start, mut choices) = (old(&read(draft.program, &buffer.pointer)), Vec::new());
        if draft.holds_characters(&buffer.pointer) {
            let string = Predicate::String { pointer: start.clone(), writable: true };
            let lengths =
                [Comparison::Equal, Comparison::LessOrEqual].map(|op| compare(length(start.clone()), op, last.clone()));
            choices.extend(lengths.map(|length| Predicate::All(vec![string.clone(), length])));
        }
        choices.extend(
            draft.elements(start, last).filter(|_| !is_pointer && !buffer.is_initialized).map(Predicate::Initialized),
        );
        Some(choices)
    }
}
