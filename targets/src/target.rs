//! A target, with everything that it inherits filled in.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use crate::description::{self, Description};
use crate::{Abi, BoardMemory, Region, TargetError, catalogue, macros};

/// A core or a board. It is displayed as a description that stands alone and can be loaded again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// What `--target` takes, or the name of the user's file.
    pub name: String,
    /// One line for people.
    pub description: String,
    /// A compiler command that has this ABI. It documents the target, and is never run by loading it.
    pub compiler: Option<String>,
    /// Sizes, alignments and layout rules.
    pub abi: Abi,
    /// Where absolute addresses are valid.
    pub registers: Vec<Region>,
    /// Where code and data may be linked; empty if that is not known.
    pub memory: Vec<Region>,
    /// What stands in for `memory` while that is empty.
    pub board_memory: Option<BoardMemory>,
    /// The user's files that it was read from: descriptions, SVD files and linker scripts.
    pub files: Vec<PathBuf>,
    /// Those that do not follow from the ABI.
    pub(crate) macros: BTreeMap<String, String>,
}

impl Target {
    /// The name of the target that is used when none is asked for.
    pub const DEFAULT: &str = "cortex-m4";

    /// The names of the built-in targets: cores, then boards.
    pub fn names() -> impl Iterator<Item = &'static str> {
        catalogue::names()
    }

    /// A built-in target.
    pub fn named(name: &str) -> Result<Self, TargetError> {
        if !Self::names().any(|known| known == name) {
            return Err(catalogue::unknown(name));
        }
        Description::built_in(name)?.complete(name, name)
    }

    /// A user's description.
    pub fn from_file(path: &Path) -> Result<Self, TargetError> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Description::read(path, 0)?.complete(&path.display().to_string(), &name)
    }

    /// The built-in target of this name, or else the file at this path from `folder`.
    pub fn load(name_or_path: &str, folder: &Path) -> Result<Self, TargetError> {
        let path = folder.join(name_or_path);
        match Self::named(name_or_path) {
            Err(_) if description::is_path(name_or_path) || path.is_file() => Self::from_file(&path),
            built_in => built_in,
        }
    }

    /// Where sections may lie, and whether that is all: the user's own map, or else the board's.
    pub fn memory_in_force(&self) -> (&[Region], bool) {
        match &self.board_memory {
            Some(board) if self.memory.is_empty() => (&board.regions, board.complete),
            _ => (&self.memory, true),
        }
    }

    /// The macros that GCC predefines for this target, as `#define` takes them: a name with any parameters, and a body.
    ///
    /// They follow later changes to [`Self::abi`]. Those of the language, such as `__STDC_VERSION__`, are not included.
    pub fn predefined_macros(&self) -> BTreeMap<String, String> {
        let mut all = macros::derive(&self.abi);
        all.extend(self.macros.clone());
        all
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "format = {}", description::FORMAT)?;
        writeln!(out, "name = {}\ndescription = {}", quoted(&self.name), quoted(&self.description))?;
        if let Some(compiler) = &self.compiler {
            writeln!(out, "compiler = {}", quoted(compiler))?;
        }
        write_regions(out, "registers", &self.registers)?;
        write_regions(out, "memory", &self.memory)?;
        if let Some(board) = self.board_memory.as_ref().filter(|board| !board.regions.is_empty()) {
            writeln!(out, "\n[board-memory]\ncomplete = {}", board.complete)?;
            write_regions(out, "regions", &board.regions)?;
        }
        writeln!(out, "\n[abi]")?;
        for (key, value) in self.abi.entries() {
            writeln!(out, "{key} = {value}")?;
        }
        write!(out, "\n[macros]\n{}", toml::to_string(&self.macros).map_err(|_| fmt::Error)?)
    }
}

fn write_regions(out: &mut fmt::Formatter<'_>, key: &str, regions: &[Region]) -> fmt::Result {
    if regions.is_empty() {
        return Ok(());
    }
    writeln!(out, "{key} = [")?;
    for Region { name, start, end } in regions {
        writeln!(out, "    {{ name = {}, start = {start:#010x}, end = {end:#010x} }},", quoted(name))?;
    }
    writeln!(out, "]")
}

fn quoted(text: &str) -> toml::Value {
    text.into()
}
