//! The primitives for scalars behind pointers, for the library's own objects, and for text that comes from outside.

use airtight_domains::{Cell, Content, Float, Int, Lattice, Target, Value, Width};
use airtight_ir::{Scalar, TypeId};
use airtight_memory::alarms::Detail;
use airtight_memory::door::{ranges, texts, validity};
use airtight_memory::facts::relations;
use airtight_memory::location::{Mode, Payload};
use airtight_memory::plan::Slot;
use airtight_memory::regions::Ghost;
use airtight_memory::term::{Term, offsets};
use airtight_prepare::Kind;

use super::Use;
use crate::driver::Passed;

/// `int`, on every target.
pub(crate) const INT: Width = Width::signed(32);
pub(crate) const EOF: i128 = -1;
/// A pointer with more values than this is not taken for a choice of constant strings.
const MAX_CONSTANTS: u128 = 64;
/// Nor is one to a longer string.
const MAX_CONSTANT_LENGTH: i128 = 1 << 16;

impl Use<'_, '_> {
    /// The declared type of the result.
    pub(crate) fn result_type(&self) -> Option<TypeId> {
        Some(self.memory.signature(self.memory.program.functions[self.function].ty)?.result)
    }

    pub(crate) fn result_scalar(&self) -> Option<Scalar> {
        self.memory.program.scalar(self.result_type()?)
    }

    /// The type of a scalar argument.
    pub(crate) fn argument_type(&self, at: usize) -> Option<Scalar> {
        if let Passed::Scalar(_, ty) = self.arguments.get(at)? { Some(*ty) } else { None }
    }

    pub(crate) fn float(&self, at: usize) -> Float {
        self.argument(at).value.to_float()
    }

    /// The same term with a form, where relations are kept.
    pub fn related(&mut self, term: Term) -> Term {
        Term { form: relations::form(self.memory, &mut self.state, &term), ..term }
    }

    /// The greatest size of an object.
    pub(crate) fn largest(&self) -> i128 {
        (self.memory.address.greatest() / 2).min(1 << 46)
    }

    /// Reads the pointer that a pointer aims at, with its relations.
    pub(crate) fn load_pointer(&mut self, pointer: &Term) -> Option<Term> {
        let width = self.memory.address;
        let value =
            self.read(pointer, &Term::constant(width.bits / 8), true)?.content.cell(0, width.bits).read_as(false);
        let slot = self.related_slot(pointer, &value);
        let form = slot.and_then(|slot| relations::slot_variable(self.memory, &mut self.state, slot, &value, width));
        Some(relations::detached(self.memory, &mut self.state, &Term { value, form }))
    }

    /// The one slot that a pointer aims at, if the offset of the pointer in it can be related.
    fn related_slot(&self, pointer: &Term, held: &Value) -> Option<Slot> {
        let is_steady = |region| relations::relates(self.memory, region) && !self.memory.is_torn(region);
        let target = pointer.value.sole_target().filter(|target| is_steady(target.region))?;
        let byte = u64::try_from(target.position().as_constant()?).ok()?;
        offsets(held).map(|_| Slot { region: target.region, offset: byte * 8, bits: self.memory.address.bits })
    }

    /// Stores a scalar at a pointer, which must be aligned for it.
    pub fn store(&mut self, pointer: &Term, value: &Value, width: Width) -> Option<()> {
        let size = u64::from(width.bits / 8);
        self.check_alignment(pointer, size.min(self.memory.program.machine.max_align.0));
        let content = self.memory.content_of(Cell::new(value, width));
        self.write_plain(pointer, &Payload::scalar(content, Term::constant(size)))
    }

    pub(crate) fn check_alignment(&mut self, pointer: &Term, align: u64) {
        let aligned = |target: &Target| {
            target.position().is_multiple_of(align) && self.memory.regions.align(target.region) >= align
        };
        let addresses = pointer.value.to_pointer();
        if !addresses.targets().iter().all(aligned) || !addresses.absolute.is_multiple_of(align) {
            self.fail(Kind::Alignment, false, |memory| Detail::Pointer(memory.aim(&pointer.value)));
        }
    }

