//! Constant expressions (C17 6.6), and the further ones that GCC folds.

use std::cmp::Ordering;

use airtight_targets::Bits;

use crate::diagnostic::{Result, fail};
use crate::text::Extent;
use crate::tree::{BinaryOp, Comparison, Constant, EntryValue, Expr, ExprKind, Referent, Storage, Tree, UnaryOp};
use crate::types::{IntType, Qualifiers, Rank, Type};

/// The operators in a constant address, which unlike a number stays a tree.
const DEEPEST_ADDRESS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leniency {
    /// An operation that would fail at run time has no value.
    Exact,
    /// Where C demands a constant, GCC lets signed arithmetic wrap.
    Wrapping,
    /// In an initialiser it also reads `const` objects.
    Reading,
}

impl Constant {
    pub fn as_leaf(self, ty: Type, span: Extent) -> Option<Expr> {
        match self {
            Self::Int(value) => Some(Expr::new(ExprKind::Int(value), ty, span)),
            Self::Float(value) => Some(Expr::new(ExprKind::Float(value), ty, span)),
            Self::Address(..) => None,
        }
    }
}

impl Tree {
    pub fn integer_constant_expression(&mut self, expr: Expr) -> Result<(i128, Type)> {
        let value = self.integer(expr)?;
        match self.evaluate(&value, Leniency::Reading) {
            Some(Constant::Int(int)) => Ok((int, value.ty)),
            _ => fail!(value.span, "expected an integer constant"),
        }
    }

    /// The value of a static initialiser. An address keeps its path, which bounds what the pointer may reach.
    pub fn static_value(&self, expr: &Expr) -> Option<Expr> {
        self.simplified(expr, DEEPEST_ADDRESS)
    }

    fn simplified(&self, expr: &Expr, depth_left: usize) -> Option<Expr> {
        let constant = self.evaluate(expr, Leniency::Reading);
        if let Some(leaf) = constant.and_then(|constant| constant.as_leaf(expr.ty, expr.span)) {
            return Some(leaf);
        }
        let inner = |operand: &Expr| self.simplified(operand, depth_left.checked_sub(1)?).map(Box::new);
        let kind = match &expr.kind {
            ExprKind::LabelAddress(_) | ExprKind::Variable(_) | ExprKind::Function(_) => expr.kind.clone(),
            ExprKind::Deref(pointer) => ExprKind::Deref(inner(pointer)?),
            ExprKind::Element(array, index) => ExprKind::Element(inner(array)?, inner(index)?),
            ExprKind::Member(record, index) => ExprKind::Member(inner(record)?, *index),
            ExprKind::Convert(label) if matches!(label.kind, ExprKind::LabelAddress(_)) => expr.kind.clone(),
            _ if constant.is_none() => return None,
            ExprKind::AddressOf(place) => ExprKind::AddressOf(inner(place)?),
            ExprKind::Decay(array) => ExprKind::Decay(inner(array)?),
            ExprKind::Convert(operand) => ExprKind::Convert(inner(operand)?),
            ExprKind::Offset { pointer, count, backwards } => {
                ExprKind::Offset { pointer: inner(pointer)?, count: inner(count)?, backwards: *backwards }
            }
            ExprKind::Arithmetic { operator, at, left, right } => {
                ExprKind::Arithmetic { operator: *operator, at: *at, left: inner(left)?, right: inner(right)? }
            }
            ExprKind::Conditional(test, yes, no) => {
                inner(if self.truth(test, Leniency::Reading)? { yes } else { no })?.kind
            }
            ExprKind::Load(place) => self.read_constant(place)?.kind,
            _ => return None,
        };
        Some(Expr::new(kind, expr.ty, expr.span))
    }

    pub fn evaluate(&self, expr: &Expr, leniency: Leniency) -> Option<Constant> {
        let of = |operand: &Expr| self.evaluate(operand, leniency);
        let truth = |operand: &Expr| self.truth(operand, leniency);
        let boolean = |holds: bool| Some(Constant::Int(holds.into()));
        match &expr.kind {
            ExprKind::Int(value) => Some(Constant::Int(*value)),
            ExprKind::Float(value) => Some(Constant::Float(*value)),
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => self.address(place, leniency),
            ExprKind::Load(place) if leniency == Leniency::Reading => of(&self.read_constant(place)?),
            ExprKind::Convert(operand) => self.convert_constant(of(operand)?, expr.ty, leniency),
            ExprKind::Unary(operator, operand) => match (operator, of(operand)?) {
                (UnaryOp::Negate, Constant::Int(value)) => fit(-value, self.types.as_int(expr.ty)?, leniency),
                (UnaryOp::Complement, Constant::Int(value)) => fit(!value, self.types.as_int(expr.ty)?, leniency),
                (UnaryOp::Negate, Constant::Float(value)) => Some(Constant::Float(-value)),
                _ => None,
            },
            ExprKind::Arithmetic { operator, left, right, .. } => {
                self.calculate(*operator, of(left)?, of(right)?, expr.ty, leniency)
            }
            ExprKind::Compare { operator, left, right, .. } => {
                boolean(self.relate(*operator, of(left)?, of(right)?)?)
            }
            ExprKind::Offset { pointer, count, backwards } => {
                let Constant::Int(count) = of(count)? else { return None };
                self.moved(of(pointer)?, if *backwards { -count } else { count } * self.stride(pointer.ty)?)
            }
            ExprKind::Difference { left, right, .. } => {
                let bytes = match (of(left)?, of(right)?) {
                    (Constant::Int(a), Constant::Int(b)) => a - b,
                    (Constant::Address(x, a), Constant::Address(y, b)) if x == y && leniency > Leniency::Exact => a - b,
                    _ => return None,
                };
                fit(bytes.checked_div(self.stride(left.ty)?)?, self.types.as_int(expr.ty)?, leniency)
            }
            ExprKind::MayBeConstant if leniency > Leniency::Exact => boolean(false),
            ExprKind::Not(operand) => boolean(!truth(operand)?),
            ExprKind::And(left, right) => boolean(truth(left)? && truth(right)?),
            ExprKind::Or(left, right) => boolean(truth(left)? || truth(right)?),
            ExprKind::Conditional(test, yes, no) => of(if truth(test)? { yes } else { no }),
            _ => None,
        }
    }

