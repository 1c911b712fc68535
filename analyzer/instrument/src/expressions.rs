//! Expressions. Their guards are written first, as statements, and what remains is returned as text.

use airtight_engine::Kind;
use airtight_ir::{BinaryOp, Expr, ExprKind, FloatType, IntType, Scalar, SiteId, UnaryOp};

use crate::arithmetic::{operator, wrap};
use crate::syntax;
use crate::units::Writer;

pub const INT: IntType = IntType { bits: 32, signed: true };

impl Writer<'_> {
    /// The integer type that a scalar computes in.
    pub fn int_type(&self, scalar: Scalar) -> IntType {
        match scalar {
            Scalar::Int(int) => int,
            Scalar::Float(_) | Scalar::Pointer => IntType { bits: self.size(scalar).bits().0 as u8, signed: false },
        }
    }

    /// A name, a number, or something in parentheses. It may read memory, so it is used once, or pinned.
    pub fn value(&mut self, expr: &Expr) -> String {
        match (&expr.kind, expr.ty) {
            (ExprKind::Int(value), Scalar::Int(int)) => syntax::integer(*value, int),
            (ExprKind::Int(value), Scalar::Float(float)) => syntax::float(*value as f64, float),
            (ExprKind::Int(address), Scalar::Pointer) => {
                format!("((void *){})", syntax::integer(*address, self.int_type(expr.ty)))
            }
            (ExprKind::Float(value), Scalar::Float(float)) => syntax::float(*value, float),
            (ExprKind::Float(value), _) => syntax::float(*value, FloatType::Double),
            // Only `__builtin_constant_p` comes here, for which 0 is always right.
            (ExprKind::Any, ty) => format!("(({})0)", syntax::name(ty)),
            (ExprKind::Read(access), ty) => {
                let spot = self.locate(access);
                self.read(&spot, ty)
            }
            (ExprKind::Address(place), _) => self.address(place, false).value,
            (ExprKind::Function(id), _) => format!("((void *){})", self.function_name(*id)),
            (ExprKind::Unary { op, operand, site }, ty) => self.unary(*op, operand, ty, *site),
            (ExprKind::Binary { op, left, right, site }, ty) => {
                let operands = [self.value(left), self.value(right)];
                self.binary(*op, operands, [ty, right.ty], *site)
            }
            (ExprKind::Compare { op, left, right, site }, ty) => {
                let [left, right] = self.related(left, right, *site);
                let truth = format!("({left} {} {right})", op.spelling());
                self.conversion(truth, Scalar::Int(INT), ty, None)
            }
            (ExprKind::Convert { operand, site }, ty) => {
                let value = self.value(operand);
                self.conversion(value, operand.ty, ty, *site)
            }
            (ExprKind::Offset { pointer, index, scale }, _) => {
                let (pointer, index) = (self.value(pointer), self.value(index));
                crate::places::moved(&pointer, &index, *scale)
            }
            (ExprKind::Distance { left, right, scale, site }, ty) => {
                let [left, right] = self.related(left, right, Some(*site));
                let bytes = format!("(airtight_distance)((airtight_word){left} - (airtight_word){right})");
                format!("(({})({bytes} / {}))", syntax::name(ty), scale.0)
            }
            (ExprKind::AsRecord { pointer, .. }, _) => self.value(pointer),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, ty: Scalar, site: Option<SiteId>) -> String {
        let value = self.value(operand);
        match (op, ty) {
            (UnaryOp::Negate, Scalar::Int(int)) => {
                self.binary(BinaryOp::Subtract, [syntax::integer(0, int), value], [ty; 2], site)
            }
            (UnaryOp::Negate, _) => format!("(-{value})"),
            (UnaryOp::Complement, _) => wrap(&format!("~{value}"), self.int_type(ty)),
        }
    }

    pub fn binary(&mut self, op: BinaryOp, operands: [String; 2], types: [Scalar; 2], site: Option<SiteId>) -> String {
        match (types[0], &operands) {
            (Scalar::Float(_), [left, right]) => format!("({left} {} {right})", operator(op)),
            _ => self.integer_operation(op, operands, types.map(|ty| self.int_type(ty)), site),
        }
    }

    pub fn conversion(&mut self, value: String, from: Scalar, to: Scalar, site: Option<SiteId>) -> String {
        let word = self.int_type(Scalar::Pointer);
        match (from, to) {
            _ if from == to => value,
            (Scalar::Float(float), Scalar::Int(int)) => self.truncation(value, float, int, site),
            // GCC extends a pointer by its sign.
            (Scalar::Pointer, Scalar::Int(int)) if int.bits > word.bits => {
                wrap(&format!("(airtight_distance){value}"), int)
            }
            (Scalar::Pointer, Scalar::Int(int)) => wrap(&format!("(airtight_word){value}"), int),
            (_, Scalar::Int(int)) => wrap(&value, int),
            (_, Scalar::Pointer) => format!("((void *)(airtight_word){value})"),
            (_, Scalar::Float(_)) => format!("(({}){value})", syntax::name(to)),
        }
    }

    /// The operands of a comparison or a subtraction. With a site they are pointers, which must share their object.
    fn related(&mut self, left: &Expr, right: &Expr, site: Option<SiteId>) -> [String; 2] {
        let Some(guard) = site.and_then(|site| self.guard(site, &[Kind::PointerRelation])) else {
            return [self.value(left), self.value(right)];
        };
        let (left, right) = (self.pointer(left), self.pointer(right));
        self.emit(format!("airtight_relate({guard}, {}, {})", left.bounds, right.bounds));
        [left.value, right.value]
    }
}
