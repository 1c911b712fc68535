//! Tasks that a call creates.
//!
//! Each has a variable for the arguments that it is created with. That holds its own address until the first creation.

use airtight_ir::{Bits, Comparison, Expr, ExprKind, FunctionId, Initial, Operand, Scalar, SiteId, Storage};

use super::terms::Scope;
use super::{Lowering, address, compare, converted, function_address, whole};
use crate::contracts::obligations::Role;
use crate::library::Primitive;

impl Lowering<'_> {
    /// Writes a root for each task, and returns their names.
    pub fn write_tasks(&mut self, tasks: impl Iterator<Item = FunctionId>) -> Vec<String> {
        let root = |task: FunctionId| {
            let (function, kept) = (&self.source.functions[task], self.scalar_ghost(Scalar::Pointer));
            let width = self.source.machine.pointer_size.bits();
            let own_address = Initial::Scalar { offset: Bits(0), width, value: address(whole(kept)) };
            self.out.program.objects[kept].storage = Storage::Static(vec![own_address]);
            self.tasks.insert(task, kept);
            self.out.watch.tasks.insert(task);
            let name = format!("<task {}>", task.0);
            let root = self.new_function(&name, None);
            self.define(root, function.position, |this| {
                let (argument, value) = (this.scalar_temporary(Scalar::Pointer), this.operand(kept));
                this.store(argument, value);
                let is_created = compare(Comparison::NotEqual, this.read(argument), address(whole(kept)));
                this.only_if(is_created, |this| {
                    let parameters = function.body.iter().flat_map(|body| &body.parameters);
                    let types = parameters.map(|&parameter| this.source.objects[parameter].ty);
                    let arguments: Vec<_> = types.map(|ty| this.temporary(ty)).collect();
                    for (at, &parameter) in arguments.iter().enumerate() {
                        match this.operand(argument) {
                            value if at == 0 => this.store(parameter, value),
                            _ => this.invoke(Primitive::Any, Vec::new(), Some(parameter)),
                        }
                    }
                    let (operands, site) = (this.operands(&arguments), this.site(""));
                    this.call(task, operands, None, site);
                });
            });
            name
        };
        tasks.map(root).collect()
    }

    /// `call` is missing where the sources do not show the caller.
    pub(super) fn start_tasks(&mut self, scope: &Scope, call: Option<SiteId>) {
        for clause in scope.contract.starts.iter().filter(|_| !self.options.modular).collect::<Vec<_>>() {
            self.obliged(Role::Start, call.unwrap_or(clause.site), clause.site, |this| {
                let entry = this.term(scope, &clause.content.entry);
                let argument = match &clause.content.argument {
                    Some(argument) => converted(this.stored_term(scope, argument), Scalar::Pointer),
                    None => Expr { kind: ExprKind::Any, ty: Scalar::Pointer },
                };
                this.invoke(Primitive::Start, vec![entry.clone()], None);
                for (task, kept) in this.tasks.clone() {
                    this.only_if(compare(Comparison::Equal, entry.clone(), function_address(task)), |this| {
                        let store = |this: &mut Self| this.store(kept, Operand::Scalar(argument.clone()));
                        // An earlier instance keeps the argument that it was given.
                        this.in_cases([true, false], |this, is_new| match is_new {
                            true => store(this),
                            false => {
                                let (earlier, never) = (this.read(kept), this.new_block());
                                this.proceed_if(compare(Comparison::NotEqual, earlier, address(whole(kept))), never);
                            }
                        });
                    });
                }
            });
        }
    }
}
