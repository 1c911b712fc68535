//! Tasks that a call creates.

use airtight_ir::{Expr, ExprKind, Scalar, SiteId};
use airtight_semantics::library::Primitive;

use super::terms::Scope;
use super::{Lowering, converted};
use crate::contracts::obligations::Role;

impl Lowering<'_> {
    /// `call` is missing where the sources do not show the caller.
    pub(super) fn start_tasks(&mut self, scope: &Scope, call: Option<SiteId>) {
        for clause in scope.contract.starts.iter().filter(|_| !self.options.modular).collect::<Vec<_>>() {
            self.obliged(Role::Start, call.unwrap_or(clause.site), clause.site, |this| {
                let entry = this.term(scope, &clause.content.entry);
                let argument = match &clause.content.argument {
                    Some(argument) => converted(this.stored_term(scope, argument), Scalar::Pointer),
                    None => Expr { kind: ExprKind::Any, ty: Scalar::Pointer },
                };
                this.invoke(Primitive::Start, vec![entry, argument], None);
            });
        }
    }
}
