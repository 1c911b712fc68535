//! Type entries (DWARF 5, chapter 5) as layouts.

use std::collections::HashMap;

use airtight_targets::{Bits, ByteOrder, Bytes};
use gimli::constants as dw;

use super::entries::{Entries, Entry, Reference};
use crate::layout::{DEEPEST_NESTING, Enumerator, Field, Form, Layout, LayoutId, Layouts};

/// Beyond this a size is damage, and its bits could not be counted.
const LARGEST_SIZE: u64 = 1 << 59;

pub(super) struct Types<'a> {
    entries: &'a Entries,
    byte_order: ByteOrder,
    pub layouts: Layouts,
    unknown: LayoutId,
    converted: HashMap<usize, LayoutId>,
    depth: usize,
}

impl<'a> Types<'a> {
    pub fn new(entries: &'a Entries, byte_order: ByteOrder) -> Self {
        let mut layouts = Layouts::default();
        let unknown = layouts.add(Layout::UNKNOWN);
        Self { entries, byte_order, layouts, unknown, converted: HashMap::new(), depth: 0 }
    }

    pub fn referenced(&mut self, reference: Option<Reference>) -> LayoutId {
        self.entries.find(reference).map_or(self.unknown, |index| self.at(index))
    }

    pub fn at(&mut self, index: usize) -> LayoutId {
        if let Some(&known) = self.converted.get(&index) {
            return known;
        }
        // A type that contains itself finds this in its place.
        self.converted.insert(index, self.unknown);
        if self.depth == DEEPEST_NESTING {
            return self.unknown;
        }
        self.depth += 1;
        let layout = self.convert(&self.entries.all[index]).unwrap_or(self.unknown);
        self.depth -= 1;
        self.converted.insert(index, layout);
        layout
    }

    fn convert(&mut self, entry: &Entry) -> Option<LayoutId> {
        let size = entry.byte_size.filter(|&size| size < LARGEST_SIZE).map(Bytes);
        let tagged = |keyword: &str| entry.name.as_ref().map(|tag| format!("{keyword} {tag}"));
        let (name, form) = match entry.tag? {
            _ if entry.origin.is_some() => return Some(self.referenced(entry.origin)),
            _ if entry.declaration => return None,
            dw::DW_TAG_typedef
            | dw::DW_TAG_const_type
            | dw::DW_TAG_volatile_type
            | dw::DW_TAG_restrict_type
            | dw::DW_TAG_atomic_type
            | dw::DW_TAG_packed_type => return Some(self.referenced(entry.type_of)),
            dw::DW_TAG_array_type => return self.array(entry),
            dw::DW_TAG_pointer_type => {
                let size = size.or(Some(self.entries.units.get(entry.unit)?.address_size));
                return Some(self.layouts.add(Layout { name: None, size, form: Form::Pointer }));
            }
            dw::DW_TAG_base_type => (entry.name.clone(), base_form(entry)),
            dw::DW_TAG_enumeration_type => (tagged("enum"), self.enumeration(entry)),
            dw::DW_TAG_structure_type => (tagged("struct"), self.record(entry)),
            dw::DW_TAG_union_type => (tagged("union"), self.record(entry)),
            _ => return None,
        };
        Some(self.layouts.add(Layout { name, size, form }))
    }

    fn children(&self, entry: &Entry, tag: gimli::DwTag) -> Vec<&'a Entry> {
        let all = &self.entries.all;
        entry.children.iter().map(|&child| &all[child]).filter(|child| child.tag == Some(tag)).collect()
    }

    fn array(&mut self, entry: &Entry) -> Option<LayoutId> {
        let mut element = self.referenced(entry.type_of);
        let dimensions = self.children(entry, dw::DW_TAG_subrange_type);
        if dimensions.is_empty() || dimensions.len() > DEEPEST_NESTING {
            return None;
        }
        for length in dimensions.iter().rev().map(|dimension| dimension.count) {
            let size = self.layouts[element].size.zip(length).and_then(|(size, length)| size.0.checked_mul(length));
            let form = if entry.vector { Form::Unknown } else { Form::Array { element, length } };
            let size = size.filter(|&size| size < LARGEST_SIZE).map(Bytes);
            element = self.layouts.add(Layout { name: None, size, form });
        }
        Some(element)
    }

    fn enumeration(&self, entry: &Entry) -> Form {
        let enumerator = |child: &Entry| Some(Enumerator { name: child.name.clone()?, value: child.value? });
        let children = self.children(entry, dw::DW_TAG_enumerator);
        Form::Enum { enumerators: children.into_iter().filter_map(enumerator).collect() }
    }

    fn record(&mut self, entry: &Entry) -> Form {
        let members = self.children(entry, dw::DW_TAG_member);
        let stored = members.into_iter().filter(|member| member.name.is_some() || member.bit_size.is_none());
        let in_union = entry.tag == Some(dw::DW_TAG_union_type);
        let members: Option<_> = stored.map(|member| self.field(member, in_union)).collect();
        members.map_or(Form::Unknown, |members| Form::Record { members })
    }

    fn field(&mut self, member: &Entry, in_union: bool) -> Option<Field> {
        let layout = self.referenced(member.type_of);
        let start = member.member_offset.unwrap_or(0) * 8;
        let offset = match (member.data_bit_offset, member.bit_offset, self.byte_order) {
            // GCC leaves out the location there, even where its bit offset counts from a unit that starts earlier.
            _ if in_union => 0,
            (Some(offset), _, _) => offset.into(),
            (None, None, _) => start,
            // Before DWARF 4, bits count from the most significant end of a storage unit, whatever the byte order.
            (None, Some(from_top), ByteOrder::Big) => start + from_top,
            (None, Some(from_top), ByteOrder::Little) => {
                let unit = member.byte_size.or(self.layouts[layout].size.map(|size| size.0))?;
                start + i128::from(unit) * 8 - from_top - i128::from(member.bit_size?)
            }
        };
        let countable = |bits: u64| Some(Bits(bits)).filter(|bits| bits.floor_bytes().0 < LARGEST_SIZE);
        let width = member.bit_size.map_or(Some(None), |width| countable(width).map(Some))?;
        Some(Field { name: member.name.clone(), layout, offset: countable(offset.try_into().ok()?)?, width })
    }
}

fn base_form(entry: &Entry) -> Form {
    match entry.encoding {
        Some(dw::DW_ATE_signed | dw::DW_ATE_signed_char) => Form::Integer { signed: true },
        Some(dw::DW_ATE_unsigned | dw::DW_ATE_unsigned_char | dw::DW_ATE_boolean | dw::DW_ATE_UTF) => {
            Form::Integer { signed: false }
        }
        Some(dw::DW_ATE_float) => Form::Float,
        _ => Form::Unknown,
    }
}
