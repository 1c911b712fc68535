//! The `__atomic` and `__sync` families, as plain reads and writes. That allows more interleavings than the
//! hardware does, and so covers all of its behaviour.

use super::Use;
use crate::diagnostic::Result;
use crate::parse::Parser;
use crate::text::Extent;
use crate::tree::{BinaryOp, Comparison, Expr, ExprKind, UnaryOp};
use crate::types::Type;

#[derive(Clone, Copy)]
enum Operation {
    /// In the generic forms, values are passed through pointers.
    Load {
        is_generic: bool,
    },
    Store {
        is_generic: bool,
    },
    Exchange {
        is_generic: bool,
    },
    CompareExchange {
        is_generic: bool,
    },
    CompareAndSwap {
        yields_previous: bool,
    },
    Modify {
        operator: BinaryOp,
        is_negated: bool,
        yields_previous: bool,
    },
    TestAndSet,
    Clear,
    Fence,
    AlwaysLockFree,
    IsLockFree,
}

pub fn knows(name: &str) -> bool {
    operation(name).is_some()
}

fn operation(name: &str) -> Option<Operation> {
    let name = name.strip_prefix("__atomic_").or(name.strip_prefix("__sync_"))?;
    let is_generic = !name.ends_with("_n");
    Some(match name.trim_end_matches("_n") {
        "load" => Operation::Load { is_generic },
        "store" => Operation::Store { is_generic },
        "exchange" => Operation::Exchange { is_generic },
        "compare_exchange" => Operation::CompareExchange { is_generic },
        "lock_test_and_set" => Operation::Exchange { is_generic: false },
        "bool_compare_and_swap" => Operation::CompareAndSwap { yields_previous: false },
        "val_compare_and_swap" => Operation::CompareAndSwap { yields_previous: true },
        "test_and_set" => Operation::TestAndSet,
        "clear" | "lock_release" => Operation::Clear,
        "thread_fence" | "signal_fence" | "synchronize" => Operation::Fence,
        "always_lock_free" => Operation::AlwaysLockFree,
        "is_lock_free" => Operation::IsLockFree,
        _ => {
            let before = name.strip_prefix("fetch_and_").or(name.strip_prefix("fetch_"));
            let word = before.or(name.strip_suffix("_and_fetch")).or(name.strip_suffix("_fetch"))?;
            let operator = match word {
                "add" => BinaryOp::Add,
                "sub" => BinaryOp::Subtract,
                "and" | "nand" => BinaryOp::And,
                "or" => BinaryOp::Or,
                "xor" => BinaryOp::Xor,
                _ => return None,
            };
            Operation::Modify { operator, is_negated: word == "nand", yields_previous: before.is_some() }
        }
    })
}

