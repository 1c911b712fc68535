//! The section header table.

use goblin::elf::section_header::{SHF_ALLOC, SHF_EXECINSTR, SHF_TLS, SHN_XINDEX, SHT_NOBITS, SHT_NULL};
use goblin::elf::{ProgramHeader, SectionHeader};

use super::{Defect, Header, name_at, slice};

/// Where the first section of an object file is taken to lie. Address 0 stands for "dropped by the linker".
const FIRST_ADDRESS: u64 = 0x1000;

pub(crate) struct Section {
    pub name: String,
    /// An object file has no addresses, so its sections are given some, one after the other.
    pub address: u64,
    pub size: u64,
    pub(super) raw: SectionHeader,
}

impl Section {
    /// Whether it takes up its addresses on the target. Thread-local sections are only templates.
    pub fn is_loaded(&self) -> bool {
        self.has_flag(SHF_ALLOC) && !self.has_flag(SHF_TLS)
    }

    pub(super) fn is_code(&self) -> bool {
        self.has_flag(SHF_EXECINSTR)
    }

    pub(super) fn has_flag(&self, flag: u32) -> bool {
        self.raw.sh_flags & u64::from(flag) != 0
    }

    pub(super) fn has_contents(&self) -> bool {
        !matches!(self.raw.sh_type, SHT_NOBITS | SHT_NULL)
    }

    pub(super) fn contents<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        let size = if self.has_contents() { self.size } else { 0 };
        slice(file, self.raw.sh_offset, size, "").unwrap_or_default()
    }
}

/// All sections, once each is known to lie within the file.
pub(super) fn read(bytes: &[u8], header: &Header) -> Result<Vec<Section>, Defect> {
    check_segments(bytes, header)?;
    let (raw, context) = (&header.raw, header.context());
    if raw.e_shoff == 0 {
        return Ok(Vec::new());
    }
    let table_size = u64::from(raw.e_shnum.max(1)) * SectionHeader::size(context) as u64;
    slice(bytes, raw.e_shoff, table_size, "its section table")?;
    let table = SectionHeader::parse(bytes, raw.e_shoff as usize, raw.e_shnum.into(), context)?;
    let names = match (u32::from(raw.e_shstrndx), table.first()) {
        (SHN_XINDEX, Some(first)) => table.get(first.sh_link as usize),
        (index, _) => table.get(index as usize),
    };
    let names = names.ok_or_else(|| Defect::Damaged("the section of section names does not exist".into()))?;
    let names = slice(bytes, names.sh_offset, names.sh_size, "its table of section names")?;

    let mut free = FIRST_ADDRESS;
    let mut sections = Vec::with_capacity(table.len());
    for (index, raw) in table.into_iter().enumerate() {
        let name = name_at(names, raw.sh_name);
        let name = name.ok_or_else(|| Defect::Damaged(format!("the name of section {index} is outside its table")))?;
        let mut section = Section { name, address: raw.sh_addr, size: raw.sh_size, raw };
        if section.has_contents() {
            slice(bytes, section.raw.sh_offset, section.size, &format!("section `{}`", section.name.escape_debug()))?;
        }
        if header.is_object_file() && section.has_flag(SHF_ALLOC) {
            section.address = free;
            free = free.saturating_add(section.size).saturating_add(1);
        }
        sections.push(section);
    }
    Ok(sections)
}

fn check_segments(bytes: &[u8], header: &Header) -> Result<(), Defect> {
    let (raw, context) = (&header.raw, header.context());
    if raw.e_phnum > 0 {
        let size = u64::from(raw.e_phnum) * ProgramHeader::size(context) as u64;
        slice(bytes, raw.e_phoff, size, "its table of segments")?;
        let segments = ProgramHeader::parse(bytes, raw.e_phoff as usize, raw.e_phnum.into(), context)?;
        // Debug files keep the table without the contents, but they always have sections.
        for (index, segment) in segments.iter().enumerate().filter(|_| raw.e_shoff == 0) {
            slice(bytes, segment.p_offset, segment.p_filesz, &format!("segment {index}"))?;
        }
    }
    Ok(())
}
