//! What a contract of a function can speak of: the numbers and pointers that it takes from its caller.

use std::collections::BTreeSet;
use std::sync::Arc;

use airtight_ir::contract::{Lvalue, LvalueKind, Sort, Term, TermKind};
use airtight_ir::{Bytes, ExprKind, FunctionId, Linkage, ObjectId, Program, Scalar, Step, Storage, TypeId, TypeKind};
use airtight_prepare::graph::code_of;

use crate::contracts::survey::{Mentions, Survey};

/// Each pointer and each number multiplies the proofs to try, and the cost of each.
const MAX_POINTERS: usize = 5;
const MAX_NUMBERS: usize = 10;

/// What the code of a function and of its callees names.
#[derive(Default)]
pub(super) struct Usage {
    /// Its integer constants, and the lengths of its arrays.
    pub constants: BTreeSet<i128>,
    /// The bytes of its string literals together.
    pub literal_bytes: i128,
    pub members: BTreeSet<Arc<str>>,
    /// The sizes of the elements that pointers step over.
    strides: BTreeSet<u64>,
    calls_outside: bool,
    /// The variables that may change, and that its own file can name.
    pub variables: BTreeSet<ObjectId>,
}

pub(super) struct Interface {
    pub parameters: Vec<(Arc<str>, TypeId)>,
    pub numbers: Vec<Lvalue>,
    pub pointers: Vec<Lvalue>,
}

impl Usage {
    pub fn of(survey: &Survey, function: FunctionId) -> Self {
        let (program, mut usage, mut all, mut own) =
            (survey.program, Self::default(), Mentions::default(), Mentions::default());
        for callee in survey.reached_from([function]).into_iter().map(|id| &program.functions[id]) {
            usage.calls_outside |= callee.body.is_none();
            let Some(body) = &callee.body else { continue };
            all.add_body(body);
            for code in body.blocks.values().iter().flat_map(code_of) {
                code.for_each_access(&mut |access, _| usage.add_steps(&access.place.steps));
                code.walk(&mut |expr| match &expr.kind {
                    ExprKind::Int(value) => _ = usage.constants.insert(*value),
                    ExprKind::Address(place) => usage.add_steps(&place.steps),
                    ExprKind::Offset { scale, .. } => _ = usage.strides.insert(scale.unsigned_abs()),
                    _ => {}
                });
            }
        }
        let neighbours = program.functions.values().iter().filter(|it| it.unit == program.functions[function].unit);
        neighbours.flat_map(|it| &it.body).for_each(|body| own.add_body(body));
        for (id, object) in all.objects.iter().map(|&id| (id, &program.objects[id])) {
            if let Storage::Literal(bytes) = &object.storage {
                usage.literal_bytes += bytes.len() as i128;
            } else if object.linkage != Linkage::None && !object.read_only && own.objects.contains(&id) {
                usage.variables.extend((object.linkage == Linkage::External || survey.may_change(id)).then_some(id));
            }
        }
        usage
    }

    /// Whether a pointer to this type is first taken to aim at one element: the likely guess, or else the other.
    pub fn is_single(&self, program: &Program, ty: TypeId, is_likely: bool) -> bool {
        let (size, scalar) = (stride(program, ty).0, program.scalar(ty));
        let is_array = self.strides.contains(&size) || self.calls_outside && scalar.is_some();
        scalar == Some(Scalar::Pointer) || size > 1 && is_array != is_likely
    }

    fn add_steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Member { name, .. } => _ = self.members.insert(name.clone()),
                Step::Index { count, .. } => self.constants.extend(count.map(i128::from)),
            }
        }
    }
}

pub(super) fn pointee_type(program: &Program, ty: TypeId) -> Option<TypeId> {
    let TypeKind::Pointer { to, .. } = program.types[ty].kind else { return None };
    let is_data = program.types[to].size.is_some_and(|size| size.0 > 0) || program.types[to].kind == TypeKind::Void;
    is_data.then_some(to)
}

pub(super) fn stride(program: &Program, ty: TypeId) -> Bytes {
    program.types[ty].size.unwrap_or(Bytes(1))
}

pub(super) fn read(program: &Program, lvalue: &Lvalue) -> Term {
    let sort = if let TypeKind::Pointer { to, .. } = program.types[lvalue.ty].kind {
        Sort::Pointer(to)
    } else {
        Sort::Integer
    };
    Term { kind: TermKind::Read(lvalue.clone().into()), sort }
}

pub(super) fn variable(program: &Program, object: ObjectId) -> Lvalue {
    Lvalue {
        kind: LvalueKind::Object(object),
        ty: program.objects[object].ty,
        volatile: program.objects[object].volatile,
    }
}

pub(super) fn pointee(program: &Program, pointer: &Lvalue) -> Option<Lvalue> {
    let ty = pointee_type(program, pointer.ty)?;
    Some(Lvalue { kind: LvalueKind::Pointee(read(program, pointer), program.types[ty].align), ty, volatile: false })
}

/// The members of a struct that the code names. A union or a bit-field is not taken apart.
pub(super) fn members(program: &Program, outer: &Lvalue, usage: &Usage) -> Vec<Lvalue> {
    let TypeKind::Record(record) = &program.types[outer.ty].kind else { return Vec::new() };
    let member = |member: &airtight_ir::Member| {
        let name = member
            .name
            .clone()
            .filter(|name| usage.members.contains(name) && member.width.is_none() && !record.union)?;
        let (offset, size) = (member.offset.floor_bytes(), Some(program.types[member.ty].size?));
        Some(Lvalue {
            kind: LvalueKind::Member { record: outer.clone().into(), name, offset, size },
            ty: member.ty,
            ..*outer
        })
    };
    record.members.iter().filter_map(member).collect()
}

impl Interface {
    pub fn of(program: &Program, function: FunctionId, usage: &Usage, is_likely: bool) -> Self {
        let parameters = program.functions[function].body.iter().flat_map(|body| &body.parameters);
        let parameters: Vec<_> =
            parameters.map(|&id| (program.objects[id].name.clone(), program.objects[id].ty)).collect();
        let own = parameters.iter().enumerate().map(|(at, it)| Lvalue {
            kind: LvalueKind::Parameter(at),
            ty: it.1,
            volatile: false,
        });
        let variables = usage.variables.iter().map(|&id| variable(program, id));
        let mut pending: std::collections::VecDeque<_> = own.chain(variables).map(|lvalue| (lvalue, 0)).collect();
        let (mut numbers, mut pointers) = (Vec::new(), Vec::new());
        while let Some((lvalue, depth)) = pending.pop_front() {
            match (program.scalar(lvalue.ty), pointee(program, &lvalue)) {
                _ if lvalue.volatile => {}
                (Some(Scalar::Int(_)), _) if numbers.len() < MAX_NUMBERS => numbers.push(lvalue),
                (_, Some(inner)) if pointers.len() < MAX_POINTERS && depth < 2 => {
                    pending.extend(usage.is_single(program, inner.ty, is_likely).then_some((inner, depth + 1)));
                    pointers.push(lvalue);
                }
                _ => pending.extend(members(program, &lvalue, usage).into_iter().map(|member| (member, depth))),
            }
        }
        Self { parameters, numbers, pointers }
    }
}