impl Parser<'_> {
    pub(super) fn atomic_builtin(&mut self, name: &str, call: &mut Use) -> Result<Option<Expr>> {
        let (Some(operation), span) = (operation(name), call.span) else { return Ok(None) };
        let truth = self.tree.types.bool();
        Ok(Some(match operation {
            Operation::Fence => self.nothing(span),
            Operation::IsLockFree => Expr::new(ExprKind::Unknown, truth, span),
            Operation::AlwaysLockFree => {
                let size = self.tree.integer_constant_expression(call.next()?)?.0;
                Expr::new(ExprKind::Int((size <= self.tree.types.abi.atomic_width.0.into()).into()), truth, span)
            }
            Operation::Load { is_generic } => {
                let value = self.atomic_operand(call, true)?;
                self.deliver(value, is_generic, call)?
            }
            Operation::Store { is_generic } => {
                let (place, value) = (self.atomic_object(call)?, self.atomic_operand(call, is_generic)?);
                self.tree.assign(place, value).map(|store| self.tree.discard(store))?
            }
            Operation::Exchange { is_generic } => {
                let (place, value) = (self.atomic_object(call)?, self.atomic_operand(call, is_generic)?);
                self.tree.check_modifiable(&place)?;
                let previous = self.tree.update(place, value, true)?;
                self.deliver(previous, is_generic, call)?
            }
            Operation::TestAndSet | Operation::Clear => {
                self.flag(call, name, matches!(operation, Operation::TestAndSet))?
            }
            Operation::Modify { operator, is_negated, yields_previous } => {
                let (place, operand) = (self.atomic_object(call)?, call.next()?);
                self.tree.check_modifiable(&place)?;
                let value = self.wrapping(operator, is_negated, place.ty.plain(), operand, span)?;
                self.tree.update(place, value, yields_previous)?
            }
            Operation::CompareExchange { is_generic } => self.compare_exchange(call, is_generic)?,
            Operation::CompareAndSwap { yields_previous } => self.compare_and_swap(call, yields_previous)?,
        }))
    }

    fn atomic_object(&mut self, call: &mut Use) -> Result<Expr> {
        let pointer = call.next()?;
        let span = pointer.span;
        self.tree.dereference(pointer, span)
    }

    fn atomic_operand(&mut self, call: &mut Use, is_behind_pointer: bool) -> Result<Expr> {
        let operand = if is_behind_pointer { self.atomic_object(call)? } else { call.next()? };
        self.tree.value(operand)
    }

    fn deliver(&mut self, value: Expr, through_pointer: bool, call: &mut Use) -> Result<Expr> {
        if !through_pointer {
            return Ok(value);
        }
        let place = self.atomic_object(call)?;
        self.tree.assign(place, value).map(|store| self.tree.discard(store))
    }

    fn flag(&mut self, call: &mut Use, name: &str, sets: bool) -> Result<Expr> {
        let (mut pointer, span) = (call.next()?, call.span);
        if name.starts_with("__atomic") {
            let byte = self.tree.types.standard(airtight_targets::Integer::Char.unsigned());
            let qualifiers = self.tree.types.pointee(pointer.ty).map(|pointee| pointee.qualifiers).unwrap_or_default();
            let byte = self.tree.types.qualified(byte, qualifiers);
            let ty = self.tree.types.pointer_to(byte);
            pointer = self.tree.convert_as_assigned(pointer, ty)?;
        }
        let (place, value) = (self.tree.dereference(pointer, span)?, self.tree.int(sets.into(), span));
        self.tree.check_modifiable(&place)?;
        let (previous, ty) =
            (self.tree.update(place, value, sets)?, if sets { self.tree.types.bool() } else { Type::VOID });
        self.tree.cast(previous, ty, span)
    }

    /// Atomic arithmetic wraps, and moves a pointer by bytes.
    fn wrapping(
        &mut self,
        operator: BinaryOp,
        is_negated: bool,
        ty: Type,
        operand: Expr,
        span: Extent,
    ) -> Result<Expr> {
        let size = self.tree.types.size(ty).unwrap_or_default().max(self.tree.types.abi.int.size);
        let unsigned = self.tree.types.of_size(size, false).unwrap_or(ty);
        let previous = self.tree.convert_as_assigned(Expr::new(ExprKind::Previous, ty, span), unsigned)?;
        let operand = self.tree.convert_as_assigned(operand, unsigned)?;
        let value = self.tree.arithmetic(operator, previous, operand, span)?;
        if is_negated { self.tree.unary(Some(UnaryOp::Complement), value, span) } else { Ok(value) }
    }

    /// The effects that read the operands and the object, then the object, its value, and the value to store.
    fn before_swap(&mut self, pointer: Expr, desired: Expr) -> Result<(Expr, Expr, Expr, Expr)> {
        let span = pointer.span;
        let ((first, pointer), (second, desired)) = (self.tree.keep(pointer), self.tree.keep(desired));
        let place = self.tree.dereference(pointer, span)?;
        let (third, previous) = self.tree.value(place.clone()).map(|previous| self.tree.keep(previous))?;
        Ok((first.then(second).then(third), place, previous, desired))
    }

    fn compare_exchange(&mut self, call: &mut Use, is_generic: bool) -> Result<Expr> {
        let (pointer, expected, span) = (call.next()?, call.next()?, call.span);
        let (desired, weak) = (self.atomic_operand(call, is_generic)?, call.next()?);
        let (kept, expected) = self.tree.keep(expected);
        let (effects, place, previous, desired) = self.before_swap(pointer, desired)?;
        let (expected, truth) = (self.tree.dereference(expected, span)?, self.tree.types.bool());
        let by_chance = Expr::new(ExprKind::Unknown, truth, span);
        let mut succeeds = by_chance.clone();
        if self.tree.types.is_integer(place.ty) || self.tree.types.is_pointer(place.ty) {
            let equal = self.tree.compare(Comparison::Equal, previous.clone(), expected.clone(), span)?;
            succeeds = if weak.as_int() == Some(0) { equal } else { self.tree.logical(true, equal, by_chance)? };
        }
        let yes = self.tree.assign(place, desired)?.then(Expr::new(ExprKind::Int(1), truth, span));
        let no = self.tree.assign(expected, previous)?.then(Expr::new(ExprKind::Int(0), truth, span));
        let outcome = Expr::new(ExprKind::Conditional(succeeds.into(), yes.into(), no.into()), truth, span);
        Ok(kept.then(weak).then(effects).then(outcome))
    }

    fn compare_and_swap(&mut self, call: &mut Use, yields_previous: bool) -> Result<Expr> {
        let (pointer, expected, desired, span) = (call.next()?, call.next()?, call.next()?, call.span);
        let (effects, place, previous, desired) = self.before_swap(pointer, desired)?;
        let (kept, expected) = self.tree.convert_as_assigned(expected, place.ty).map(|value| self.tree.keep(value))?;
        let equal = self.tree.compare(Comparison::Equal, previous.clone(), expected, span)?;
        let (store, nothing, truth) = (self.tree.assign(place, desired)?, self.nothing(span), self.tree.types.bool());
        let swap = self.tree.conditional(equal.clone(), store, nothing, span)?;
        let result = if yields_previous { previous } else { self.tree.convert(equal, truth) };
        Ok(kept.then(effects).then(swap).then(result))
    }
}
