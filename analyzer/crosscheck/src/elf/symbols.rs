//! The symbol table.

use airtight_ir::{Binding, Symbols};
use goblin::elf::section_header::{SHN_COMMON, SHN_LORESERVE, SHN_UNDEF, SHN_XINDEX, SHT_DYNSYM, SHT_SYMTAB};
use goblin::elf::sym::{self, Sym, Symtab};

use super::{Defect, Header, Section, name_at};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SymbolClass {
    Data,
    Function,
}

/// A symbol that the file defines.
pub(crate) struct Symbol {
    pub name: String,
    pub class: SymbolClass,
    pub global: bool,
    /// The source file of a local symbol, usually without its folder.
    pub file: Option<String>,
    /// None for a common or thread-local symbol.
    pub address: Option<u64>,
    /// 0 if the table does not say.
    pub size: u64,
}

struct Entry {
    name: String,
    raw: Sym,
    address: u64,
    in_code: bool,
}

pub(super) struct Table(Vec<Entry>);

impl Table {
    pub fn read(bytes: &[u8], header: &Header, sections: &[Section]) -> Result<Self, Defect> {
        let of_type = |wanted| sections.iter().find(|section| section.raw.sh_type == wanted);
        let Some(section) = of_type(SHT_SYMTAB).or_else(|| of_type(SHT_DYNSYM)) else { return Ok(Self(Vec::new())) };
        let names = sections.get(section.raw.sh_link as usize).map(|names| names.contents(bytes)).unwrap_or_default();
        let contents = section.contents(bytes);
        let count = contents.len() / Sym::size(header.context().container);
        let entry = |(index, raw): (usize, Sym)| {
            let name = name_at(names, raw.st_name);
            let name =
                name.ok_or_else(|| Defect::Damaged(format!("the name of symbol {index} is outside its table")))?;
            let home = sections.get(raw.st_shndx).filter(|_| raw.st_shndx < SHN_LORESERVE as usize);
            let base = home.filter(|_| header.is_object_file()).map_or(0, |home| home.address);
            Ok(Entry {
                name,
                raw,
                address: base.wrapping_add(raw.st_value),
                in_code: home.is_some_and(Section::is_code),
            })
        };
        let table = Symtab::parse(contents, 0, count, header.context())?;
        if header.is_object_file() && table.iter().any(|raw| raw.st_shndx == SHN_XINDEX as usize) {
            return Err(Defect::OtherFormat("it is an object file of more than 65,279 sections; link it first"));
        }
        table.iter().enumerate().map(entry).collect::<Result<_, _>>().map(Self)
    }

    pub fn address(&self, index: usize) -> Option<u64> {
        self.0.get(index).map(|entry| entry.address)
    }

    pub fn files(&self) -> Vec<String> {
        self.0.iter().filter(|entry| entry.raw.st_type() == sym::STT_FILE).map(|entry| entry.name.clone()).collect()
    }

    pub fn into_externals(self) -> Symbols {
        let mut symbols = Symbols::default();
        for Entry { name, raw, .. } in self.0.into_iter().filter(|entry| entry.raw.st_bind() != sym::STB_LOCAL) {
            let name = name.split('@').next().unwrap_or_default().to_owned();
            match (raw.st_shndx as u32, raw.st_bind() == sym::STB_WEAK) {
                (SHN_UNDEF, true) => {}
                (SHN_UNDEF, false) => symbols.needed.push(name),
                (SHN_COMMON, _) => symbols.defined.push((name, Binding::Common)),
                (_, true) => symbols.defined.push((name, Binding::Weak)),
                (_, false) => symbols.defined.push((name, Binding::Strong)),
            }
        }
        symbols
    }

    pub fn into_definitions(self) -> Vec<Symbol> {
        let mut file = None;
        let mut symbols = Vec::new();
        for Entry { name, raw, address, in_code } in self.0 {
            let global = raw.st_bind() != sym::STB_LOCAL;
            let class = match raw.st_type() {
                sym::STT_FILE => {
                    // Link-time optimisation merges all files under a made-up name.
                    file = Some(name).filter(|name| !["", "<artificial>", "ld-temp.o"].contains(&name.as_str()));
                    continue;
                }
                _ if raw.st_shndx == SHN_UNDEF as usize || name.is_empty() => continue,
                sym::STT_OBJECT | sym::STT_COMMON | sym::STT_TLS => SymbolClass::Data,
                sym::STT_FUNC | sym::STT_GNU_IFUNC => SymbolClass::Function,
                // Assembly, linker scripts and old compilers do not say what a symbol is. `$d` and `$t` mark ARM code.
                sym::STT_NOTYPE if !in_code && !name.starts_with('$') => SymbolClass::Data,
                _ => continue,
            };
            let placed = raw.st_shndx != SHN_COMMON as usize && raw.st_type() != sym::STT_TLS;
            // A dynamically linked executable names its copies of library data `name@VERSION`.
            let name = name.split('@').next().unwrap_or_default().to_owned();
            let file = file.clone().filter(|_| !global);
            symbols.push(Symbol { name, class, global, file, address: placed.then_some(address), size: raw.st_size });
        }
        symbols
    }
}
