//! The fills and strings that a block takes along when `realloc` moves it.

use airtight_domains::{Cell, Region};

use crate::context::Memory;
use crate::facts;
use crate::facts::{constraints, fills, relations};
use crate::state::{Course, Fill, State, Storage, Subject};
use crate::term::Term;
use crate::threads::visibility;

/// The edges of the fills that move and the lengths of the strings, on variables that outlast the old block.
#[derive(Default)]
pub struct Moving {
    edges: Vec<Term>,
    lengths: Vec<Term>,
}

/// Gives `moved` the fills and strings of a block that lie inside both its own size and `size`.
pub fn take_along(memory: &mut Memory, state: &mut State, block: Region, size: &Term, moved: &mut Storage) -> Moving {
    let mut moving = Moving::default();
    let Some(old) = state.get(block).cloned() else { return moving };
    let own = relations::ghost_term(memory, state, block, &Subject::Size(block), memory.size(state, block));
    let fits = |state: &State, end: &Term| [&own, size].iter().all(|it| constraints::is_at_most(state, end, it));
    for fill in old.fills().iter().filter(|fill| fill.course.stride > 0) {
        let edge = fills::edge(memory, state, block, fill);
        if fits(state, &edge.plus(i64::from(fill.course.bits / 8) - fill.course.stride)) {
            moving.edges.push(relations::detached(memory, state, &edge));
            moved.ghosts_mut().fills.push(fill.clone());
        }
    }
    // A fill of bytes would cut pointers apart.
    let is_plain = moving.edges.is_empty() && old.content.marks() == 0 && own.form.is_some();
    if is_plain && fits(state, &own) && facts::is_filled(memory, state, block, &Term::constant(0), &own) {
        moving.edges.push(relations::detached(memory, state, &own));
        let course = Course { anchor: 0, stride: 1, bits: 8 };
        moved.ghosts_mut().fills.push(Fill { course, edge: own.int().clone(), cell: Cell::any(8) });
    }
    for text in old.strings() {
        let length = relations::length_term(memory, state, block, text);
        if fits(state, &length.plus(text.start + 1)) {
            moving.lengths.push(relations::detached(memory, state, &length));
            moved.set_text(text.clone());
        }
    }
    moving
}

/// Gives a new block the content, the fills and the strings of `moved`.
pub fn put_down(memory: &mut Memory, state: &mut State, block: Region, moved: &Storage, moving: &Moving) {
    memory.footprint.note_whole(block, true);
    memory.note_pointees(block, &moved.content);
    visibility::publish(memory, state, block, &airtight_domains::Spread::at(0), &moved.content);
    memory.change(state, block, |storage| storage.content = moved.content.clone());
    for (fill, edge) in moved.fills().iter().zip(&moving.edges) {
        memory.change(state, block, |storage| storage.ghosts_mut().fills.push(fill.clone()));
        relations::assign(memory, state, &Subject::Edge(block, fill.course), edge);
    }
    for (text, length) in moved.strings().iter().zip(&moving.lengths) {
        memory.change(state, block, |storage| storage.set_text(text.clone()));
        relations::assign(memory, state, &text.subject(block), length);
    }
}
