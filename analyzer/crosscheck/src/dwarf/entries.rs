//! The debugging entries of all units, reduced to the attributes that describe data (DWARF 5, chapters 2 to 5).

use std::collections::{BTreeMap, HashMap};

use airtight_targets::ByteOrder;
use gimli::{AttributeValue, DwAte, DwTag, Operation, UnitType, constants as dw};

use super::split::load_split;
use super::{DebugSections, Reader, Unit, load};

type UnitRef<'a, 'data> = gimli::UnitRef<'a, Reader<'data>>;

/// Where an entry is, in a way that entries of other units can name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reference {
    Offset(Section, usize),
    Signature(u64),
}

/// A section of entries, in the ELF itself or in the `.dwo` file with this id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Info(Option<u64>),
    Types(Option<u64>),
}

/// Where a static variable lives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Location {
    Address(u64),
    ThreadLocal,
}

#[derive(Default)]
pub(super) struct Entry {
    pub tag: Option<DwTag>,
    pub unit: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub name: Option<String>,
    pub linkage_name: Option<String>,
    pub type_of: Option<Reference>,
    /// The declaration, abstract instance or type unit that has the remaining attributes.
    pub origin: Option<Reference>,
    pub external: bool,
    pub declaration: bool,
    pub vector: bool,
    pub location: Option<Location>,
    pub encoding: Option<DwAte>,
    pub byte_size: Option<u64>,
    pub bit_size: Option<u64>,
    pub member_offset: Option<i128>,
    pub bit_offset: Option<i128>,
    pub data_bit_offset: Option<u64>,
    pub count: Option<u64>,
    pub value: Option<i128>,
}

#[derive(Default)]
pub(super) struct Entries {
    pub all: Vec<Entry>,
    pub units: Vec<Unit>,
    /// The error of each unit that was left out.
    pub failures: Vec<gimli::Error>,
    places: HashMap<Reference, usize>,
}

impl Entries {
    pub fn read(sections: &DebugSections, split: &BTreeMap<u64, DebugSections>, byte_order: ByteOrder) -> Self {
        let (dwarf, mut entries) = (load(sections, byte_order), Self::default());
        let mut unread: BTreeMap<_, _> = split.iter().collect();
        for (unit, section) in units(&dwarf, None) {
            let id = unit.as_ref().ok().and_then(|unit| Some(unit.dwo_id?.0));
            let (Ok(skeleton), Some(sections)) = (&unit, id.and_then(|id| unread.remove(&id))) else {
                entries.add_unit(&dwarf, unit, section);
                continue;
            };
            // The linker does not see the file, so its addresses stay in the ELF.
            let file = gimli::Dwarf { debug_addr: dwarf.debug_addr, ..load_split(sections, byte_order) };
            for (unit, section) in units(&file, id) {
                let unit =
                    unit.map(|unit| gimli::Unit { addr_base: skeleton.addr_base, comp_dir: skeleton.comp_dir, ..unit });
                entries.add_unit(&file, unit, section);
            }
        }
        entries
    }

    pub fn find(&self, reference: Option<Reference>) -> Option<usize> {
        self.places.get(&reference?).copied()
    }

    /// An entry and then those that it completes. Real chains have at most three links.
    pub fn with_origins(&self, index: usize) -> impl Iterator<Item = &Entry> {
        let origin = |entry: &&Entry| self.find(entry.origin).map(|index| &self.all[index]);
        std::iter::successors(Some(&self.all[index]), origin).take(8)
    }

    /// A unit is taken whole or not at all, since half a record would look like a mismatch.
    fn add_unit<'a>(
        &mut self,
        dwarf: &gimli::Dwarf<Reader<'a>>,
        unit: gimli::Result<gimli::Unit<Reader<'a>>>,
        section: Section,
    ) {
        let first = self.all.len();
        match unit.and_then(|unit| self.read_unit(unit.unit_ref(dwarf), section)) {
            Ok(places) => self.places.extend(places),
            Err(error) => {
                self.all.truncate(first);
                self.failures.push(error);
            }
        }
    }

    fn read_unit(&mut self, unit: UnitRef<'_, '_>, section: Section) -> gimli::Result<Vec<(Reference, usize)>> {
        let start = unit.header.offset().0;
        let local = |offset: gimli::UnitOffset| Reference::Offset(section, start.saturating_add(offset.0));
        let address_size = airtight_targets::Bytes(unit.header.address_size().into());
        let split = unit.dwo_id.is_some() && section == Section::Info(None);
        let mut summary = Unit { address_size, version: unit.header.version(), split, ..Unit::default() };
        let (mut places, mut ancestors) = (Vec::new(), Vec::<(isize, usize)>::new());
        let mut cursor = unit.entries();
        while let Some(raw) = cursor.next_dfs()? {
            let index = self.all.len();
            while ancestors.pop_if(|(depth, _)| *depth >= raw.depth()).is_some() {}
            let parent = ancestors.last().map(|&(_, index)| index);
            let mut entry = Entry { tag: Some(raw.tag()), unit: self.units.len(), parent, ..Entry::default() };
            for attribute in raw.attrs() {
                entry.take(attribute, unit, &local)?;
                if attribute.name() == dw::DW_AT_producer {
                    summary.producer = text(attribute, unit)?;
                }
            }
            if raw.tag() == dw::DW_TAG_compile_unit {
                let folder = unit.comp_dir.map(|folder| folder.to_string_lossy().into_owned());
                summary.set_path(entry.name.as_deref(), folder.as_deref());
            }
            if let UnitType::Type { type_signature, type_offset } = unit.header.type_()
                && type_offset == raw.offset()
            {
                places.push((Reference::Signature(type_signature.0), index));
            }
            places.push((local(raw.offset()), index));
            if let Some(parent) = parent {
                self.all[parent].children.push(index);
            }
            ancestors.push((raw.depth(), index));
            self.all.push(entry);
        }
        self.units.push(summary);
        Ok(places)
    }
}

