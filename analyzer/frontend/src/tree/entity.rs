//! Variables and functions.

use airtight_targets::{Bits, Bytes};

use super::{Expr, FunctionId, LabelId, ScopeId, Stmt, VariableId};
use crate::text::{Extent, Symbol};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    None,
    Internal,
    External,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Static,
    Automatic,
    StringLiteral,
    /// A value that the front end keeps for itself, such as the length of a variable-length array.
    Hidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definition {
    Declared,
    Tentative,
    Defined,
}

pub struct Variable {
    /// Empty for a literal and for a hidden variable.
    pub name: Symbol,
    pub ty: Type,
    pub span: Extent,
    pub storage: Storage,
    pub linkage: Linkage,
    pub definition: Definition,
    /// The function in whose body it is declared, unless it has linkage.
    pub owner: Option<FunctionId>,
    /// Of a variable with static storage.
    pub initialiser: Option<Initialiser>,
    /// What is called when an automatic variable leaves its scope.
    pub cleanup: Option<Box<Expr>>,
    pub attributes: Attributes,
    pub is_addressed: bool,
}

impl Variable {
    pub fn new(name: Symbol, ty: Type, storage: Storage, span: Extent) -> Self {
        Self {
            name,
            ty,
            span,
            storage,
            linkage: Linkage::None,
            definition: Definition::Defined,
            owner: None,
            initialiser: None,
            cleanup: None,
            attributes: Attributes::default(),
            is_addressed: false,
        }
    }
}

pub struct Function {
    pub name: Symbol,
    pub ty: Type,
    /// Of the definition, or else the first declaration.
    pub span: Extent,
    pub linkage: Linkage,
    pub body: Option<Body>,
    /// The body is only for inlining, and another unit may hold the external definition (C17 6.7.4).
    pub is_inline_only: bool,
    /// It was called without a declaration, so its type is a guess.
    pub is_implicit: bool,
    pub attributes: Attributes,
    pub is_inline: bool,
}

pub struct Body {
    /// With the types in which the arguments arrive.
    pub parameters: Vec<VariableId>,
    pub scope: ScopeId,
    pub statements: Vec<Stmt>,
    /// The labels whose address is taken.
    pub indirect_labels: Vec<LabelId>,
    /// The closing brace.
    pub end: Extent,
}

/// What attributes and vendors' keywords say about a variable or a function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    pub aligned: Option<Bytes>,
    /// The name of its symbol, from `asm("name")`.
    pub symbol: Option<Symbol>,
    pub alias: Option<Symbol>,
    pub section: Option<Symbol>,
    /// The priority.
    pub constructor: Option<u16>,
    pub destructor: bool,
    pub weak: bool,
    /// With `alias`: it names that symbol, which need not exist.
    pub weakref: bool,
    pub no_return: bool,
    pub interrupt: bool,
    pub naked: bool,
    pub gnu_inline: bool,
    /// Start-up code leaves it as it is.
    pub no_init: bool,
    /// It lives in a named register or at a fixed address, where others may change it.
    pub is_hardware: bool,
    pub thread_local: bool,
    /// The attributes that only steer code generation, as they are written.
    pub for_compiler: Option<Symbol>,
}

impl Attributes {
    /// Adds what a later declaration says.
    pub fn add(&mut self, later: Self) {
        *self = Self {
            aligned: self.aligned.max(later.aligned),
            symbol: self.symbol.or(later.symbol),
            alias: self.alias.or(later.alias),
            section: self.section.or(later.section),
            constructor: self.constructor.or(later.constructor),
            destructor: self.destructor || later.destructor,
            weak: self.weak || later.weak,
            weakref: self.weakref || later.weakref,
            no_return: self.no_return || later.no_return,
            interrupt: self.interrupt || later.interrupt,
            naked: self.naked || later.naked,
            gnu_inline: self.gnu_inline || later.gnu_inline,
            no_init: self.no_init || later.no_init,
            is_hardware: self.is_hardware || later.is_hardware,
            thread_local: self.thread_local || later.thread_local,
            for_compiler: later.for_compiler.or(self.for_compiler),
        };
    }
}

/// The parts of an object that are given a value, in rising order and without overlap. The rest is zero.
#[derive(Clone, Debug, Default)]
pub struct Initialiser {
    pub entries: Vec<Entry>,
    /// Where the last element of an array of unknown length ends, be it the object or its flexible member.
    pub open_end: Bits,
    /// A static one needs arithmetic that is not modelled, so the object starts with any value.
    pub is_unknown: bool,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub offset: Bits,
    pub size: Bits,
    pub is_bit_field: bool,
    pub value: EntryValue,
}

#[derive(Clone, Debug)]
pub enum EntryValue {
    /// Of the part's type. In a static initialiser it is a constant.
    Expr(Expr),
    /// Characters of this type from a string literal, which fill the part.
    Text(Type, Vec<u32>),
}

/// A value that is known before the program runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    /// An integer, or an absolute address.
    Int(i128),
    Float(f64),
    Address(Referent, i128),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    Variable(VariableId),
    Function(FunctionId),
}
