//! Where the members of a type lie.

use serde::{Deserialize, Serialize};

/// A type as one target or one build lays it out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TypeLayout {
    /// In bytes.
    pub size: u64,
    /// In the order of their declarations.
    pub members: Vec<Member>,
    /// What no member takes, inside the members that are listed with theirs too.
    pub padding: Vec<Span>,
}

/// A member of a struct or union, or elements of an array.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Member {
    /// Its name, its indices, or for an anonymous member its position.
    pub name: String,
    /// As C spells it; empty if that is not known.
    #[serde(default, rename = "type", skip_serializing_if = "String::is_empty")]
    pub type_name: String,
    /// From the start of the outermost type.
    #[serde(flatten)]
    pub span: Span,
    /// Whether it is a bit-field.
    pub bit_field: bool,
    /// For a bit-field, its bits in each byte that it touches, as hexadecimal bytes in the order of their addresses.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub mask: String,
    /// Its own members, where they are listed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Member>,
}

/// Adjacent bits. They count from the least significant bit of a byte on a little-endian target, else from the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// The first byte that it touches.
    pub offset: u64,
    /// How many bytes it touches.
    pub size: u64,
    /// Its first bit.
    pub bit_offset: u64,
    /// How many bits it has.
    pub bit_size: u64,
}

impl Span {
    /// `bit_size` bits from `bit_offset`.
    pub fn of_bits(bit_offset: u64, bit_size: u64) -> Self {
        let offset = bit_offset / 8;
        Self { offset, size: (bit_offset % 8).saturating_add(bit_size).div_ceil(8), bit_offset, bit_size }
    }

    fn end(self) -> u64 {
        self.bit_offset.saturating_add(self.bit_size)
    }

    /// The padding before each of `members`, and then after the last, if they lie in this span.
    pub(crate) fn gaps(self, members: &[Member]) -> Vec<Option<Self>> {
        let mut taken = self.bit_offset;
        let spans = members.iter().map(|member| member.span).chain([Self::of_bits(self.end(), 0)]);
        let gap_before = |span: Self| {
            let gap = (span.bit_offset > taken).then(|| Self::of_bits(taken, span.bit_offset - taken));
            taken = taken.max(span.end());
            gap.filter(|_| !members.is_empty())
        };
        spans.map(gap_before).collect()
    }
}

impl TypeLayout {
    /// Finds the padding.
    pub fn new(size: u64, members: Vec<Member>) -> Self {
        fn collect(within: Span, members: &[Member], padding: &mut Vec<Span>) {
            padding.extend(within.gaps(members).into_iter().flatten());
            members.iter().for_each(|member| collect(member.span, &member.members, padding));
        }
        let mut padding = Vec::new();
        let layout = Self { size, members, padding: Vec::new() };
        collect(layout.span(), &layout.members, &mut padding);
        padding.sort_by_key(|span| span.bit_offset);
        Self { padding, ..layout }
    }

    pub(crate) fn span(&self) -> Span {
        Span::of_bits(0, self.size.saturating_mul(8))
    }
}
