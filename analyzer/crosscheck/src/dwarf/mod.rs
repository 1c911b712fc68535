//! What DWARF says about units, static variables and named types.

mod entries;
mod split;
mod types;

use std::collections::BTreeMap;

use airtight_targets::{ByteOrder, Bytes};
use gimli::{EndianSlice, RunTimeEndian, constants as dw};

use crate::layout::{LayoutId, Layouts};
pub(crate) use entries::Location;
use entries::{Entries, Entry};
pub(crate) use split::{Skeleton, skeletons, split_id};
use types::Types;

/// The contents of sections such as `.debug_info`, by their names.
pub(crate) type DebugSections = BTreeMap<String, Vec<u8>>;

type Reader<'a> = EndianSlice<'a, RunTimeEndian>;

fn load(sections: &DebugSections, byte_order: ByteOrder) -> gimli::Dwarf<Reader<'_>> {
    let endian = if byte_order == ByteOrder::Big { RunTimeEndian::Big } else { RunTimeEndian::Little };
    let section = |id: gimli::SectionId| {
        Ok::<_, std::convert::Infallible>(Reader::new(sections.get(id.name()).map_or(&[], Vec::as_slice), endian))
    };
    let Ok(mut dwarf) = gimli::Dwarf::load(section);
    dwarf.populate_abbreviations_cache(gimli::AbbreviationsCacheStrategy::Duplicates);
    dwarf
}

/// A compilation unit, or a unit that holds a shared type.
#[derive(Default)]
pub(crate) struct Unit {
    /// Its source file as the compiler was given it; none for a type unit or one made at link time.
    pub name: Option<String>,
    /// The same, from the compiler's working folder.
    pub path: String,
    /// The compiler, and with GCC its flags.
    pub producer: String,
    pub version: u16,
    pub address_size: Bytes,
    /// Whether its entries are in a `.dwo` file that was not found.
    pub split: bool,
    /// The functions and variables with external linkage that it defines.
    pub exports: Vec<String>,
}

impl Unit {
    fn set_path(&mut self, name: Option<&str>, folder: Option<&str>) {
        self.name = name.filter(|name| *name != "<artificial>").map(|name| name.replace('\\', "/"));
        self.path = match (&self.name, folder) {
            (Some(name), Some(folder)) if !name.starts_with('/') && name.get(1..3) != Some(":/") => {
                format!("{}/{name}", folder.replace('\\', "/"))
            }
            (name, _) => name.clone().unwrap_or_default(),
        };
    }
}

/// The definition of a variable with static storage.
pub(crate) struct Variable {
    pub name: String,
    pub linkage_name: Option<String>,
    /// The function that declares it, if it is local to one; empty if link-time optimisation lost the name.
    pub function: Option<String>,
    pub external: bool,
    pub unit: usize,
    pub location: Location,
    pub layout: LayoutId,
}

/// A base type, a tagged type or a typedef.
pub(crate) struct NamedType {
    pub name: String,
    pub unit: usize,
    pub layout: LayoutId,
}

#[derive(Default)]
pub(crate) struct DebugInfo {
    pub units: Vec<Unit>,
    pub variables: Vec<Variable>,
    pub types: Vec<NamedType>,
    pub layouts: Layouts,
}

impl DebugInfo {
    /// `split` holds the `.dwo` files by their ids. Also says, in sentences, what could not be read.
    pub fn read(
        sections: &DebugSections,
        split: &BTreeMap<u64, DebugSections>,
        byte_order: ByteOrder,
    ) -> (Self, Vec<String>) {
        let mut entries = Entries::read(sections, split, byte_order);
        for entry in entries.all.iter().filter(|entry| entry.external && !entry.declaration) {
            entries.units[entry.unit].exports.extend(entry.name.clone());
        }
        let mut converter = Types::new(&entries, byte_order);
        let (mut variables, mut types) = (Vec::new(), Vec::new());
        for (index, entry) in entries.all.iter().enumerate() {
            match entry.tag {
                Some(dw::DW_TAG_variable) => variables.extend(variable(&entries, index, &mut converter)),
                _ => types.extend(named_type(entry, index, &mut converter)),
            }
        }
        let (layouts, limits) = (converter.layouts, limits(&entries));
        (Self { units: entries.units, variables, types, layouts }, limits)
    }
}

fn variable(entries: &Entries, index: usize, types: &mut Types<'_>) -> Option<Variable> {
    let location = entries.all[index].location?;
    let chain = || entries.with_origins(index);
    let declared = chain().last()?;
    let function = enclosing_function(entries, declared);
    Some(Variable {
        name: chain().find_map(|entry| entry.name.clone())?,
        linkage_name: chain().find_map(|entry| entry.linkage_name.clone()),
        function,
        external: chain().any(|entry| entry.external),
        unit: declared.unit,
        location,
        layout: types.referenced(chain().find_map(|entry| entry.type_of)),
    })
}

fn enclosing_function(entries: &Entries, entry: &Entry) -> Option<String> {
    const DEEPEST_BLOCK: usize = 1000;
    let mut ancestors = std::iter::successors(entry.parent, |&index| entries.all[index].parent).take(DEEPEST_BLOCK);
    let is_function = |tag| matches!(tag, Some(dw::DW_TAG_subprogram | dw::DW_TAG_inlined_subroutine));
    let function = ancestors.find(|&index| is_function(entries.all[index].tag))?;
    Some(entries.with_origins(function).find_map(|entry| entry.name.clone()).unwrap_or_default())
}

fn named_type(entry: &Entry, index: usize, types: &mut Types<'_>) -> Option<NamedType> {
    let keyword = match entry.tag? {
        dw::DW_TAG_base_type | dw::DW_TAG_typedef => "",
        dw::DW_TAG_structure_type => "struct ",
        dw::DW_TAG_union_type => "union ",
        dw::DW_TAG_enumeration_type => "enum ",
        _ => return None,
    };
    let layout = types.at(index);
    let name = match &entry.name {
        Some(name) => format!("{keyword}{name}"),
        None => types.layouts[layout].name_or_constant()?,
    };
    Some(NamedType { name, unit: entry.unit, layout })
}

fn limits(entries: &Entries) -> Vec<String> {
    let mut limits = Vec::new();
    if let Some(first) = entries.failures.first() {
        limits.push(format!("{} of the DWARF units are damaged and were left out: {first}.", entries.failures.len()));
    }
    let split = entries.units.iter().filter(|unit| unit.split).count();
    if split > 0 {
        limits.push(format!(
            "The types of {split} of the units are in .dwo files that were not found near the ELF, or belong to \
             another build."
        ));
    }
    limits
}
