//! Calls of functions that have contracts.

use airtight_ir::contract::Contract;
use airtight_ir::{Call, Callee, Comparison, Instruction, ObjectId, Operand, Terminator, TypeKind};
use airtight_semantics::library::Primitive;

use super::pointers::gives_new_memory;
use super::terms::Scope;
use super::{INT64, Lowering, compare, function_address, int};
use crate::contracts::obligations::Role;

impl<'a> Lowering<'a> {
    /// The contracts that a call may be under.
    pub(super) fn contracts_of(&self, call: &Call) -> Vec<&'a Contract> {
        let may_be_called = |contract: &&Contract| match call.callee {
            Callee::Direct(function) => contract.function == function,
            Callee::Indirect(_) => {
                self.survey.is_taken(contract.function) && contract.parameters.len() <= call.arguments.len()
            }
        };
        self.contracts.iter().filter(may_be_called).collect()
    }

    /// Whether a function that has a body is known to its callers by its contract alone. That needs a bound on what
    /// it changes, and a known object for each pointer that it gives back.
    pub(super) fn hides_body(&self, contract: &Contract) -> bool {
        let is_framed = !contract.assigns.is_empty() || self.survey.is_pure(contract.function);
        let says_all =
            !self.survey.exceeds_clauses(contract.function) && !self.source.functions[contract.function].no_return;
        self.options.modular && is_framed && says_all && !gives_new_memory(contract)
    }

    pub(super) fn is_strict(&self, contract: &Contract) -> bool {
        self.options.modular && self.source.functions[contract.function].body.is_some()
    }

    /// Writes a call that may be under these contracts. One through a pointer tries each of their functions.
    pub(super) fn contracted_call(&mut self, call: &Call, contracts: &[&Contract]) {
        let pointer = match &call.callee {
            Callee::Direct(_) => None,
            Callee::Indirect(pointer) => Some(self.held(Operand::Scalar(pointer.clone()))),
        };
        let arguments: Vec<_> = call.arguments.iter().map(|argument| self.held(argument.clone())).collect();
        let Some(pointer) = pointer else { return self.call_under(contracts[0], call, &arguments) };
        self.out.ledger.indirect_calls.insert(call.site);
        let join = self.new_block();
        for contract in contracts {
            let (callee, other) = (self.read(pointer), self.new_block());
            self.proceed_if(compare(Comparison::Equal, callee, function_address(contract.function)), other);
            let fits = self.survey.has_shape(contract.function, call.ty);
            self.invoke_at(call.site, Primitive::CallThrough, vec![int(fits.into(), INT64)], None);
            self.call_under(contract, call, &arguments);
            self.end(Terminator::Jump(join), other);
        }
        let (callee, arguments) = (Callee::Indirect(self.read(pointer)), self.operands(&arguments));
        self.emit(Instruction::Call(Call { callee, arguments, ..call.clone() }));
        self.fall_into(join);
    }

    /// Evaluates an operand once.
    fn held(&mut self, operand: Operand) -> ObjectId {
        let object = match &operand {
            Operand::Scalar(value) => self.scalar_temporary(value.ty),
            Operand::Aggregate(access) => {
                let ty = self.new_type(TypeKind::Opaque, Some(access.size));
                self.out.program.types[ty].align = airtight_ir::Bytes(1);
                self.temporary(ty)
            }
        };
        // Unlike a store, an argument must be initialised even if it is a single byte.
        if let Operand::Scalar(value) = &operand
            && self.source.machine.size_of(value.ty).0 == 1
        {
            self.emit(Instruction::Evaluate(value.clone()));
        }
        self.store(object, operand);
        object
    }

    pub(super) fn operands(&mut self, objects: &[ObjectId]) -> Vec<Operand> {
        objects.iter().map(|&object| self.operand(object)).collect()
    }

    /// The arguments in the types that the contract knows them by.
    pub(super) fn as_parameters(&mut self, contract: &Contract, arguments: &[ObjectId], copied: bool) -> Vec<ObjectId> {
        let parameter = |(at, &(_, ty)): (usize, &(_, airtight_ir::TypeId))| {
            let program = &self.out.program;
            let shape = |ty| (program.scalar(ty), program.types[ty].size);
            let argument = arguments.get(at).copied();
            if let Some(same) = argument.filter(|&it| !copied && shape(program.objects[it].ty) == shape(ty)) {
                return same;
            }
            let parameter = self.temporary(ty);
            match argument.map(|argument| self.operand(argument)) {
                Some(operand) => self.store(parameter, operand),
                None => self.invoke(Primitive::Any, Vec::new(), Some(parameter)),
            }
            parameter
        };
        contract.parameters.iter().enumerate().map(parameter).collect()
    }

    fn call_under(&mut self, contract: &Contract, call: &Call, arguments: &[ObjectId]) {
        let (function, site) = (contract.function, call.site);
        let scope = Scope::new(contract, self.as_parameters(contract, arguments, false), self.is_strict(contract));
        for clause in &contract.requires {
            self.obliged(Role::Precondition, site, clause.site, |this| this.check(&scope, &clause.content));
        }
        self.start_tasks(&scope, Some(site));
        let has_body = self.source.functions[function].body.is_some();
        if has_body && !self.hides_body(contract) {
            let (callee, arguments) = (Callee::Direct(function), self.operands(arguments));
            return self.emit(Instruction::Call(Call { callee, arguments, ..call.clone() }));
        }
        if has_body {
            let is_forbidden = !self.options.allow_recursion && self.survey.reaches(function, self.draft.function);
            if is_forbidden {
                self.invoke_at(site, Primitive::Recurse, Vec::new(), None);
            }
            if !self.survey.has_shape(function, call.ty) {
                self.invoke_at(site, Primitive::CallThrough, vec![int(0, INT64)], None);
            }
        }
        let result =
            self.effects(scope, &contract.ensures.iter().map(|it| &it.content).collect::<Vec<_>>(), arguments, site);
        if let Some(target) = call.result {
            match result.map(|result| self.operand(result)) {
                Some(operand) => self.store(target, operand),
                None => self.invoke(Primitive::Any, Vec::new(), Some(target)),
            }
        }
    }

    /// Gives a function without a body one that keeps to its contract, for callers that the sources do not show.
    pub(super) fn write_stub(&mut self, contract: &Contract) {
        let (function, Some(site)) = (contract.function, contract.sites().next()) else { return };
        self.define(function, self.source.sites[site].position, |this| {
            let parameters: Vec<_> = contract.parameters.iter().map(|&(_, ty)| this.temporary(ty)).collect();
            this.draft.body.locals.clear();
            this.draft.body.parameters.clone_from(&parameters);
            let scope = Scope::new(contract, parameters.clone(), false);
            for clause in &contract.requires {
                this.obliged(Role::Callback, clause.site, clause.site, |this| this.check(&scope, &clause.content));
            }
            this.start_tasks(&scope, None);
            let ensures: Vec<_> = contract.ensures.iter().map(|it| &it.content).collect();
            this.draft.body.result = this.effects(scope, &ensures, &parameters, site);
            let result = this.draft.body.result;
            this.draft.body.locals.retain(|&local| Some(local) != result);
        });
    }
}
