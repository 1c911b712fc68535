//! Terms as expressions.

use airtight_ir::contract::{Contract, Lvalue, LvalueKind, Range, Sort, Term, TermKind};
use airtight_ir::{
    Access, Base, BinaryOp, Bytes, Expr, ExprKind, FloatType, ObjectId, Operand, Place, Scalar, Step, Terminator,
    TypeKind,
};
use airtight_semantics::library::Primitive;

use super::{INT64, Lowering, WIDE, address, converted, int, offset, whole};

/// What the names in a contract stand for in one call.
#[derive(Clone)]
pub(super) struct Scope<'c> {
    pub contract: &'c Contract,
    pub parameters: Vec<ObjectId>,
    pub result: Option<ObjectId>,
    /// The reads inside `\old`, each with the temporary that has its value.
    pub olds: Vec<(&'c Term, ObjectId)>,
    pub in_old: bool,
    /// The pointers have not been given their objects yet.
    pub is_before: bool,
    /// The clauses at hand are those of a body that returns.
    pub is_after: bool,
    /// The clause is taken on trust, and so is what it needs to have a meaning: that it reads initialised values and
    /// measures terminated strings.
    pub is_assumed: bool,
    /// The other side is proved alone, so it relies on more than ACSL says: that an empty range lies in an object, and
    /// that memory which is only to be read is initialised.
    pub is_strict: bool,
}

impl<'c> Scope<'c> {
    pub fn new(contract: &'c Contract, parameters: Vec<ObjectId>, is_strict: bool) -> Self {
        Self {
            contract,
            parameters,
            result: None,
            olds: Vec::new(),
            in_old: false,
            is_before: false,
            is_after: false,
            is_assumed: false,
            is_strict,
        }
    }

    pub fn assumed(&self) -> Self {
        Self { is_assumed: true, ..self.clone() }
    }
}

/// Whether a term takes a value from memory that a call may change.
pub(super) fn is_observation(term: &Term) -> bool {
    match &term.kind {
        TermKind::Read(lvalue) => !matches!(lvalue.root().kind, LvalueKind::Parameter(_) | LvalueKind::Result),
        TermKind::Length(_) | TermKind::ItemSize(_) => true,
        TermKind::Int(_)
        | TermKind::Real(_)
        | TermKind::Address(_)
        | TermKind::Binary(..)
        | TermKind::Offset(..)
        | TermKind::Distance(..)
        | TermKind::Wrap(..)
        | TermKind::Cast(_)
        | TermKind::Old(_) => false,
    }
}

/// The pointer through which a term reads memory.
pub(super) fn followed_pointer(term: &Term) -> Option<&Term> {
    match &term.kind {
        TermKind::Read(lvalue) if let LvalueKind::Pointee(pointer, _) = &lvalue.root().kind => Some(pointer),
        TermKind::Length(pointer) => Some(pointer),
        _ => None,
    }
}

fn observations_in_old<'c>(term: &'c Term, in_old: bool, found: &mut Vec<&'c Term>) {
    if in_old && is_observation(term) {
        return found.extend((!found.contains(&term)).then_some(term));
    }
    let in_old = in_old || matches!(term.kind, TermKind::Old(_));
    term.operands().into_iter().for_each(|operand| observations_in_old(operand, in_old, found));
}

fn scalar_of(sort: Sort) -> Scalar {
    match sort {
        Sort::Integer => WIDE,
        Sort::Real => Scalar::Float(FloatType::Double),
        Sort::Pointer(_) => Scalar::Pointer,
    }
}

