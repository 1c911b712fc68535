//! The objects that the unknown pointers of an assumed predicate get.

use std::collections::BTreeSet;

use airtight_ir::contract::{LvalueKind, Predicate, Range, Sort, Term, TermKind};
use airtight_ir::{BinaryOp, Bytes, Expr, ExprKind, Instruction, IntType, ObjectId, Operand, Program, Scalar};
use airtight_memory::watch::layout::{self, Leaf};
use airtight_memory::watch::{Input, Separation, Side, Watch};
use airtight_semantics::library::Primitive;

use super::assuming::Purpose;
use super::pointers::{Source, Step, base_of, granted, lvalue_of};
use super::terms::Scope;
use super::{INT64, Lowering, WIDE, address, converted, int, offset, whole};

fn uncast(term: &Term) -> &Term {
    if let TermKind::Cast(inner) = &term.kind { uncast(inner) } else { term }
}

/// The atoms that call memory valid in the object of one pointer. To measure a string says that of it too.
fn grants_in(atoms: &[&Predicate], steps: &[Step], root: &Term) -> Vec<Predicate> {
    let mut all: Vec<Predicate> = atoms.iter().map(|&atom| atom.clone()).collect();
    for term in atoms.iter().flat_map(|atom| atom.terms()) {
        term.walk(&mut |part| {
            let TermKind::Length(pointer) = &part.kind else { return };
            let is_said =
                all.iter().any(|it| matches!(it, Predicate::String { pointer: own, .. } if own == &**pointer));
            all.extend((!is_said).then(|| Predicate::String { pointer: Term::clone(pointer), writable: false }));
        });
    }
    let is_inside = |base: &Term| steps.iter().any(|step| step.pointer == base && step.root == root);
    all.retain(|atom| granted(atom).map(base_of).is_some_and(is_inside));
    all
}

