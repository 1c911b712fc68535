//! Calls, failed assertions and inline assembly.

use airtight_ir::{self as ir, Instruction, Operand, Terminator};

use super::Lowering;
use super::expression::read;
use super::site::shortened;
use crate::text::Extent;
use crate::tree::{Asm, Expr, ExprKind};
use crate::types::{Qualifiers, Type};

/// The functions that `assert` calls in our header, glibc, newlib, and Arm's and IAR's libraries, each with the
/// index of the argument that spells the condition.
const ASSERTION_HANDLERS: [(&str, usize); 6] = [
    ("__airtight_assert_fail", 0),
    ("__assert_fail", 0),
    ("__assert_func", 3),
    ("__assert", 2),
    ("__aeabi_assert", 0),
    ("__iar_ReportAssert", 0),
];

const LONG_JUMPS: [&str; 4] = ["longjmp", "_longjmp", "siglongjmp", "__longjmp_chk"];

impl Lowering<'_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], result: Option<ir::ObjectId>, span: Extent) {
        let tree = self.tree;
        let direct = match &callee.kind {
            ExprKind::AddressOf(designator) if let ExprKind::Function(id) = designator.kind => Some(id),
            _ => None,
        };
        let name = tree.symbols.text(direct.map(|id| tree[id].name).unwrap_or_default());
        if let Some((_, index)) = ASSERTION_HANDLERS.into_iter().find(|(handler, _)| *handler == name)
            && arguments.iter().any(|argument| tree.as_string(argument).is_some())
        {
            return self.fail_assertion(arguments.get(index), span);
        }
        if LONG_JUMPS.contains(&&*name) {
            arguments.iter().for_each(|argument| self.effect(argument));
            self.unsupported("`longjmp`", Vec::new(), span);
            return self.graph.end(Terminator::Stop);
        }
        let ty = self.ty(tree.types.pointee(callee.ty).unwrap_or(Type::VOID));
        let callee = match direct {
            Some(id) => ir::Callee::Direct(self.function(id)),
            None => ir::Callee::Indirect(self.scalar(callee)),
        };
        let operand = |argument: &Expr| match self.as_scalar(argument.ty) {
            Some(_) => Operand::Scalar(self.scalar(argument)),
            None => Operand::Aggregate(self.aggregate(argument)),
        };
        let (arguments, site) = (arguments.iter().map(operand).collect(), self.site(span));
        self.graph.emit(Instruction::Call(ir::Call { callee, ty, arguments, result, site }));
    }

    pub(super) fn fail_assertion(&mut self, condition: Option<&Expr>, span: Extent) {
        let site = self.site(span);
        if let Some((character, units)) = condition.and_then(|condition| self.tree.as_string(condition)) {
            let condition = String::from_utf8_lossy(&self.bytes(character, &units[..units.len() - 1])).into_owned();
            self.out.sites[site].text = format!("assert({})", shortened(&condition, 72)).into();
        }
        self.graph.emit(Instruction::AssertionFailed(site));
        self.graph.end(Terminator::Stop);
    }

    pub(super) fn assembly(&mut self, asm: &Asm) {
        let (mut outputs, mut inputs) = (Vec::new(), Vec::new());
        for output in &asm.outputs {
            // `"=m" (*(char (*)[]) p)` writes an unknown number of bytes.
            if self.tree.types.size(output.expr.ty).is_none() {
                inputs.push((self.address_of(&output.expr), false));
                continue;
            }
            let access = self.repeatable_access(&output.expr);
            if output.is_read && self.as_scalar(output.expr.ty).is_some() {
                inputs.push((
                    read(access.clone(), self.stored_scalar(&output.expr)),
                    self.points_to_const(output.expr.ty),
                ));
            }
            outputs.push(access);
        }
        for input in asm.inputs.iter().map(|input| &input.expr) {
            if input.is_designator() && self.tree.designated_field(input).is_none_or(|field| field.width.is_none()) {
                inputs.push((self.address_of(input), true));
            } else if input.is_designator() {
                inputs.push((read(self.access(input), self.stored_scalar(input)), true));
            } else if self.as_scalar(input.ty).is_some() {
                inputs.push((self.scalar(input), self.points_to_const(input.ty)));
            } else {
                self.effect(input);
            }
        }
        let site = self.site(asm.span);
        self.out.residue.note_assembly(site, asm);
        self.graph
            .emit(Instruction::Assembly(ir::Assembly { text: asm.text.as_str().into(), outputs, inputs, site }.into()));
        if !asm.labels.is_empty() {
            let (edges, next) =
                (asm.labels.iter().map(|_| self.graph.new_block()).collect::<Vec<_>>(), self.graph.new_block());
            self.graph.end(Terminator::Choice(edges.iter().copied().chain([next]).collect()));
            for (edge, &label) in edges.into_iter().zip(&asm.labels) {
                self.graph.start(edge);
                self.goto(label);
            }
            self.graph.start(next);
        }
    }

    fn points_to_const(&self, ty: Type) -> bool {
        self.tree.types.pointee(ty).is_some_and(|pointee| pointee.qualifiers.has(Qualifiers::CONST))
    }
}
