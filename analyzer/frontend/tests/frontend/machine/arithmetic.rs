//! The values of expressions.

use airtight_ir::*;

use super::{FIRST_FUNCTION, Runner, Value};

pub fn encode(value: Value, ty: Scalar) -> u128 {
    match (value, ty) {
        (Value::Int(value), _) => value as u128,
        (Value::Float(value), Scalar::Float(FloatType::Single)) => (value as f32).to_bits().into(),
        (Value::Float(value), _) => value.to_bits().into(),
    }
}

fn wrap(value: i128, int: IntType) -> i128 {
    let spare = 128 - u32::from(int.bits);
    if int.signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
}

impl Runner<'_> {
    /// Brings a result into its type. With a site, a signed one must already be there.
    fn fit(&self, value: Value, ty: Scalar, site: Option<SiteId>) -> Value {
        let address = IntType { bits: self.program.machine.pointer_size.bits().0 as u8, signed: false };
        match (value, ty) {
            (Value::Int(value), Scalar::Int(int)) => {
                site.inspect(|&site| assert!(!int.signed || wrap(value, int) == value, "{}", self.describe(site)));
                Value::Int(wrap(value, int))
            }
            (Value::Int(value), Scalar::Pointer) => Value::Int(wrap(value, address)),
            (Value::Int(value), Scalar::Float(FloatType::Single)) => Value::Float((value as f32).into()),
            (Value::Int(value), Scalar::Float(_)) => Value::Float(value as f64),
            (Value::Float(value), Scalar::Float(FloatType::Single)) => Value::Float((value as f32).into()),
            (Value::Float(_), Scalar::Float(_)) => value,
            (Value::Float(value), _) => {
                self.fit(Value::Int(value as i128), ty, Some(site.expect("a conversion lacks its site")))
            }
        }
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Value {
        let (exact, site) = match &expr.kind {
            ExprKind::Int(value) => {
                assert_eq!(self.fit(Value::Int(*value), expr.ty, None).int(), *value, "a constant is outside its type");
                return Value::Int(*value);
            }
            ExprKind::Float(value) => return Value::Float(*value),
            ExprKind::Any => panic!("a value is not known"),
            ExprKind::Read(access) => return self.read(access, expr.ty),
            ExprKind::Address(place) => (Value::Int(self.locate(place).0.into()), None),
            ExprKind::Function(id) => (Value::Int((FIRST_FUNCTION + 4 * u64::from(id.0)).into()), None),
            ExprKind::Unary { op, operand, site } => match (op, self.evaluate(operand)) {
                _ if operand.ty != expr.ty => panic!("an operand has another type than its operator"),
                (UnaryOp::Negate, Value::Float(value)) => (Value::Float(-value), None),
                (UnaryOp::Negate, value) => (Value::Int(-value.int()), *site),
                (UnaryOp::Complement, value) => (Value::Int(!value.int()), None),
            },
            ExprKind::Binary { op, left, right, site } => (self.binary(*op, left, right, expr.ty), *site),
            ExprKind::Compare { op, left, right, .. } => (Value::Int(self.compare(*op, left, right).into()), None),
            ExprKind::Convert { operand, site } => (self.evaluate(operand), *site),
            ExprKind::Offset { pointer, index, scale } => {
                (Value::Int(self.evaluate(pointer).int() + self.evaluate(index).int() * i128::from(*scale)), None)
            }
            ExprKind::Distance { left, right, scale, .. } => {
                (Value::Int((self.evaluate(left).int() - self.evaluate(right).int()) / i128::from(scale.0)), None)
            }
            ExprKind::AsRecord { pointer, .. } => (self.evaluate(pointer), None),
        };
        self.fit(exact, expr.ty, site)
    }

    fn read(&mut self, access: &Access, ty: Scalar) -> Value {
        assert_eq!(access.size, self.program.machine.size_of(ty), "{}", self.describe(access.site));
        let (start, width) = self.bits(access);
        let bits = self.memory.read_bits(start, width);
        match ty {
            Scalar::Int(int) => Value::Int(wrap(bits as i128, IntType { bits: width as u8, ..int })),
            Scalar::Pointer => Value::Int(bits as i128),
            Scalar::Float(FloatType::Single) => Value::Float(f32::from_bits(bits as u32).into()),
            Scalar::Float(_) => Value::Float(f64::from_bits(bits as u64)),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, ty: Scalar) -> Value {
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        assert!(left.ty == ty && (is_shift || right.ty == ty), "an operand has another type than its operator");
        match (self.evaluate(left), self.evaluate(right)) {
            (Value::Float(a), Value::Float(b)) => Value::Float(match op {
                BinaryOp::Add => a + b,
                BinaryOp::Subtract => a - b,
                BinaryOp::Multiply => a * b,
                BinaryOp::Divide => a / b,
                _ => panic!("{op:?} on floating numbers"),
            }),
            (a, b) => Value::Int(match op {
                BinaryOp::Add => a.int() + b.int(),
                BinaryOp::Subtract => a.int() - b.int(),
                BinaryOp::Multiply => a.int().wrapping_mul(b.int()),
                BinaryOp::Divide => a.int() / b.int(),
                BinaryOp::Remainder => a.int() % b.int(),
                BinaryOp::And => a.int() & b.int(),
                BinaryOp::Or => a.int() | b.int(),
                BinaryOp::Xor => a.int() ^ b.int(),
                BinaryOp::ShiftLeft => a.int() << b.int(),
                BinaryOp::ShiftRight => a.int() >> b.int(),
            }),
        }
    }

    fn compare(&mut self, op: Comparison, left: &Expr, right: &Expr) -> bool {
        assert_eq!(left.ty, right.ty);
        let order = match (self.evaluate(left), self.evaluate(right)) {
            (Value::Float(a), Value::Float(b)) => a.partial_cmp(&b),
            (a, b) => Some(a.int().cmp(&b.int())),
        };
        order.map_or(op == Comparison::NotEqual, |order| match op {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::LessOrEqual => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::GreaterOrEqual => order.is_ge(),
        })
    }
}
