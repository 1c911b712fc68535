//! The variables of a function, and those that hold their bounds.

use std::collections::BTreeSet;

use airtight_ir::{Access, Body, Expr, ExprKind, Instruction, ObjectId, Scalar};

use crate::syntax;
use crate::units::Writer;

impl Writer<'_> {
    pub fn name_variables(&mut self, body: &Body) {
        let mut used = BTreeSet::new();
        let all: Vec<ObjectId> = body.parameters.iter().chain(&body.result).chain(&body.locals).copied().collect();
        for &id in &all {
            let own = &*self.program.objects[id].name;
            let is_name = syntax::is_simple(own) && own.starts_with(|first: char| !first.is_ascii_digit());
            let name = match is_name {
                true if !self.whole.linked.contains(own) && used.insert(own) => own.to_owned(),
                true => self.fresh(own),
                false => self.fresh(if Some(id) == body.result { "result" } else { "t" }),
            };
            if self.program.objects[id].size.is_none() {
                let size = self.fresh(&format!("{name}_size"));
                self.frame.arrays.insert(id, size);
            }
            self.frame.names.insert(id, name);
        }
        if self.whole.tracks {
            self.name_bounds(body, all);
        }
    }

    /// Pointers get a variable for their bounds, and so do the integers that are given an address.
    fn name_bounds(&mut self, body: &Body, all: Vec<ObjectId>) {
        let in_memory = self.in_memory(body);
        let private: BTreeSet<ObjectId> = all.into_iter().filter(|id| !in_memory.contains(id)).collect();
        let mut found: Vec<_> =
            private.iter().copied().filter(|&id| self.native_scalar(id) == Some(Scalar::Pointer)).collect();
        loop {
            for id in found {
                let name = self.fresh(&format!("{}_bounds", self.frame.names[&id]));
                self.frame.bounds.insert(id, name);
            }
            let gets_address = |instruction: &Instruction| match instruction {
                Instruction::Assign { target, value } if self.holds_address(value) => target.place.object(),
                _ => None,
            };
            let targets = body.blocks.values().iter().flat_map(|block| &block.instructions).filter_map(gets_address);
            found = targets.filter(|id| private.contains(id) && !self.frame.bounds.contains_key(id)).collect();
            if found.is_empty() {
                return;
            }
        }
    }

    /// The variables that are not only read and assigned whole, by their names.
    fn in_memory(&self, body: &Body) -> BTreeSet<ObjectId> {
        let mut found = BTreeSet::new();
        let is_whole = |access: &Access, ty: Scalar| {
            let is_scalar = access.place.object().is_some_and(|id| self.native_scalar(id) == Some(ty));
            is_scalar && access.place.steps.is_empty() && access.bit_field.is_none()
        };
        let mut visit = |expr: &Expr| match &expr.kind {
            ExprKind::Address(place) => found.extend(place.object()),
            ExprKind::Read(access) if !is_whole(access, expr.ty) => found.extend(access.place.object()),
            _ => {}
        };
        let instructions = || body.blocks.values().iter().flat_map(|block| &block.instructions);
        instructions().for_each(|instruction| instruction.for_each_expr(&mut |expr| expr.walk(&mut visit)));
        body.blocks.values().iter().filter_map(|block| block.terminator.expr()).for_each(|it| it.walk(&mut visit));
        for instruction in instructions() {
            match instruction {
                Instruction::Assign { target, value } if is_whole(target, value.ty) => {}
                Instruction::Zero(id) => _ = found.insert(*id),
                _ => instruction.for_each_access(&mut |access, _| found.extend(access.place.object())),
            }
        }
        found
    }

    pub fn declare_variables(&mut self, body: &Body) {
        for &id in body.result.iter().chain(&body.locals) {
            let (object, name) = (&self.program.objects[id], self.frame.names[&id].clone());
            if let Some(size) = self.frame.arrays.get(&id) {
                self.emit(format!("void *{name} = 0; airtight_word {size} = 0, {size}_room = 0"));
                continue;
            }
            let (ty, is_natural) = (self.value_type(object.ty), object.align <= self.program.types[object.ty].align);
            let aligned = syntax::attributes([(!is_natural).then(|| format!("aligned({})", object.align.0))]);
            let volatile = if object.volatile && self.native_scalar(id).is_some() { "volatile " } else { "" };
            self.emit(format!("{aligned}{}", syntax::declaration(&ty, &format!("{volatile}{name}"))));
        }
        for name in self.frame.bounds.clone().into_values() {
            self.emit(format!("airtight_bounds {name} = airtight_absolute()"));
        }
    }
}
