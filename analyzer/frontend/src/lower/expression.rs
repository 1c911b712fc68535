//! Expressions. Side effects are emitted as they are met, and what remains is returned to be evaluated after them.

use airtight_ir::{self as ir, Access, Bytes, Instruction, Scalar};

use super::Lowering;
use super::types::INT64;
use crate::text::Extent;
use crate::tree::{BinaryOp, Comparison, Expr, ExprKind, UnaryOp};
use crate::types::{Qualifiers, Type};

/// Deeper operands go through temporaries, so that whoever walks the IR needs no large stack.
const DEEPEST_OPERAND: usize = 64;

pub fn int(value: i128, ty: Scalar) -> ir::Expr {
    ir::Expr { kind: ir::ExprKind::Int(value), ty }
}

pub fn any(ty: Scalar) -> ir::Expr {
    ir::Expr { kind: ir::ExprKind::Any, ty }
}

pub fn read(access: Access, ty: Scalar) -> ir::Expr {
    ir::Expr { kind: ir::ExprKind::Read(access.into()), ty }
}

/// An operation that wraps.
pub fn binary(op: BinaryOp, left: ir::Expr, right: ir::Expr) -> ir::Expr {
    ir::Expr { ty: left.ty, kind: ir::ExprKind::Binary { op, left: left.into(), right: right.into(), site: None } }
}

pub fn compare(op: ir::Comparison, left: ir::Expr, right: ir::Expr, ty: Scalar) -> ir::Expr {
    ir::Expr { kind: ir::ExprKind::Compare { op, left: left.into(), right: right.into(), site: None }, ty }
}

/// A conversion that cannot fail.
pub fn convert(operand: ir::Expr, ty: Scalar) -> ir::Expr {
    match (&operand.kind, ty) {
        _ if operand.ty == ty => operand,
        (ir::ExprKind::Int(0), Scalar::Int(_)) => int(0, ty),
        (ir::ExprKind::Compare { .. }, Scalar::Int(int)) if int.bits > 1 => ir::Expr { ty, ..operand },
        _ => ir::Expr { kind: ir::ExprKind::Convert { operand: operand.into(), site: None }, ty },
    }
}

fn against_zero(op: ir::Comparison, operand: ir::Expr, ty: Scalar) -> ir::Expr {
    let kind = if let Scalar::Float(_) = operand.ty { ir::ExprKind::Float(0.0) } else { ir::ExprKind::Int(0) };
    let zero = ir::Expr { kind, ty: operand.ty };
    compare(op, operand, zero, ty)
}

