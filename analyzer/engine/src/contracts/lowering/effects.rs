//! What a call does when it is known by its contract alone.

use airtight_ir::contract::{Contract, LvalueKind, Predicate, Range, Sort, TermKind};
use airtight_ir::{Expr, FunctionId, ObjectId, Operand, Scalar, Signature, SiteId, Terminator, TypeKind};
use airtight_memory::watch::layout;
use airtight_semantics::library;
use airtight_semantics::library::Primitive;

use super::assuming::{Purpose, conjuncts};
use super::pointers::{base_of, granted};
use super::terms::Scope;
use super::{INT64, Lowering, address, int, whole};
use crate::contracts::obligations::Role;

/// As many as C lets a call have.
const MAX_ARGUMENTS: usize = 127;

impl Lowering<'_> {
    /// All that a contract lets a call do. Returns the temporary that holds its result.
    pub(super) fn effects(
        &mut self,
        mut scope: Scope,
        ensures: &[&Predicate],
        arguments: &[ObjectId],
        site: SiteId,
    ) -> Option<ObjectId> {
        let (contract, function) = (scope.contract, &self.source.functions[scope.contract.function]);
        let is_modelled = function.body.is_none() && library::model(&function.name).is_some();
        let result = self.survey.signature(contract.function).map(|it| it.result);
        scope.result = result.filter(|&ty| self.source.types[ty].size.is_some()).map(|ty| self.temporary(ty));
        self.keep_olds(&mut scope);
        let changed = if is_modelled { Vec::new() } else { self.changed_memory(&scope, site) };
        if function.body.is_none() {
            let (callee, operands) = (self.outside_function(contract), self.handed_over(contract, arguments));
            self.call(callee, operands, scope.result, site);
        } else {
            self.hide_body(contract, arguments, scope.result);
        }
        for [pointer, size] in changed {
            let bytes = vec![self.read(pointer), self.read(size)];
            self.invoke_at(site, Primitive::Change, bytes, None);
        }
        if contract.assigns.is_empty() && function.body.is_none() {
            self.change_variables(contract, site);
        }
        if function.no_return {
            self.stop();
        }
        if let Some(first) = contract.ensures.first() {
            let purpose = Purpose::Return { gives_memory: function.body.is_none() && !is_modelled };
            let role = if function.body.is_none() { Role::Trusted } else { Role::Relied };
            self.obliged(role, site, first.site, |this| {
                this.assume(&scope.assumed(), conjuncts(ensures.iter().copied()), purpose)
            });
        }
        scope.result
    }

    /// Without `assigns`, a postcondition that speaks of a variable may well say how it has changed.
    fn change_variables(&mut self, contract: &Contract, site: SiteId) {
        let mut variables = std::collections::BTreeSet::new();
        for term in contract.ensures.iter().flat_map(|clause| clause.content.terms()) {
            term.walk(&mut |part| {
                if let TermKind::Read(lvalue) | TermKind::Address(lvalue) = &part.kind
                    && let LvalueKind::Object(object) = lvalue.root().kind
                {
                    variables.insert(object);
                }
            });
        }
        for object in variables {
            let size = self.source.objects[object].size.map_or(1 << 48, |size| size.0);
            self.invoke_at(site, Primitive::Change, vec![address(whole(object)), int(size.into(), INT64)], None);
        }
    }

    /// Evaluates the ranges of `assigns`, all before any is changed.
    fn changed_memory(&mut self, scope: &Scope, site: SiteId) -> Vec<[ObjectId; 2]> {
        let mut bases = Vec::new();
        for clause in &scope.contract.requires {
            clause.content.for_each_atom(&mut |atom| bases.extend(granted(atom).map(base_of)));
        }
        let has_body = self.source.functions[scope.contract.function].body.is_some();
        let mut changed = Vec::new();
        for clause in &scope.contract.assigns {
            self.obliged(Role::Writable, site, clause.site, |this| {
                for range in &clause.content {
                    let kept = [this.scalar_temporary(Scalar::Pointer), this.scalar_temporary(INT64)];
                    this.where_defined(scope, range, kept, |this| {
                        let [pointer, size] = this.range(scope, range);
                        // Nothing else tells that outside code stays inside the caller's object.
                        if !has_body && !bases.contains(&base_of(&range.pointer)) {
                            this.check_unless_null(scope, range);
                        }
                        let size = this.ask(Primitive::Clamp, vec![size]);
                        [pointer, size]
                    });
                    changed.push(kept);
                }
            });
        }
        changed
    }

    fn check_unless_null(&mut self, scope: &Scope, range: &Range) {
        let base = self.term(scope, base_of(&range.pointer));
        self.only_if(base, |this| this.check(scope, &Predicate::Valid { range: range.clone(), writable: true }));
    }

    /// Stores the bytes of a range; none, if it is reached through a null pointer.
    pub(super) fn where_defined(
        &mut self,
        scope: &Scope,
        range: &Range,
        kept: [ObjectId; 2],
        bytes: impl FnOnce(&mut Self) -> [Expr; 2],
    ) {
        let (null, join) = (self.new_block(), self.new_block());
        let mut pointers = Vec::new();
        for term in range.terms() {
            term.walk(&mut |part| pointers.extend(super::terms::followed_pointer(part)));
        }
        for pointer in pointers {
            let pointer = self.term(scope, base_of(pointer));
            self.proceed_if(pointer, null);
        }
        for (object, value) in kept.into_iter().zip(bytes(self)) {
            self.store(object, Operand::Scalar(value));
        }
        self.end(Terminator::Jump(join), null);
        kept.into_iter().for_each(|object| self.store(object, Operand::Scalar(int(0, INT64))));
        self.fall_into(join);
    }

    /// The function that stands for the code outside. With `assigns`, that writes nothing that it is handed.
    fn outside_function(&mut self, contract: &Contract) -> FunctionId {
        if let Some(&known) = self.out.ledger.outside.get(&contract.function) {
            return known;
        }
        let mut function = self.source.functions[contract.function].clone();
        if !contract.assigns.is_empty() && library::model(&function.name).is_none() {
            let result = self.survey.signature(contract.function).map(|it| it.result);
            let (result, constant) = (result.unwrap_or_else(|| self.type_of(INT64)), self.type_of(Scalar::Pointer));
            let declared =
                self.survey.signature(contract.function).and_then(|it| it.parameters.as_deref()).unwrap_or_default();
            let parameter =
                |at: usize| declared.get(at).copied().filter(|&ty| self.survey.is_callback(ty)).unwrap_or(constant);
            let signature =
                Signature { result, parameters: Some((0..MAX_ARGUMENTS).map(parameter).collect()), variadic: false };
            function.ty = self.new_type(TypeKind::Function(signature), None);
        }
        let outside = self.out.program.functions.push(function);
        self.out.ledger.outside.insert(contract.function, outside);
        outside
    }

    /// Whether the result, or memory in `assigns`, may hold a pointer.
    fn gives_pointers(&self, contract: &Contract) -> bool {
        let changed = contract.assigns.iter().flat_map(|clause| &clause.content);
        let types =
            changed.filter_map(|range| if let Sort::Pointer(to) = range.pointer.sort { Some(to) } else { None });
        let result = self.survey.signature(contract.function).map(|signature| signature.result);
        types.chain(result).any(|ty| layout::holds_pointers(self.source, ty))
    }

    /// A pointer that a hidden body gives back is unknown, so all that the body could have taken it from escapes.
    fn hide_body(&mut self, contract: &Contract, arguments: &[ObjectId], result: Option<ObjectId>) {
        let mut seen = Vec::new();
        for &argument in arguments {
            seen.push(if let Operand::Scalar(value) = self.operand(argument) {
                value
            } else {
                address(whole(argument))
            });
        }
        if !self.gives_pointers(contract) {
            return self.invoke(Primitive::Any, seen, result);
        }
        seen.extend(
            self.survey.variables_below(contract.function).into_iter().map(|variable| address(whole(variable))),
        );
        self.invoke(Primitive::Any, seen, result);
    }

    /// What outside code is shown escapes, and other threads may then touch it. With `assigns`, it is shown only what
    /// it could call or give back. The entry of a task is not called back, so the code that starts one sees nothing.
    fn handed_over(&mut self, contract: &Contract, arguments: &[ObjectId]) -> Vec<Operand> {
        let is_framed =
            !contract.assigns.is_empty() && library::model(&self.source.functions[contract.function].name).is_none();
        if is_framed && !contract.starts.is_empty() {
            return Vec::new();
        }
        if !is_framed || self.gives_pointers(contract) {
            return self.operands(arguments);
        }
        let shown = |&argument: &ObjectId| match self.operand(argument) {
            Operand::Scalar(pointer) if pointer.ty == Scalar::Pointer => {
                let shown = self.scalar_temporary(Scalar::Pointer);
                self.store(shown, Operand::Scalar(int(0, Scalar::Pointer)));
                let leads_on = self.ask(Primitive::LeadsOn, vec![pointer.clone()]);
                self.only_if(leads_on, |this| this.store(shown, Operand::Scalar(pointer)));
                self.operand(shown)
            }
            other => other,
        };
        arguments.iter().map(shown).collect()
    }
}
