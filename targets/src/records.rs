//! The layout of structs and unions.
//!
//! The rules for ordinary members and bit-fields are those of the ABI. `packed`, `aligned` and `#pragma pack` are in
//! no ABI, so they follow what GCC does, as measured by the tests.

use thiserror::Error;

use crate::{Abi, BitFieldRule, Bits, Bytes, Packing, Shape};

/// Whether members follow or overlay each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum RecordKind {
    /// They follow each other.
    #[default]
    Struct,
    /// They all start at offset 0.
    Union,
}

/// What a record's definition says besides its members. Alignments are powers of two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// Struct or union.
    pub kind: RecordKind,
    /// The `packed` attribute.
    pub packed: bool,
    /// The `aligned` attribute.
    pub aligned: Option<Bytes>,
    /// The `#pragma pack` in force at the closing brace.
    pub pragma_pack: Option<Bytes>,
}

/// One member of a record. Alignments are powers of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    /// Of its declared type, with any alignment that a typedef gave it. A flexible array has size 0.
    pub shape: Shape,
    /// Set for a bit-field.
    pub bit_field: Option<BitField>,
    /// The `packed` attribute on the member itself.
    pub packed: bool,
    /// The `aligned` attribute or `_Alignas` on the member itself.
    pub aligned: Option<Bytes>,
}

impl Member {
    /// A member that is no bit-field and has no attribute.
    pub const fn plain(shape: Shape) -> Self {
        Self { shape, bit_field: None, packed: false, aligned: None }
    }
}

/// What makes a member a bit-field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    /// Its declared width, which may be 0.
    pub width: Bits,
    /// Whether it has a name.
    pub named: bool,
}

/// Where one member lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// From the start of the record. Within a byte, bits count from the least significant on a little-endian target
    /// and from the most significant on a big-endian one, as DWARF's `DW_AT_data_bit_offset` does.
    pub offset: Bits,
    /// What `__alignof__` gives for the member: less than its type's alignment if it is packed.
    pub align: Bytes,
}

/// The result of laying out a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordLayout {
    /// Of the whole record.
    pub shape: Shape,
    /// One for each member, unnamed ones included.
    pub members: Vec<Placement>,
}

/// A record exceeds [`Abi::largest_object`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the type is larger than the largest object of the target, {limit} bytes")]
pub struct TooLarge {
    limit: Bytes,
}

impl Abi {
    /// Places the members of a struct or union.
    pub fn lay_out(&self, record: Record, members: &[Member]) -> Result<RecordLayout, TooLarge> {
        let limit = self.largest_object();
        let within = |size: Bytes| if size <= limit { Ok(size) } else { Err(TooLarge { limit }) };
        let mut builder = Builder::new(self, record);
        within(builder.align)?;
        let mut placements = Vec::with_capacity(members.len());
        for member in members {
            let width = member.bit_field.map(|field| field.width.ceil_bytes());
            within(member.shape.size.max(member.shape.align).max(member.aligned.max(width).unwrap_or_default()))?;
            placements.push(builder.place(member));
            within(builder.end.ceil_bytes())?;
        }
        let size = within(round_up(builder.end, builder.align).floor_bytes())?;
        Ok(RecordLayout { shape: Shape { size, align: builder.align }, members: placements })
    }
}

struct Builder<'a> {
    abi: &'a Abi,
    kind: RecordKind,
    packed: bool,
    /// The limit on alignment from the pragma or else the command line.
    limit: Option<Bytes>,
    /// The limit from the command line alone: a zero-width bit-field heeds no other.
    initial_limit: Option<Bytes>,
    /// The greatest alignment of the target or the record's own attribute.
    stride: Bytes,
    end: Bits,
    align: Bytes,
}

