//! Collects the parts of an initialiser, of which a later one replaces what it overlaps (C17 6.7.9).

use std::collections::BTreeMap;

use airtight_targets::Bits;

use crate::tree::{Entry, EntryValue, Initialiser};
use crate::types::{Type, Types};

/// A part of the object that is being initialised.
#[derive(Clone, Copy)]
pub struct Subobject {
    /// Narrowed for a bit-field.
    pub ty: Type,
    pub offset: Bits,
    pub width: Option<Bits>,
}

impl Subobject {
    pub fn whole(ty: Type) -> Self {
        Self { ty, offset: Bits(0), width: None }
    }

    /// An array of unknown length has no size yet.
    pub fn size(&self, types: &Types) -> Bits {
        self.width.unwrap_or_else(|| types.size(self.ty).unwrap_or_default().bits())
    }
}

#[derive(Default)]
pub struct Parts {
    entries: BTreeMap<Bits, Entry>,
    /// The member that each union, by its place and type, was last given a value through.
    members: BTreeMap<Bits, Vec<(Type, usize)>>,
    pub open_end: Bits,
}

impl Parts {
    pub fn set(&mut self, part: Subobject, size: Bits, value: EntryValue, types: &Types) {
        if size > Bits(0) {
            self.clear(part.offset, size, types);
            self.entries
                .insert(part.offset, Entry { offset: part.offset, size, is_bit_field: part.width.is_some(), value });
        }
    }

    /// Makes a range zero again.
    pub fn clear(&mut self, start: Bits, size: Bits, types: &Types) {
        let end = start + size;
        while let Some((&offset, _)) = self.entries.range(..end).next_back().filter(|(at, e)| **at + e.size > start)
            && let Some(entry) = self.entries.remove(&offset)
        {
            // A part of a string can be replaced alone. As in GCC, a part of a structure's value cannot.
            if let EntryValue::Text(character, mut before) = entry.value {
                let width = types.size(character).unwrap_or_default().bits();
                let (first, last) = (start.0.saturating_sub(offset.0) / width.0, (end - offset).0.div_ceil(width.0));
                let after = before.split_off(before.len().min(last as usize));
                before.truncate(first as usize);
                for (offset, units) in [(offset, before), (offset + width * last, after)] {
                    let size = width * units.len() as u64;
                    if size > Bits(0) {
                        self.insert(Entry {
                            offset,
                            size,
                            is_bit_field: false,
                            value: EntryValue::Text(character, units),
                        });
                    }
                }
            }
        }
    }

    /// Goes into a member of a union, which forgets what another member was given.
    pub fn choose_member(&mut self, union: Subobject, index: usize, types: &Types) {
        let chosen = self.members.entry(union.offset).or_default();
        let is_other = |&(ty, other): &(Type, usize)| ty == union.ty && other != index;
        let changes = chosen.iter().any(is_other);
        chosen.retain(|&(ty, _)| ty != union.ty);
        chosen.push((union.ty, index));
        if changes {
            self.clear(union.offset, union.size(types), types);
        }
    }

    /// The entries that begin inside a part.
    pub fn within(&mut self, start: Bits, size: Bits) -> impl Iterator<Item = &mut Entry> {
        self.entries.range_mut(start..start + size).map(|(_, entry)| entry)
    }

    /// Adds an entry where there is none.
    pub fn insert(&mut self, entry: Entry) {
        self.entries.insert(entry.offset, entry);
    }

    pub fn finish(self) -> Initialiser {
        Initialiser { entries: self.entries.into_values().collect(), open_end: self.open_end, is_unknown: false }
    }
}
