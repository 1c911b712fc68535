//! Byte swaps, counts of bits, and arithmetic that reports its overflow.

use airtight_targets::{Bytes, Integer};

use super::Use;
use crate::diagnostic::{Result, fail};
use crate::parse::Parser;
use crate::text::Extent;
use crate::tree::{BinaryOp, Comparison, Expr, ExprKind};
use crate::types::{Rank, Type};

pub const NAMES: &str = "bswap16 bswap32 bswap64 add_overflow sub_overflow mul_overflow add_overflow_p sub_overflow_p \
    mul_overflow_p sadd_overflow ssub_overflow smul_overflow uadd_overflow usub_overflow umul_overflow";

fn rank_of_suffix(suffix: &str) -> Option<Integer> {
    [("", Integer::Int), ("l", Integer::Long), ("ll", Integer::LongLong)]
        .into_iter()
        .find(|it| it.0 == suffix)
        .map(|it| it.1)
}

impl Parser<'_> {
    pub(super) fn integer_builtin(&mut self, name: &str, call: &mut Use) -> Result<Option<Expr>> {
        match name {
            "bswap16" => self.swap_bytes(1, call).map(Some),
            "bswap32" => self.swap_bytes(2, call).map(Some),
            "bswap64" => self.swap_bytes(3, call).map(Some),
            _ if let Some((operation, tail @ ("" | "_p"))) = name.split_once("_overflow") => {
                self.checked(operation, tail.is_empty(), call)
            }
            _ => Ok(self.of_constant(name, call)),
        }
    }

    /// Those that may stand in a constant expression.
    fn of_constant(&mut self, name: &str, call: &mut Use) -> Option<Expr> {
        let [argument] = call.arguments.as_slice() else { return None };
        if name == "strlen" {
            let length = self.tree.as_string(argument)?.1.iter().position(|&unit| unit == 0)?;
            call.arguments.next();
            return Some(self.tree.size_constant(length as u64, call.span));
        }
        let operation = name.trim_end_matches('l');
        let int = self.tree.types.int_type(Rank::Standard(rank_of_suffix(&name[operation.len()..])?), false);
        let value = int.convert(argument.as_int()?) as u64;
        let result = match operation {
            "clz" if value != 0 => value.leading_zeros() - (64 - int.bits),
            "ctz" if value != 0 => value.trailing_zeros(),
            "ffs" => (value.trailing_zeros() + 1) % 65,
            "popcount" => value.count_ones(),
            "parity" => value.count_ones() % 2,
            _ => return None,
        };
        call.arguments.next();
        Some(self.tree.int(result.into(), call.span))
    }

    fn with_constant(&mut self, operator: BinaryOp, value: Expr, constant: i128) -> Result<Expr> {
        let (span, constant) = (value.span, self.tree.int(constant, value.span));
        self.tree.arithmetic(operator, value, constant, span)
    }

    /// Swaps 2 to the power of `logarithm` bytes.
    fn swap_bytes(&mut self, logarithm: usize, call: &mut Use) -> Result<Expr> {
        let rank = self.tree.types.abi.exact_types[logarithm].rank;
        let (ty, span, last) = (self.tree.types.standard(rank.unsigned()), call.span, (8 << logarithm) - 8);
        let value = self.tree.convert_as_assigned(call.next()?, ty)?;
        let (effect, value) = self.tree.share(value);
        let mut swapped = Expr::new(ExprKind::Int(0), ty, span);
        for shift in (0..=last).step_by(8) {
            let byte = self.with_constant(BinaryOp::ShiftRight, value.clone(), shift)?;
            let byte = self.with_constant(BinaryOp::And, byte, 0xff)?;
            let moved = self.with_constant(BinaryOp::ShiftLeft, byte, last - shift)?;
            swapped = self.tree.arithmetic(BinaryOp::Or, swapped, moved, span)?;
        }
        Ok(effect.then(self.tree.convert(swapped, ty)))
    }

    /// `add`, or `sadd`, `uaddl` and the like, which convert their operands first.
    fn checked(&mut self, operation: &str, stores: bool, call: &mut Use) -> Result<Option<Expr>> {
        let operators = [("add", BinaryOp::Add), ("sub", BinaryOp::Subtract), ("mul", BinaryOp::Multiply)];
        let Some((operator, (sign, suffix))) =
            operators.into_iter().find_map(|(name, op)| Some((op, operation.split_once(name)?)))
        else {
            return Ok(None);
        };
        let (mut a, mut b, third, span) = (call.next()?, call.next()?, call.next()?, call.span);
        if let ("s" | "u", Some(rank)) = (sign, rank_of_suffix(suffix)) {
            let ty = self.tree.types.integer(Rank::Standard(rank), sign == "s");
            (a, b) = (self.tree.convert_as_assigned(a, ty)?, self.tree.convert_as_assigned(b, ty)?);
        }
        let ty = if stores { self.tree.types.pointee(third.ty).unwrap_or(Type::VOID).plain() } else { third.ty };
        if ![a.ty, b.ty, ty].into_iter().all(|ty| self.tree.types.is_integer(ty)) {
            fail!(span, "this built-in function takes integers of at most 64 bits");
        }
        let ((first, a), (second, b)) = (self.tree.keep(a), self.tree.keep(b));
        let (wide, is_exact) = self.widened(operator, &a, &b, span)?;
        let (computed, wide) = self.tree.keep(wide);
        let result = self.tree.convert(wide.clone(), ty);
        let overflows = match self.tree.types.as_int(ty).zip(self.tree.types.as_int(wide.ty)) {
            Some((int, wide_int)) if is_exact => {
                let bound = |value| Expr::new(ExprKind::Int(value), wide.ty, span);
                let (least, greatest) = (int.least().max(wide_int.least()), int.greatest().min(wide_int.greatest()));
                let below = self.tree.compare(Comparison::Less, wide.clone(), bound(least), span)?;
                let above = self.tree.compare(Comparison::Greater, wide.clone(), bound(greatest), span)?;
                self.tree.logical(false, below, above)?
            }
            _ => Expr::new(ExprKind::Unknown, self.tree.types.int(), span),
        };
        let store = if stores {
            self.tree.dereference(third, span).and_then(|place| self.tree.assign(place, result))?
        } else {
            third
        };
        let truth = self.tree.types.bool();
        Ok(Some(
            [first, second, computed, store]
                .into_iter()
                .rfold(self.tree.convert(overflows, truth), |rest, effect| effect.then(rest)),
        ))
    }

    /// The result in 64 bits, and whether that is the mathematical one. If not, only its low bits are right.
    fn widened(&mut self, operator: BinaryOp, a: &Expr, b: &Expr, span: Extent) -> Result<(Expr, bool)> {
        let types = &self.tree.types;
        let is_exact = [a, b].iter().all(|operand| types.size(operand.ty) <= Some(Bytes(4)));
        let are_unsigned = [a, b].iter().all(|operand| types.as_int(operand.ty).is_some_and(|int| !int.signed));
        let signed = is_exact && !(are_unsigned && operator == BinaryOp::Multiply);
        let wide = self.tree.types.integer(Rank::Standard(Integer::LongLong), signed);
        let (a, b) = (self.tree.convert(a.clone(), wide), self.tree.convert(b.clone(), wide));
        Ok((self.tree.arithmetic(operator, a, b, span)?, is_exact))
    }
}
