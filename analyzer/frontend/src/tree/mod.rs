//! A unit after typing: names are resolved and every conversion is explicit.

mod entity;
mod expression;
mod statement;

use std::ops::{Index, IndexMut};

pub(crate) use entity::{
    Attributes, Body, Constant, Definition, Entry, EntryValue, Function, Initialiser, Linkage, Referent, Storage,
    Variable,
};
pub(crate) use expression::{Arithmetic, Comparison, Expr, ExprKind, Unary};
pub(crate) use statement::{Asm, AsmOperand, Case, Loop, Scope, Stmt, Switch};

use crate::text::{SourceMap, Symbols, Token};
use crate::types::Types;

pub struct Tree {
    pub tokens: Vec<Token>,
    pub symbols: Symbols,
    pub map: SourceMap,
    pub types: Types,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub scopes: Vec<Scope>,
    /// The scope in which each label stands, once it has been met.
    pub labels: Vec<Option<ScopeId>>,
}

macro_rules! ids {
    ($($id:ident indexes $field:ident of $item:ty, by $add:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Tree {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$field.push(item);
                $id(self.$field.len() as u32 - 1)
            }
        }

        impl Index<$id> for Tree {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Tree {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}

ids! {
    VariableId indexes variables of Variable, by add_variable;
    FunctionId indexes functions of Function, by add_function;
    ScopeId indexes scopes of Scope, by add_scope;
    LabelId indexes labels of Option<ScopeId>, by add_label;
}