impl<'a> Builder<'a> {
    fn new(abi: &'a Abi, record: Record) -> Self {
        let (packed, limit, initial_limit) = match abi.packing {
            Packing::Natural => (record.packed, record.pragma_pack, None),
            Packing::All => (true, None, None),
            Packing::AtMost(limit) => (record.packed, record.pragma_pack.or(Some(limit)), Some(limit)),
        };
        let least = if packed { Bytes(1) } else { capped(abi.record_align, limit) };
        let align = least.max(record.aligned.unwrap_or_default());
        Self {
            abi,
            kind: record.kind,
            packed,
            limit,
            initial_limit,
            stride: align.max(abi.biggest_align),
            end: Bits(0),
            align,
        }
    }

    fn place(&mut self, member: &Member) -> Placement {
        let start = match self.kind {
            RecordKind::Struct => self.end,
            RecordKind::Union => Bits(0),
        };
        let (placement, size) = match member.bit_field {
            None => (self.place_ordinary(member, start), member.shape.size.bits()),
            Some(BitField { width: Bits(0), .. }) => (self.place_separator(member, start), Bits(0)),
            Some(field) => (self.place_bit_field(member, field, start), field.width),
        };
        self.end = self.end.max(placement.offset + size);
        placement
    }

    fn place_ordinary(&mut self, member: &Member, start: Bits) -> Placement {
        let natural = if self.packed || member.packed { Bytes(1) } else { member.shape.align };
        let align = capped(natural.max(member.aligned.unwrap_or_default()), self.limit);
        self.align = self.align.max(align);
        Placement { offset: round_up(start, align), align }
    }

    /// A zero-width bit-field closes the current unit, however the record is packed.
    fn place_separator(&mut self, member: &Member, start: Bits) -> Placement {
        let align = capped(member.shape.align.max(member.aligned.unwrap_or_default()), self.initial_limit);
        if self.abi.bit_fields == BitFieldRule::Aapcs {
            self.align = self.align.max(align);
        }
        Placement { offset: round_up(start, align), align }
    }

    fn place_bit_field(&mut self, member: &Member, field: BitField, start: Bits) -> Placement {
        let packed = self.packed || member.packed;
        let as_integer = self.integer_align(field.width, start).filter(|_| !packed);
        let wanted = member.aligned.max(as_integer).map(|align| capped(align, self.limit));
        let mut offset = wanted.map_or(start, |align| round_up(start, align));
        let unpacked = !packed && self.limit.is_none();
        if unpacked && as_integer.is_none() && straddles(offset, field.width, member.shape) {
            // GCC counts bits from the last maximally aligned address, which shows for a type aligned beyond that.
            let known = if wanted >= Some(self.stride) { offset } else { start };
            let base = Bits(known.0 - known.0 % self.stride.bits().0);
            offset = base + round_up(offset - base, member.shape.align);
        }
        // Under a pragma, the type counts up to its limit even if the field is packed as well.
        let declared = capped(member.shape.align, self.limit.or(packed.then_some(Bytes(1))));
        let align = declared.max(wanted.unwrap_or_default());
        if field.named || self.abi.bit_fields == BitFieldRule::Aapcs {
            self.align = self.align.max(align);
        }
        Placement { offset, align }
    }

    /// A bit-field that has the width and the place of a machine integer is laid out as one.
    fn integer_align(&self, width: Bits, start: Bits) -> Option<Bytes> {
        let whole = width >= Bits(8) && width.0.is_power_of_two();
        whole.then(|| self.abi.scalar_align(width.floor_bytes())).filter(|&align| round_up(start, align) == start)
    }
}

/// Whether a field would touch more units of its type's alignment than the type itself does.
fn straddles(offset: Bits, width: Bits, declared: Shape) -> bool {
    let unit = declared.align.bits().0;
    (offset.0 % unit + width.0).div_ceil(unit) > declared.size.bits().0 / unit
}

fn capped(align: Bytes, limit: Option<Bytes>) -> Bytes {
    limit.map_or(align, |limit| align.min(limit))
}

fn round_up(offset: Bits, align: Bytes) -> Bits {
    Bits(offset.0.next_multiple_of(align.bits().0))
}
