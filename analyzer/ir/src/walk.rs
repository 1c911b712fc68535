//! Traversals: the parts of instructions and expressions, and the successors of blocks.

use crate::{Access, Base, BlockId, Callee, Expr, ExprKind, Instruction, ObjectId, Operand, Place, Step, Terminator};

impl Expr {
    /// Visits the direct operands, those in the path of a place included.
    pub fn for_each_operand<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Any | ExprKind::Function(_) => {}
            ExprKind::Read(access) => access.place.for_each_operand(visit),
            ExprKind::Address(place) => place.for_each_operand(visit),
            ExprKind::Unary { operand, .. }
            | ExprKind::Convert { operand, .. }
            | ExprKind::AsRecord { pointer: operand, .. } => visit(operand),
            ExprKind::Binary { left, right, .. }
            | ExprKind::Compare { left, right, .. }
            | ExprKind::Distance { left, right, .. }
            | ExprKind::Offset { pointer: left, index: right, .. } => {
                visit(left);
                visit(right);
            }
        }
    }

    /// Visits this expression and all inside it, operands first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.for_each_operand(&mut |operand| operand.walk(visit));
        visit(self);
    }
}

impl Place {
    /// Visits the pointer and the indices of the path.
    pub fn for_each_operand<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        if let Base::Pointer { pointer, .. } = &self.base {
            visit(pointer);
        }
        for step in &self.steps {
            if let Step::Index { index, .. } = step {
                visit(index);
            }
        }
    }

    /// The object that the path starts at, unless it starts at a pointer.
    pub fn object(&self) -> Option<ObjectId> {
        match self.base {
            Base::Object(object) => Some(object),
            Base::Pointer { .. } => None,
        }
    }
}

impl Instruction {
    /// Visits the accesses that are no part of an expression, each with whether it writes.
    pub fn for_each_access<'a>(&'a self, visit: &mut dyn FnMut(&'a Access, bool)) {
        match self {
            Self::Assign { target, .. } | Self::StartArguments { list: target } => visit(target, true),
            Self::NextArgument { list, .. } => {
                visit(list, false);
                visit(list, true);
            }
            Self::Copy { target, source } => {
                visit(source, false);
                visit(target, true);
            }
            Self::Call(call) => {
                for argument in &call.arguments {
                    if let Operand::Aggregate(access) = argument {
                        visit(access, false);
                    }
                }
            }
            Self::Assembly(assembly) => assembly.outputs.iter().for_each(|output| visit(output, true)),
            Self::Unsupported { outputs, .. } => outputs.iter().for_each(|output| visit(output, true)),
            Self::Zero(_)
            | Self::Evaluate(_)
            | Self::Enter(_)
            | Self::EnterArray { .. }
            | Self::Leave(_)
            | Self::AssertionFailed(_) => {}
        }
    }

    /// Visits the outermost expressions, those in the paths of its accesses included.
    pub fn for_each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Self::Assign { value, .. } | Self::Evaluate(value) | Self::EnterArray { size: value, .. } => visit(value),
            Self::Call(call) => {
                if let Callee::Indirect(pointer) = &call.callee {
                    visit(pointer);
                }
                for argument in &call.arguments {
                    if let Operand::Scalar(value) = argument {
                        visit(value);
                    }
                }
            }
            Self::Assembly(assembly) => assembly.inputs.iter().for_each(|(input, _)| visit(input)),
            Self::Copy { .. }
            | Self::Zero(_)
            | Self::Enter(_)
            | Self::Leave(_)
            | Self::AssertionFailed(_)
            | Self::StartArguments { .. }
            | Self::NextArgument { .. }
            | Self::Unsupported { .. } => {}
        }
        self.for_each_access(&mut |access, _| access.place.for_each_operand(visit));
    }
}

impl Terminator {
    /// The expression that chooses the successor.
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Branch { condition: value, .. } | Self::Switch { value, .. } => Some(value),
            Self::Jump(_) | Self::Choice(_) | Self::Return | Self::Stop => None,
        }
    }

    /// The blocks that can come next, perhaps with repeats.
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Jump(target) => vec![*target],
            Self::Branch { then, otherwise, .. } => vec![*then, *otherwise],
            Self::Switch { cases, default, .. } => cases.iter().map(|case| case.target).chain([*default]).collect(),
            Self::Choice(targets) => targets.clone(),
            Self::Return | Self::Stop => Vec::new(),
        }
    }
}
