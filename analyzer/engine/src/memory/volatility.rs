//! Which reads may give any value, whatever the program stored.

use airtight_domains::{Region, Spread};
use airtight_ir::{Access, Step, TypeId, TypeKind};

use crate::interpreter::Interpreter;
use crate::plan::Slot;
use crate::state::{Ghost, State};

impl Interpreter<'_> {
    /// Whether a read at these offsets of a region may give any value. A cast can take the qualifier from the access,
    /// so the object's own type counts too.
    pub(crate) fn is_unsteady(&self, access: &Access, region: Region, spreads: &[Spread]) -> bool {
        let by_object = self
            .regions
            .object(region)
            .filter(|object| object.volatile && access.place.object().is_none())
            .is_some_and(|object| {
                // A path with a member finds that member in each element; one without may walk over all members.
                let walks = |spread: &Spread| {
                    spread.as_single().is_none()
                        && !access.place.steps.iter().any(|step| matches!(step, Step::Member { .. }))
                };
                object.wholly_volatile
                    || spreads.iter().any(|spread| {
                        walks(spread)
                            || self.is_volatile_in(
                                object.ty,
                                spread.first(),
                                spread.first() + access.bit_field.map_or(access.size.0 * 8, |field| field.width.0),
                            )
                    })
            });
        ((access.volatile || by_object) && !self.is_trusted(region)) || region == self.regions.of_ghost(Ghost::Errno)
    }

    /// Whether one of the bits `from..to` of a type lies in a volatile member.
    fn is_volatile_in(&self, ty: TypeId, from: u64, to: u64) -> bool {
        let bits = |ty: TypeId| self.program.types[ty].size.map(|size| size.0 * 8);
        match &self.program.types[ty].kind {
            TypeKind::Array { element, .. } => bits(*element).filter(|&size| size > 0).is_some_and(|size| {
                let (from, to) = (from % size, from % size + to - from);
                self.is_volatile_in(*element, from, to) || (to > size && self.is_volatile_in(*element, 0, to - size))
            }),
            TypeKind::Record(record) => record.members.iter().any(|member| {
                let (start, size) = (member.offset.0, member.width.map(|width| width.0).or(bits(member.ty)));
                start < to
                    && size.is_none_or(|size| from < start + size)
                    && (member.volatile || self.is_volatile_in(member.ty, from.saturating_sub(start), to - start))
            }),
            TypeKind::Void
            | TypeKind::Bool
            | TypeKind::Int(_)
            | TypeKind::Enum { .. }
            | TypeKind::Float(_)
            | TypeKind::Pointer { .. }
            | TypeKind::Function(_)
            | TypeKind::Opaque => false,
        }
    }

    /// The one slot that an access surely goes to, if each read of it gives what the program last stored.
    pub(crate) fn steady_slot(&mut self, state: &mut State, access: &Access, bits: u8) -> Option<Slot> {
        let slot =
            (!access.volatile && access.size.0 <= 8).then(|| self.quietly(|this| this.slot_of(state, access, bits)))?;
        slot.filter(|slot| !self.is_unsteady(access, slot.region, &[Spread::at(slot.offset)]))
    }

    pub(super) fn is_trusted(&self, region: Region) -> bool {
        let foreign =
            |object: &airtight_ir::Object| matches!(object.storage, airtight_ir::Storage::External { defined: false });
        self.prepared.options.trust_volatile && !self.regions.object(region).is_some_and(foreign)
    }
}
