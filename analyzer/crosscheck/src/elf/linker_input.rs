//! The symbols of the files that a linker is given: object files, shared libraries and `ar` archives.

use std::path::Path;

use airtight_ir::Symbols;

use super::{Defect, ElfError, Header, read_file, sections, symbols};

const ARCHIVE: &[u8] = b"!<arch>\n";
/// `ar --thin` stores the paths of the members, and not their contents.
const THIN_ARCHIVE: &[u8] = b"!<thin>\n";
const MEMBER_HEADER: usize = 60;

/// A file on a linker's command line.
#[derive(Debug)]
pub enum LinkerInput {
    /// An object file or a shared library.
    Object(Symbols),
    /// The members in their order, by name. One that is no plain ELF object has no symbols.
    Archive(Vec<(String, Option<Symbols>)>),
    /// Anything else, such as a linker script or the compiler's intermediate code for `-flto`.
    Other,
}

impl LinkerInput {
    /// Reads a file, whose kind follows from its contents.
    pub fn open(path: &Path) -> Result<Self, ElfError> {
        let read = || {
            let bytes = read_file(path)?;
            if bytes.starts_with(ARCHIVE) || bytes.starts_with(THIN_ARCHIVE) {
                return members(&bytes, path).map(Self::Archive);
            }
            Ok(object(&bytes)?.map_or(Self::Other, Self::Object))
        };
        read().map_err(|cause| ElfError { path: path.to_owned(), cause })
    }
}

fn object(bytes: &[u8]) -> Result<Option<Symbols>, Defect> {
    if !bytes.starts_with(goblin::elf::header::ELFMAG) {
        return Ok(None);
    }
    let header = Header::read(bytes)?;
    let symbols = symbols::Table::read(bytes, &header, &sections::read(bytes, &header)?)?.into_externals();
    // GCC marks an object that holds intermediate code alone. Its real symbols are not in the table.
    Ok(Some(symbols).filter(|it| it.defined.iter().all(|(name, _)| name != "__gnu_lto_slim")))
}

/// The System V format with GNU's long names: a header of 60 bytes has the name in 0..16 and the size in 48..58.
fn members(bytes: &[u8], path: &Path) -> Result<Vec<(String, Option<Symbols>)>, Defect> {
    let (mut members, mut long_names, mut start) = (Vec::new(), &[][..], ARCHIVE.len());
    while start < bytes.len() {
        let damaged = || Defect::Archive(start);
        let header = bytes.get(start..start + MEMBER_HEADER).ok_or_else(damaged)?;
        let field = |from: usize, to: usize| str::from_utf8(&header[from..to]).unwrap_or_default().trim_end();
        let (name, size) = (field(0, 16), field(48, 58).parse::<usize>().map_err(|_| damaged())?);
        let is_table = matches!(name, "/" | "//" | "/SYM64/");
        let is_stored = is_table || !bytes.starts_with(THIN_ARCHIVE);
        let size = if is_stored { size } else { 0 };
        let contents = bytes[start + MEMBER_HEADER..].get(..size).ok_or_else(damaged)?;
        if name == "//" {
            long_names = contents;
        } else if !is_table {
            let name = match name.strip_prefix('/') {
                Some(offset) => long_name(long_names, offset).ok_or_else(damaged)?,
                None => name.trim_end_matches('/').to_owned(),
            };
            let symbols = if is_stored { object(contents)? } else { object(&read_file(&path.with_file_name(&name))?)? };
            members.push((name, symbols));
        }
        start += MEMBER_HEADER + size.next_multiple_of(2);
    }
    Ok(members)
}

fn long_name(table: &[u8], offset: &str) -> Option<String> {
    let offset: usize = offset.trim_end_matches([' ', '/']).parse().ok()?;
    let name = table.get(offset..)?.split(|&byte| byte == b'\n').next()?;
    Some(String::from_utf8_lossy(name).trim_end_matches('/').to_owned())
}
