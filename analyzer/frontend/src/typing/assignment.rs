//! Assignments and calls (C17 6.5.16 and 6.5.2.2).

use crate::diagnostic::{Result, fail};
use crate::text::Extent;
use crate::tree::{BinaryOp, Expr, ExprKind, Tree};
use crate::types::{Qualifiers, Type};

impl Tree {
    pub fn check_modifiable(&self, place: &Expr) -> Result<()> {
        if !place.is_lvalue() || self.types.as_array(place.ty).is_some() || !self.types.is_complete(place.ty) {
            fail!(place.span, "this cannot be assigned to");
        }
        // Only stores through pointers are checked later, so a direct one must not pass.
        if place.ty.qualifiers.has(Qualifiers::CONST) {
            fail!(place.span, "this is `const`, and cannot be assigned to");
        }
        Ok(())
    }

    pub fn assign(&mut self, place: Expr, value: Expr) -> Result<Expr> {
        self.check_modifiable(&place)?;
        let (ty, span) = (place.ty.plain(), place.span.to(value.span));
        let value = self.convert_as_assigned(value, ty)?;
        Ok(Expr::new(ExprKind::Assign(place.into(), value.into()), ty, span))
    }

    /// `place op= operand`.
    pub fn compound_assign(&mut self, operator: BinaryOp, place: Expr, operand: Expr, at: Extent) -> Result<Expr> {
        self.check_modifiable(&place)?;
        let previous = Expr::new(ExprKind::Previous, place.ty.plain(), place.span);
        let value = self.arithmetic(operator, previous, operand, at)?;
        self.update(place, value, false)
    }

    /// `++` or `--`.
    pub fn step(&mut self, operator: BinaryOp, place: Expr, is_postfix: bool, at: Extent) -> Result<Expr> {
        let one = self.int(1, at);
        let mut update = self.compound_assign(operator, place, one, at)?;
        if let ExprKind::Update { yields_previous, .. } = &mut update.kind {
            *yields_previous = is_postfix;
        }
        Ok(update)
    }

    pub fn update(&mut self, place: Expr, value: Expr, yields_previous: bool) -> Result<Expr> {
        let (ty, span) = (place.ty.plain(), place.span.to(value.span));
        let value = self.convert_as_assigned(value, ty)?.into();
        Ok(Expr::new(ExprKind::Update { place: place.into(), value, yields_previous }, ty, span))
    }

    pub fn call(&mut self, callee: Expr, arguments: Vec<Expr>, span: Extent) -> Result<Expr> {
        let callee = self.value(callee)?;
        let Some(signature) = self.types.pointee(callee.ty).and_then(|ty| self.types.as_function(ty)).cloned() else {
            fail!(span, "a value of type `{}` cannot be called", self.spell(callee.ty))
        };
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let takes_more = signature.is_variadic || signature.parameters.is_none();
        let (wanted, given) = (parameters.len(), arguments.len());
        if given < wanted || given > wanted && !takes_more {
            let plural = if wanted == 1 { "" } else { "s" };
            fail!(span, "this function takes {wanted} argument{plural}, and is given {given}");
        }
        if !signature.result.is_void() && !self.types.is_complete(signature.result) {
            fail!(span, "this function returns the incomplete type `{}`", self.spell(signature.result));
        }
        let arguments = arguments.into_iter().enumerate();
        let arguments = arguments.map(|(index, argument)| self.argument(argument, parameters.get(index).copied()));
        Ok(Expr::new(ExprKind::Call(callee.into(), arguments.collect::<Result<_>>()?), signature.result, span))
    }

    fn argument(&mut self, argument: Expr, parameter: Option<Type>) -> Result<Expr> {
        let mut value = self.value(argument)?;
        if self.types.as_record(value.ty).is_some_and(|record| record.is_transparent)
            && let Some(first) = self.types.fields(value.ty).first()
        {
            let (ty, span) = (first.ty, value.span);
            value = self.value(Expr::new(ExprKind::Member(value.into(), 0), ty, span))?;
        }
        let ty = parameter.unwrap_or_else(|| self.types.promoted_argument(value.ty));
        self.convert_as_assigned(value, ty)
    }
}