    fn truth(&self, expr: &Expr, leniency: Leniency) -> Option<bool> {
        self.is_nonzero(self.evaluate(expr, leniency)?)
    }

    fn is_nonzero(&self, constant: Constant) -> Option<bool> {
        match constant {
            Constant::Int(value) => Some(value != 0),
            Constant::Float(value) => Some(value != 0.0),
            Constant::Address(Referent::Variable(id), _) => (!self[id].attributes.weak).then_some(true),
            Constant::Address(Referent::Function(id), _) => (!self[id].attributes.weak).then_some(true),
        }
    }

    fn address_type(&self) -> IntType {
        self.types.int_type(Rank::Standard(self.types.abi.size_type.rank), false)
    }

    /// The size of what a pointer aims at, if that is a constant.
    pub fn stride(&self, pointer: Type) -> Option<i128> {
        let pointee = self.types.pointee(pointer)?;
        (!self.types.is_variable_length(pointee)).then(|| self.types.size(pointee).map_or(1, |size| size.0.into()))
    }

    fn moved(&self, address: Constant, bytes: i128) -> Option<Constant> {
        match address {
            Constant::Int(absolute) => Some(Constant::Int(self.address_type().convert(absolute + bytes))),
            Constant::Address(referent, offset) => Some(Constant::Address(
                referent,
                IntType { signed: true, ..self.address_type() }.convert(offset + bytes),
            )),
            Constant::Float(_) => None,
        }
    }

    fn address(&self, place: &Expr, leniency: Leniency) -> Option<Constant> {
        match &place.kind {
            ExprKind::Variable(id) if matches!(self[*id].storage, Storage::Static | Storage::StringLiteral) => {
                Some(Constant::Address(Referent::Variable(*id), 0))
            }
            ExprKind::Function(id) => Some(Constant::Address(Referent::Function(*id), 0)),
            ExprKind::Deref(pointer) => self.evaluate(pointer, leniency),
            ExprKind::Element(array, index) => {
                let Constant::Int(index) = self.evaluate(index, leniency)? else { return None };
                self.moved(self.address(array, leniency)?, index * i128::from(self.types.size(place.ty)?.0))
            }
            ExprKind::Member(record, _) => {
                let offset = self.designated_field(place)?.offset.floor_bytes();
                self.moved(self.address(record, leniency)?, offset.0.into())
            }
            _ => None,
        }
    }

    /// The static initialiser of a `const` object or a literal, and where in it a place begins.
    pub fn constant_object(&self, place: &Expr) -> Option<(&[crate::tree::Entry], Bits)> {
        let Constant::Address(Referent::Variable(id), offset) = self.address(place, Leniency::Reading)? else {
            return None;
        };
        let (variable, qualifiers) = (&self[id], self[id].ty.qualifiers);
        let is_fixed = qualifiers.has(Qualifiers::CONST) && !qualifiers.has(Qualifiers::VOLATILE);
        let is_fixed = is_fixed || variable.name == crate::text::Symbol::EMPTY;
        let offset = Bits(u64::try_from(offset).ok()?.checked_mul(8)?);
        let is_whole = self.designated_field(place).is_none_or(|field| field.width.is_none());
        let initialiser = variable.initialiser.as_ref().filter(|initialiser| !initialiser.is_unknown)?;
        (is_fixed && is_whole).then_some((&initialiser.entries[..], offset))
    }

    fn read_constant(&self, place: &Expr) -> Option<Expr> {
        let (entries, offset) = self.constant_object(place)?;
        let entry = entries.get(entries.partition_point(|entry| entry.offset <= offset).checked_sub(1)?)?;
        match &entry.value {
            EntryValue::Expr(value) => (entry.offset == offset && value.ty == place.ty.plain()).then(|| value.clone()),
            EntryValue::Text(character, units) => {
                let int =
                    self.types.as_int(place.ty).filter(|_| self.types.size(place.ty) == self.types.size(*character))?;
                let unit = units.get(((offset - entry.offset).0 / u64::from(int.bits)) as usize)?;
                Some(Expr::new(ExprKind::Int(int.convert((*unit).into())), place.ty.plain(), place.span))
            }
        }
    }

