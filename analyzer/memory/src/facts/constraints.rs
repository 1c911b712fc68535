//! Asking and telling the polyhedron of a state. Memory gets back every bound that the constraints tighten.

use std::rc::Rc;

use airtight_domains::{Cell, Int, Linear, Polyhedron, Relation, Spread, Value, Width};

use crate::context::Memory;
use crate::facts;
use crate::facts::{Event, Fact, relations};
use crate::plan::{Merge, Slot};
use crate::state::{State, Subject};
use crate::term::Term;

/// The members of `value` whose number or offset lies in `low..=high`.
fn clamped(value: &Value, low: i128, high: i128) -> Value {
    match value {
        Value::Int(int) => int.clamp(low, high).into(),
        Value::Pointer(pointer) => pointer
            .map(|target| Some(airtight_domains::Target { offset: target.offset.clamp(low, high), ..target.clone() }))
            .into(),
        Value::Float(_) => value.clone(),
    }
}

pub struct Relations;

impl Fact for Relations {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        if state.relations.variables().next().is_none() {
            return;
        }
        let is_changed = |subject: &Subject| match (event, subject) {
            (_, Subject::Scratch(_)) => false,
            (Event::Storing { sets, .. }, _) if *sets == Some(subject) => false,
            (&Event::Storing { region, spread, size, .. }, Subject::Number(slot, _) | Subject::Offset(slot)) => {
                slot.region == region && spread.may_overlap(size, &Spread::at(slot.offset), slot.bits.into())
            }
            (
                &Event::Storing { region, spread, size, .. },
                Subject::Element { region: of, spread: cells, width, .. },
            ) => *of == region && spread.may_overlap(size, cells, width.map_or(8, |width| width.bits.into())),
            (
                Event::Blurred { region, .. },
                Subject::Length { region: of, .. } | Subject::Tail(of, _) | Subject::Edge(of, _),
            ) => of == region,
            (Event::Replacing(changes), _) => {
                subject.place().is_some_and(|(of, range)| changes.reach(memory, of, range))
            }
            (Event::Removed(region), _) => subject.place().is_some_and(|(of, _)| of == *region),
            (Event::Storing { .. } | Event::Blurred { .. }, _) => false,
            (Event::Stored { .. } | Event::Returned(_) | Event::Redirected | Event::Tightened { .. }, _) => false,
        };
        relations::forget_where(memory, state, is_changed);
    }

    fn merge(&self, memory: &mut Memory, result: &mut State, [state, other]: [&State; 2], how: Merge) {
        if !Rc::ptr_eq(&state.relations, &other.relations) || how != Merge::Join {
            relations::merge_relations(memory, result, state, other, how);
        }
    }

    fn includes(&self, memory: &Memory, [state, other]: [&State; 2]) -> bool {
        relations::relations_include(memory, state, other)
    }
}

/// The term with its value cut to what the relations allow; `None` if nothing is left.
pub fn tighten(state: &State, term: Term) -> Option<Term> {
    let Some(form) = term.form.as_ref().filter(|form| !form.terms().is_empty()) else { return Some(term) };
    let (low, high) = state.relations.range(form)?;
    Some(Term { value: clamped(&term.value, low, high), form: term.form }).filter(|term| !term.value.is_empty())
}

/// Keeps the memories in which `form <= 0`; `None` if there is none.
fn constrain(memory: &mut Memory, state: &mut State, form: &Linear) -> Option<()> {
    let before = state.relations.clone();
    if before.entails(form) {
        return Some(());
    }
    Rc::make_mut(&mut state.relations).assume(form).then_some(())?;
    write_back(memory, state, &before)
}

/// Adds `form <= 0`, which only describes a new variable and so tells memory nothing.
pub fn describe(state: &mut State, form: Option<Linear>) {
    let mut relations = Polyhedron::clone(&state.relations);
    if form.is_some_and(|form| relations.assume(&form)) {
        state.relations = Rc::new(relations);
    }
}

/// Whether `left <= right` in every memory.
pub fn is_at_most(state: &State, left: &Term, right: &Term) -> bool {
    let excess = left.minus(right);
    let Some(values) = excess.value.as_int() else { return false };
    // The least positive value that the difference could have.
    let wrong = values.at_least(1);
    wrong.is_empty() || excess.form.is_some_and(|form| state.relations.entails(&form.plus(1 - wrong.low())))
}

/// The same, for a comparison that a check depends on, which widening should therefore try to keep.
pub fn must_be_at_most(memory: &mut Memory, state: &State, left: &Term, right: &Term) -> bool {
    left.minus(right).form.into_iter().for_each(|form| memory.subjects.hint(form));
    is_at_most(state, left, right)
}

