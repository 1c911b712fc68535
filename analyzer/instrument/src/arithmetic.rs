//! Operators and conversions, and the conditions under which they are defined.

use airtight_engine::Kind;
use airtight_ir::{BinaryOp, FloatType, IntType, Scalar, SiteId};

use crate::syntax::{self, greatest, int_name, integer, least};
use crate::units::Writer;

/// Converts a number to an integer type, keeping its low bits.
pub fn wrap(value: &str, int: IntType) -> String {
    if int == syntax::holder(int) {
        return format!("(({}){value})", int_name(int));
    }
    let wide = syntax::unsigned(int);
    let (spare, same_sign) = (wide.bits - int.bits, int_name(IntType { signed: int.signed, ..wide }));
    format!("(({})(({same_sign})(({}){value} << {spare}) >> {spare}))", int_name(int), int_name(wide))
}

pub fn operator(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Remainder => "%",
        BinaryOp::And => "&",
        BinaryOp::Or => "|",
        BinaryOp::Xor => "^",
        BinaryOp::ShiftLeft => "<<",
        BinaryOp::ShiftRight => ">>",
    }
}

/// An operation whose result wraps, whatever its operands are.
fn wrapping(op: BinaryOp, left: &str, right: &str, int: IntType) -> String {
    let may_overflow = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::ShiftLeft);
    let (wide, op) = (syntax::unsigned(int), operator(op));
    match (may_overflow && int != wide, matches!(int.bits, 32 | 64)) {
        (true, _) => wrap(&format!("(({}){left} {op} {right})", int_name(wide)), int),
        (false, true) => format!("({left} {op} {right})"),
        (false, false) => wrap(&format!("({left} {op} {right})"), int),
    }
}

impl Writer<'_> {
    /// `count` is the type of the right operand.
    pub fn integer_operation(
        &mut self,
        op: BinaryOp,
        [left, right]: [String; 2],
        [int, count]: [IntType; 2],
        site: Option<SiteId>,
    ) -> String {
        let kinds: &[Kind] = match op {
            BinaryOp::Divide | BinaryOp::Remainder => &[Kind::Division, Kind::Overflow],
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => &[Kind::Shift],
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => &[Kind::Overflow],
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => &[],
        };
        let Some(guard) = site.and_then(|site| self.guard(site, kinds)) else {
            let is_proved = site.is_some() && self.whole.options.skipped.is_empty() && matches!(int.bits, 32 | 64);
            return if is_proved {
                format!("({left} {} {right})", operator(op))
            } else {
                wrapping(op, &left, &right, int)
            };
        };
        let (left, right) = (self.pin(int_name(int), left), self.pin(int_name(count), right));
        match op {
            BinaryOp::Divide | BinaryOp::Remainder => self.guard_division(&guard, &left, &right, int),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                let mut condition = format!("({}){right} < {}", int_name(syntax::unsigned(count)), int.bits);
                if op == BinaryOp::ShiftLeft && int.signed {
                    condition += &format!(" && {left} >= 0 && {left} <= {} >> {right}", integer(greatest(int), int));
                }
                self.assert(&guard, Kind::Shift, &condition);
            }
            _ => self.guard_overflow(&guard, op, [&left, &right], int),
        }
        wrapping(op, &left, &right, int)
    }

    fn guard_division(&mut self, site: &str, left: &str, right: &str, int: IntType) {
        self.assert(site, Kind::Division, &format!("{right} != 0"));
        if int.signed {
            self.assert(site, Kind::Overflow, &format!("{left} != {} || {right} != -1", integer(least(int), int)));
        }
    }

    fn guard_overflow(&mut self, site: &str, op: BinaryOp, [left, right]: [&str; 2], int: IntType) {
        let name =
            [(BinaryOp::Add, "add"), (BinaryOp::Subtract, "sub")].iter().find(|it| it.0 == op).map_or("mul", |it| it.1);
        let exact = self.temporary(int_name(int), "0");
        let mut condition = format!("!__builtin_{name}_overflow({left}, {right}, &{exact})");
        if int != syntax::holder(int) {
            condition += &format!(" && {exact} == {}", wrap(&exact, int));
        }
        self.assert(site, Kind::Overflow, &condition);
    }

    /// A float fits if it does once its fraction is cut off. NaN fails both comparisons.
    pub fn truncation(&mut self, value: String, from: FloatType, to: IntType, site: Option<SiteId>) -> String {
        let Some(guard) = site.and_then(|site| self.guard(site, &[Kind::Conversion])) else {
            return format!("(({}){value})", int_name(to));
        };
        let from = if from == FloatType::Half { FloatType::Single } else { from };
        let value = self.pin(syntax::name(Scalar::Float(from)), value);
        let [low, end] = [least(to), greatest(to) + 1].map(|bound| syntax::float(bound as f64, from));
        // Where the least value minus 1 rounds to the least value, no float lies between them.
        self.assert(&guard, Kind::Conversion, &format!("({value} > {low} - 1 || {value} == {low}) && {value} < {end}"));
        format!("(({}){value})", int_name(to))
    }
}
