//! Function bodies, statements, and the scopes that jumps leave.

use airtight_ir::{self as ir, BlockId, Instruction, Terminator};

use super::Lowering;
use super::expression::{binary, compare, convert, int};
use super::graph::{Graph, Target};
use super::types::INT64;
use crate::tree::{Expr, ExprKind, FunctionId, Initialiser, LabelId, Loop, ScopeId, Stmt, Switch, VariableId};
use crate::types::Type;

impl Lowering<'_> {
    pub(super) fn function_body(&mut self, id: FunctionId) {
        let (tree, lowered) = (self.tree, self.function(id));
        let (function, Some(body)) = (&tree[id], &tree[id].body) else { return };
        let graph = &mut self.graph;
        (graph.function, graph.scope, graph.statement) = (Some(lowered), Some(body.scope), function.span);
        graph.indirect_labels = body.indirect_labels.clone();
        let entry = graph.new_block();
        graph.start(entry);
        let parameters = body.parameters.iter().map(|&parameter| self.object(parameter)).collect();
        let ty = tree.types.as_function(function.ty).map_or(Type::VOID, |signature| signature.result);
        let result = (!ty.is_void()).then(|| self.temporary(ty, function.span));
        self.graph.result = result.clone();
        self.graph.locals.clear();
        body.statements.iter().for_each(|statement| self.statement(statement));
        self.graph.statement = body.end;
        match result.clone().filter(|_| !self.graph.is_cut_off()) {
            Some(target) if function.attributes.naked => self.store_any(target, self.as_scalar(ty)),
            Some(target) if tree.symbols.bytes(function.name) == b"main" && tree.types.is_integer(ty) => {
                self.graph.emit(Instruction::Assign { target, value: int(0, self.scalar_of(ty)) });
            }
            _ => {}
        }
        self.return_();
        let (blocks, graph) = (self.finish_blocks(), std::mem::take::<Graph>(&mut self.graph));
        let (result, end) = (result.and_then(|access| access.place.object()), self.position(body.end));
        self.out.functions[lowered].body = Some(ir::Body { parameters, result, locals: graph.locals, blocks, end });
    }

    /// The block of a statement expression.
    pub(super) fn inner_statement(&mut self, block: &Stmt) {
        let outer = self.graph.statement;
        self.statement(block);
        self.graph.statement = outer;
    }

    /// A statement expression whose value is not used, and so is not read.
    pub(super) fn discarded_block(&mut self, block: &Stmt) {
        let outer = std::mem::take(&mut self.graph.yields);
        self.inner_statement(block);
        self.graph.yields = outer;
    }

    fn statement(&mut self, statement: &Stmt) {
        let earlier = self.graph.expiring.len();
        self.note_start(statement);
        self.statement_of_kind(statement);
        self.graph.expire(earlier);
    }

    fn statement_of_kind(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.effect(expr),
            Stmt::Yield(value) => match self.graph.yields.last().cloned() {
                Some(target) => self.store(&target, value),
                None => self.effect(value),
            },
            Stmt::Declare(id, initialiser) => self.declare(*id, initialiser.as_ref()),
            Stmt::Block(scope, statements, end) => {
                let outer = self.graph.scope.replace(*scope);
                statements.iter().for_each(|statement| self.statement(statement));
                self.graph.statement = *end;
                self.leave_for(outer);
                self.graph.scope = outer;
            }
            Stmt::Open(scope) => self.graph.scope = Some(*scope),
            Stmt::If(arms, otherwise) => self.if_chain(arms, otherwise.as_deref()),
            Stmt::Loop(iteration) => self.iteration(iteration),
            Stmt::Switch(switch) => self.switch(switch),
            Stmt::Label(label, _) => {
                let block = self.graph.label(*label);
                self.graph.start(block);
            }
            Stmt::Goto(label, _) => self.goto(*label),
            Stmt::ComputedGoto(address) => self.computed_goto(address),
            Stmt::Break(_) => self.jump_to(self.graph.breaks.last().copied()),
            Stmt::Continue(_) => self.jump_to(self.graph.continues.last().copied()),
            Stmt::Return(value, _) => {
                match (value, self.graph.result.clone()) {
                    (Some(value), Some(result)) => self.store(&result, value),
                    (Some(value), None) => self.effect(value),
                    (None, _) => {}
                }
                self.return_();
            }
            Stmt::Asm(asm) => self.assembly(asm),
        }
    }

    fn note_start(&mut self, statement: &Stmt) {
        self.graph.statement = match statement {
            Stmt::Expr(expr) | Stmt::Yield(expr) | Stmt::ComputedGoto(expr) => expr.span,
            Stmt::Declare(id, _) => self.tree[*id].span,
            Stmt::Loop(iteration) => iteration.span,
            Stmt::Switch(switch) => switch.value.span,
            Stmt::Asm(asm) => asm.span,
            Stmt::Label(_, at) | Stmt::Goto(_, at) | Stmt::Break(at) | Stmt::Continue(at) | Stmt::Return(_, at) => *at,
            Stmt::Block(..) | Stmt::Open(_) | Stmt::If(..) => return,
        };
    }

    fn declare(&mut self, id: VariableId, initialiser: Option<&Initialiser>) {
        let (variable, object) = (&self.tree[id], self.object(id));
        let (ty, span) = (variable.ty, variable.span);
        if let Some(initialiser) = initialiser {
            self.initialise(id, initialiser);
        } else if self.tree.types.is_variable_length(ty) {
            let (mut size, mut inner) = (self.run_time_size(ty, span), ty);
            // Two negative lengths must not make a positive size.
            while let Some((element, _)) = self.tree.types.as_array(inner)
                && self.tree.types.is_variable_length(element)
            {
                let is_positive =
                    compare(ir::Comparison::Greater, self.run_time_size(element, span), int(0, INT64), INT64);
                (size, inner) = (binary(ir::BinaryOp::Multiply, size, is_positive), element);
            }
            let site = self.site(span);
            self.graph.emit(Instruction::EnterArray { object, size, site });
        } else {
            self.graph.emit(Instruction::Enter(object));
            // `register long sp asm("sp")` holds what the register holds.
            if variable.attributes.is_hardware {
                let target = self.access(&Expr::new(ExprKind::Variable(id), ty, span));
                self.store_any(target, self.as_scalar(ty));
            }
        }
    }

    /// Ends the scopes that are open here and not at the target. Without one, the function returns.
    fn leave_for(&mut self, target: Option<ScopeId>) {
        let (tree, mut current, mut other) = (self.tree, self.graph.scope, target);
        // A scope is numbered after its parent, so the greater of two is never an ancestor of the other.
        while let Some(scope) = current.filter(|_| current != other) {
            if current < other {
                other = other.and_then(|scope| tree[scope].parent);
                continue;
            }
            let variables = &tree[scope].variables;
            variables
                .iter()
                .rev()
                .filter_map(|&id| tree[id].cleanup.as_deref())
                .for_each(|cleanup| self.effect(cleanup));
            if target.is_some() && !variables.is_empty() {
                let objects = variables.iter().map(|&id| self.object(id)).collect();
                self.graph.emit(Instruction::Leave(objects));
            }
            current = tree[scope].parent;
        }
    }

    fn return_(&mut self) {
        self.leave_for(None);
        self.graph.end(Terminator::Return);
    }

    fn jump_to(&mut self, target: Option<Target>) {
        let Some(target) = target else {
            self.unsupported("a jump out of the head of a loop", Vec::new(), self.graph.statement);
            return self.graph.end(Terminator::Stop);
        };
        self.leave_for(target.scope);
        self.graph.end(Terminator::Jump(target.block));
    }

    pub(super) fn goto(&mut self, label: LabelId) {
        let target = Target { block: self.graph.label(label), scope: self.tree[label] };
        self.jump_to(Some(target));
    }

    fn computed_goto(&mut self, address: &Expr) {
        let mut labels = self.graph.indirect_labels.clone();
        labels.sort();
        let case = |label: &LabelId| ir::Case {
            low: i128::from(label.0) + 1,
            high: i128::from(label.0) + 1,
            target: self.graph.new_block(),
        };
        let (cases, default) = (labels.iter().map(case).collect::<Vec<_>>(), self.graph.new_block());
        let value = convert(self.scalar(address), INT64);
        self.graph.end(Terminator::Switch { value, cases: cases.clone(), default });
        for (case, label) in cases.into_iter().zip(labels) {
            self.graph.start(case.target);
            self.goto(label);
        }
        self.graph.start(default);
        self.unsupported("a computed `goto` to what may be no label", Vec::new(), address.span);
        self.graph.end(Terminator::Stop);
    }

    fn test(&mut self, test: &Expr, then: BlockId, otherwise: BlockId) {
        self.graph.statement = test.span;
        let earlier = self.graph.expiring.len();
        self.branch(test, then, otherwise);
        self.graph.expire_in(earlier, [then, otherwise]);
    }

    fn if_chain(&mut self, arms: &[(Expr, Stmt)], otherwise: Option<&Stmt>) {
        let join = self.graph.new_block();
        for (index, (test, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_none();
            let (then, next) = (self.graph.new_block(), if is_last { join } else { self.graph.new_block() });
            self.test(test, then, next);
            self.graph.start(then);
            self.statement(body);
            self.graph.jump(join);
            self.graph.start(next);
        }
        if let Some(otherwise) = otherwise {
            self.statement(otherwise);
            self.graph.start(join);
        }
    }

    fn iteration(&mut self, iteration: &Loop) {
        let [head, next, exit] = [(); 3].map(|()| self.graph.new_block());
        self.graph.start_at(head, iteration.span);
        if let Some(test) = iteration.test.as_ref().filter(|_| iteration.tests_first) {
            let body = self.graph.new_block();
            self.test(test, body, exit);
            self.graph.start(body);
        }
        let scope = self.graph.scope;
        self.graph.breaks.push(Target { block: exit, scope });
        self.graph.continues.push(Target { block: next, scope });
        self.statement(&iteration.body);
        self.graph.breaks.pop();
        self.graph.continues.pop();
        self.graph.start(next);
        if let Some(step) = &iteration.step {
            self.graph.statement = step.span;
            let earlier = self.graph.expiring.len();
            self.effect(step);
            self.graph.expire(earlier);
        }
        match iteration.test.as_ref().filter(|_| !iteration.tests_first) {
            Some(test) => self.test(test, head, exit),
            None => self.graph.jump(head),
        }
        self.graph.start(exit);
    }

    fn switch(&mut self, switch: &Switch) {
        let earlier = self.graph.expiring.len();
        let (value, exit) = (self.scalar(&switch.value), self.graph.new_block());
        let case = |case: &crate::tree::Case| ir::Case {
            low: case.low,
            high: case.high,
            target: self.graph.label(case.label),
        };
        let cases = switch.cases.iter().map(case).collect();
        let default = switch.default.map_or(exit, |label| self.graph.label(label));
        let terminator = Terminator::Switch { value, cases, default };
        self.graph.expire_in(earlier, terminator.successors());
        self.graph.end(terminator);
        self.graph.breaks.push(Target { block: exit, scope: self.graph.scope });
        self.statement(&switch.body);
        self.graph.breaks.pop();
        self.graph.start(exit);
    }
}
