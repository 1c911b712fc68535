//! Designators become places, and values that need a home get temporaries.

use airtight_ir::{self as ir, Access, Base, Bytes, Instruction, Place, Scalar, Step, Terminator};

use super::Lowering;
use super::entity::MAIN_FILE;
use super::expression::{binary, compare, convert, int, read};
use super::types::INT64;
use crate::text::Extent;
use crate::tree::{Expr, ExprKind, Storage, VariableId};
use crate::types::{Length, Qualifiers, Type};

pub fn whole(object: ir::ObjectId) -> Place {
    Place { base: Base::Object(object), steps: Vec::new() }
}

fn address(place: Place) -> ir::Expr {
    ir::Expr { kind: ir::ExprKind::Address(place.into()), ty: Scalar::Pointer }
}

impl Lowering<'_> {
    pub(super) fn access(&mut self, designator: &Expr) -> Access {
        if designator.ty.qualifiers.has(Qualifiers::ATOMIC) {
            self.out.residue.omit("an access to an atomic object", designator.span);
        }
        let field = self.tree.designated_field(designator);
        let bit_field = field.and_then(|field| Some(ir::BitField { offset: field.offset, width: field.width? }));
        let place = match &designator.kind {
            ExprKind::Member(record, _) if bit_field.is_some() => self.record_place(record),
            _ => self.place(designator),
        };
        let is_hardware =
            place.object().is_some_and(|id| self.out.objects[id].volatile) && self.is_hardware(designator);
        let ty = field.filter(|_| bit_field.is_some()).map_or(designator.ty, |field| field.ty);
        // Copying a record reads its volatile members.
        let volatile = designator.ty.qualifiers.has(Qualifiers::VOLATILE) || is_hardware || self.has_volatile(ty);
        Access { place, size: self.size(ty), bit_field, volatile, site: self.site(designator.span) }
    }

    fn is_hardware(&self, designator: &Expr) -> bool {
        match &designator.kind {
            ExprKind::Variable(id) => {
                self.tree[*id].attributes.is_hardware && self.tree[*id].storage == Storage::Static
            }
            ExprKind::Member(outer, _) | ExprKind::Element(outer, _) => self.is_hardware(outer),
            _ => false,
        }
    }

    /// The scalar that is read from or written to a designator.
    pub(super) fn stored_scalar(&self, designator: &Expr) -> Scalar {
        let bit_field = self.tree.designated_field(designator).filter(|field| field.width.is_some());
        self.scalar_of(bit_field.map_or(designator.ty, |field| field.ty))
    }

    /// Of a designator, or of any value that is no scalar.
    pub(super) fn place(&mut self, expr: &Expr) -> Place {
        match &expr.kind {
            ExprKind::Variable(id) => self.variable(*id, expr.span),
            ExprKind::Literal(id, initialiser) => {
                self.initialise(*id, initialiser);
                whole(self.object(*id))
            }
            ExprKind::Deref(pointer) => {
                let base = Base::Pointer { pointer: self.scalar(pointer), align: self.tree.types.align(expr.ty) };
                Place { base, steps: Vec::new() }
            }
            ExprKind::Element(array, index) => self.element(array, Some(index), expr.span, false),
            ExprKind::Member(record, index) => {
                let mut place = self.record_place(record);
                place.steps.push(self.member_step(record.ty, *index));
                place
            }
            _ => self.aggregate(expr).place,
        }
    }

    /// A type can carry the hidden length of an array out of its function, as into a nested one.
    fn variable(&mut self, id: VariableId, span: Extent) -> Place {
        let object = self.object(id);
        self.graph.initialising.iter_mut().for_each(|(own, is_named)| *is_named |= *own == object);
        if self.tree[id].storage != Storage::Hidden || self.out.objects[object].function == self.graph.function {
            return whole(object);
        }
        let unknown = self.temporary(self.tree[id].ty, span);
        self.unsupported("the length of another function's array", vec![unknown.clone()], span);
        unknown.place
    }

    /// The cross-check compares every record that is accessed, also one that only lies at an absolute address.
    fn record_place(&mut self, record: &Expr) -> Place {
        self.ty(record.ty);
        self.place(record)
    }

    fn member_step(&self, record: Type, index: usize) -> Step {
        let (field, size) = (self.tree.types.fields(record)[index], self.tree.types.member_window(record, index));
        Step::Member { name: self.name(field.name.unwrap_or_default()), offset: field.offset.floor_bytes(), size }
    }

    /// Without an index it is the first element. `may_be_past` if only its address is taken.
    fn element(&mut self, array: &Expr, index: Option<&Expr>, span: Extent, may_be_past: bool) -> Place {
        let types = &self.tree.types;
        let (element, length) = types.as_array(array.ty).expect("an element belongs to an array");
        let mut place = self.place(array);
        if let Some(object) = place.object().filter(|_| may_be_past)
            && let ir::Storage::Temporary = self.out.objects[object].storage
        {
            let name = self.text(array.span).into();
            (self.out.objects[object].storage, self.out.objects[object].name) = (ir::Storage::Automatic, name);
            self.graph.expiring.push(object);
        }
        let mut index = index.map_or(int(0, INT64), |index| self.scalar(index));
        let stride = types.size(element);
        let is_bounded_by_object = matches!(array.kind, ExprKind::Variable(_));
        if types.is_variable_length(array.ty) && !is_bounded_by_object && index.kind != ir::ExprKind::Int(0) {
            index = self.checked_index(index, length, may_be_past, span);
        }
        let Some(stride) = stride else {
            let bytes = binary(ir::BinaryOp::Multiply, convert(index, INT64), self.run_time_size(element, span));
            let kind = ir::ExprKind::Offset { pointer: address(place).into(), index: bytes.into(), scale: 1 };
            let base = Base::Pointer { pointer: ir::Expr { kind, ty: Scalar::Pointer }, align: types.align(element) };
            return Place { base, steps: Vec::new() };
        };
        let count = if let Length::Fixed(count @ 1..) = length { Some(count) } else { None };
        place.steps.push(Step::Index { index, stride, count });
        place
    }

    /// The IR knows no variable bound of a row, so leaving the row becomes an open check of its own.
    fn checked_index(&mut self, index: ir::Expr, length: Length, may_be_past: bool, span: Extent) -> ir::Expr {
        const UINT64: Scalar = Scalar::Int(ir::IntType { bits: 64, signed: false });
        let (index, length) = (self.repeatable(index, span), self.run_time_length(length, span));
        let (outside, inside) = (self.graph.new_block(), self.graph.new_block());
        let op = if may_be_past { ir::Comparison::LessOrEqual } else { ir::Comparison::Less };
        let condition = compare(op, convert(index.clone(), UINT64), convert(length, UINT64), INT64);
        self.graph.end(Terminator::Branch { condition, then: inside, otherwise: outside });
        self.graph.start(outside);
        self.unsupported("an index outside a row of a variable-length array", Vec::new(), span);
        self.graph.start(inside);
        index
    }

    pub(super) fn run_time_length(&mut self, length: Length, span: Extent) -> ir::Expr {
        match length {
            Length::Variable(id) => {
                read(self.access(&Expr::new(ExprKind::Variable(id), self.tree[id].ty, span)), INT64)
            }
            Length::Fixed(count) => int(count.into(), INT64),
            Length::Unknown => int(0, INT64),
        }
    }

    pub(super) fn run_time_size(&mut self, ty: Type, span: Extent) -> ir::Expr {
        match self.tree.types.as_array(ty).filter(|_| self.tree.types.is_variable_length(ty)) {
            Some((element, length)) => {
                binary(ir::BinaryOp::Multiply, self.run_time_length(length, span), self.run_time_size(element, span))
            }
            None => int(self.size(ty).0.into(), INT64),
        }
    }

    pub(super) fn address_of(&mut self, designator: &Expr) -> ir::Expr {
        match &designator.kind {
            ExprKind::Function(id) => {
                ir::Expr { kind: ir::ExprKind::Function(self.function(*id)), ty: Scalar::Pointer }
            }
            ExprKind::Deref(pointer) => self.scalar(pointer),
            ExprKind::Element(array, index) => address(self.element(array, Some(index), designator.span, true)),
            _ => address(self.place(designator)),
        }
    }

    pub(super) fn decay(&mut self, array: &Expr) -> ir::Expr {
        address(self.element(array, None, array.span, true))
    }

    pub(super) fn temporary(&mut self, ty: Type, span: Extent) -> Access {
        let ty = self.ty(ty);
        self.temporary_of(ty, span)
    }

    fn temporary_of(&mut self, ty: ir::TypeId, span: Extent) -> Access {
        let ir::Type { size, align, .. } = self.out.types[ty];
        let object = self.out.objects.push(ir::Object {
            name: "".into(),
            symbol: None,
            ty,
            size,
            align,
            storage: ir::Storage::Temporary,
            linkage: ir::Linkage::None,
            function: self.graph.function,
            unit: MAIN_FILE,
            position: self.position(span),
            read_only: false,
            volatile: false,
            weak: false,
            wholly_volatile: false,
            thread_local: false,
            section: None,
        });
        self.graph.locals.push(object);
        Access {
            place: whole(object),
            size: size.unwrap_or(Bytes(0)),
            bit_field: None,
            volatile: false,
            site: self.site(span),
        }
    }

    /// Evaluates a value now, for use later.
    pub(super) fn spill(&mut self, value: ir::Expr, span: Extent) -> ir::Expr {
        if let ir::ExprKind::Int(_) | ir::ExprKind::Float(_) | ir::ExprKind::Function(_) = value.kind {
            return value;
        }
        let (scalar, ty) = (value.ty, self.type_of_scalar(value.ty));
        let target = self.temporary_of(ty, span);
        self.graph.emit(Instruction::Assign { target: target.clone(), value });
        read(target, scalar)
    }

    /// A value that is the same each time that it is evaluated, as long as nothing is stored in between.
    fn repeatable(&mut self, value: ir::Expr, span: Extent) -> ir::Expr {
        let mut varies = false;
        value.walk(&mut |part| {
            varies |=
                matches!(&part.kind, ir::ExprKind::Any) || matches!(&part.kind, ir::ExprKind::Read(it) if it.volatile);
        });
        if varies { self.spill(value, span) } else { value }
    }

    /// An access that may be both read and written.
    pub(super) fn repeatable_access(&mut self, designator: &Expr) -> Access {
        let mut access = self.access(designator);
        let pointer = if let Base::Pointer { pointer, .. } = &mut access.place.base { Some(pointer) } else { None };
        let indices = access.place.steps.iter_mut().filter_map(|step| match step {
            Step::Index { index, .. } => Some(index),
            Step::Member { .. } => None,
        });
        for operand in pointer.into_iter().chain(indices) {
            *operand = self.repeatable(std::mem::replace(operand, int(0, INT64)), designator.span);
        }
        access
    }
}
