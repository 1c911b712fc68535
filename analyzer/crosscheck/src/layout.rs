//! Types as they lie in memory, in the one form that both the sources and DWARF are brought to.

use std::ops::Index;

use airtight_targets::{Bits, Bytes};

use crate::comparison::{MemberPlace, RecordPlaces};

/// Real types nest far less; a damaged file must not exhaust the stack.
pub(crate) const DEEPEST_NESTING: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayoutId(usize);

/// A layout refers only to earlier ones, and a pointer to none, so there are no cycles.
#[derive(Default)]
pub(crate) struct Layouts(Vec<(Layout, usize)>);

impl Layouts {
    /// Of a type that nests too deeply to be walked, only the size is kept.
    pub fn add(&mut self, layout: Layout) -> LayoutId {
        let depth = |id: LayoutId| self.0[id.0].1 + 1;
        let depth = match &layout.form {
            Form::Array { element, .. } => depth(*element),
            Form::Record { members } => members.iter().map(|member| depth(member.layout)).max().unwrap_or(0),
            Form::Unknown | Form::Integer { .. } | Form::Float | Form::Pointer | Form::Enum { .. } => 0,
        };
        self.0.push(if depth > DEEPEST_NESTING {
            (Layout { form: Form::Unknown, ..layout }, 0)
        } else {
            (layout, depth)
        });
        LayoutId(self.0.len() - 1)
    }

    /// The bits that a member takes, if they are known.
    pub fn extent(&self, field: &Field) -> Option<Bits> {
        field.width.or(self[field.layout].size.map(Bytes::bits))
    }

    /// None unless it is a complete struct or union.
    pub fn places(&self, id: LayoutId) -> Option<RecordPlaces> {
        let Layout { size: Some(size), form: Form::Record { members }, .. } = &self[id] else { return None };
        let place = |(index, field): (usize, &Field)| MemberPlace {
            name: field.label(index),
            offset: field.offset,
            size: self.extent(field).unwrap_or_default(),
            bit_field: field.width.is_some(),
        };
        Some(RecordPlaces { size: *size, members: members.iter().enumerate().map(place).collect() })
    }
}

impl Index<LayoutId> for Layouts {
    type Output = Layout;

    fn index(&self, id: LayoutId) -> &Layout {
        &self.0[id.0].0
    }
}

#[derive(Clone)]
pub(crate) struct Layout {
    /// As C would name it: `unsigned int`, `struct frame`, or the typedef of a record without a tag.
    pub name: Option<String>,
    pub size: Option<Bytes>,
    pub form: Form,
}

impl Layout {
    pub const UNKNOWN: Self = Self { name: None, size: None, form: Form::Unknown };

    /// An enum without a name is known by its first constant.
    pub fn name_or_constant(&self) -> Option<String> {
        match &self.form {
            Form::Enum { enumerators } if self.name.is_none() => {
                Some(format!("enum {{{}, ...}}", enumerators.first()?.name))
            }
            _ => self.name.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Form {
    /// Incomplete, or of a kind that is not compared.
    Unknown,
    Integer {
        signed: bool,
    },
    Float,
    Pointer,
    Enum {
        enumerators: Vec<Enumerator>,
    },
    Array {
        element: LayoutId,
        length: Option<u64>,
    },
    Record {
        members: Vec<Field>,
    },
}

#[derive(Clone)]
pub(crate) struct Enumerator {
    pub name: String,
    pub value: i128,
}

/// A named member, or an anonymous struct or union. Unnamed bit-fields are left out, as in DWARF.
#[derive(Clone)]
pub(crate) struct Field {
    pub name: Option<String>,
    pub layout: LayoutId,
    /// Counted in the target's order of bits.
    pub offset: Bits,
    /// Set for a bit-field.
    pub width: Option<Bits>,
}

impl Field {
    /// Its name, or else its position in the record.
    pub fn label(&self, index: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("<member {}>", index + 1))
    }
}