    /// Stores a pointer, with its relations.
    pub(crate) fn store_pointer(&mut self, pointer: &Term, value: &Term) -> Option<()> {
        let value = relations::detached(self.memory, &mut self.state, value);
        self.store(pointer, &value.value, self.memory.address)?;
        if let Some(slot) = self.related_slot(pointer, &value.value) {
            relations::relate_pointer(self.memory, &mut self.state, slot, &value);
        }
        Some(())
    }

    /// Writes bytes that are no text, and so starts to follow no string.
    pub(crate) fn write_plain(&mut self, pointer: &Term, payload: &Payload) -> Option<()> {
        let mode = Mode::Write;
        let location = validity::locate_range(self.memory, &mut self.state, self.site, pointer, &payload.size, mode)?;
        ranges::write(self.memory, &mut self.state, &location, payload);
        Some(())
    }

    /// `size` bytes of any value.
    pub(crate) fn any_bytes(&self, size: Term) -> Payload {
        super::memory::repeated(self, &Int::range(0, 255), size)
    }

    /// Checks `size` bytes at a pointer, of which any may get any value.
    pub(crate) fn write_perhaps(&mut self, pointer: &Term, size: &Term) -> Option<()> {
        let size = self.between(&Term::constant(0), size)?;
        self.write(pointer, &self.any_bytes(size)).map(|_| ())
    }

    /// `length` characters, among which there may be zeros, and a terminator.
    pub(crate) fn raw_text(&mut self, length: &Term) -> Option<Payload> {
        let parts = [self.any_bytes(length.clone()).content, self.memory.content_of(Cell::byte(Int::constant(0)))];
        let terminator = Some(self.between(&Term::constant(0), length)?);
        Some(Payload { terminator, ..Payload::scalar(Content::sequence(parts, self.memory.order), length.plus(1)) })
    }

    /// The bytes of the string at a pointer, if each is known.
    pub(crate) fn constant_text(&mut self, pointer: &Term) -> Option<Vec<u8>> {
        let (mut state, site) = (self.state.clone(), self.site);
        let length = self.memory.mutely(|memory| texts::string_length(memory, &mut state, site, pointer, None))?;
        let length = length.value.as_constant().filter(|&length| length <= MAX_CONSTANT_LENGTH)?;
        let text = texts::characters(self.memory, &mut state, site, pointer, &Term::constant(length))?;
        let byte = |at: u64| {
            let cell = Some(text.cell(at * 8, 8)).filter(|cell| !cell.uninitialized)?;
            u8::try_from(cell.read_as(false).as_constant()?).ok()
        };
        (text.size() == length as u64 * 8).then(|| (0..length as u64).map(byte).collect())?
    }

    /// The strings that a pointer may aim at, if they are few and known. Null and dangling values are left out.
    pub(crate) fn constant_texts(&mut self, pointer: &Term) -> Option<Vec<Vec<u8>>> {
        let targets = pointer.value.targets();
        let choices = targets.iter().map(|target| target.start.count().saturating_mul(target.offset.count()));
        if choices.fold(0, u128::saturating_add) > MAX_CONSTANTS || !pointer.value.to_pointer().absolute.within(0, 0) {
            return None;
        }
        let mut texts = Vec::new();
        for target in targets {
            for (start, offset) in target.start.members().flat_map(|a| target.offset.members().map(move |b| (a, b))) {
                let single = Target { start: Int::constant(start), offset: Int::constant(offset), ..target.clone() };
                texts.push(self.constant_text(&Value::from(single).into())?);
            }
        }
        Some(texts)
    }

    /// The address of one of the library's own objects.
    pub(crate) fn own(&self, ghost: Ghost) -> Value {
        Target::start_of(self.memory.regions.of_ghost(ghost)).into()
    }

    /// Returns null, or the address of one of the library's own objects.
    pub(crate) fn give_own_or_null(&mut self, ghost: Ghost) -> Option<()> {
        self.give(self.own(ghost).join(&Value::constant(0)))
    }
}

/// A pointer without its null, unless it has no other value.
pub(crate) fn not_null(pointer: &Term) -> Option<Term> {
    let value = pointer.value.map_numbers(|addresses| addresses.without(0));
    (!value.is_empty()).then(|| Term { value, form: pointer.form.clone() })
}

pub(crate) fn may_be_null(pointer: &Term) -> bool {
    pointer.value.to_pointer().absolute.contains(0)
}
