//! Finds the `.dwo` files of a build with `-gsplit-dwarf`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Header, debug_sections, read_file, sections, symbols};
use crate::dwarf::{DebugSections, Skeleton, split_id};

/// The files that were found, and their sections by the id of their unit.
#[derive(Default)]
pub(super) struct SplitFiles {
    pub files: Vec<(PathBuf, Vec<u8>)>,
    pub sections: BTreeMap<u64, DebugSections>,
}

impl SplitFiles {
    /// The build's folder may have moved, so places near the ELF come first. A file of another build has another id.
    pub fn find(elf: &Path, skeletons: &[Skeleton]) -> Self {
        let mut found = Self::default();
        for Skeleton { id, name, folder } in skeletons {
            let name = Path::new(name);
            let near = elf.ancestors().skip(1).take(3).map(|near| near.join(name));
            let beside = name.file_name().map(|name| elf.with_file_name(name));
            let mut places = near.chain(beside).chain([Path::new(folder).join(name)]);
            if let Some((file, sections)) = places.find_map(|place| read(place, *id)) {
                found.files.push(file);
                found.sections.insert(*id, sections);
            }
        }
        found
    }
}

fn read(path: PathBuf, id: u64) -> Option<((PathBuf, Vec<u8>), DebugSections)> {
    let bytes = read_file(&path).ok()?;
    let header = Header::read(&bytes).ok()?;
    let sections = sections::read(&bytes, &header).ok()?;
    let symbols = symbols::Table::read(&bytes, &header, &sections).ok()?;
    let contents = debug_sections::load(&bytes, &header, &sections, &symbols, ".dwo").ok()?;
    (split_id(&contents, header.byte_order) == Some(id)).then_some(((path, bytes), contents))
}
