//! The DWARF sections, inflated and relocated.

use std::io::Read;

use airtight_targets::{Bits, ByteOrder, Machine};
use goblin::elf::compression_header::ELFCOMPRESS_ZLIB;
use goblin::elf::reloc::RelocSection;
use goblin::elf::section_header::{SHF_COMPRESSED, SHF_GROUP, SHT_REL, SHT_RELA};

use super::symbols::Table;
use super::{Defect, Header, Section};
use crate::dwarf::DebugSections;

const NEEDED: [&str; 8] = ["info", "types", "abbrev", "str", "str_offsets", "line", "line_str", "addr"];
const ELFCOMPRESS_ZSTD: u32 = 2;
const LARGEST_SECTION: usize = 1 << 30;

/// The contents of each section that is needed, by its usual name. In this file the names end in `suffix`.
pub(super) fn load(
    bytes: &[u8],
    header: &Header,
    sections: &[Section],
    symbols: &Table,
    suffix: &str,
) -> Result<DebugSections, Defect> {
    let mut loaded = DebugSections::new();
    if header.is_object_file() && header.machine().is_none() {
        // Its relocations are unknown, and DWARF read without them is wrong in silence.
        return Ok(loaded);
    }
    for (index, section) in sections.iter().enumerate().filter(|(_, section)| !section.has_flag(SHF_GROUP)) {
        let name = section.name.strip_suffix(suffix).unwrap_or_default().replacen(".zdebug_", ".debug_", 1);
        if !name.strip_prefix(".debug_").is_some_and(|name| NEEDED.contains(&name)) || loaded.contains_key(&name) {
            continue;
        }
        let damaged = |cause: String| Defect::Damaged(format!("section `{name}` {cause}"));
        let mut contents = inflate(section, section.contents(bytes), header).map_err(damaged)?;
        let relocates =
            |other: &&Section| matches!(other.raw.sh_type, SHT_REL | SHT_RELA) && other.raw.sh_info as usize == index;
        if let Some(table) = sections.iter().find(relocates).filter(|_| header.is_object_file()) {
            let (entries, has_addends) = (table.contents(bytes), table.raw.sh_type == SHT_RELA);
            let entries = RelocSection::parse(entries, 0, entries.len(), has_addends, header.context())?;
            relocate(&mut contents, &entries, header, symbols).map_err(damaged)?;
        }
        loaded.insert(name, contents);
    }
    Ok(loaded)
}

fn inflate(section: &Section, contents: &[u8], header: &Header) -> Result<Vec<u8>, String> {
    let (method, start) = if section.has_flag(SHF_COMPRESSED) {
        let method = contents.first_chunk::<4>().map_or(0, |word| header.number(word) as u32);
        (method, if header.word == Bits(64) { 24 } else { 12 })
    } else if section.name.starts_with(".zdebug_") && contents.starts_with(b"ZLIB") {
        (ELFCOMPRESS_ZLIB, 12)
    } else {
        return Ok(contents.to_vec());
    };
    let stream = contents.get(start..).unwrap_or_default();
    let inflated = match method {
        ELFCOMPRESS_ZLIB => miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(stream, LARGEST_SECTION)
            .map_err(|it| it.to_string()),
        ELFCOMPRESS_ZSTD => inflate_zstd(stream).map_err(|error| error.to_string()),
        other => Err(format!("method {other} is unknown")),
    };
    inflated.map_err(|cause| format!("cannot be decompressed: {cause}"))
}

fn inflate_zstd(mut stream: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut inflated = Vec::new();
    while !stream.is_empty() {
        let frame = ruzstd::decoding::StreamingDecoder::new(&mut stream).map_err(std::io::Error::other)?;
        frame.take((LARGEST_SECTION - inflated.len()) as u64).read_to_end(&mut inflated)?;
        if inflated.len() == LARGEST_SECTION {
            return Err(std::io::Error::other("it exceeds 1 GiB"));
        }
    }
    Ok(inflated)
}

fn relocate(contents: &mut [u8], entries: &RelocSection<'_>, header: &Header, symbols: &Table) -> Result<(), String> {
    for entry in entries {
        // The others are offsets of thread-local variables, which are matched by name.
        let Some(width) = header.machine().and_then(|machine| absolute_width(machine, entry.r_type)) else { continue };
        let offset = usize::try_from(entry.r_offset).ok();
        let field = offset.and_then(|offset| contents.get_mut(offset..)?.get_mut(..width));
        let (Some(field), Some(address)) = (field, symbols.address(entry.r_sym)) else {
            return Err(format!("has a relocation at {:#x} that cannot be applied", entry.r_offset));
        };
        let value = address.wrapping_add(entry.r_addend.map_or_else(|| header.number(field), i64::cast_unsigned));
        match header.byte_order {
            ByteOrder::Little => field.copy_from_slice(&value.to_le_bytes()[..width]),
            ByteOrder::Big => field.copy_from_slice(&value.to_be_bytes()[8 - width..]),
        }
    }
    Ok(())
}

/// The bytes that a relocation fills with "symbol plus addend", from each machine's ELF supplement.
fn absolute_width(machine: Machine, relocation: u32) -> Option<usize> {
    const ARM_ABS32: u32 = 2;
    const AARCH64_ABS64: u32 = 257;
    const AARCH64_ABS32: u32 = 258;
    const PPC_ADDR32: u32 = 1;
    const PPC_UADDR32: u32 = 24;
    const PPC64_ADDR64: u32 = 38;
    const PPC64_UADDR64: u32 = 43;
    match (machine, relocation) {
        (Machine::Arm, ARM_ABS32)
        | (Machine::Aarch64, AARCH64_ABS32)
        | (Machine::PowerPc | Machine::PowerPc64, PPC_ADDR32 | PPC_UADDR32) => Some(4),
        (Machine::Aarch64, AARCH64_ABS64) | (Machine::PowerPc64, PPC64_ADDR64 | PPC64_UADDR64) => Some(8),
        _ => None,
    }
}