/// The units of one file, then its type units.
fn units<'a>(
    dwarf: &gimli::Dwarf<Reader<'a>>,
    file: Option<u64>,
) -> impl Iterator<Item = (gimli::Result<gimli::Unit<Reader<'a>>>, Section)> {
    let (mut info, mut types) = (dwarf.units(), dwarf.type_units());
    let info = std::iter::from_fn(move || Some((info.next().transpose()?, Section::Info(file))));
    let types = std::iter::from_fn(move || Some((types.next().transpose()?, Section::Types(file))));
    info.chain(types).map(|(header, section)| (header.and_then(|header| dwarf.unit(header)), section))
}

impl Entry {
    fn take<'a>(
        &mut self,
        attribute: &gimli::Attribute<Reader<'a>>,
        unit: UnitRef<'_, 'a>,
        local: &impl Fn(gimli::UnitOffset) -> Reference,
    ) -> gimli::Result<()> {
        let reference = || match attribute.value() {
            AttributeValue::UnitRef(offset) => Some(local(offset)),
            AttributeValue::DebugInfoRef(offset) => Some(Reference::Offset(Section::Info(None), offset.0)),
            AttributeValue::DebugTypesRef(signature) => Some(Reference::Signature(signature.0)),
            _ => None,
        };
        let flag = || matches!(attribute.value(), AttributeValue::Flag(true));
        match attribute.name() {
            dw::DW_AT_name => self.name = Some(text(attribute, unit)?),
            dw::DW_AT_linkage_name | dw::DW_AT_MIPS_linkage_name => self.linkage_name = Some(text(attribute, unit)?),
            dw::DW_AT_type => self.type_of = reference(),
            dw::DW_AT_specification | dw::DW_AT_abstract_origin | dw::DW_AT_signature => self.origin = reference(),
            dw::DW_AT_external => self.external = flag(),
            dw::DW_AT_declaration => self.declaration = flag(),
            dw::DW_AT_GNU_vector => self.vector = flag(),
            dw::DW_AT_location => self.location = location(attribute, unit),
            dw::DW_AT_encoding => self.encoding = attribute.u8_value().map(DwAte),
            dw::DW_AT_byte_size => self.byte_size = attribute.udata_value(),
            dw::DW_AT_bit_size => self.bit_size = attribute.udata_value(),
            dw::DW_AT_data_member_location => self.member_offset = member_offset(attribute, unit),
            dw::DW_AT_bit_offset => self.bit_offset = number(attribute).map(bit_offset),
            dw::DW_AT_data_bit_offset => self.data_bit_offset = attribute.udata_value(),
            dw::DW_AT_count => self.count = attribute.udata_value(),
            dw::DW_AT_upper_bound => self.count = number(attribute).and_then(count),
            dw::DW_AT_const_value => self.value = number(attribute),
            _ => {}
        }
        Ok(())
    }
}

fn text<'a>(attribute: &gimli::Attribute<Reader<'a>>, unit: UnitRef<'_, 'a>) -> gimli::Result<String> {
    const LONGEST_TEXT: usize = 4096;
    let bytes = unit.attr_string(attribute.value())?.slice();
    Ok(String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_TEXT)]).into_owned())
}

/// A constant; the fixed-size forms have no sign, and are taken as unsigned.
fn number(attribute: &gimli::Attribute<Reader<'_>>) -> Option<i128> {
    match attribute.raw_value() {
        AttributeValue::Sdata(value) => Some(value.into()),
        other => other.udata_value().map(i128::from),
    }
}

/// A packed bit-field that sticks out of its unit has a negative offset, which some compilers write as unsigned.
fn bit_offset(written: i128) -> i128 {
    (written as i32).into()
}

/// A zero-length array has the upper bound -1, in any width.
fn count(upper_bound: i128) -> Option<u64> {
    let empty = [-1, u32::MAX.into(), u64::MAX.into()].contains(&upper_bound);
    if empty { Some(0) } else { u64::try_from(upper_bound + 1).ok() }
}

/// DWARF 2 has no constants here, only an expression that adds the offset to the record's address. The unit of an
/// under-aligned bit-field may start before its record, so the offset can be negative.
fn member_offset(attribute: &gimli::Attribute<Reader<'_>>, unit: UnitRef<'_, '_>) -> Option<i128> {
    let Some(expression) = attribute.exprloc_value() else { return number(attribute) };
    match expression.operations(unit.encoding()).next().ok()?? {
        Operation::PlusConstant { value } | Operation::UnsignedConstant { value } => Some(value.cast_signed().into()),
        Operation::SignedConstant { value } => Some(value.into()),
        _ => None,
    }
}

/// None for a variable on the stack, in registers, or computed from pieces that an optimiser left.
fn location(attribute: &gimli::Attribute<Reader<'_>>, unit: UnitRef<'_, '_>) -> Option<Location> {
    let mut operations = attribute.exprloc_value()?.operations(unit.encoding());
    let mut next = || operations.next().ok();
    let (first, second) = (next()??, next()?);
    let base = match (first, second) {
        (_, Some(Operation::TLS)) => return Some(Location::ThreadLocal),
        (Operation::Address { address }, _) => address,
        (Operation::AddressIndex { index }, _) => unit.address(index).ok()?,
        _ => return None,
    };
    // Clang merges variables into one block, and adds each one's offset to the block's address.
    match (second, next()?) {
        (None, _) => Some(Location::Address(base)),
        (Some(Operation::PlusConstant { value }), None) => base.checked_add(value).map(Location::Address),
        _ => None,
    }
}
