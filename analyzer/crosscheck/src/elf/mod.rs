//! An executable or object file, read and validated once.

mod attributes;
mod debug_sections;
mod header;
mod linker_input;
mod sections;
mod split;
mod symbols;
mod toolchain;

use std::path::{Path, PathBuf};

use thiserror::Error;

use crate::dwarf::{self, DebugInfo};
pub(crate) use header::Header;
pub use linker_input::LinkerInput;
pub(crate) use sections::Section;
pub(crate) use symbols::{Symbol, SymbolClass};

/// Why an ELF could not be used.
#[derive(Debug, Error)]
#[error("{}: {cause}", .path.display())]
pub struct ElfError {
    path: PathBuf,
    cause: Defect,
}

#[derive(Debug, Error)]
pub(crate) enum Defect {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] std::io::Error),
    #[error("not an ELF file: {0}")]
    OtherFormat(&'static str),
    #[error("the ELF is truncated: {part} ends at byte {needed}, and the file has {length}")]
    Truncated { part: String, needed: u128, length: usize },
    #[error("the ELF is damaged: {0}")]
    Damaged(String),
    #[error("the archive is damaged at byte {0}")]
    Archive(usize),
}

impl From<goblin::error::Error> for Defect {
    fn from(error: goblin::error::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

/// An executable or object file with its symbols and debugging information.
pub struct Elf {
    bytes: Vec<u8>,
    debug_file: Option<(PathBuf, Vec<u8>)>,
    split_files: Vec<(PathBuf, Vec<u8>)>,
    symbol_files: Vec<String>,
    pub(crate) header: Header,
    pub(crate) sections: Vec<Section>,
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) debug: DebugInfo,
    /// What could not be read, in sentences.
    pub(crate) limits: Vec<String>,
}

impl Elf {
    /// Reads a file, and the separate debug file that its `.gnu_debuglink` names, beside it or in `.debug`.
    /// The `.dwo` files of split DWARF are read too.
    pub fn open(path: &Path) -> Result<Self, ElfError> {
        let read = |path: &Path| {
            let parsed = read_file(path).and_then(|bytes| Self::parse(bytes, path));
            parsed.map_err(|cause| ElfError { path: path.to_owned(), cause })
        };
        let mut elf = read(path)?;
        if let Some((name, checksum)) = elf.debug_link().filter(|_| elf.debug.units.is_empty()) {
            let beside = path.with_file_name(&name);
            let places = [beside, path.with_file_name(".debug").join(&name)];
            match places.into_iter().find(|place| place != path && place.is_file()) {
                None => elf.limits.push(format!("The debug file `{name}`, which the ELF names, is not beside it.")),
                Some(place) => elf.adopt(read(&place)?, place, checksum),
            }
        }
        Ok(elf)
    }

    /// The file as it was read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The separate debug file that was used, as it was read.
    pub fn debug_file(&self) -> Option<(&Path, &[u8])> {
        self.debug_file.as_ref().map(|(path, bytes)| (path.as_path(), bytes.as_slice()))
    }

    /// The `.dwo` files that were used, as they were read.
    pub fn split_files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.split_files.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice()))
    }

    /// The source files that the DWARF names as compilation units, in the order of the link, as the compiler saw them.
    pub fn unit_paths(&self) -> impl Iterator<Item = &str> {
        self.debug.units.iter().filter(|unit| unit.name.is_some()).map(|unit| unit.path.as_str())
    }

    /// The source files that the symbol table names, usually without their folders.
    pub fn symbol_files(&self) -> impl Iterator<Item = &str> {
        self.symbol_files.iter().map(String::as_str)
    }

    fn parse(bytes: Vec<u8>, path: &Path) -> Result<Self, Defect> {
        let header = Header::read(&bytes)?;
        let sections = sections::read(&bytes, &header)?;
        let table = symbols::Table::read(&bytes, &header, &sections)?;
        let contents = debug_sections::load(&bytes, &header, &sections, &table, "")?;
        let split = split::SplitFiles::find(path, &dwarf::skeletons(&contents, header.byte_order));
        let (debug, limits) = DebugInfo::read(&contents, &split.sections, header.byte_order);
        let (symbol_files, symbols) = (table.files(), table.into_definitions());
        Ok(Self {
            bytes,
            debug_file: None,
            split_files: split.files,
            symbol_files,
            header,
            sections,
            symbols,
            debug,
            limits,
        })
    }

    /// The contents of a section; empty if there is none.
    fn section(&self, name: &str) -> &[u8] {
        self.sections.iter().find(|section| section.name == name).map_or(&[], |section| section.contents(&self.bytes))
    }

    fn debug_link(&self) -> Option<(String, u32)> {
        let link = self.section(".gnu_debuglink");
        let name = link.split(|&byte| byte == 0).next()?;
        let checksum = self.header.number(link.last_chunk::<4>()?) as u32;
        Some((Path::new(str::from_utf8(name).ok()?).file_name()?.to_str()?.to_owned(), checksum))
    }

    fn adopt(&mut self, debug: Self, path: PathBuf, checksum: u32) {
        if crc32fast::hash(&debug.bytes) != checksum {
            let name = path.file_name().unwrap_or_default().display();
            self.limits.push(format!("The debug file `{name}` belongs to another build, and was not used."));
            return;
        }
        if debug.symbols.len() > self.symbols.len() {
            (self.symbols, self.symbol_files) = (debug.symbols, debug.symbol_files);
        }
        (self.debug, self.split_files) = (debug.debug, debug.split_files);
        self.limits.extend(debug.limits);
        self.debug_file = Some((path, debug.bytes));
    }

    /// What the loader or the start-up code puts at an address, if the file holds it.
    pub(crate) fn initial_bytes(&self, address: u64, size: u64) -> Option<InitialBytes<'_>> {
        let holds = |section: &&Section| {
            let inside = address.checked_sub(section.address).and_then(|start| start.checked_add(size));
            section.is_loaded() && inside.is_some_and(|end| end <= section.size)
        };
        let mut holders = self.sections.iter().filter(holds);
        // Overlays share addresses, and then an address does not tell which of them is meant.
        let section = holders.next().filter(|_| holders.next().is_none())?;
        if !section.has_contents() {
            return Some(InitialBytes::Zero);
        }
        let start = usize::try_from(address - section.address).ok()?;
        section.contents(&self.bytes).get(start..)?.get(..usize::try_from(size).ok()?).map(InitialBytes::Stored)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum InitialBytes<'a> {
    Zero,
    Stored(&'a [u8]),
}

fn read_file(path: &Path) -> Result<Vec<u8>, Defect> {
    if std::fs::metadata(path)?.is_file() {
        Ok(std::fs::read(path)?)
    } else {
        Err(Defect::OtherFormat("it is a folder or a device"))
    }
}

/// The `size` bytes at `offset`, which hold `part`.
fn slice<'a>(bytes: &'a [u8], offset: u64, size: u64, part: &str) -> Result<&'a [u8], Defect> {
    let needed = u128::from(offset) + u128::from(size);
    if needed > bytes.len() as u128 {
        return Err(Defect::Truncated { part: part.to_owned(), needed, length: bytes.len() });
    }
    Ok(&bytes[offset as usize..needed as usize])
}

/// A name from a string table. Damaged tables may lack terminators, so its length is bounded.
fn name_at(table: &[u8], offset: usize) -> Option<String> {
    const LONGEST_NAME: usize = 1024;
    let rest = table.get(offset..)?;
    let length = rest.iter().take(LONGEST_NAME).take_while(|&&byte| byte != 0).count();
    Some(String::from_utf8_lossy(&rest[..length]).into_owned())
}
