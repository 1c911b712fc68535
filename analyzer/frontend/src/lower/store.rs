//! Assignments and the initialisers of automatic objects.

use airtight_ir::{self as ir, Access, Bytes, Instruction, Place, Scalar, Step};

use super::Lowering;
use super::expression::{convert, int, read};
use super::place::whole;
use crate::tree::{Entry, EntryValue, Expr, ExprKind, Initialiser, Storage, VariableId};
use crate::types::{Qualifiers, Type};

impl Lowering<'_> {
    /// Stores a value at a place whose path reads nothing. Each arm of a choice stores for itself.
    pub(super) fn store(&mut self, target: &Access, value: &Expr) {
        let instruction = match (&value.kind, self.as_scalar(value.ty)) {
            (ExprKind::Conditional(test, yes, no), _) => {
                return self.choose(test, [yes, no], |this, arm| this.store(target, arm));
            }
            (ExprKind::And(..) | ExprKind::Or(..), Some(ty)) => {
                let assign = |truth| Instruction::Assign { target: target.clone(), value: int(truth, ty) };
                return self.choose(value, [1, 0], |this, truth| this.graph.emit(assign(truth)));
            }
            (_, Some(_)) => Instruction::Assign { value: self.scalar(value), target: target.clone() },
            (_, None) => Instruction::Copy { source: self.aggregate(value), target: target.clone() },
        };
        self.graph.emit(instruction);
    }

    /// The value to store through a designator. A store into a bit-field keeps the low bits by itself.
    fn stored(&mut self, place: &Expr, value: &Expr) -> ir::Expr {
        let (types, ty) = (&self.tree.types, self.stored_scalar(place));
        let is_bit_field = self.tree.designated_field(place).is_some_and(|field| field.width.is_some());
        match &value.kind {
            ExprKind::Convert(wide) if is_bit_field && types.is_integer(wide.ty) && !types.is_bool(value.ty) => {
                convert(self.scalar(wide), ty)
            }
            _ => convert(self.scalar(value), ty),
        }
    }

    pub(super) fn assign(&mut self, place: &Expr, value: &Expr) {
        let instruction = if let ExprKind::Variable(_) = place.kind {
            let target = self.access(place);
            return self.store(&target, value);
        } else if self.as_scalar(place.ty).is_some() {
            Instruction::Assign { value: self.stored(place, value), target: self.access(place) }
        } else {
            Instruction::Copy { source: self.aggregate(value), target: self.access(place) }
        };
        self.graph.emit(instruction);
    }

    /// Whether nothing can change a place between its assignment and the use of that assignment's value.
    fn is_private(&self, place: &Expr) -> bool {
        let ExprKind::Variable(id) = place.kind else { return false };
        let variable = &self.tree[id];
        variable.storage != Storage::Static
            && !variable.is_addressed
            && !variable.ty.qualifiers.has(Qualifiers::VOLATILE)
    }

    pub(super) fn assigned_value(&mut self, place: &Expr, value: &Expr) -> ir::Expr {
        if self.is_private(place) {
            let target = self.access(place);
            self.store(&target, value);
            return read(target, self.scalar_of(place.ty));
        }
        let result = self.scalar(value);
        let result = self.spill(result, value.span);
        let (value, target) = (convert(result.clone(), self.stored_scalar(place)), self.access(place));
        self.graph.emit(Instruction::Assign { target, value });
        result
    }

    /// Lowers the value of an update, in which `Previous` reads an access.
    fn with_previous<T>(&mut self, previous: &Access, lower: impl FnOnce(&mut Self) -> T) -> T {
        // `Previous` lies near the root, so that it is never evaluated early on account of its depth.
        let depth = std::mem::take(&mut self.graph.depth);
        self.graph.previous.push(previous.clone());
        let result = lower(self);
        self.graph.previous.pop();
        self.graph.depth = depth;
        result
    }

    pub(super) fn update(&mut self, place: &Expr, value: &Expr) {
        if self.as_scalar(place.ty).is_none() {
            return drop(self.copied_value(place, value, false));
        }
        let target = self.repeatable_access(place);
        let value = self.with_previous(&target, |this| this.stored(place, value));
        self.graph.emit(Instruction::Assign { target, value });
    }

    pub(super) fn updated_value(&mut self, place: &Expr, value: &Expr, yields_previous: bool) -> ir::Expr {
        let (target, ty) = (self.repeatable_access(place), self.stored_scalar(place));
        let (result, value) = if yields_previous {
            let declared = self.tree.designated_field(place).map_or(place.ty, |field| field.ty);
            let kept = self.temporary(declared, place.span);
            let value =
                self.with_previous(if target.volatile { &kept } else { &target }, |this| this.stored(place, value));
            self.graph.emit(Instruction::Assign { target: kept.clone(), value: read(target.clone(), ty) });
            (read(kept, ty), value)
        } else if self.is_private(place) {
            (read(target.clone(), ty), self.with_previous(&target, |this| this.stored(place, value)))
        } else {
            let result = self.with_previous(&target, |this| this.scalar(value));
            let result = self.spill(result, value.span);
            (result.clone(), convert(result, ty))
        };
        self.graph.emit(Instruction::Assign { target, value });
        result
    }

    /// Assigns what is no scalar, and returns a copy of the new value or of the previous one.
    pub(super) fn copied_value(&mut self, place: &Expr, value: &Expr, yields_previous: bool) -> Access {
        let (target, mut result) = (self.repeatable_access(place), self.temporary(place.ty, value.span));
        self.with_previous(&target, |this| this.store(&result, value));
        let source = result.clone();
        if yields_previous {
            result = self.temporary(place.ty, place.span);
            self.graph.emit(Instruction::Copy { target: result.clone(), source: target.clone() });
        }
        self.graph.emit(Instruction::Copy { target, source });
        result
    }

    pub(super) fn initialise(&mut self, id: VariableId, initialiser: &Initialiser) {
        let (variable, object) = (&self.tree[id], self.object(id));
        let (size, site) = (self.size(variable.ty), self.site(variable.span));
        let volatile = variable.ty.qualifiers.has(Qualifiers::VOLATILE);
        let all = Access { place: whole(object), size, bit_field: None, volatile, site };
        if let [Entry { value: EntryValue::Expr(value), .. }] = &initialiser.entries[..]
            && value.ty.plain() == variable.ty.plain()
        {
            return self.store(&all, value);
        }
        let zeroing = self.graph.emit_for_now(Instruction::Zero(object));
        self.graph.initialising.push((object, false));
        let is_zero = |entry: &&Entry| matches!(&entry.value, EntryValue::Expr(value) if value.as_int() == Some(0));
        let entries = initialiser.entries.iter().filter(|entry| !is_zero(entry));
        for entry in entries.clone() {
            let target = self.part(&all, entry);
            match &entry.value {
                EntryValue::Expr(value) => self.store(&target, value),
                EntryValue::Text(character, units) => {
                    let place = whole(self.literal(*character, units, object));
                    let source = Access { place, volatile: false, ..target.clone() };
                    self.graph.emit(Instruction::Copy { target, source });
                }
            }
        }
        if self.graph.initialising.pop().is_some_and(|(_, is_named)| is_named) {
            // The initialiser may read its own object, and must find unset what it has not yet set.
            self.graph.replace(zeroing, Instruction::Enter(object));
            let kept = self.temporary(variable.ty, variable.span);
            entries.clone().for_each(|entry| self.copy_part([&kept, &all], entry));
            self.graph.emit(Instruction::Zero(object));
            entries.for_each(|entry| self.copy_part([&all, &kept], entry));
        }
    }

    /// The bits of an object that one entry of its initialiser sets.
    fn part(&self, all: &Access, entry: &Entry) -> Access {
        if let (EntryValue::Expr(value), true) = (&entry.value, entry.is_bit_field) {
            let bit_field = Some(ir::BitField { offset: entry.offset, width: entry.size });
            return Access { size: self.size(value.ty), bit_field, ..all.clone() };
        }
        let (offset, size) = (entry.offset.floor_bytes(), entry.size.floor_bytes());
        let steps = vec![Step::Member { name: "".into(), offset, size: Some(size) }];
        Access { place: Place { steps, ..all.place.clone() }, size, ..all.clone() }
    }

    fn copy_part(&mut self, [to, from]: [&Access; 2], entry: &Entry) {
        let (target, source) = (self.part(to, entry), self.part(from, entry));
        let instruction = match &entry.value {
            EntryValue::Expr(value) if entry.is_bit_field => {
                Instruction::Assign { target, value: read(source, self.scalar_of(value.ty)) }
            }
            EntryValue::Expr(_) | EntryValue::Text(..) => Instruction::Copy { target, source },
        };
        self.graph.emit(instruction);
    }

    /// A literal with the characters that initialise an array, and a terminator even if the array has no room for it.
    fn literal(&mut self, character: Type, units: &[u32], array: ir::ObjectId) -> ir::ObjectId {
        let terminated = [units.strip_suffix(&[0]).unwrap_or(units), &[0]].concat();
        let (bytes, element) = (self.bytes(character, &terminated), self.ty(character));
        let (size, align, count) =
            (Some(Bytes(bytes.len() as u64)), self.tree.types.align(character), terminated.len() as u64);
        let name = format!("{}[{count}]", self.out.types[element].name).into();
        let ty = self.out.types.push(ir::Type {
            kind: ir::TypeKind::Array { element, count: Some(count) },
            name,
            size,
            align,
        });
        let shown: String =
            terminated[..terminated.len().min(41) - 1].iter().filter_map(|&unit| char::from_u32(unit)).collect();
        let (name, storage) = (format!("{shown:?}").into(), ir::Storage::Literal(bytes));
        let like = ir::Object { function: None, read_only: true, volatile: false, ..self.out.objects[array].clone() };
        self.out.objects.push(ir::Object { name, ty, size, align, storage, ..like })
    }

    /// Gives an object any value, where something that we cannot see sets it.
    pub(super) fn store_any(&mut self, target: Access, ty: Option<Scalar>) {
        if let Some(ty) = ty {
            self.graph.emit(Instruction::Assign { target, value: super::expression::any(ty) });
        }
    }
}
