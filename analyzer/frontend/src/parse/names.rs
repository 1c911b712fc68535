//! The scopes of ordinary identifiers and of tags (C17 6.2.1).

use crate::text::Symbol;
use crate::tree::{FunctionId, VariableId};
use crate::types::Type;

#[derive(Clone, Copy, Debug)]
pub enum Ordinary {
    Variable(VariableId),
    Function(FunctionId),
    /// Whether it says `signed` matters to a bit-field under `-funsigned-bitfields`.
    Typedef {
        ty: Type,
        says_signed: bool,
    },
    Constant(i128, Type),
}

/// A meaning, and the depth of the scope that gave it.
type Binding<T> = Option<(T, usize)>;

/// One name space. Each symbol has its innermost meaning, and a log restores what a scope hid.
struct Space<T> {
    meanings: Vec<Binding<T>>,
    hidden: Vec<(Symbol, Binding<T>, usize)>,
}

impl<T> Default for Space<T> {
    fn default() -> Self {
        Self { meanings: Vec::new(), hidden: Vec::new() }
    }
}

impl<T: Copy> Space<T> {
    fn find(&self, name: Symbol, least_depth: usize) -> Option<T> {
        let (meaning, depth) = (*self.meanings.get(name.index())?)?;
        (depth >= least_depth).then_some(meaning)
    }

    fn bind(&mut self, name: Symbol, meaning: T, depth: usize) {
        if self.meanings.len() <= name.index() {
            self.meanings.resize(name.index() + 256, None);
        }
        let hidden = self.meanings[name.index()].replace((meaning, depth));
        if depth > 0 {
            self.hidden.push((name, hidden, depth));
        }
    }

    fn leave(&mut self, depth: usize) {
        while let Some((name, hidden, _)) = self.hidden.pop_if(|(.., bound_at)| *bound_at == depth) {
            self.meanings[name.index()] = hidden;
        }
    }
}

#[derive(Default)]
pub struct Names {
    ordinary: Space<Ordinary>,
    tags: Space<Type>,
    depth: usize,
}

impl Names {
    pub fn enter(&mut self) {
        self.depth += 1;
    }

    pub fn leave(&mut self) {
        self.ordinary.leave(self.depth);
        self.tags.leave(self.depth);
        self.depth -= 1;
    }

    pub fn at_file_scope(&self) -> bool {
        self.depth == 0
    }

    pub fn ordinary(&self, name: Symbol) -> Option<Ordinary> {
        self.ordinary.find(name, 0)
    }

    pub fn ordinary_here(&self, name: Symbol) -> Option<Ordinary> {
        self.ordinary.find(name, self.depth)
    }

    pub fn bind(&mut self, name: Symbol, meaning: Ordinary) {
        self.ordinary.bind(name, meaning, self.depth);
    }

    /// Takes back a declaration at file scope.
    pub fn forget(&mut self, name: Symbol) {
        self.ordinary.meanings.get_mut(name.index()).map(Option::take);
    }

    pub fn tag(&self, name: Symbol) -> Option<Type> {
        self.tags.find(name, 0)
    }

    pub fn tag_here(&self, name: Symbol) -> Option<Type> {
        self.tags.find(name, self.depth)
    }

    pub fn bind_tag(&mut self, name: Symbol, ty: Type) {
        self.tags.bind(name, ty, self.depth);
    }
}
