//! What each instruction does to a state.

use airtight_domains::{Cell, Int, Target, Value};
use airtight_ir::{Access, Assembly, BinaryOp, Expr, ExprKind, Instruction, ObjectId, Scalar, SiteId, TypeKind};

use super::{Action, Interpreter, Term};
use crate::Kind;
use crate::graph::unconverted;
use crate::memory::{Mode, Payload};
use crate::plan::Slot;
use crate::state::{Duplicate, Identity, State, States, Storage, Subject};

/// The copies that a state remembers.
const MAX_COPIES: usize = 8;

impl Interpreter<'_> {
    pub(super) fn execute(&mut self, mut state: State, instruction: &Instruction, out: &mut States) {
        let goes_on = match instruction {
            Instruction::Call(call) => return self.call(state, call, out),
            Instruction::Assign { target, value }
                if matches!(unconverted(value).kind, ExprKind::Compare { .. })
                    && !matches!(value.ty, Scalar::Float(_)) =>
            {
                return self.assign_truth(state, target, value, out);
            }
            Instruction::Assign { target, value } => self.assign_scalar(&mut state, target, value),
            Instruction::Copy { target, source } => self.copy(&mut state, target, source),
            Instruction::Zero(object) => {
                self.fill_object(&mut state, *object, Cell::byte(Int::constant(0)));
                Some(())
            }
            Instruction::Evaluate(expr) => self.evaluate(&mut state, expr).map(|_| ()),
            Instruction::Enter(object) => {
                let region = self.region(*object);
                self.remove(&mut state, region);
                if let Some(unset) = self.thread.as_ref().and_then(|_| self.missing(region)) {
                    self.publish(&state, region, &airtight_domains::Spread::at(0), &unset.content);
                }
                Some(())
            }
            Instruction::EnterArray { object, size, site } => self.enter_array(&mut state, *object, size, *site),
            Instruction::Leave(objects) => {
                objects.iter().for_each(|&object| self.leave(&mut state, object));
                Some(())
            }
            Instruction::AssertionFailed(site) => {
                self.fail(*site, Kind::Assertion, Action::Other, false, |_| String::new());
                Some(())
            }
            Instruction::Assembly(assembly) => return out.extend(self.assembly(state, assembly)),
            Instruction::StartArguments { list } => self.start_arguments(&mut state, list),
            Instruction::NextArgument { list, result } => self.next_argument(&mut state, list, *result),
            Instruction::Unsupported { what, outputs, site } => {
                self.fail(*site, Kind::Unsupported, Action::Other, false, |_| format!("there is no model of {what}"));
                self.clobber_escaped(&mut state);
                outputs.iter().try_for_each(|output| self.clobber(&mut state, output))
            }
        };
        out.extend(goes_on.map(|()| state));
    }

    /// The result of a comparison splits the state, so that a later test of it tells about the operands.
    fn assign_truth(&mut self, mut state: State, target: &Access, value: &Expr, out: &mut States) {
        let Some(test) = self.test(&mut state, unconverted(value)) else { return };
        for (case, truth) in self.fork(state, &test).into_iter().zip([1, 0]) {
            out.extend(
                case.and_then(|mut state| {
                    self.store(&mut state, target, value.ty, Term::constant(truth)).map(|()| state)
                }),
            );
        }
    }

    /// The access whose bits an expression yields unchanged.
    fn copied<'e>(&self, expr: &'e Expr) -> Option<&'e Access> {
        let is_float = |expr: &Expr| matches!(expr.ty, Scalar::Float(_));
        match &expr.kind {
            ExprKind::Read(access) => Some(access),
            ExprKind::Convert { operand, .. } if !is_float(expr) && !is_float(operand) => {
                self.copied(operand).filter(|_| self.width(expr.ty).bits == self.width(operand.ty).bits)
            }
            _ => None,
        }
    }

    fn assign_scalar(&mut self, state: &mut State, target: &Access, value: &Expr) -> Option<()> {
        let copied = self.copied(value).filter(|access| access.bit_field.is_none() && target.bit_field.is_none());
        // Moving a character is allowed even if it is uninitialised, but not to a device.
        let is_bool = |access: &Access| {
            access.place.steps.is_empty()
                && access
                    .place
                    .object()
                    .is_some_and(|object| self.program.types[self.program.objects[object].ty].kind == TypeKind::Bool)
        };
        let moved = copied.filter(|access| access.size.0 == 1 && !is_bool(access) && !target.volatile);
        if let Some(access) = moved.filter(|access| self.may_be_uninitialized(state, access)) {
            return self.copy(state, target, access);
        }
        let term = self.evaluate(state, value)?;
        let mut term = self.tighten(state, term)?;
        term.value = self.tighten_float(state, value, term.value);
        let bits = self.width(value.ty).bits;
        let from = copied.and_then(|access| self.steady_slot(state, access, bits));
        let wanted = from.is_some() || modulus_of(value).is_some();
        let to = wanted.then(|| self.steady_slot(state, target, bits)).flatten();
        self.store(state, target, value.ty, term)?;
        if let (Some(slot), Some(modulus)) = (to, modulus_of(value)) {
            self.experience.compared(slot.region, slot.offset, &Value::constant(modulus), true);
        }
        if let (Some(source), Some(holder)) = (from, to) {
            self.remember_copy(state, Duplicate { holder, source, magnitude: false });
        }
        Some(())
    }

    pub(crate) fn remember_copy(&mut self, state: &mut State, copy: Duplicate) {
        let is_register =
            |slot: Slot| self.regions.object_id(slot.region).is_some_and(|object| self.prepared.is_register[object]);
        let errno = self.regions.of_ghost(crate::state::Ghost::Errno);
        let steady = |slot: Slot| is_register(slot) || (self.thread.is_none() && slot.region != errno);
        if copy.holder.region != copy.source.region
            && (is_register(copy.holder) || is_register(copy.source))
            && steady(copy.holder)
            && steady(copy.source)
            && !self.cell(state, copy.source).uninitialized
        {
            if state.copies.len() == MAX_COPIES {
                state.copies.remove(0);
            }
            state.copies.push(copy);
        }
    }

    fn copy(&mut self, state: &mut State, target: &Access, source: &Access) -> Option<()> {
        let storage = self.load_aggregate(state, source)?;
        let location = self.locate(state, target, Mode::Write)?;
        if crate::memory::may_share_bytes(target, source) {
            self.check_copy_overlap(state, &location, target, source);
        }
        self.write(state, &location, &Payload::whole(storage));
        Some(())
    }

    fn fill_object(&mut self, state: &mut State, object: ObjectId, byte: Cell) {
        let region = self.region(object);
        let content = self.bytes(byte, self.regions.capacity(region));
        self.outdate_region(state, region);
        let size = state.get(region).and_then(|storage| storage.size().cloned());
        state.set(region, size.map_or_else(|| content.clone().into(), |size| Storage::sized(content.clone(), size)));
        self.publish(state, region, &airtight_domains::Spread::at(0), &content);
    }

    /// Ends the life of a local.
    pub(crate) fn leave(&mut self, state: &mut State, object: ObjectId) {
        let region = self.region(object);
        if self.prepared.is_register[object] {
            self.remove(state, region);
        } else {
            self.end(state, region, true);
        }
    }

    fn enter_array(&mut self, state: &mut State, object: ObjectId, size: &Expr, site: SiteId) -> Option<()> {
        let region = self.region(object);
        let (size, capacity) = (self.integer(state, size)?, self.regions.capacity(region));
        let valid = size.with(size.int().clamp(1, capacity.into()));
        if !size.int().within(1, capacity.into()) {
            self.fail(site, Kind::Bounds, Action::Other, valid.is_none(), |_| {
                format!("the array's size is {} bytes", size.int())
            });
        }
        let valid = valid?;
        self.end(state, region, true);
        state.set(region, Storage::sized(self.bytes(Cell::uninitialized(8), capacity), valid.int().clone()));
        self.assign(state, &Subject::Size(region), &valid);
        Some(())
    }

    /// Gives a place any value.
    fn clobber(&mut self, state: &mut State, access: &Access) -> Option<()> {
        if let Some(field) = access.bit_field {
            let ty = Scalar::Int(airtight_ir::IntType { bits: field.width.0 as u8, signed: false });
            return self.store(state, access, ty, self.any(ty).into());
        }
        let location = self.locate(state, access, Mode::Write)?;
        self.write(state, &location, &Payload::whole(self.bytes(Cell::any(8), access.size.0).into()));
        Some(())
    }

    fn assembly(&mut self, mut state: State, assembly: &Assembly) -> States {
        let mut handed = Vec::new();
        for (input, read_only) in &assembly.inputs {
            let Some(term) = self.evaluate(&mut state, input) else { return States::new() };
            handed.push((term.value, if *read_only { crate::calls::Reach::Nothing } else { crate::calls::Reach::All }));
        }
        let mut states = self.hand_over(state, &handed, assembly.site);
        states.retain_mut(|state| assembly.outputs.iter().all(|output| self.clobber(state, output).is_some()));
        states
    }

    fn start_arguments(&mut self, state: &mut State, list: &Access) -> Option<()> {
        let frame = *self.frames.last()?;
        let first = Target::start_of(self.regions.of(Identity::Arguments(frame.function, frame.depth)));
        self.store(state, list, Scalar::Pointer, Value::from(first).into())
    }

    fn next_argument(&mut self, state: &mut State, list: &Access, result: ObjectId) -> Option<()> {
        let next = self.load(state, list, Scalar::Pointer)?;
        let size = self.program.objects[result].size.map_or(0, |size| size.0);
        let argument = self.read(state, list.site, &next, &Term::constant(size), true)?;
        let slot =
            self.mutely(|this| this.read(state, list.site, &next, &Term::constant(size.next_multiple_of(8)), false));
        let padding =
            slot.filter(|_| !size.is_multiple_of(8)).map(|slot| slot.content.cell(size * 8, (8 - size % 8) as u8 * 8));
        if padding.is_some_and(|padding| !padding.value.is_empty()) {
            self.fail(list.site, Kind::Call, Action::Other, false, |_| "the argument may have a wider type".to_owned());
        }
        // Floats and integers may travel in different registers.
        let wanted = self.program.scalar(self.program.objects[result].ty).filter(|_| (1..=8).contains(&size));
        let passed = |bits| argument.content.cell(0, bits).value;
        let confused = wanted
            .is_some_and(|ty| matches!(ty, Scalar::Float(_)) != matches!(passed(size as u8 * 8), Value::Float(_)));
        if confused {
            self.fail(list.site, Kind::Call, Action::Other, false, |_| {
                "a float and an integer may be confused".to_owned()
            });
        }
        let region = self.region(result);
        self.outdate_region(state, region);
        state.set(region, if confused { self.bytes(Cell::any(8), size) } else { argument.content }.into());
        let after = self.offset(state, &next, &Term::constant(size.next_multiple_of(8)))?;
        self.store(state, list, Scalar::Pointer, after)
    }
}

/// The bound that `x % n` or `x & (n - 1)` stays below.
fn modulus_of(value: &Expr) -> Option<i128> {
    let ExprKind::Binary { op, right, .. } = &unconverted(value).kind else { return None };
    match (op, &unconverted(right).kind) {
        (BinaryOp::Remainder, ExprKind::Int(modulus)) => Some(*modulus),
        (BinaryOp::And, ExprKind::Int(mask)) => Some(mask + 1),
        _ => None,
    }
}
