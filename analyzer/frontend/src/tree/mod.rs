//! A unit after typing: names are resolved and every conversion is explicit.

mod entity;
mod expression;
mod statement;

use std::ops::{Index, IndexMut};

pub(crate) use airtight_ir::{BinaryOp, Comparison, UnaryOp};
pub(crate) use entity::{
    Attributes, Body, Constant, Definition, Entry, EntryValue, Function, Initialiser, Linkage, Referent, Storage,
    Variable,
};
pub(crate) use expression::{Expr, ExprKind};
pub(crate) use statement::{Asm, AsmOperand, Case, Loop, Scope, Stmt, Switch};

use crate::text::{Extent, SourceMap, Symbols, Token};
use crate::types::{Type, Types};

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
    pub contracts: Contracts,
}

/// Contracts as the IR has them, but that an object or a function is one of the tree.
#[derive(Default)]
pub struct Contracts {
    pub list: Vec<airtight_ir::contract::Contract>,
    /// What their ids of types and of sites stand for.
    pub types: Vec<Type>,
    pub places: Vec<Extent>,
    pub attempts: Vec<crate::parse::Attempt>,
}

impl Contracts {
    pub fn type_id(&mut self, ty: Type) -> airtight_ir::TypeId {
        let known = self.types.iter().position(|&known| known == ty);
        self.types.extend(known.is_none().then_some(ty));
        airtight_ir::TypeId(known.unwrap_or(self.types.len() - 1) as u32)
    }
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
