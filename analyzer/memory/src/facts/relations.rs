//! Ties the polyhedron of a state to its memory.
//!
//! Each variable of the polyhedron stands for a cell or a ghost. Memory gives a variable its bounds when it is first
//! used, and a store forgets the variables that it may reach.

use std::rc::Rc;

use airtight_domains::{Int, Linear, Polyhedron, Region, Spread, Value, Variable, Width};

use crate::context::Memory;
use crate::plan::{Merge, Slot};
use crate::state::{State, Storage, Subject, Text};
use crate::term::{Term, offsets};

/// With more variables than this, those that nothing ties are dropped.
const MAX_VARIABLES: usize = 40;

/// Whether the cells of a region may be related here.
pub fn relates(memory: &Memory, region: Region) -> bool {
    memory.precision.relations
        && !memory.quiet
        && !memory.regions.is_summary(region)
        && !memory.regions.is_constant(region)
        && memory.regions.object_id(region).is_none_or(|object| {
            memory.plan.objects.contains(&object)
                || matches!(memory.program.objects[object].storage, airtight_ir::Storage::Temporary)
        })
}

/// What memory says of a subject, if it has a value.
pub(crate) fn in_memory(memory: &Memory, state: &State, subject: &Subject) -> Option<Int> {
    let defined = |slot: &Slot| Some(memory.cell(state, *slot)).filter(|cell| !cell.uninitialized);
    let values = match subject {
        Subject::Number(slot, signed) => defined(slot)?.read_as(*signed).as_int()?.clone(),
        Subject::Offset(slot) => offsets(&defined(slot)?.value)?,
        Subject::Size(region) => memory.size(state, *region),
        Subject::Length { region, start, size } => memory.storage(state, *region)?.text(*start, *size).length.first,
        Subject::Tail(region, array) => memory.storage(state, *region)?.tail(*array)?,
        Subject::Edge(region, course) => memory.storage(state, *region)?.fill(*course).edge,
        Subject::Element { .. } | Subject::Scratch(_) => return None,
    };
    Some(values).filter(|values| !values.is_empty())
}

/// The variable for a subject that is known to have one of `values`.
pub fn variable(memory: &mut Memory, state: &mut State, subject: &Subject, values: &Int) -> Option<Linear> {
    memory.related += 1;
    let variable = memory.subjects.variable(subject);
    match state.relations.bounds(variable) {
        _ if values.is_empty() => return None,
        Some((low, high)) if values.low() <= low && high <= values.high() => {}
        Some((low, high)) if high < values.low() || values.high() < low => return None,
        _ => _ = Rc::make_mut(&mut state.relations).restrict(variable, values.low(), values.high()),
    }
    Some(variable.into())
}

/// A ghost as a term.
pub(crate) fn ghost_term(
    memory: &mut Memory,
    state: &mut State,
    region: Region,
    subject: &Subject,
    values: Int,
) -> Term {
    let form = if relates(memory, region) { variable(memory, state, subject, &values) } else { None };
    Term { value: values.into(), form }
}

/// A new variable with these values, which lasts until the end of the statement.
pub fn scratch(memory: &mut Memory, state: &mut State, values: &Int) -> Option<Linear> {
    if !memory.precision.relations || memory.quiet || !values.within(-(1 << 64), 1 << 64) {
        return None;
    }
    memory.subjects.scratch += 1;
    variable(memory, state, &Subject::Scratch(memory.subjects.scratch), values)
}

/// The form of a term: its own, its constant, or a new variable.
pub fn form(memory: &mut Memory, state: &mut State, term: &Term) -> Option<Linear> {
    term.form.clone().or_else(|| {
        let numbers = term.numbers()?;
        numbers.as_constant().map(Linear::constant).or_else(|| scratch(memory, state, &numbers))
    })
}

/// The same term on a variable of its own, if it depends on ghosts that a write may change.
pub fn pinned(memory: &mut Memory, state: &mut State, term: &Term) -> Term {
    let is_ghost = |variable| {
        matches!(
            memory.subjects.subject(variable),
            Subject::Length { .. } | Subject::Tail(..) | Subject::Edge(..) | Subject::Element { .. }
        )
    };
    if term.form.as_ref().is_none_or(|form| !form.terms().iter().any(|entry| is_ghost(entry.0))) {
        return term.clone();
    }
    detached(memory, state, term)
}

/// The same term on a variable of its own, which outlasts changes to the cells that it came from.
pub fn detached(memory: &mut Memory, state: &mut State, term: &Term) -> Term {
    if term.form.is_none() || !memory.precision.relations {
        return term.value.clone().into();
    }
    memory.subjects.scratch += 1;
    let subject = Subject::Scratch(memory.subjects.scratch);
    assign(memory, state, &subject, term);
    Term { value: term.value.clone(), form: Some(memory.subjects.variable(&subject).into()) }
}