/// Tells the relations that a subject is now known to have one of `values`.
pub(crate) fn learn(memory: &mut Memory, state: &mut State, subject: &Subject, values: &Int) -> Option<()> {
    let Some(&variable) = memory.subjects.variables.get(subject) else { return Some(()) };
    if state.relations.bounds(variable).is_none_or(|(low, high)| values.low() <= low && high <= values.high()) {
        return Some(());
    }
    memory.related += 1;
    let relations = Rc::make_mut(&mut state.relations);
    relations.restrict(variable, values.low(), values.high()).then_some(())?;
    let before = relations.clone();
    relations.close(vec![variable]).then_some(())?;
    write_back(memory, state, &before)
}

/// Tightens all bounds, as is due after a widening.
pub fn reduce(memory: &mut Memory, state: &mut State) -> Option<()> {
    if state.relations.constraints().is_empty() {
        return Some(());
    }
    let before = state.relations.clone();
    Rc::make_mut(&mut state.relations).close(before.variables().collect()).then_some(())?;
    write_back(memory, state, &before)
}

/// Gives memory the bounds that are tighter than they were.
fn write_back(memory: &mut Memory, state: &mut State, before: &Polyhedron) -> Option<()> {
    let now = state.relations.clone();
    for variable in now.variables().filter(|&variable| now.bounds(variable) != before.bounds(variable)) {
        let (low, high) = now.bounds(variable)?;
        let subject = memory.subjects.subject(variable).clone();
        let Some(known) = relations::in_memory(memory, state, &subject).filter(|known| !known.within(low, high)) else {
            continue;
        };
        let left = Some(known.clamp(low, high)).filter(|left| !left.is_empty())?;
        match subject {
            Subject::Number(slot, signed) => {
                narrow_slot(memory, state, slot, Cell::new(&left.into(), Width { bits: slot.bits, signed }))
            }
            Subject::Offset(slot) => {
                let cell = memory.cell(state, slot);
                narrow_slot(memory, state, slot, Cell { value: clamped(&cell.value, low, high), ..cell });
            }
            Subject::Size(region) => _ = memory.change(state, region, |storage| storage.ghosts_mut().size = Some(left)),
            Subject::Length { .. } | Subject::Tail(..) | Subject::Edge(..) => {
                facts::tell(memory, state, &Event::Tightened { subject: &subject, values: &left })
            }
            Subject::Element { .. } | Subject::Scratch(_) => {}
        }
    }
    Some(())
}

/// A term with these values that lies above all of `below` and below all of `above`.
pub fn between(memory: &mut Memory, state: &mut State, values: Int, below: &[Term], above: &[Term]) -> Term {
    let related = below.iter().chain(above).any(|bound| bound.form.is_some());
    let Some(form) = related.then(|| relations::scratch(memory, state, &values)).flatten() else {
        return values.into();
    };
    below.iter().filter_map(|bound| bound.form.as_ref()).for_each(|bound| describe(state, bound.subtract(&form)));
    above.iter().filter_map(|bound| bound.form.as_ref()).for_each(|bound| describe(state, form.subtract(bound)));
    Term::new(values, Some(form))
}

/// Keeps the memories in which an integer term stands in `relation` to zero; returns the term that is left.
pub fn assume_sign(memory: &mut Memory, state: &mut State, term: Term, relation: Relation) -> Option<Term> {
    if let Some(form) = &term.form {
        // A loop that stops on this comparison keeps the difference on one side of zero, or one step beyond.
        let step = i128::from(term.int().step().clamp(1, 64));
        [form.clone(), form.negated(), form.plus(-step), form.negated().plus(-step)]
            .into_iter()
            .for_each(|hint| memory.subjects.hint(hint));
    }
    let term = if relation == Relation::NotEqual { tighten(state, term)? } else { term };
    let left = term.with(term.int().satisfying(relation, &Int::constant(0)))?;
    if let Some(form) = &term.form {
        if left.int().high() < term.int().high() {
            constrain(memory, state, &form.plus(-left.int().high()))?;
        }
        if left.int().low() > term.int().low() {
            constrain(memory, state, &form.negated().plus(left.int().low()))?;
        }
    }
    Some(left)
}

/// Puts a subset of its values in a slot. That is no write: all that was said about the slot still holds.
pub(crate) fn narrow_slot(memory: &mut Memory, state: &mut State, slot: Slot, cell: Cell) {
    if !memory.regions.is_constant(slot.region) || state.get(slot.region).is_some() {
        memory.note_read(state, slot.region, slot.offset, slot.offset + u64::from(slot.bits));
        memory.change(state, slot.region, |storage| storage.content.store_cell(slot.offset, cell));
    }
}
