//! The bodies of the program's own functions: their calls, and the clauses that they must keep.

use std::collections::BTreeSet;

use airtight_ir::contract::Contract;
use airtight_ir::{Body, ExprKind, FunctionId, Instruction, ObjectId, Scalar, Storage, Terminator};
use airtight_memory::watch::{Frame, Kept};
use airtight_semantics::library::Primitive;

use super::terms::Scope;
use super::{Draft, INT64, Lowering, int};
use crate::contracts::obligations::{Blame, Role};
use crate::contracts::survey::Mentions;

impl Lowering<'_> {
    /// Writes every function.
    pub fn write_all(&mut self) {
        self.source.functions.iter().for_each(|(function, _)| self.write_function(function));
    }

    /// Writes the functions that one may lead to, and returns the variables that they may reach by name.
    pub fn write_from(&mut self, root: FunctionId) -> BTreeSet<ObjectId> {
        let mut all = Mentions::default();
        all.functions.insert(root);
        let (mut functions, mut objects) = (BTreeSet::new(), BTreeSet::new());
        while functions.len() < all.functions.len() || objects.len() < all.objects.len() {
            for function in all.functions.clone().into_iter().filter(|&function| functions.insert(function)) {
                self.write_function(function);
                self.out.program.functions[function].body.iter().for_each(|body| all.add_body(body));
            }
            for object in all.objects.clone().into_iter().filter(|&object| objects.insert(object)) {
                all.add_initialiser(&self.out.program.objects[object]);
            }
        }
        objects.retain(|&id| !matches!(self.out.program.objects[id].storage, Storage::Automatic | Storage::Temporary));
        objects
    }

    fn write_function(&mut self, id: FunctionId) {
        let Some(function) = self.source.functions.values().get(id.0 as usize).filter(|_| self.finished.insert(id))
        else {
            return;
        };
        match (&function.body, self.contract(id)) {
            (Some(body), contract) => self.write_body(id, body, contract),
            (None, Some(contract)) if self.survey.is_taken(id) => self.write_stub(contract),
            (None, _) => {}
        }
    }

    fn write_body(&mut self, function: FunctionId, body: &Body, contract: Option<&Contract>) {
        self.draft = Draft { body: body.clone(), ..Draft::new(function, self.source.functions[function].position) };
        let promises = contract.filter(|it| !it.ensures.is_empty() || !it.assigns.is_empty());
        let mut begun = None;
        for (id, block) in body.blocks.iter() {
            (self.draft.at, self.draft.position) = (id, block.position);
            let instructions = std::mem::take(&mut self.draft.body.blocks[id].instructions);
            // No jump leads to the first block.
            if id.0 == 0 {
                begun = promises.map(|contract| self.aside(|this| this.prologue(contract, body)));
            }
            instructions.into_iter().for_each(|instruction| self.write_instruction(instruction));
            if let (Terminator::Return, Some((scope, frame))) = (&block.terminator, &begun) {
                self.aside(|this| this.epilogue(scope, *frame));
            }
            self.end(block.terminator.clone(), id);
        }
        self.commit();
    }

    /// Writes code in blocks that do not count as the user's.
    fn aside<R>(&mut self, code: impl FnOnce(&mut Self) -> R) -> R {
        let (first, rest) = (self.new_block(), self.new_block());
        self.out.additions.blocks.remove(&(self.draft.function, rest));
        self.fall_into(first);
        let result = code(self);
        self.fall_into(rest);
        result
    }

    fn write_instruction(&mut self, instruction: Instruction) {
        let Instruction::Call(call) = &instruction else { return self.emit(instruction) };
        let contracts = self.contracts_of(call);
        if contracts.is_empty() {
            return self.emit(instruction);
        }
        self.draft.position = self.source.sites[call.site].position;
        // It stands for the call in the count of statements.
        self.marker();
        self.aside(|this| this.contracted_call(call, &contracts));
    }

    fn prologue<'c>(&mut self, contract: &'c Contract, body: &Body) -> (Scope<'c>, Option<(usize, ObjectId)>) {
        let mut scope =
            Scope::new(contract, self.as_parameters(contract, &body.parameters, true), self.options.modular);
        (scope.result, scope.is_after) = (body.result, true);
        self.out.additions.related.extend(&body.parameters);
        self.keep_olds(&mut scope);
        let frame = (!contract.assigns.is_empty()).then(|| self.open_frame(&scope));
        (scope, frame)
    }

    pub(super) fn kept(&mut self) -> Kept {
        Kept { pointer: self.scalar_ghost(Scalar::Pointer), size: self.scalar_ghost(INT64) }
    }

    /// From here on, every store is compared with the ranges of `assigns`.
    fn open_frame(&mut self, scope: &Scope) -> (usize, ObjectId) {
        let was_open = self.scalar_temporary(INT64);
        let (index, clauses) = (self.out.watch.frames.len(), &scope.contract.assigns);
        let ranges: Vec<_> = clauses.iter().flat_map(|clause| &clause.content).collect();
        self.obliged(Role::Frame, clauses[0].site, clauses[0].site, |this| {
            let frame = Frame {
                function: scope.contract.function,
                site: this.site(""),
                is_open: this.scalar_ghost(INT64),
                callees: this.survey.possible_callees(scope.contract.function),
                older: this.scalar_ghost(Scalar::Pointer),
                ranges: ranges.iter().map(|_| this.kept()).collect(),
                private_statics: this.survey.private_statics(scope.contract.function),
            };
            this.out.watch.frames.push(frame);
            let mut arguments = vec![int(index as i128, INT64)];
            for range in ranges {
                let kept = [this.scalar_temporary(Scalar::Pointer), this.scalar_temporary(INT64)];
                this.where_defined(scope, range, kept, |this| {
                    let [pointer, size] = this.range(scope, range);
                    [pointer, this.ask(Primitive::Clamp, vec![size])]
                });
                arguments.extend(kept.map(|object| this.read(object)));
            }
            this.invoke(Primitive::OpenFrame, arguments, Some(was_open));
        });
        (index, was_open)
    }

    /// No caller finds valid what ends with the call.
    fn end_locals(&mut self, function: FunctionId) {
        let mut addressed = BTreeSet::new();
        let blocks = self.source.functions[function].body.iter().flat_map(|body| body.blocks.values());
        for code in blocks.flat_map(airtight_prepare::graph::code_of) {
            code.walk(&mut |expr| {
                addressed.extend(if let ExprKind::Address(place) = &expr.kind { place.object() } else { None })
            });
        }
        addressed.retain(|&id| matches!(self.source.objects[id].storage, Storage::Automatic));
        self.emit(Instruction::Leave(addressed.into_iter().collect()));
    }

    fn epilogue(&mut self, scope: &Scope, frame: Option<(usize, ObjectId)>) {
        let check = |this: &mut Self, clause: &airtight_ir::contract::Clause<_>| {
            this.obliged(Role::Postcondition, clause.site, clause.site, |this| this.check(scope, &clause.content));
        };
        // Each clause is checked on a path of its own, so that one which fails hides no other.
        let clauses = &scope.contract.ensures;
        if !clauses.is_empty() {
            self.end_locals(scope.contract.function);
            self.in_cases(clauses.iter().map(Some).chain([None]), |this, clause| {
                if let Some(clause) = clause {
                    check(this, clause);
                    this.stop();
                }
            });
        }
        self.draft.blame = Blame::Nobody;
        if let Some((index, was_open)) = frame {
            let was_open = self.read(was_open);
            self.invoke(Primitive::CloseFrame, vec![int(index as i128, INT64), was_open], None);
        }
    }
}
