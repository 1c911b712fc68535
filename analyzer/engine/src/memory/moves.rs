//! The fills and strings that a block takes along when `realloc` moves it.

use airtight_domains::{Cell, Region};

use crate::interpreter::{Interpreter, Term};
use crate::state::{Course, Fill, State, Storage, Subject};

/// The edges of the fills that move and the lengths of the strings, on variables that outlast the old block.
#[derive(Default)]
pub(crate) struct Moving {
    edges: Vec<Term>,
    lengths: Vec<Term>,
}

impl Interpreter<'_> {
    /// Gives `moved` the fills and strings of a block that lie inside both its own size and `size`.
    pub(crate) fn take_along(&mut self, state: &mut State, block: Region, size: &Term, moved: &mut Storage) -> Moving {
        let mut moving = Moving::default();
        let Some(old) = state.get(block).cloned() else { return moving };
        let own = self.ghost_term(state, block, &Subject::Size(block), self.size(state, block));
        let fits =
            |this: &Self, state: &State, end: &Term| [&own, size].iter().all(|it| this.is_at_most(state, end, it));
        for fill in old.fills().iter().filter(|fill| fill.course.stride > 0) {
            let edge = self.edge(state, block, fill);
            if fits(self, state, &edge.plus(i64::from(fill.course.bits / 8) - fill.course.stride)) {
                moving.edges.push(self.detached(state, &edge));
                moved.ghosts_mut().fills.push(fill.clone());
            }
        }
        // A fill of bytes would cut pointers apart.
        let is_plain = moving.edges.is_empty() && old.content.marks() == 0 && own.form.is_some();
        if is_plain && fits(self, state, &own) && self.is_filled(state, block, &Term::constant(0), &own) {
            moving.edges.push(self.detached(state, &own));
            let course = Course { anchor: 0, stride: 1, bits: 8 };
            moved.ghosts_mut().fills.push(Fill { course, edge: own.int().clone(), cell: Cell::any(8) });
        }
        for text in old.strings() {
            let length = self.length_term(state, block, text);
            if fits(self, state, &length.plus(text.start + 1)) {
                moving.lengths.push(self.detached(state, &length));
                moved.set_text(text.clone());
            }
        }
        moving
    }

    /// Gives a new block the fills and strings of `moved`.
    pub(crate) fn put_down(&mut self, state: &mut State, block: Region, moved: &Storage, moving: &Moving) {
        for (fill, edge) in moved.fills().iter().zip(&moving.edges) {
            self.change(state, block, |storage| storage.ghosts_mut().fills.push(fill.clone()));
            self.assign(state, &Subject::Edge(block, fill.course), edge);
        }
        for (text, length) in moved.strings().iter().zip(&moving.lengths) {
            self.change(state, block, |storage| storage.set_text(text.clone()));
            self.assign(state, &text.subject(block), length);
        }
    }
}