impl Lowering<'_> {
    pub(super) fn term(&mut self, scope: &Scope, term: &Term) -> Expr {
        converted(self.stored_term(scope, term), scalar_of(term.sort))
    }

    /// A term in the narrowest type that it is known to fit.
    pub(super) fn stored_term(&mut self, scope: &Scope, term: &Term) -> Expr {
        if let Some(&(_, kept)) = scope.olds.iter().find(|old| scope.in_old && old.0 == term) {
            return self.read(kept);
        }
        let ty = scalar_of(term.sort);
        match &term.kind {
            TermKind::Int(value) if ty == Scalar::Pointer => converted(int(*value, WIDE), ty),
            TermKind::Int(value) => int(*value, ty),
            TermKind::Real(value) => Expr { kind: ExprKind::Float(*value), ty },
            TermKind::Read(lvalue) => self.value_of(scope, lvalue),
            TermKind::Address(lvalue) => address(self.place(scope, lvalue)),
            TermKind::Binary(op, pair) => {
                let [left, right] = pair.each_ref().map(|operand| self.term(scope, operand));
                self.binary(*op, left, right)
            }
            TermKind::Offset(pair, stride) => offset(self.term(scope, &pair[0]), self.term(scope, &pair[1]), *stride),
            TermKind::Distance(pair, stride) => self.distance(scope, pair, *stride),
            TermKind::Wrap(inner, int) => converted(self.term(scope, inner), Scalar::Int(*int)),
            TermKind::Cast(inner) => converted(self.stored_term(scope, inner), ty),
            TermKind::Length(pointer) => {
                let pointer = self.term(scope, pointer);
                if scope.is_assumed {
                    self.invoke(Primitive::AssumeString, vec![pointer.clone(), int(0, INT64)], None);
                }
                self.ask(Primitive::Length, vec![pointer])
            }
            TermKind::ItemSize(handle) => {
                let handle = self.stored_term(scope, handle);
                self.ask(Primitive::ItemSize, vec![handle])
            }
            TermKind::Old(inner) => {
                self.stored_term(&Scope { in_old: true, is_assumed: false, ..scope.clone() }, inner)
            }
        }
    }

    pub(super) fn distance(&mut self, scope: &Scope, pair: &[Term; 2], stride: Bytes) -> Expr {
        let [left, right] = pair.each_ref().map(|operand| self.term(scope, operand));
        // A pointer that is only put beside another is taken to be aligned like it.
        let align = if scope.is_strict { self.align_of(&pair[0]).min(self.align_of(&pair[1])).0 } else { 1 };
        self.ask(Primitive::Distance, vec![left, right, int(stride.0.into(), INT64), int(align.into(), INT64)])
    }

    pub(super) fn value_of(&mut self, scope: &Scope, lvalue: &Lvalue) -> Expr {
        let access = self.access_to(scope, lvalue);
        let is_temporary = matches!(lvalue.root().kind, LvalueKind::Parameter(_) | LvalueKind::Result);
        if scope.is_assumed && !is_temporary {
            let (pointer, size) = bytes_of(&access);
            self.invoke(Primitive::AssumeInitialized, vec![pointer, size], None);
        }
        Expr { kind: ExprKind::Read(access.into()), ty: self.source.scalar(lvalue.ty).unwrap_or(Scalar::Pointer) }
    }

    pub(super) fn access_to(&mut self, scope: &Scope, lvalue: &Lvalue) -> Access {
        let bit_field = if let LvalueKind::Bits(.., field) = lvalue.kind { Some(field) } else { None };
        let (place, size) = (self.place(scope, lvalue), self.source.types[lvalue.ty].size.unwrap_or_default());
        let text = self.spelling(scope).lvalue(lvalue);
        Access { place, size, bit_field, volatile: lvalue.volatile, site: self.site(&text) }
    }

    fn place(&mut self, scope: &Scope, lvalue: &Lvalue) -> Place {
        let (mut place, step) = match &lvalue.kind {
            LvalueKind::Parameter(at) => return whole(scope.parameters[*at]),
            LvalueKind::Result => return whole(scope.result.unwrap_or_else(|| self.temporary(lvalue.ty))),
            LvalueKind::Object(object) => return whole(*object),
            LvalueKind::Pointee(pointer, align) => {
                return Place {
                    base: Base::Pointer { pointer: self.term(scope, pointer), align: *align },
                    steps: Vec::new(),
                };
            }
            LvalueKind::Bits(record, ..) => return self.place(scope, record),
            LvalueKind::Member { record, name, offset, size } => {
                (self.place(scope, record), Step::Member { name: name.clone(), offset: *offset, size: *size })
            }
            LvalueKind::Element(array, index) => {
                let stride = self.source.types[lvalue.ty].size.unwrap_or_default();
                let count =
                    if let TypeKind::Array { count, .. } = self.source.types[array.ty].kind { count } else { None };
                let place = self.place(scope, array);
                (place, Step::Index { index: self.term(scope, index), stride, count: count.filter(|&count| count > 0) })
            }
        };
        place.steps.push(step);
        place
    }

    /// The first byte of a range, and the number of its bytes, which is not positive if it is empty.
    pub(super) fn range(&mut self, scope: &Scope, range: &Range) -> [Expr; 2] {
        let [pointer, first, last] = range.terms().map(|term| self.term(scope, term));
        let stride = i128::from(range.stride.0);
        let size = match (range.first.as_int(), range.last.as_int()) {
            (Some(first), Some(last)) => int((last - first + 1).saturating_mul(stride).clamp(0, 1 << 90), WIDE),
            _ => {
                let gap = self.binary(BinaryOp::Subtract, last, first.clone());
                let count = self.binary(BinaryOp::Add, gap, int(1, WIDE));
                self.binary(BinaryOp::Multiply, count, int(stride, WIDE))
            }
        };
        [offset(pointer, first, range.stride), size]
    }

    /// Keeps the values that the postcondition reads through `\old`. One that may not exist now is any value, since
    /// the clause may ask for it only where it does.
    pub(super) fn keep_olds(&mut self, scope: &mut Scope) {
        let (mut olds, now) = (Vec::new(), scope.clone());
        let terms = scope.contract.ensures.iter().flat_map(|clause| clause.content.terms());
        terms.for_each(|term| observations_in_old(term, false, &mut olds));
        for old in olds {
            let (missing, join) = (self.new_block(), self.new_block());
            let mut parts = Vec::new();
            old.walk(&mut |part| parts.push(part));
            for part in parts {
                if let Some(exists) = self.exists(&now, part) {
                    self.proceed_if(exists, missing);
                }
            }
            let value = self.stored_term(&now, old);
            let (kept, any) = (self.scalar_temporary(value.ty), Expr { kind: ExprKind::Any, ty: value.ty });
            self.store(kept, Operand::Scalar(value));
            self.end(Terminator::Jump(join), missing);
            self.store(kept, Operand::Scalar(any));
            self.fall_into(join);
            scope.olds.push((old, kept));
        }
    }

    /// Whether the memory that a term reads last is known to be there, if it may not be.
    pub(super) fn exists(&mut self, scope: &Scope, term: &Term) -> Option<Expr> {
        let quietly = int(1, INT64);
        match &term.kind {
            TermKind::Read(lvalue) if !lvalue.operands().is_empty() => {
                let (pointer, size) = bytes_of(&self.access_to(scope, lvalue));
                Some(
                    self.ask(
                        Primitive::Valid,
                        vec![quietly, pointer, size, int(0, INT64), int(1, INT64), int(0, INT64)],
                    ),
                )
            }
            TermKind::Length(pointer) => {
                let pointer = self.term(scope, pointer);
                Some(self.ask(Primitive::String, vec![quietly, pointer, int(0, INT64), int(0, INT64)]))
            }
            _ => None,
        }
    }

    pub(super) fn spelling<'s>(&self, scope: &Scope<'s>) -> airtight_ir::contract::Spelling<'s>
    where
        Self: 's,
    {
        airtight_ir::contract::Spelling { program: self.source, contract: scope.contract }
    }
}

/// The address and the number of the bytes that an access takes.
pub(super) fn bytes_of(access: &Access) -> (Expr, Expr) {
    let (first, size) = match access.bit_field {
        Some(field) => (field.offset.0 / 8, (field.offset.0 % 8 + field.width.0).div_ceil(8)),
        None => (0, access.size.0),
    };
    (offset(address(access.place.clone()), int(first.into(), INT64), Bytes(1)), int(size.into(), INT64))
}
