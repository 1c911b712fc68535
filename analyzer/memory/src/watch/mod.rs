//! What the interpreter must know of a lowered program, beyond its code.

pub mod layout;

use std::collections::BTreeMap;

use airtight_domains::{Region, Width};
use airtight_ir::{FunctionId, ObjectId, SiteId};

use crate::term::Term;
use crate::watch::layout::Leaf;

/// It is empty for a program without contracts.
#[derive(Default)]
pub struct Watch {
    pub frames: Vec<Frame>,
    /// The objects that stand for a caller's memory.
    pub inputs: BTreeMap<ObjectId, Input>,
    /// The parts of the objects that may be one another.
    pub layouts: BTreeMap<ObjectId, Vec<Leaf>>,
    pub separations: Vec<Separation>,
    /// The sites that make the blocks which postconditions speak of, each with whether those may be written.
    pub given: BTreeMap<SiteId, bool>,
    /// Whether the program takes the address of a function of its own.
    pub has_callbacks: bool,
}

/// Two variables that hold a range of bytes.
#[derive(Clone, Copy)]
pub struct Kept {
    pub pointer: ObjectId,
    pub size: ObjectId,
}

/// Some bytes of one region.
pub struct Stretch {
    pub region: Region,
    pub position: Term,
    pub size: Term,
}

pub(crate) const SIZE: Width = Width::signed(64);

impl Watch {
    /// Whether every store must go through [`Memory::write`].
    pub fn sees_stores(&self) -> bool {
        !self.frames.is_empty() || !self.layouts.is_empty()
    }
}

/// The `assigns` of one function that has a body.
pub struct Frame {
    pub function: FunctionId,
    /// Where a store outside it fails.
    pub site: SiteId,
    /// It is set while the function runs.
    pub is_open: ObjectId,
    /// The functions that may run while it does. The locals of all others belong to its callers.
    pub callees: std::collections::BTreeSet<FunctionId>,
    /// It points to the blocks, and the locals of those functions, that were there when the function began.
    pub older: ObjectId,
    pub ranges: Vec<Kept>,
    /// The `static` locals that need no mention, since no caller can see them.
    pub private_statics: std::collections::BTreeSet<ObjectId>,
}

/// An object that stands for a caller's memory.
pub struct Input {
    /// It leaves out what lies before the pointer.
    pub starts_at_pointer: bool,
    /// The pointer is one to `void`.
    pub is_untyped: bool,
}

/// One `\separated` of a precondition.
pub struct Separation {
    pub sides: [Side; 2],
}

pub struct Side {
    pub range: Kept,
    /// It is set if the range is all that may be used of its object.
    pub is_whole: ObjectId,
}
