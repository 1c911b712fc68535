//! The TOML format of a target, and how one description extends another.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use crate::abi::AbiLayer;
use crate::{BoardMemory, Region, Target, TargetError, catalogue, linker_script, svd};

pub(crate) const FORMAT: u32 = 1;

/// Deeper chains than this can only be files that extend each other.
const DEEPEST_CHAIN: usize = 32;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Description {
    format: Option<u32>,
    name: Option<String>,
    description: Option<String>,
    extends: Option<Spanned<String>>,
    compiler: Option<String>,
    undefine: Vec<String>,
    pub abi: AbiLayer,
    macros: BTreeMap<String, MacroValue>,
    registers: Vec<Region>,
    memory: Vec<Region>,
    board_memory: Option<BoardMemory>,
    svd: Option<PathBuf>,
    linker_script: Option<PathBuf>,
    #[serde(skip)]
    files: Vec<PathBuf>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a number or a string")]
enum MacroValue {
    Number(i64),
    Text(String),
}

/// Only the version, so that a later format is refused as such and not for its new keys.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<u32>>,
}

/// A description's text, and the path of its file unless it is built in.
#[derive(Clone, Copy)]
struct Origin<'a> {
    label: &'a str,
    text: &'a str,
    path: Option<&'a Path>,
}

impl Origin<'_> {
    fn invalid(self, offset: Option<usize>, cause: impl Into<String>) -> TargetError {
        let line = offset.map(|offset| self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1);
        TargetError::Invalid { file: self.label.to_owned(), line, cause: cause.into() }
    }

    fn parse<T: serde::de::DeserializeOwned>(self) -> Result<T, TargetError> {
        toml::from_str(self.text).map_err(|error| self.invalid(error.span().map(|span| span.start), error.message()))
    }
}

impl Description {
    pub fn built_in(name: &str) -> Result<Self, TargetError> {
        Self::resolve(Origin { label: name, text: catalogue::base(name)?, path: None }, 0)
    }

    pub fn read(path: &Path, depth: usize) -> Result<Self, TargetError> {
        let text = read_text(path)?;
        Self::resolve(Origin { label: &path.display().to_string(), text: &text, path: Some(path) }, depth)
    }

    fn resolve(origin: Origin<'_>, depth: usize) -> Result<Self, TargetError> {
        if let Some(format) = origin.parse::<Version>()?.format.filter(|format| *format.get_ref() != FORMAT) {
            let cause = format!("this is format {}, and this release reads format {FORMAT}", format.get_ref());
            return Err(origin.invalid(Some(format.span().start), cause));
        }
        let mut own: Self = origin.parse()?;
        if let Some(path) = origin.path {
            own.read_maps(path)?;
        }
        let Some(parent) = own.extends.take() else { return Ok(own) };
        let at_extends = |cause: String| origin.invalid(Some(parent.span().start), cause);
        let base = match origin.path.and_then(Path::parent) {
            _ if depth == DEEPEST_CHAIN => return Err(at_extends("the descriptions extend each other".into())),
            Some(folder) if is_path(parent.get_ref()) => Self::read(&folder.join(parent.get_ref()), depth + 1)?,
            _ => Self::built_in(parent.get_ref()).map_err(|error| at_extends(error.to_string()))?,
        };
        Ok(own.over(base))
    }

    /// Adds the regions of the SVD file and the linker script that the description at `path` names.
    fn read_maps(&mut self, path: &Path) -> Result<(), TargetError> {
        self.files.push(path.to_owned());
        if let Some(file) = self.svd.as_ref().map(|name| path.with_file_name(name)) {
            self.registers = replace_by_name(svd::read(&file)?, std::mem::take(&mut self.registers));
            self.files.push(file);
        }
        if let Some(file) = self.linker_script.as_ref().map(|name| path.with_file_name(name)) {
            self.memory = replace_by_name(linker_script::read(&file)?, std::mem::take(&mut self.memory));
            self.files.push(file);
        }
        Ok(())
    }

    fn over(self, mut base: Self) -> Self {
        base.macros.retain(|name, _| !self.undefine.contains(name));
        base.macros.extend(self.macros);
        Self {
            compiler: self.compiler.or(base.compiler),
            abi: self.abi.over(base.abi),
            macros: base.macros,
            files: [self.files, base.files].concat(),
            registers: replace_by_name(base.registers, self.registers),
            memory: replace_by_name(base.memory, self.memory),
            board_memory: self.board_memory.or(base.board_memory),
            ..self
        }
    }

    /// `file` names the description in errors, and `name` the target unless it names itself.
    pub fn complete(self, file: &str, name: &str) -> Result<Target, TargetError> {
        let invalid = |cause| TargetError::Invalid { file: file.to_owned(), line: None, cause };
        let missing = |key| format!("`abi.{key}` is missing: give it, or add a line such as `extends = \"cortex-m4\"`");
        let abi = self.abi.complete().map_err(|key| invalid(missing(key)))?;
        abi.validate().map_err(invalid)?;
        let of_board = self.board_memory.iter().flat_map(|board| &board.regions);
        for region in self.registers.iter().chain(&self.memory).chain(of_board) {
            region.validate(abi.pointer.size.bits()).map_err(invalid)?;
        }
        let macros = self.macros.into_iter().map(|(name, value)| checked_macro(name, value).map_err(invalid));
        Ok(Target {
            name: self.name.unwrap_or_else(|| name.to_owned()),
            description: self.description.unwrap_or_default(),
            compiler: self.compiler,
            abi,
            registers: self.registers,
            memory: self.memory,
            board_memory: self.board_memory,
            files: self.files,
            macros: macros.collect::<Result<_, _>>()?,
        })
    }
}

fn checked_macro(name: String, value: MacroValue) -> Result<(String, String), String> {
    let value = match value {
        MacroValue::Number(number) => number.to_string(),
        MacroValue::Text(text) => text,
    };
    let identifier = name.split('(').next().unwrap_or_default();
    let well_formed = identifier.starts_with(|first: char| !first.is_ascii_digit())
        && identifier.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !well_formed {
        Err(format!("`{name}` is not the name of a macro"))
    } else if name.contains(['\n', '\r']) || value.contains(['\n', '\r']) {
        Err(format!("the macro `{identifier}` must fit on one line"))
    } else {
        Ok((name, value))
    }
}

fn replace_by_name(mut inherited: Vec<Region>, own: Vec<Region>) -> Vec<Region> {
    inherited.retain(|region| own.iter().all(|other| other.name != region.name));
    inherited.extend(own);
    inherited.sort_by_key(|region| region.start);
    inherited
}

pub(crate) fn is_path(name: &str) -> bool {
    name.contains(['/', '\\']) || name.to_lowercase().ends_with(".toml")
}

pub(crate) fn read_text(path: &Path) -> Result<String, TargetError> {
    let bytes = std::fs::read(path).map_err(|cause| TargetError::Unreadable { path: path.to_owned(), cause })?;
    Ok(airtight_text::decode(&bytes))
}
