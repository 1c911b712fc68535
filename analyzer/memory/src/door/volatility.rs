//! Which reads may give any value, whatever the program stored.

use airtight_domains::{Region, Spread};
use airtight_ir::{Access, Step, TypeId, TypeKind};

use crate::context::Memory;
use crate::regions::Ghost;

/// Whether a read at these offsets of a region may give any value. A cast can take the qualifier from the access,
/// so the object's own type counts too.
pub fn is_unsteady(memory: &Memory, access: &Access, region: Region, spreads: &[Spread]) -> bool {
    let by_object =
        memory.regions.object(region).filter(|object| object.volatile && access.place.object().is_none()).is_some_and(
            |object| {
                // A path with a member finds that member in each element; one without may walk over all members.
                let walks = |spread: &Spread| {
                    spread.as_single().is_none()
                        && !access.place.steps.iter().any(|step| matches!(step, Step::Member { .. }))
                };
                object.wholly_volatile
                    || spreads.iter().any(|spread| {
                        walks(spread)
                            || is_volatile_in(
                                memory,
                                object.ty,
                                spread.first(),
                                spread.first() + access.bit_field.map_or(access.size.0 * 8, |field| field.width.0),
                            )
                    })
            },
        );
    ((access.volatile || by_object) && !is_trusted(memory, region)) || region == memory.regions.of_ghost(Ghost::Errno)
}

/// Whether one of the bits `from..to` of a type lies in a volatile member.
fn is_volatile_in(memory: &Memory, ty: TypeId, from: u64, to: u64) -> bool {
    let bits = |ty: TypeId| memory.program.types[ty].size.map(|size| size.0 * 8);
    match &memory.program.types[ty].kind {
        TypeKind::Array { element, .. } => bits(*element).filter(|&size| size > 0).is_some_and(|size| {
            let (from, to) = (from % size, from % size + to - from);
            is_volatile_in(memory, *element, from, to) || (to > size && is_volatile_in(memory, *element, 0, to - size))
        }),
        TypeKind::Record(record) => record.members.iter().any(|member| {
            let (start, size) = (member.offset.0, member.width.map(|width| width.0).or(bits(member.ty)));
            start < to
                && size.is_none_or(|size| from < start + size)
                && (member.volatile || is_volatile_in(memory, member.ty, from.saturating_sub(start), to - start))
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

pub(crate) fn is_trusted(memory: &Memory, region: Region) -> bool {
    let foreign =
        |object: &airtight_ir::Object| matches!(object.storage, airtight_ir::Storage::External { defined: false });
    memory.prepared.options.trust_volatile && !memory.regions.object(region).is_some_and(foreign)
}