    pub(super) fn convert_constant(&self, constant: Constant, ty: Type, leniency: Leniency) -> Option<Constant> {
        if self.types.is_bool(ty) {
            return Some(Constant::Int(self.is_nonzero(constant)?.into()));
        }
        let int = self.types.as_int(ty).or_else(|| self.types.is_pointer(ty).then(|| self.address_type()));
        match (constant, int) {
            (Constant::Int(value), Some(int)) => Some(Constant::Int(int.convert(value))),
            (Constant::Float(value), Some(int)) => {
                // Where it must give a value, GCC saturates.
                let fits = !value.is_nan() && int.holds(value as i128);
                (fits || leniency > Leniency::Exact)
                    .then(|| Constant::Int((value as i128).clamp(int.least(), int.greatest())))
            }
            (Constant::Address(..), Some(int)) => (int.bits >= self.address_type().bits).then_some(constant),
            _ if self.types.as_float(ty).is_none() => None,
            (Constant::Int(value), None) if self.is_wide(ty) && value.unsigned_abs() >> 53 != 0 => {
                (leniency > Leniency::Exact).then_some(Constant::Float(value as f64))
            }
            (Constant::Int(value), None) => Some(Constant::Float(self.round_integer(value, ty))),
            (Constant::Float(value), None) => Some(Constant::Float(self.round(value, ty))),
            (Constant::Address(..), None) => None,
        }
    }

    fn calculate(
        &self,
        operator: BinaryOp,
        a: Constant,
        b: Constant,
        ty: Type,
        leniency: Leniency,
    ) -> Option<Constant> {
        match (operator, a, b) {
            (_, Constant::Int(a), Constant::Int(b)) => {
                calculate_integers(operator, a, b, self.types.as_int(ty)?, leniency)
            }
            (_, Constant::Float(a), Constant::Float(b)) => {
                // A double has more than twice the digits of a float, so rounding twice does no harm here.
                let exact = match operator {
                    BinaryOp::Add => a + b,
                    BinaryOp::Subtract => a - b,
                    BinaryOp::Multiply => a * b,
                    _ if b == 0.0 && leniency == Leniency::Exact => return None,
                    _ => a / b,
                };
                Some(Constant::Float(self.round(exact, ty)))
            }
            (BinaryOp::Add, address, Constant::Int(bytes)) | (BinaryOp::Add, Constant::Int(bytes), address) => {
                self.moved(address, bytes)
            }
            (BinaryOp::Subtract, address, Constant::Int(bytes)) => self.moved(address, -bytes),
            (BinaryOp::Subtract, Constant::Address(x, a), Constant::Address(y, b)) if x == y => {
                fit(a - b, self.types.as_int(ty)?, leniency)
            }
            _ => None,
        }
    }

    fn relate(&self, operator: Comparison, a: Constant, b: Constant) -> Option<bool> {
        let order = match (a, b) {
            (Constant::Int(a), Constant::Int(b)) => Some(a.cmp(&b)),
            (Constant::Float(a), Constant::Float(b)) => a.partial_cmp(&b),
            (Constant::Address(x, a), Constant::Address(y, b)) if x == y => Some(a.cmp(&b)),
            (address, Constant::Int(0)) => self.is_nonzero(address).map(|_| Some(Ordering::Greater))?,
            (Constant::Int(0), address) => self.is_nonzero(address).map(|_| Some(Ordering::Less))?,
            _ => return None,
        };
        Some(match operator {
            Comparison::Equal => order.is_some_and(Ordering::is_eq),
            Comparison::NotEqual => order.is_none_or(Ordering::is_ne),
            Comparison::Less => order.is_some_and(Ordering::is_lt),
            Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
            Comparison::Greater => order.is_some_and(Ordering::is_gt),
            Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        })
    }
}

/// A mathematical result in its type.
fn fit(exact: i128, int: IntType, leniency: Leniency) -> Option<Constant> {
    (int.holds(exact) || !int.signed || leniency > Leniency::Exact).then(|| Constant::Int(int.convert(exact)))
}

fn calculate_integers(operator: BinaryOp, a: i128, b: i128, int: IntType, leniency: Leniency) -> Option<Constant> {
    let is_strict = leniency == Leniency::Exact;
    let count = || u32::try_from(b).ok().filter(|&count| count < int.bits || !is_strict).map(|count| count.min(64));
    let exact = match operator {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a.wrapping_mul(b),
        BinaryOp::Divide => a.checked_div(b)?,
        BinaryOp::Remainder => fit(a.checked_div(b)?, int, leniency).map(|_| a % b)?,
        BinaryOp::ShiftLeft if a < 0 && is_strict => return None,
        BinaryOp::ShiftLeft => a << count()?,
        BinaryOp::ShiftRight => a >> count()?,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
    };
    fit(exact, int, leniency)
}
