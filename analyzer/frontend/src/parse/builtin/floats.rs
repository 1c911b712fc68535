//! Special floating values, and the classification of floating values by comparisons.

use airtight_targets::Bytes;

use super::Use;
use crate::diagnostic::{Result, fail};
use crate::parse::Parser;
use crate::tree::Comparison::{self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::tree::{Expr, ExprKind};
use crate::types::FloatType;

pub const NAMES: &str = "inf inff infl huge_val huge_valf huge_vall nan nanf nanl nans nansf nansl isnan isnanf isinf \
    isinff isinf_sign isfinite finite finitef isnormal fpclassify isgreater isgreaterequal isless islessequal \
    islessgreater isunordered";

impl Parser<'_> {
    pub(super) fn float_builtin(&mut self, name: &str, call: &mut Use) -> Result<Option<Expr>> {
        let (value, suffix) = match name {
            _ if !NAMES.split(' ').any(|known| known == name) => return Ok(None),
            "fpclassify" => return self.classify(call).map(Some),
            _ if let Some(suffix) = name.strip_prefix("inf").or(name.strip_prefix("huge_val")) => {
                (f64::INFINITY, suffix)
            }
            _ if let Some(suffix) = name.strip_prefix("nans").or(name.strip_prefix("nan")) => (f64::NAN, suffix),
            _ if call.arguments.len() == 2 => return self.quiet_comparison(name, call).map(Some),
            _ => {
                let (effect, x) = self.floating_operand(call)?;
                return Ok(Some(effect.then(self.has_class(name, &x)?)));
            }
        };
        call.arguments.by_ref().for_each(drop);
        let float = match suffix {
            "f" => FloatType::Float,
            "l" => FloatType::LongDouble,
            _ => FloatType::Double,
        };
        Ok(Some(Expr::new(ExprKind::Float(value), self.tree.types.float(float), call.span)))
    }

    fn floating_operand(&mut self, call: &mut Use) -> Result<(Expr, Expr)> {
        let value = call.next()?;
        if self.tree.types.as_float(value.ty).is_none() {
            fail!(value.span, "expected a floating value");
        }
        Ok(self.tree.share(value))
    }

    fn compare_with(&mut self, x: &Expr, operator: Comparison, bound: f64) -> Result<Expr> {
        self.tree.compare(operator, x.clone(), Expr::new(ExprKind::Float(bound), x.ty, x.span), x.span)
    }

    /// `x op bound`, joined with its mirror image `x mirrored -bound`.
    fn on_both_sides(&mut self, x: &Expr, [op, mirrored]: [Comparison; 2], bound: f64, is_and: bool) -> Result<Expr> {
        let (above, below) = (self.compare_with(x, op, bound)?, self.compare_with(x, mirrored, -bound)?);
        self.tree.logical(is_and, above, below)
    }

    fn has_class(&mut self, name: &str, x: &Expr) -> Result<Expr> {
        let span = x.span;
        match name {
            "isnan" | "isnanf" => self.tree.compare(NotEqual, x.clone(), x.clone(), span),
            "isinf" | "isinff" => self.on_both_sides(x, [Equal, Equal], f64::INFINITY, false),
            "isinf_sign" => [(-1, f64::NEG_INFINITY), (1, f64::INFINITY)].into_iter().try_fold(
                self.tree.int(0, span),
                |otherwise, (sign, bound)| {
                    let (test, sign) = (self.compare_with(x, Equal, bound)?, self.tree.int(sign, span));
                    self.tree.conditional(test, sign, otherwise, span)
                },
            ),
            "isnormal" => {
                let large = match self.tree.types.size(x.ty) {
                    Some(Bytes(4)) => {
                        self.on_both_sides(x, [GreaterOrEqual, LessOrEqual], f32::MIN_POSITIVE.into(), false)?
                    }
                    Some(Bytes(8)) => self.on_both_sides(x, [GreaterOrEqual, LessOrEqual], f64::MIN_POSITIVE, false)?,
                    _ => Expr::new(ExprKind::Unknown, self.tree.types.int(), span),
                };
                let finite = self.has_class("isfinite", x)?;
                self.tree.logical(true, finite, large)
            }
            _ => self.on_both_sides(x, [Less, Greater], f64::INFINITY, true),
        }
    }

    /// `__builtin_fpclassify(nan, infinite, normal, subnormal, zero, x)`.
    fn classify(&mut self, call: &mut Use) -> Result<Expr> {
        let [nan, infinite, normal, subnormal, zero] =
            [call.next()?, call.next()?, call.next()?, call.next()?, call.next()?];
        let (effect, x) = self.floating_operand(call)?;
        let is_zero = self.compare_with(&x, Equal, 0.0)?;
        let mut class = self.tree.conditional(is_zero, zero, subnormal, call.span)?;
        for (name, answer) in [("isnormal", normal), ("isinf", infinite), ("isnan", nan)] {
            let test = self.has_class(name, &x)?;
            class = self.tree.conditional(test, answer, class, call.span)?;
        }
        Ok(effect.then(class))
    }

    fn quiet_comparison(&mut self, name: &str, call: &mut Use) -> Result<Expr> {
        let (x, y, span) = (call.next()?, call.next()?, call.span);
        let plain = [
            ("isgreater", Greater),
            ("isgreaterequal", GreaterOrEqual),
            ("isless", Less),
            ("islessequal", LessOrEqual),
        ];
        if let Some((_, operator)) = plain.into_iter().find(|(known, _)| *known == name) {
            return self.tree.compare(operator, x, y, span);
        }
        let ((first, x), (second, y)) = (self.tree.keep(x), self.tree.keep(y));
        let (left, right) = match name {
            "islessgreater" => {
                (self.tree.compare(Less, x.clone(), y.clone(), span)?, self.tree.compare(Greater, x, y, span)?)
            }
            _ => (self.has_class("isnan", &x)?, self.has_class("isnan", &y)?),
        };
        Ok(first.then(second.then(self.tree.logical(false, left, right)?)))
    }
}