/// Ends a statement: forgets the intermediate values made since `mark`, in all states that hold them.
pub fn drop_scratch(memory: &mut Memory, states: &mut [State], mark: u32) {
    for state in states {
        if memory.subjects.scratch > mark {
            forget_where(memory, state, |subject| matches!(subject, Subject::Scratch(number) if *number > mark));
        }
        let most = if memory.subjects.scratch > mark { MAX_VARIABLES } else { 2 * MAX_VARIABLES };
        if state.relations.variables().count() > most {
            let loose: Vec<Variable> =
                state.relations.variables().filter(|&known| !state.relations.is_related(known)).collect();
            loose.into_iter().for_each(|variable| forget(memory, state, variable));
        }
    }
    memory.subjects.scratch = memory.subjects.scratch.min(mark);
}

/// Ties the size of a region to the term that it was made with.
pub fn relate_size(memory: &mut Memory, state: &mut State, region: Region, size: &Term) {
    assign(memory, state, &Subject::Size(region), size);
}

/// Ties a slot to the pointer that has just been stored there.
pub fn relate_pointer(memory: &mut Memory, state: &mut State, slot: Slot, pointer: &Term) {
    assign(memory, state, &Subject::Offset(slot), pointer);
}

/// The size of a region as a term.
pub fn size_term(memory: &mut Memory, state: &mut State, region: Region) -> Term {
    ghost_term(memory, state, region, &Subject::Size(region), memory.size(state, region))
}

pub fn forget_scratch(memory: &Memory, state: &mut State) {
    forget_where(memory, state, |subject| matches!(subject, Subject::Scratch(_)));
}

pub fn scratch_mark(memory: &Memory) -> u32 {
    memory.subjects.scratch
}

fn forget(memory: &Memory, state: &mut State, variable: Variable) {
    if state.relations.bounds(variable).is_some() {
        forget_elements_at(memory, state, variable);
        Rc::make_mut(&mut state.relations).forget(variable);
    }
}

fn forget_elements_at(memory: &Memory, state: &mut State, variable: Variable) {
    forget_where(
        memory,
        state,
        |subject| matches!(subject, Subject::Element { position, .. } if position.coefficient(variable) != 0),
    );
}

pub(crate) fn forget_where(memory: &Memory, state: &mut State, test: impl Fn(&Subject) -> bool) {
    let doomed: smallvec::SmallVec<[Variable; 4]> =
        state.relations.variables().filter(|&known| test(memory.subjects.subject(known))).collect();
    doomed.into_iter().for_each(|variable| forget(memory, state, variable));
}

/// Sets a subject to a term, or forgets it if the term has no form.
pub(crate) fn assign(memory: &mut Memory, state: &mut State, subject: &Subject, term: &Term) {
    let variable = memory.subjects.variable(subject);
    let Some(numbers) = term.numbers().filter(|numbers| !numbers.is_empty() && memory.precision.relations) else {
        return forget(memory, state, variable);
    };
    memory.related += 1;
    match &term.form {
        Some(form) => Rc::make_mut(&mut state.relations).assign(variable, form, numbers.low(), numbers.high()),
        None => {
            forget(memory, state, variable);
            Rc::make_mut(&mut state.relations).restrict(variable, numbers.low(), numbers.high());
        }
    }
    forget_elements_at(memory, state, variable);
}

/// The relations of `state`, with the bounds that its memory has for the variables of both.
fn completed(memory: &Memory, state: &State, other: &State) -> Polyhedron {
    let mut relations = Polyhedron::clone(&state.relations);
    for variable in state.relations.variables().chain(other.relations.variables()) {
        let Some(values) = in_memory(memory, state, memory.subjects.subject(variable)) else { continue };
        if relations.bounds(variable).is_none_or(|(low, high)| low <= values.high() && values.low() <= high) {
            relations.restrict(variable, values.low(), values.high());
        }
    }
    for tail in other.relations.variables() {
        if let Some((length, (low, high))) =
            length_as_tail(memory, state, tail).and_then(|it| Some((it, relations.bounds(it)?)))
        {
            relations.assign(tail, &length.into(), low, high);
        }
    }
    relations
}

/// The length of a string that was never cut, which is where its tail is.
fn length_as_tail(memory: &Memory, state: &State, tail: Variable) -> Option<Variable> {
    let &Subject::Tail(region, (start, size)) = memory.subjects.subject(tail) else { return None };
    let storage = state.get(region).filter(|it| it.tails().iter().all(|tail| tail.array != (start, size)))?;
    storage.tail((start, size))?;
    memory.subjects.variables.get(&Subject::Length { region, start, size }).copied()
}

