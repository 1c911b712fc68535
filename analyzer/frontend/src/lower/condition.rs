//! `&&`, `||`, `!` and `?:` become branches.

use airtight_ir::{BlockId, Terminator};

use super::Lowering;
use crate::tree::{Comparison, Expr, ExprKind};

impl Lowering<'_> {
    pub(super) fn branch(&mut self, test: &Expr, then: BlockId, otherwise: BlockId) {
        match &test.kind {
            ExprKind::Int(value) => self.graph.end(Terminator::Jump(if *value != 0 { then } else { otherwise })),
            ExprKind::Not(operand) => self.branch(operand, otherwise, then),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let (undecided, is_and) = (self.graph.new_block(), matches!(test.kind, ExprKind::And(..)));
                self.branch(left, if is_and { undecided } else { then }, if is_and { otherwise } else { undecided });
                self.graph.start(undecided);
                self.branch(right, then, otherwise);
            }
            ExprKind::Conditional(inner, yes, no) => {
                self.choose(inner, [yes, no], |this, arm| this.branch(arm, then, otherwise))
            }
            ExprKind::Comma(first, second) => {
                self.effect(first);
                self.branch(second, then, otherwise);
            }
            ExprKind::Convert(operand) if self.keeps_truth(operand, test) => self.branch(operand, then, otherwise),
            ExprKind::Compare {
                operator: operator @ (Comparison::Equal | Comparison::NotEqual), left, right, ..
            } if self.is_truth_value(left) && matches!(right.as_int(), Some(0 | 1)) => {
                match (*operator == Comparison::Equal) == (right.as_int() == Some(1)) {
                    true => self.branch(left, then, otherwise),
                    false => self.branch(left, otherwise, then),
                }
            }
            _ => {
                let condition = self.scalar(test);
                self.graph.end(Terminator::Branch { condition, then, otherwise });
            }
        }
    }

    /// Whether a conversion gives zero for zero alone, and has no check of its own.
    fn keeps_truth(&self, operand: &Expr, converted: &Expr) -> bool {
        let types = &self.tree.types;
        let widens =
            types.as_int(operand.ty).zip(types.as_int(converted.ty)).is_some_and(|(from, to)| from.bits <= to.bits);
        widens || types.is_bool(converted.ty) || self.is_truth_value(converted)
    }

    /// Whether an expression is 0 or 1 by its form.
    fn is_truth_value(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Compare { .. } => true,
            ExprKind::Convert(operand) => {
                self.tree.types.as_int(expr.ty).is_some_and(|int| int.holds(1)) && self.is_truth_value(operand)
            }
            _ => false,
        }
    }

    /// Lowers the first arm where the test holds and the second where it does not, and joins them.
    pub(super) fn choose<Arm>(&mut self, test: &Expr, arms: [Arm; 2], lower: impl Fn(&mut Self, Arm)) {
        let (blocks, join) = ([self.graph.new_block(), self.graph.new_block()], self.graph.new_block());
        self.branch(test, blocks[0], blocks[1]);
        for (block, arm) in blocks.into_iter().zip(arms) {
            self.graph.start(block);
            lower(self, arm);
            self.graph.jump(join);
        }
        self.graph.start(join);
    }
}
