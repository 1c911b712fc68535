//! Asking and telling the polyhedron of a state. Memory gets back every bound that the constraints tighten.

use std::rc::Rc;

use airtight_domains::{Cell, Int, Linear, Polyhedron, Value, Width};

use super::{State, Subject};
use crate::interpreter::{Interpreter, Term};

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

impl Interpreter<'_> {
    /// The term with its value cut to what the relations allow; `None` if nothing is left.
    pub(crate) fn tighten(&self, state: &State, term: Term) -> Option<Term> {
        let Some(form) = term.form.as_ref().filter(|form| !form.terms().is_empty()) else { return Some(term) };
        let (low, high) = state.relations.range(form)?;
        Some(Term { value: clamped(&term.value, low, high), form: term.form }).filter(|term| !term.value.is_empty())
    }

    /// Keeps the memories in which `form <= 0`; `None` if there is none.
    pub(crate) fn constrain(&mut self, state: &mut State, form: &Linear) -> Option<()> {
        let before = state.relations.clone();
        if before.entails(form) {
            return Some(());
        }
        Rc::make_mut(&mut state.relations).assume(form).then_some(())?;
        self.write_back(state, &before)
    }

    /// Adds `form <= 0`, which only describes a new variable and so tells memory nothing.
    pub(crate) fn describe(&self, state: &mut State, form: Option<Linear>) {
        let mut relations = Polyhedron::clone(&state.relations);
        if form.is_some_and(|form| relations.assume(&form)) {
            state.relations = Rc::new(relations);
        }
    }

    /// Whether `left <= right` in every memory.
    pub(crate) fn is_at_most(&self, state: &State, left: &Term, right: &Term) -> bool {
        let excess = left.minus(right);
        let Some(values) = excess.value.as_int() else { return false };
        // The least positive value that the difference could have.
        let wrong = values.at_least(1);
        wrong.is_empty() || excess.form.is_some_and(|form| state.relations.entails(&form.plus(1 - wrong.low())))
    }

    /// The same, for a comparison that a check depends on, which widening should therefore try to keep.
    pub(crate) fn must_be_at_most(&mut self, state: &State, left: &Term, right: &Term) -> bool {
        left.minus(right).form.into_iter().for_each(|form| self.subjects.hint(form));
        self.is_at_most(state, left, right)
    }

    /// Tells the relations that a subject is now known to have one of `values`.
    pub(crate) fn learn(&mut self, state: &mut State, subject: &Subject, values: &Int) -> Option<()> {
        let Some(&variable) = self.subjects.variables.get(subject) else { return Some(()) };
        if state.relations.bounds(variable).is_none_or(|(low, high)| values.low() <= low && high <= values.high()) {
            return Some(());
        }
        self.related += 1;
        let relations = Rc::make_mut(&mut state.relations);
        relations.restrict(variable, values.low(), values.high()).then_some(())?;
        let before = relations.clone();
        relations.close(vec![variable]).then_some(())?;
        self.write_back(state, &before)
    }

    /// Tightens all bounds, as is due after a widening.
    pub(crate) fn reduce(&mut self, state: &mut State) -> Option<()> {
        if state.relations.constraints().is_empty() {
            return Some(());
        }
        let before = state.relations.clone();
        Rc::make_mut(&mut state.relations).close(before.variables().collect()).then_some(())?;
        self.write_back(state, &before)
    }

    /// Gives memory the bounds that are tighter than they were.
    fn write_back(&mut self, state: &mut State, before: &Polyhedron) -> Option<()> {
        let now = state.relations.clone();
        for variable in now.variables().filter(|&variable| now.bounds(variable) != before.bounds(variable)) {
            let (low, high) = now.bounds(variable)?;
            let subject = self.subjects.subject(variable).clone();
            let Some(known) = self.in_memory(state, &subject).filter(|known| !known.within(low, high)) else {
                continue;
            };
            let left = Some(known.clamp(low, high)).filter(|left| !left.is_empty())?;
            match subject {
                Subject::Number(slot, signed) => {
                    self.narrow_slot(state, slot, Cell::new(&left.into(), Width { bits: slot.bits, signed }))
                }
                Subject::Offset(slot) => {
                    let cell = self.cell(state, slot);
                    self.narrow_slot(state, slot, Cell { value: clamped(&cell.value, low, high), ..cell });
                }
                Subject::Size(region) => {
                    _ = self.change(state, region, |storage| storage.ghosts_mut().size = Some(left))
                }
                Subject::Length { region, start, size } => {
                    let mut text = self.storage(state, region)?.text(start, size);
                    text.length.first = left;
                    self.change(state, region, |storage| storage.set_text(text));
                }
                Subject::Tail(region, array) => {
                    _ = self.change(state, region, |storage| storage.set_tail(array, Some(left)))
                }
                Subject::Edge(region, course) => self.raise_fill(state, region, course, left),
                Subject::Element { .. } | Subject::Scratch(_) => {}
            }
        }
        Some(())
    }
}