pub(crate) fn relations_include(memory: &Memory, state: &State, other: &State) -> bool {
    Rc::ptr_eq(&state.relations, &other.relations) || state.relations.includes(&completed(memory, other, state))
}

/// Gives `result`, whose memory is already merged, the relations of both states.
pub(crate) fn merge_relations(memory: &mut Memory, result: &mut State, state: &State, other: &State, how: Merge) {
    if state.relations.variables().chain(other.relations.variables()).next().is_none() {
        return;
    }
    let (old, new) = (completed(memory, state, other), completed(memory, other, state));
    let joined = old.join(&new, &memory.subjects.hints);
    let merged = match how {
        Merge::Join => joined,
        Merge::Widen(round) => {
            let bounds = |variable| {
                in_memory(memory, result, memory.subjects.subject(variable)).map(|values| (values.low(), values.high()))
            };
            // While equalities fall away the polyhedron still gains dimensions, which cannot go on for ever.
            let growing = round < 8 && joined.equalities() < old.equalities();
            let base = if growing { &joined } else { &old };
            if round > 24 {
                Polyhedron::default()
            } else {
                base.widen(&joined, bounds, &memory.subjects.hints, round > 12)
            }
        }
    };
    result.relations = Rc::new(merged);
    let (kept, merged): (Vec<Variable>, _) = (result.relations.variables().collect(), result.memory.clone());
    let recorded = |region: &Region| merged.get(region.0.into()).into_iter();
    // A store keeps only those ghosts true that memory records.
    forget_where(memory, result, |subject| match subject {
        Subject::Element { position, .. } => position.terms().iter().any(|term| !kept.contains(&term.0)),
        Subject::Length { region, start, size } => {
            !recorded(region).flat_map(Storage::strings).any(|text| (text.start, text.length.size) == (*start, *size))
        }
        Subject::Tail(region, array) => !recorded(region).flat_map(Storage::tails).any(|tail| tail.array == *array),
        Subject::Edge(region, course) => !recorded(region).flat_map(Storage::fills).any(|fill| fill.course == *course),
        Subject::Number(..) | Subject::Offset(_) | Subject::Size(_) | Subject::Scratch(_) => false,
    });
}

/// The sum or difference. An operand without a form gets a variable, so that the other's relations carry over.
pub fn sum(memory: &mut Memory, state: &mut State, left: &Term, right: &Term, add: bool) -> Term {
    let related = left.form.is_some() || right.form.is_some();
    let [left, right] = [left, right].map(|term| Term {
        form: related.then(|| self::form(memory, state, term)).flatten(),
        value: term.value.clone(),
    });
    if add { left.and(&right) } else { left.minus(&right) }
}

/// The length of a string as a term.
pub(crate) fn length_term(memory: &mut Memory, state: &mut State, region: Region, text: &Text) -> Term {
    let recorded = state
        .get(region)
        .is_some_and(|storage| storage.strings().iter().any(|known| known.subject(region) == text.subject(region)));
    if recorded {
        ghost_term(memory, state, region, &text.subject(region), text.length.first.clone())
    } else {
        text.length.first.clone().into()
    }
}

pub fn slot_variable(
    memory: &mut Memory,
    state: &mut State,
    slot: Slot,
    value: &Value,
    width: Width,
) -> Option<Linear> {
    match value {
        Value::Int(values) => variable(memory, state, &Subject::Number(slot, width.signed), values),
        Value::Pointer(_) => variable(memory, state, &Subject::Offset(slot), &offsets(value)?),
        Value::Float(_) => None,
    }
}

/// The subject for an integer of a width, or the length of a string, at a position: one that is known to stand at
/// the same position, or else a new one.
pub(crate) fn element_at(
    memory: &Memory,
    state: &State,
    region: airtight_domains::Region,
    position: &Linear,
    spread: Spread,
    width: Option<Width>,
) -> Option<Subject> {
    let is_scratch =
        |term: &(airtight_domains::Variable, i64)| matches!(memory.subjects.subject(term.0), Subject::Scratch(_));
    if position.terms().is_empty() || position.terms().iter().any(is_scratch) {
        return None;
    }
    let known = state.relations.variables().map(|variable| memory.subjects.subject(variable)).find(|subject| {
        let Subject::Element { region: of, position: theirs, width: their_width, .. } = subject else {
            return false;
        };
        let same = |gap: Linear| state.relations.entails(&gap) && state.relations.entails(&gap.negated());
        (*of, *their_width) == (region, width) && position.subtract(theirs).is_some_and(same)
    });
    Some(known.cloned().unwrap_or(Subject::Element { region, position: position.clone(), spread, width }))
}