impl Lowering<'_> {
    /// Gives a pointer its value, unless it has one.
    pub(super) fn settle(
        &mut self,
        scope: &Scope,
        step: &Step,
        atoms: &[&Predicate],
        steps: &[Step],
        purpose: Purpose,
    ) {
        let grants = &grants_in(atoms, steps, step.root);
        let Some(lvalue) = lvalue_of(step.pointer).filter(|it| !matches!(it.kind, LvalueKind::Bits(..))) else {
            return;
        };
        let is_new = matches!(step.source, Source::NewObject | Source::Handle(_));
        if is_new && purpose == (Purpose::Return { gives_memory: false }) {
            return;
        }
        let known = self.value_of(scope, lvalue);
        let ty = known.ty;
        if self.source.machine.size_of(ty) != self.source.machine.pointer_size {
            return;
        }
        let is_unknown = self.ask(Primitive::IsUnknown, vec![known]);
        self.only_if(is_unknown, |this| {
            let value = match step.source {
                Source::NewObject if purpose == Purpose::Entry => this.new_input(scope, step.pointer, grants),
                Source::NewObject => this.new_memory(scope, None, grants),
                Source::Handle(size) => this.new_memory(scope, Some(size), grants),
                Source::Equal(other) => this.term(scope, other),
                Source::Beside(other) => {
                    let base = this.term(scope, other);
                    this.anywhere_beside(base, &[step.pointer, other])
                }
            };
            let target = this.access_to(scope, lvalue);
            match lvalue.root().kind {
                LvalueKind::Parameter(_) | LvalueKind::Result => {
                    this.emit(Instruction::Assign { target, value: converted(value, ty) })
                }
                _ => this.invoke(Primitive::Bind, vec![address(target.place), value], None),
            }
        });
    }

    /// A pointer that lies anywhere before or behind another, as far as the alignment of both allows.
    fn anywhere_beside(&mut self, base: Expr, pointers: &[&Term]) -> Expr {
        let stride = pointers.iter().map(|pointer| self.align_of(pointer)).min().unwrap_or(Bytes(1));
        let bits = (self.source.machine.pointer_size.0 as u8 * 8 + 1).min(50);
        let (steps, any) = (self.scalar_temporary(INT64), Scalar::Int(IntType { bits, signed: true }));
        self.store(steps, Operand::Scalar(Expr { kind: ExprKind::Any, ty: any }));
        offset(base, self.read(steps), stride)
    }

    /// A block that a call hands out. Without a size, it has any.
    fn new_memory(&mut self, scope: &Scope, size: Option<&Term>, grants: &[Predicate]) -> Expr {
        let arguments = size.map(|size| self.term(scope, size)).into_iter().collect();
        let name = &self.source.functions[scope.contract.function].name;
        let (site, block) = (self.site(&format!("{name}()")), self.scalar_temporary(Scalar::Pointer));
        self.out.watch.given.insert(site, is_writable(grants));
        self.invoke_at(site, Primitive::NewBlock, arguments, Some(block));
        self.read(block)
    }

    /// The caller's memory behind a pointer. It is no larger than the precondition says, so that any access beyond is
    /// found; and it starts at the pointer, unless the precondition reaches before that.
    fn new_input(&mut self, scope: &Scope, pointer: &Term, grants: &[Predicate]) -> Expr {
        let ranges =
            grants.iter().map(|atom| if let Predicate::Valid { range, .. } = atom { Some(range) } else { None });
        let at_start = |range: &Range| uncast(&range.pointer) == pointer && range.first.as_int() == Some(0);
        let fixed = |range: Option<&Range>| {
            let range = range.filter(|range| at_start(range))?;
            u64::try_from(range.last.as_int()? + 1)
                .ok()?
                .checked_mul(range.stride.0)
                .filter(|size| (1..1 << 31).contains(size))
        };
        let size = ranges.clone().map(fixed).try_fold(0, |most, size| Some(size?.max(most))).map(Bytes);
        let is_inner =
            |range: &Range| matches!(range.pointer.kind, TermKind::Address(_)) && range.first.as_int() == Some(0);
        let reaches_back = |range: &Range| {
            range.first.as_int().is_some_and(|first| first < 0)
                || matches!(&range.first.kind, TermKind::Binary(_, pair) if pair[0].as_int().is_some())
        };
        let has_string =
            grants.iter().any(|it| matches!(it, Predicate::String { pointer: own, .. } if uncast(own) == pointer));
        let starts_there = has_string
            || ranges.clone().flatten().any(|it| at_start(it) || is_inner(it))
                && !ranges.clone().flatten().any(reaches_back);
        let first = ranges.flatten().next().map(|range| range.pointer.sort);
        let element = match (pointer.sort, first) {
            (Sort::Pointer(own), Some(Sort::Pointer(cast))) if self.source.types[own].size.is_none() => cast,
            (Sort::Pointer(own), _) => own,
            (Sort::Integer | Sort::Real, _) => self.type_of(INT64),
        };
        let (object, name) = (self.ghost(element), self.spelling(scope).term(pointer));
        let is_bytes = self.out.program.types[element].size.is_none_or(|size| size.0 == 1);
        let described = &mut self.out.program.objects[object];
        described.name =
            if size.is_some() && size == described.size { format!("*{name}") } else { format!("{name}[]") }.into();
        (described.size, described.read_only) = (size, !is_writable(grants));
        let is_untyped =
            matches!(pointer.sort, Sort::Pointer(own) if self.source.types[own].size.is_none()) && is_bytes;
        self.out.watch.inputs.insert(object, Input { starts_at_pointer: starts_there, is_untyped });
        self.invoke(Primitive::NewInput, vec![address(whole(object))], None);
        if starts_there { address(whole(object)) } else { self.anywhere_beside(address(whole(object)), &[pointer]) }
    }

    /// Records that two ranges are apart, and for each whether it is all that the function may use of its object.
    pub(super) fn separate(&mut self, scope: &Scope, ranges: &[Range; 2], atoms: &[&Predicate], steps: &[Step]) {
        let index = self.out.watch.separations.len();
        let sides = [(); 2].map(|()| Side { range: self.kept(), is_whole: self.scalar_ghost(INT64) });
        self.out.watch.separations.push(Separation { sides });
        for (side, range) in ranges.iter().enumerate() {
            let mut arguments = vec![int(index as i128, INT64), int(side as i128, INT64)];
            arguments.extend(self.range(scope, range));
            let root = steps.iter().find(|step| step.pointer == base_of(&range.pointer)).map(|step| step.root);
            for grant in root.map_or(Vec::new(), |root| grants_in(atoms, steps, root)) {
                arguments.extend(self.extent(scope, &grant).into_iter().flatten());
            }
            self.invoke(Primitive::Separate, arguments, None);
        }
    }

    /// The bytes that an atom calls valid.
    fn extent(&mut self, scope: &Scope, grant: &Predicate) -> Option<[Expr; 2]> {
        if let Predicate::Valid { range, .. } = grant {
            return Some(self.range(scope, range));
        }
        let pointer = self.term(scope, granted(grant)?);
        let length = converted(self.ask(Primitive::Length, vec![pointer.clone()]), WIDE);
        Some([pointer, self.binary(BinaryOp::Add, length, int(1, WIDE))])
    }
}

fn is_writable(grants: &[Predicate]) -> bool {
    grants
        .iter()
        .any(|it| matches!(it, Predicate::Valid { writable: true, .. } | Predicate::String { writable: true, .. }))
}

/// Works out the scalars of the inputs, and of the variables that they may be.
pub(super) fn relate(watch: &mut Watch, program: &Program, variables: &BTreeSet<ObjectId>) {
    let largest = 1 << (8 * program.machine.pointer_size.0 - 1).min(48);
    for &id in watch.inputs.keys().chain(variables.iter().filter(|_| !watch.inputs.is_empty())) {
        let (object, is_untyped) = (&program.objects[id], watch.inputs.get(&id).is_some_and(|input| input.is_untyped));
        let size = object.size.map_or(largest, |size| size.0);
        let typed = layout::leaves(program, object.ty, size).filter(|_| !is_untyped);
        watch.layouts.extend((size > 0).then(|| (id, typed.unwrap_or_else(|| vec![Leaf::untyped(size)]))));
    }
}