impl Lowering<'_> {
    pub(super) fn scalar(&mut self, expr: &Expr) -> ir::Expr {
        self.graph.depth += 1;
        let value = self.scalar_of_kind(expr, self.scalar_of(expr.ty));
        self.graph.depth -= 1;
        let is_too_deep = self.graph.depth % DEEPEST_OPERAND == DEEPEST_OPERAND - 1 && self.graph.function.is_some();
        if is_too_deep { self.spill(value, expr.span) } else { value }
    }

    fn scalar_of_kind(&mut self, expr: &Expr, ty: Scalar) -> ir::Expr {
        if let ExprKind::Unknown = expr.kind {
            self.out.residue.omit("a built-in function whose result is not modelled", expr.span);
        }
        match &expr.kind {
            ExprKind::Int(value) => int(*value, ty),
            ExprKind::Float(value) => ir::Expr { kind: ir::ExprKind::Float(*value), ty },
            ExprKind::Unknown if self.tree.types.is_bool(expr.ty) => {
                against_zero(ir::Comparison::NotEqual, any(ty), ty)
            }
            ExprKind::MayBeConstant => against_zero(ir::Comparison::NotEqual, any(ty), ty),
            ExprKind::Unknown => any(ty),
            ExprKind::LabelAddress(label) => int(i128::from(label.0) + 1, ty),
            ExprKind::Load(_) | ExprKind::Previous => convert(self.load(expr), ty),
            ExprKind::AddressOf(designator) => self.address_of(designator),
            ExprKind::Decay(array) => self.decay(array),
            ExprKind::Convert(operand) => convert(self.conversion(operand, expr.ty, expr.span), ty),
            ExprKind::Unary(operator, operand) => convert(self.unary(*operator, operand, expr.span), ty),
            ExprKind::Arithmetic { operator, at, left, right } => {
                convert(self.arithmetic(*operator, [left, right], expr, *at), ty)
            }
            ExprKind::Compare { operator, at, left, right } => self.comparison(*operator, [left, right], expr, *at),
            ExprKind::Offset { pointer, count, backwards } => self.offset(pointer, count, *backwards),
            ExprKind::Difference { at, left, right } => self.difference([left, right], expr, *at),
            ExprKind::Not(operand) => against_zero(ir::Comparison::Equal, self.scalar(operand), ty),
            ExprKind::Comma(first, second) => {
                self.effect(first);
                self.scalar(second)
            }
            ExprKind::Assign(place, value) => convert(self.assigned_value(place, value), ty),
            ExprKind::Update { place, value, yields_previous } => {
                convert(self.updated_value(place, value, *yields_previous), ty)
            }
            ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Conditional(..)
            | ExprKind::Call(..)
            | ExprKind::Block(_)
            | ExprKind::VaArg(_)
            | ExprKind::Unsupported(..) => read(self.in_temporary(expr), ty),
            ExprKind::Variable(_)
            | ExprKind::Function(_)
            | ExprKind::Literal(..)
            | ExprKind::Deref(_)
            | ExprKind::Element(..)
            | ExprKind::Member(..)
            | ExprKind::Unreachable
            | ExprKind::Trap
            | ExprKind::VaStart(_)
            | ExprKind::VaEnd(_)
            | ExprKind::VaCopy(..) => unreachable!("typing reads a designator, and never uses a `void` value"),
        }
    }

    /// A read, in the type in which the value is stored. Any other value is lowered as usual.
    fn load(&mut self, expr: &Expr) -> ir::Expr {
        match &expr.kind {
            ExprKind::Load(designator) => read(self.access(designator), self.stored_scalar(designator)),
            ExprKind::Previous => {
                let access = self.graph.previous.last().cloned().expect("`Previous` lies inside an update");
                let ty = match self.scalar_of(expr.ty) {
                    Scalar::Int(int) => Scalar::Int(ir::IntType { bits: access.size.bits().0 as u8, ..int }),
                    other => other,
                };
                read(access, ty)
            }
            _ => self.scalar(expr),
        }
    }

    /// Where a value that is no scalar can be read.
    pub(super) fn aggregate(&mut self, expr: &Expr) -> Access {
        match &expr.kind {
            ExprKind::Load(designator) => self.access(designator),
            ExprKind::Previous => self.graph.previous.last().cloned().expect("`Previous` lies inside an update"),
            ExprKind::Comma(first, second) => {
                self.effect(first);
                self.aggregate(second)
            }
            ExprKind::Assign(place, value) => self.copied_value(place, value, false),
            ExprKind::Update { place, value, yields_previous } => self.copied_value(place, value, *yields_previous),
            _ => self.in_temporary(expr),
        }
    }

    /// For the expressions that instructions or branches compute.
    fn in_temporary(&mut self, expr: &Expr) -> Access {
        let target = self.temporary(expr.ty, expr.span);
        let result = target.place.object().expect("a temporary is an object");
        match &expr.kind {
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, Some(result), expr.span),
            ExprKind::VaArg(list) => {
                let list = self.argument_list(list);
                self.graph.emit(Instruction::NextArgument { list, result });
            }
            ExprKind::Unsupported(what, operands) => {
                operands.iter().for_each(|operand| self.effect(operand));
                self.unsupported(what, vec![target.clone()], expr.span);
            }
            ExprKind::Block(block) => {
                self.graph.yields.push(target.clone());
                self.inner_statement(block);
                self.graph.yields.pop();
            }
            ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Conditional(..) => self.store(&target, expr),
            _ => unreachable!("no other expression needs instructions of its own"),
        }
        target
    }

    pub(super) fn unsupported(&mut self, what: &str, outputs: Vec<Access>, span: Extent) {
        let site = self.site(span);
        self.graph.emit(Instruction::Unsupported { what: what.into(), outputs, site });
    }

    /// Evaluates an expression whose value is not used.
    pub(super) fn effect(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Unknown | ExprKind::Previous => {}
            ExprKind::Load(place) | ExprKind::AddressOf(place) | ExprKind::Decay(place)
                if matches!(place.kind, ExprKind::Variable(_) | ExprKind::Function(_))
                    && !place.ty.qualifiers.has(Qualifiers::VOLATILE) => {}
            ExprKind::Convert(operand) if expr.ty.is_void() => self.effect(operand),
            ExprKind::Comma(first, second) => [first, second].into_iter().for_each(|operand| self.effect(operand)),
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::Update { place, value, .. } => self.update(place, value),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, None, expr.span),
            ExprKind::Conditional(test, yes, no) => self.choose(test, [yes, no], |this, arm| this.effect(arm)),
            ExprKind::And(test, rest) => {
                self.choose(test, [Some(rest), None], |this, arm| arm.into_iter().for_each(|it| this.effect(it)))
            }
            ExprKind::Or(test, rest) => {
                self.choose(test, [None, Some(rest)], |this, arm| arm.into_iter().for_each(|it| this.effect(it)))
            }
            ExprKind::Block(block) if expr.ty.is_void() => self.inner_statement(block),
            ExprKind::Block(block) => self.discarded_block(block),
            ExprKind::Unsupported(what, operands) => {
                operands.iter().for_each(|operand| self.effect(operand));
                self.unsupported(what, Vec::new(), expr.span);
            }
            ExprKind::Unreachable => self.fail_assertion(None, expr.span),
            ExprKind::Trap => self.graph.end(ir::Terminator::Stop),
            ExprKind::VaStart(list) => self.start_list(list),
            ExprKind::VaEnd(list) => self.copy_list(list, None),
            ExprKind::VaCopy(to, from) => self.copy_list(to, Some(from)),
            _ if self.as_scalar(expr.ty).is_some() => {
                let value = self.scalar(expr);
                self.graph.emit(Instruction::Evaluate(value));
            }
            _ => {
                let (source, target) = (self.aggregate(expr), self.temporary(expr.ty, expr.span));
                self.graph.emit(Instruction::Copy { target, source });
            }
        }
    }

    fn start_list(&mut self, list: &Expr) {
        let list = self.argument_list(list);
        self.graph.emit(Instruction::StartArguments { list });
    }

    /// Without a source, the list is left uninitialised.
    fn copy_list(&mut self, to: &Expr, from: Option<&Expr>) {
        let source = if let Some(from) = from { self.access(from) } else { self.temporary(to.ty, to.span) };
        let target = self.access(to);
        self.graph.emit(Instruction::Copy { target, source });
    }

    fn argument_list(&mut self, list: &Expr) -> Access {
        Access { size: self.tree.types.abi.pointer.size, ..self.access(list) }
    }

    /// The result has the exact width of the type.
    pub(super) fn conversion(&mut self, operand: &Expr, to: Type, span: Extent) -> ir::Expr {
        let (types, value, ty) = (&self.tree.types, self.load(operand), self.exact_scalar(to));
        let pointee = |ty| types.pointee(ty).map(Type::plain);
        if types.is_bool(to) && !matches!(value.kind, ir::ExprKind::Compare { .. }) {
            return against_zero(ir::Comparison::NotEqual, value, ty);
        }
        if let (Scalar::Float(_), Scalar::Int(_)) = (value.ty, ty) {
            return ir::Expr { kind: ir::ExprKind::Convert { operand: value.into(), site: Some(self.site(span)) }, ty };
        }
        let value = convert(value, ty);
        match pointee(to).filter(|&record| types.as_record(record).is_some() && types.is_complete(record)) {
            Some(record) if pointee(operand.ty) != Some(record) => {
                ir::Expr { kind: ir::ExprKind::AsRecord { pointer: value.into(), record: self.ty(record) }, ty }
            }
            _ => value,
        }
    }

    fn overflows(&self, ty: Scalar) -> bool {
        matches!(ty, Scalar::Int(int) if int.signed && !self.wraps)
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Extent) -> ir::Expr {
        let ty = self.exact_scalar(operand.ty);
        let operand = convert(self.scalar(operand), ty).into();
        let site = (op == UnaryOp::Negate && self.overflows(ty)).then(|| self.site(span));
        ir::Expr { kind: ir::ExprKind::Unary { op, operand, site }, ty }
    }

    fn arithmetic(&mut self, op: BinaryOp, [left, right]: [&Expr; 2], whole: &Expr, at: Extent) -> ir::Expr {
        let ty = self.exact_scalar(whole.ty);
        let left = convert(self.scalar(left), ty).into();
        let right = convert(self.scalar(right), self.exact_scalar(right.ty)).into();
        let may_fail = match op {
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => self.overflows(ty),
            BinaryOp::Divide => matches!(ty, Scalar::Int(_)),
            BinaryOp::Remainder | BinaryOp::ShiftLeft | BinaryOp::ShiftRight => true,
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => false,
        };
        let site = may_fail.then(|| self.site_at(whole.span, at));
        ir::Expr { kind: ir::ExprKind::Binary { op, left, right, site }, ty }
    }

    fn comparison(&mut self, op: Comparison, [left, right]: [&Expr; 2], whole: &Expr, at: Extent) -> ir::Expr {
        let (left, right) = (self.scalar(left), self.scalar(right));
        let orders = !matches!(op, Comparison::Equal | Comparison::NotEqual);
        let site = (orders && left.ty == Scalar::Pointer).then(|| self.site_at(whole.span, at));
        ir::Expr {
            kind: ir::ExprKind::Compare { op, left: left.into(), right: right.into(), site },
            ty: self.scalar_of(whole.ty),
        }
    }

    fn run_time_stride(&mut self, pointer: &Expr) -> ir::Expr {
        self.run_time_size(self.tree.types.pointee(pointer.ty).unwrap_or(Type::VOID), pointer.span)
    }

    fn offset(&mut self, pointer: &Expr, count: &Expr, backwards: bool) -> ir::Expr {
        let (start, count) = (self.scalar(pointer), self.scalar(count));
        let (index, scale) = match self.tree.stride(pointer.ty) {
            Some(stride) => (count, stride as i64),
            None => (binary(BinaryOp::Multiply, convert(count, INT64), self.run_time_stride(pointer)), 1),
        };
        let scale = if backwards { -scale } else { scale };
        ir::Expr {
            kind: ir::ExprKind::Offset { pointer: start.into(), index: index.into(), scale },
            ty: Scalar::Pointer,
        }
    }

    fn difference(&mut self, [first, second]: [&Expr; 2], whole: &Expr, at: Extent) -> ir::Expr {
        let (left, right, ty) = (self.scalar(first).into(), self.scalar(second).into(), self.scalar_of(whole.ty));
        let (stride, site) = (self.tree.stride(first.ty), self.site_at(whole.span, at));
        let scale = Bytes(stride.unwrap_or(1).max(1) as u64);
        let distance = ir::Expr { kind: ir::ExprKind::Distance { left, right, scale, site }, ty };
        if stride.is_some() {
            return distance;
        }
        let right = convert(self.run_time_stride(first), ty).into();
        ir::Expr {
            kind: ir::ExprKind::Binary { op: BinaryOp::Divide, left: distance.into(), right, site: Some(site) },
            ty,
        }
    }
}
