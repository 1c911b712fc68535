//! Split units: the ELF keeps a skeleton, and the entries are in a `.dwo` file (DWARF 5, 3.1.2 and 7.3.2).

use airtight_targets::ByteOrder;
use gimli::DwarfFileType;

use super::{DebugSections, Reader, load};

/// Where a skeleton says that its entries are.
pub(crate) struct Skeleton {
    pub id: u64,
    pub name: String,
    /// The compiler's working folder.
    pub folder: String,
}

/// Damaged units are passed over here, and reported when their entries are read.
pub(crate) fn skeletons(sections: &DebugSections, byte_order: ByteOrder) -> Vec<Skeleton> {
    let dwarf = load(sections, byte_order);
    let text = |text: Reader<'_>| text.to_string_lossy().replace('\\', "/");
    let skeletons = units(&dwarf).filter_map(|unit| {
        let name = text(dwarf.attr_string(&unit, unit.dwo_name().ok()??).ok()?);
        Some(Skeleton { id: unit.dwo_id?.0, name, folder: unit.comp_dir.map(text).unwrap_or_default() })
    });
    skeletons.collect()
}

/// The id of the unit in a `.dwo` file.
pub(crate) fn split_id(sections: &DebugSections, byte_order: ByteOrder) -> Option<u64> {
    units(&load_split(sections, byte_order)).find_map(|unit| Some(unit.dwo_id?.0))
}

pub(super) fn load_split(sections: &DebugSections, byte_order: ByteOrder) -> gimli::Dwarf<Reader<'_>> {
    gimli::Dwarf { file_type: DwarfFileType::Dwo, ..load(sections, byte_order) }
}

fn units<'a>(dwarf: &gimli::Dwarf<Reader<'a>>) -> impl Iterator<Item = gimli::Unit<Reader<'a>>> {
    let mut headers = dwarf.units();
    std::iter::from_fn(move || headers.next().ok()?).filter_map(|header| dwarf.unit(header).ok())
}
