//! The scalars that an object is made of, which decide what it can share its bytes with.

use std::ops::Range;
use std::sync::Arc;

use airtight_domains::Spread;
use airtight_ir::{Member, Program, TypeId, TypeKind};

/// Signedness does not tell scalars apart, and all pointers are alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Class {
    Integer(u64),
    Float(u64),
    Pointer,
    BitField,
    /// A union, or memory of no declared type.
    Any,
}

/// One scalar of an object, in each element of the arrays around it.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub spread: Spread,
    /// In bytes.
    pub size: u64,
    class: Class,
    /// The innermost struct that it is a member of, and its offset there.
    member: Option<(Arc<str>, u64)>,
}

impl Leaf {
    pub fn untyped(size: u64) -> Self {
        Self { spread: Spread::at(0).and(8, size), size: 1, class: Class::Any, member: None }
    }

    /// Whether a scalar that a pointer reaches can be one of another object. If that is a variable, its type is
    /// known whole; if a pointer reaches it too, it may lie inside any struct.
    pub(crate) fn may_be(&self, other: &Self, is_variable: bool) -> bool {
        let is_member = match (&self.member, &other.member) {
            (Some(own), Some(theirs)) => own == theirs,
            (Some(_), None) => !is_variable,
            (None, _) => true,
        };
        self.class == Class::Any || other.class == Class::Any || is_member && self.class == other.class
    }
}

/// The leaves of an array of `size` bytes; `None` if its elements have no fixed layout.
pub fn leaves(program: &Program, element: TypeId, size: u64) -> Option<Vec<Leaf>> {
    let stride = program.types[element].size.map(|size| size.0).filter(|stride| (1..=size).contains(stride))?;
    let mut found = Vec::new();
    collect(program, element, Spread::at(0).and(stride * 8, size / stride), None, &mut found).map(|()| found)
}

fn collect(
    program: &Program,
    ty: TypeId,
    at: Spread,
    member: Option<(Arc<str>, u64)>,
    out: &mut Vec<Leaf>,
) -> Option<()> {
    let (ty, size) = (&program.types[ty], program.types[ty].size.map(|size| size.0).filter(|&size| size > 0)?);
    let class = match &ty.kind {
        TypeKind::Bool | TypeKind::Int(_) | TypeKind::Enum { .. } => Class::Integer(size),
        TypeKind::Float(_) => Class::Float(size),
        TypeKind::Pointer { .. } => Class::Pointer,
        TypeKind::Array { element, count } => {
            let count = count.filter(|&count| count > 0)?;
            return collect(program, *element, at.and(size / count * 8, count), member, out);
        }
        TypeKind::Record(record) if !record.union => {
            return record.members.iter().try_for_each(|part| {
                let (bytes, member) = (bytes_of(program, part), Some((ty.name.clone(), part.offset.0)));
                let spread = at.clone().moved(bytes.start * 8);
                if part.width.is_none() {
                    return collect(program, part.ty, spread, member, out);
                }
                out.push(Leaf { spread, size: bytes.end - bytes.start, class: Class::BitField, member });
                Some(())
            });
        }
        TypeKind::Record(_) | TypeKind::Opaque | TypeKind::Void | TypeKind::Function(_) => Class::Any,
    };
    out.push(Leaf { spread: at, size, class, member });
    Some(())
}

fn bytes_of(program: &Program, member: &Member) -> Range<u64> {
    let bits = member.width.map_or_else(|| program.types[member.ty].size.map_or(0, |size| size.0 * 8), |width| width.0);
    member.offset.0 / 8..(member.offset.0 + bits).div_ceil(8)
}

/// The runs of bytes of a type that are no padding between members.
pub fn without_padding(program: &Program, ty: TypeId) -> Vec<Range<u64>> {
    let mut runs: Vec<Range<u64>> = Vec::new();
    let TypeKind::Record(record) = &program.types[ty].kind else {
        runs.push(0..program.types[ty].size.map_or(1, |size| size.0));
        return runs;
    };
    for member in &record.members {
        let bytes = bytes_of(program, member);
        let is_record = matches!(program.types[member.ty].kind, TypeKind::Record(_));
        let inner =
            if is_record { without_padding(program, member.ty) } else { Vec::from([0..bytes.end - bytes.start; 1]) };
        for run in inner.into_iter().map(|run| bytes.start + run.start..bytes.start + run.end) {
            match runs.last_mut().filter(|last| (last.start..=last.end).contains(&run.start)) {
                Some(last) => last.end = last.end.max(run.end),
                None => runs.push(run),
            }
        }
    }
    runs
}

/// Whether a type is declared to hold a pointer anywhere.
pub fn holds_pointers(program: &Program, ty: TypeId) -> bool {
    match &program.types[ty].kind {
        TypeKind::Pointer { .. } | TypeKind::Opaque => true,
        TypeKind::Array { element, .. } => holds_pointers(program, *element),
        TypeKind::Record(record) => record.members.iter().any(|member| holds_pointers(program, member.ty)),
        TypeKind::Void
        | TypeKind::Bool
        | TypeKind::Int(_)
        | TypeKind::Enum { .. }
        | TypeKind::Float(_)
        | TypeKind::Function(_) => false,
    }
}
