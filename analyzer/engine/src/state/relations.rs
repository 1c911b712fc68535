//! Ties the polyhedron of a state to its memory.
//!
//! Each variable of the polyhedron stands for a cell or a ghost. Memory gives a variable its bounds when it is first
//! used, and a store forgets the variables that it may reach.

use std::rc::Rc;

use airtight_domains::{Int, Linear, Polyhedron, Region, Spread, Value, Variable};

use super::{Merge, State, Storage, Subject};
use crate::interpreter::{Interpreter, Term};
use crate::plan::Slot;

/// With more variables than this, those that nothing ties are dropped.
const MAX_VARIABLES: usize = 40;

/// The offsets of a pointer that surely aims into some region.
pub(crate) fn offsets(value: &Value) -> Option<Int> {
    let Value::Pointer(pointer) = value else { return None };
    let sure = pointer.absolute.is_empty() && !pointer.dangling;
    sure.then(|| Int::union(pointer.targets().iter().map(|target| target.offset.clone())))
}

impl Interpreter<'_> {
    /// Whether the cells of a region may be related here.
    pub(crate) fn relates(&self, region: Region) -> bool {
        self.precision.relations
            && !self.quiet
            && !self.regions.is_summary(region)
            && !self.regions.is_constant(region)
            && self.regions.object_id(region).is_none_or(|object| {
                self.plan.objects.contains(&object)
                    || matches!(self.program.objects[object].storage, airtight_ir::Storage::Temporary)
            })
    }

    /// What memory says of a subject, if it has a value.
    pub(super) fn in_memory(&self, state: &State, subject: &Subject) -> Option<Int> {
        let defined = |slot: &Slot| Some(self.cell(state, *slot)).filter(|cell| !cell.uninitialized);
        let values = match subject {
            Subject::Number(slot, signed) => defined(slot)?.read_as(*signed).as_int()?.clone(),
            Subject::Offset(slot) => offsets(&defined(slot)?.value)?,
            Subject::Size(region) => self.size(state, *region),
            Subject::Length { region, start, size } => self.storage(state, *region)?.text(*start, *size).length.first,
            Subject::Tail(region, array) => self.storage(state, *region)?.tail(*array)?,
            Subject::Edge(region, course) => self.storage(state, *region)?.fill(*course).edge,
            Subject::Element { .. } | Subject::Scratch(_) => return None,
        };
        Some(values).filter(|values| !values.is_empty())
    }

    /// The variable for a subject that is known to have one of `values`.
    pub(crate) fn variable(&mut self, state: &mut State, subject: &Subject, values: &Int) -> Option<Linear> {
        self.related += 1;
        let variable = self.subjects.variable(subject);
        match state.relations.bounds(variable) {
            _ if values.is_empty() => return None,
            Some((low, high)) if values.low() <= low && high <= values.high() => {}
            Some((low, high)) if high < values.low() || values.high() < low => return None,
            _ => _ = Rc::make_mut(&mut state.relations).restrict(variable, values.low(), values.high()),
        }
        Some(variable.into())
    }

    /// A ghost as a term.
    pub(crate) fn ghost_term(&mut self, state: &mut State, region: Region, subject: &Subject, values: Int) -> Term {
        let form = if self.relates(region) { self.variable(state, subject, &values) } else { None };
        Term { value: values.into(), form }
    }

    /// A new variable with these values, which lasts until the end of the statement.
    pub(crate) fn scratch(&mut self, state: &mut State, values: &Int) -> Option<Linear> {
        if !self.precision.relations || self.quiet || !values.within(-(1 << 64), 1 << 64) {
            return None;
        }
        self.subjects.scratch += 1;
        self.variable(state, &Subject::Scratch(self.subjects.scratch), values)
    }

    /// The form of a term: its own, its constant, or a new variable.
    pub(crate) fn form(&mut self, state: &mut State, term: &Term) -> Option<Linear> {
        term.form.clone().or_else(|| {
            let numbers = term.numbers()?;
            numbers.as_constant().map(Linear::constant).or_else(|| self.scratch(state, &numbers))
        })
    }

    /// The same term on a variable of its own, if it depends on ghosts that a write may change.
    pub(crate) fn pinned(&mut self, state: &mut State, term: &Term) -> Term {
        let is_ghost = |variable| {
            matches!(
                self.subjects.subject(variable),
                Subject::Length { .. } | Subject::Tail(..) | Subject::Edge(..) | Subject::Element { .. }
            )
        };
        if term.form.as_ref().is_none_or(|form| !form.terms().iter().any(|entry| is_ghost(entry.0))) {
            return term.clone();
        }
        self.detached(state, term)
    }

    /// The same term on a variable of its own, which outlasts changes to the cells that it came from.
    pub(crate) fn detached(&mut self, state: &mut State, term: &Term) -> Term {
        if term.form.is_none() || !self.precision.relations {
            return term.value.clone().into();
        }
        self.subjects.scratch += 1;
        let subject = Subject::Scratch(self.subjects.scratch);
        self.assign(state, &subject, term);
        Term { value: term.value.clone(), form: Some(self.subjects.variable(&subject).into()) }
    }

    /// Ends a statement: forgets the intermediate values made since `mark`, in all states that hold them.
    pub(crate) fn drop_scratch(&mut self, states: &mut [State], mark: u32) {
        for state in states {
            if self.subjects.scratch > mark {
                self.forget_where(state, |subject| matches!(subject, Subject::Scratch(number) if *number > mark));
            }
            let most = if self.subjects.scratch > mark { MAX_VARIABLES } else { 2 * MAX_VARIABLES };
            if state.relations.variables().count() > most {
                let loose: Vec<Variable> =
                    state.relations.variables().filter(|&known| !state.relations.is_related(known)).collect();
                loose.into_iter().for_each(|variable| self.forget(state, variable));
            }
        }
        self.subjects.scratch = self.subjects.scratch.min(mark);
    }

    pub(crate) fn scratch_mark(&self) -> u32 {
        self.subjects.scratch
    }

    fn forget(&self, state: &mut State, variable: Variable) {
        if state.relations.bounds(variable).is_some() {
            self.forget_elements_at(state, variable);
            Rc::make_mut(&mut state.relations).forget(variable);
        }
    }

    fn forget_elements_at(&self, state: &mut State, variable: Variable) {
        self.forget_where(
            state,
            |subject| matches!(subject, Subject::Element { position, .. } if position.coefficient(variable) != 0),
        );
    }

    pub(crate) fn forget_where(&self, state: &mut State, test: impl Fn(&Subject) -> bool) {
        let doomed: smallvec::SmallVec<[Variable; 4]> =
            state.relations.variables().filter(|&known| test(self.subjects.subject(known))).collect();
        doomed.into_iter().for_each(|variable| self.forget(state, variable));
    }

    /// Forgets all that was said about a region.
    pub(crate) fn outdate_region(&self, state: &mut State, region: Region) {
        state.copies.retain(|copy| copy.holder.region != region && copy.source.region != region);
        state.selections.retain(|known| known.region != region && !known.is_selected_by(region));
        self.forget_where(state, |subject| match subject {
            Subject::Number(slot, _) | Subject::Offset(slot) => slot.region == region,
            Subject::Size(of)
            | Subject::Tail(of, _)
            | Subject::Edge(of, _)
            | Subject::Length { region: of, .. }
            | Subject::Element { region: of, .. } => *of == region,
            Subject::Scratch(_) => false,
        });
    }

    /// Forgets what was said about the cells that a store of `size` bits may reach, but for the subject that it sets.
    pub(crate) fn outdate(&self, state: &mut State, region: Region, spread: &Spread, size: u64, set: Option<&Subject>) {
        let reaches =
            |slot: &Slot| slot.region == region && spread.may_overlap(size, &Spread::at(slot.offset), slot.bits.into());
        state.copies.retain(|copy| !reaches(&copy.holder) && !reaches(&copy.source));
        state.selections.retain(|known| !known.is_outdated_by(region, spread, size));
        self.forget_where(state, |subject| match subject {
            _ if Some(subject) == set => false,
            Subject::Number(slot, _) | Subject::Offset(slot) => reaches(slot),
            Subject::Element { region: of, spread: cells, width, .. } => {
                *of == region && spread.may_overlap(size, cells, width.map_or(8, |width| width.bits.into()))
            }
            Subject::Size(_) | Subject::Length { .. } | Subject::Tail(..) | Subject::Edge(..) | Subject::Scratch(_) => {
                false
            }
        });
    }

    /// Forgets the strings, tails and fills of a region.
    pub(crate) fn drop_facts(&self, state: &mut State, region: Region) {
        if state.get(region).is_some_and(|storage| storage.ghosts.is_some()) {
            self.change(state, region, super::Storage::drop_facts);
        }
        self.forget_where(state, |subject| {
            matches!(subject, Subject::Length { region: of, .. } | Subject::Tail(of, _) | Subject::Edge(of, _)
                if *of == region)
        });
    }

    /// Sets a subject to a term, or forgets it if the term has no form.
    pub(crate) fn assign(&mut self, state: &mut State, subject: &Subject, term: &Term) {
        let variable = self.subjects.variable(subject);
        let Some(numbers) = term.numbers().filter(|numbers| !numbers.is_empty() && self.precision.relations) else {
            return self.forget(state, variable);
        };
        self.related += 1;
        match &term.form {
            Some(form) => Rc::make_mut(&mut state.relations).assign(variable, form, numbers.low(), numbers.high()),
            None => {
                self.forget(state, variable);
                Rc::make_mut(&mut state.relations).restrict(variable, numbers.low(), numbers.high());
            }
        }
        self.forget_elements_at(state, variable);
    }

    /// The relations of `state`, with the bounds that its memory has for the variables of both.
    fn completed(&self, state: &State, other: &State) -> Polyhedron {
        let mut relations = Polyhedron::clone(&state.relations);
        for variable in state.relations.variables().chain(other.relations.variables()) {
            let Some(values) = self.in_memory(state, self.subjects.subject(variable)) else { continue };
            if relations.bounds(variable).is_none_or(|(low, high)| low <= values.high() && values.low() <= high) {
                relations.restrict(variable, values.low(), values.high());
            }
        }
        for tail in other.relations.variables() {
            if let Some((length, (low, high))) =
                self.length_as_tail(state, tail).and_then(|it| Some((it, relations.bounds(it)?)))
            {
                relations.assign(tail, &length.into(), low, high);
            }
        }
        relations
    }

    /// The length of a string that was never cut, which is where its tail is.
    fn length_as_tail(&self, state: &State, tail: Variable) -> Option<Variable> {
        let &Subject::Tail(region, (start, size)) = self.subjects.subject(tail) else { return None };
        let storage = state.get(region).filter(|it| it.tails().iter().all(|tail| tail.array != (start, size)))?;
        storage.tail((start, size))?;
        self.subjects.variables.get(&Subject::Length { region, start, size }).copied()
    }

    pub(super) fn relations_include(&self, state: &State, other: &State) -> bool {
        Rc::ptr_eq(&state.relations, &other.relations) || state.relations.includes(&self.completed(other, state))
    }

    /// Gives `result`, whose memory is already merged, the relations of both states.
    pub(super) fn merge_relations(&mut self, result: &mut State, state: &State, other: &State, how: Merge) {
        if state.relations.variables().chain(other.relations.variables()).next().is_none() {
            return;
        }
        let (old, new) = (self.completed(state, other), self.completed(other, state));
        let joined = old.join(&new, &self.subjects.hints);
        let merged = match how {
            Merge::Join => joined,
            Merge::Widen(round) => {
                let bounds = |variable| {
                    self.in_memory(result, self.subjects.subject(variable)).map(|values| (values.low(), values.high()))
                };
                // While equalities fall away the polyhedron still gains dimensions, which cannot go on for ever.
                let growing = round < 8 && joined.equalities() < old.equalities();
                let base = if growing { &joined } else { &old };
                if round > 24 {
                    Polyhedron::default()
                } else {
                    base.widen(&joined, bounds, &self.subjects.hints, round > 12)
                }
            }
        };
        result.relations = Rc::new(merged);
        let (kept, memory): (Vec<Variable>, _) = (result.relations.variables().collect(), result.memory.clone());
        let recorded = |region: &Region| memory.get(region.0.into()).into_iter();
        // A store keeps only those ghosts true that memory records.
        self.forget_where(result, |subject| match subject {
            Subject::Element { position, .. } => position.terms().iter().any(|term| !kept.contains(&term.0)),
            Subject::Length { region, start, size } => !recorded(region)
                .flat_map(Storage::strings)
                .any(|text| (text.start, text.length.size) == (*start, *size)),
            Subject::Tail(region, array) => !recorded(region).flat_map(Storage::tails).any(|tail| tail.array == *array),
            Subject::Edge(region, course) => {
                !recorded(region).flat_map(Storage::fills).any(|fill| fill.course == *course)
            }
            Subject::Number(..) | Subject::Offset(_) | Subject::Size(_) | Subject::Scratch(_) => false,
        });
    }
}
