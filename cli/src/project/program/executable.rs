//! The files of an ELF: the entries of the database that its DWARF names as compilation units.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use airtight_crosscheck::{Elf, LinkerInput};
use airtight_ir::{Binding, Symbols};
use airtight_reports::wording::{counted, some_of};
use airtight_reports::{Input, Role};

use super::overrides::Linked;
use super::{Build, Program};
use crate::failure::Failure;
use crate::project::paths::{normal, portable};

pub fn program(build: &Build, path: &Path) -> Result<Program, Failure> {
    let shown = build.root.reach(path);
    let elf = Elf::open(&shown).map_err(Failure::new)?;
    let units: Vec<PathBuf> = elf.unit_paths().map(|unit| lexical(&portable(unit))).collect();
    let mut by_name: BTreeMap<_, Vec<(usize, PathBuf)>> = BTreeMap::new();
    for (index, source) in (0..build.entries.len()).map(|index| (index, build.source(index))) {
        by_name.entry(file_name(&source)).or_default().push((index, source));
    }
    let namesakes = |unit: &Path| by_name.get(&file_name(unit)).into_iter().flatten();
    let pairs =
        units.iter().flat_map(|unit| namesakes(unit).map(move |(_, source)| (unit.as_path(), source.as_path())));
    // A file that is still in its place in the project has not moved, whatever else has its name.
    let is_in_place =
        |unit: &Path| unit.is_absolute() && unit.is_file() && build.canonical(unit).starts_with(build.root.path());
    let pairs = pairs.filter(|(unit, source)| !is_in_place(unit) || *source == build.canonical(unit));
    let moved = relocation(pairs);
    let (mut entries, mut strangers) = (Vec::new(), Vec::new());
    for unit in &units {
        let is_built = |source: &Path| *source == build.canonical(unit) || moved == Some(difference(unit, source).0);
        let before = entries.len();
        entries.extend(namesakes(unit).filter(|(_, source)| is_built(source)).map(|(index, _)| *index));
        strangers.extend((entries.len() == before).then_some(unit));
    }
    // A file that was compiled without `-g` has no unit, but the symbol table may still have its bare name.
    let with_unit: BTreeSet<_> = units.iter().map(|unit| file_name(unit)).collect();
    let bare: BTreeSet<_> = elf.symbol_files().map(|name| file_name(&portable(name))).collect();
    let lacking = bare.difference(&with_unit).filter_map(|name| by_name.get(name)).flatten();
    let is_c = |entry: usize| build.entries[entry].other_language().is_none();
    let lacking: Vec<_> = lacking.filter(|(entry, _)| is_c(*entry) && !build.entries[*entry].has_debug_info).collect();
    if entries.is_empty() || !lacking.is_empty() {
        let names: Vec<_> = lacking.iter().map(|(_, source)| build.spelled(source)).collect();
        let which = if entries.is_empty() { "any file of the database".to_owned() } else { some_of(&names, 3) };
        let failure = Failure::in_file(&shown, format!("its DWARF does not name {which}"));
        return Err(failure.help("compile every file with -g, and give the ELF before it is stripped"));
    }
    // Other languages are only listed, so a bare name will do. For assembly, ld enters that of the object file.
    let is_named =
        |entry| build.object(entry).into_iter().chain([build.source(entry)]).any(|it| bare.contains(&file_name(&it)));
    entries.extend(
        (0..build.entries.len())
            .filter(|&entry| !is_c(entry) && !build.entries[entry].has_debug_info && is_named(entry)),
    );
    let mut seen = BTreeSet::new();
    entries.retain(|&entry| seen.insert(entry));
    let strangers: Vec<_> = strangers.iter().filter(|unit| unit.is_file()).map(|unit| build.spelled(unit)).collect();
    let name = build.spelled(path);
    let mut notes = Vec::from_iter((!strangers.is_empty()).then(|| {
        format!("the database lacks {} of {name}: {}", counted(strangers.len(), "file"), some_of(&strangers, 5))
    }));
    let symbols = strong_symbols(&shown)?;
    let wrappers = symbols.defined.iter().filter_map(|(name, _)| name.strip_prefix("__wrap_"));
    let wrapped: BTreeSet<_> = wrappers.map(str::to_owned).collect();
    notes.extend(wrapped.iter().map(|it| format!("{name} has `__wrap_{it}`, so --wrap={it} is taken as given")));
    let is_reliable = !entries.iter().any(|&entry| build.entries[entry].is_optimised_at_link);
    let whole = is_reliable.then(|| Linked { name: name.clone(), entry: None, symbols: Some(symbols) });
    let inputs = vec![Input::new(Role::Configuration, name, elf.bytes())];
    Ok(Program { entries, foreign: Vec::new(), inputs, notes, definitions: whole.into_iter().collect(), wrapped })
}

/// A weak definition that ships is still weak in the executable.
fn strong_symbols(path: &Path) -> Result<Symbols, Failure> {
    let mut symbols = match LinkerInput::open(path).map_err(Failure::new)? {
        LinkerInput::Object(symbols) => symbols,
        LinkerInput::Archive(_) | LinkerInput::Other => Symbols::default(),
    };
    symbols.defined.retain(|(_, binding)| *binding != Binding::Weak);
    Ok(symbols)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A relative path, as `-fdebug-prefix-map` makes them, keeps the `..` at its start.
fn lexical(path: &Path) -> PathBuf {
    let up: PathBuf = path.components().take_while(|it| matches!(it, Component::ParentDir)).collect();
    if path.is_absolute() { normal(path) } else { up.join(normal(path)) }
}

/// The two folders that remain without the end that the paths share, and the length of that end.
fn difference<'a>(built: &'a Path, here: &'a Path) -> ((&'a Path, &'a Path), usize) {
    let shared = built.iter().rev().zip(here.iter().rev()).take_while(|(a, b)| a == b).count();
    let start = |path: &'a Path| path.ancestors().nth(shared).unwrap_or(Path::new(""));
    ((start(built), start(here)), shared)
}

/// The ELF may have been built in another folder. Finds that folder and today's: those under which most paths agree.
/// A file of the same name elsewhere, as in the C library or in another program, is then not mistaken for a unit.
fn relocation<'a>(pairs: impl Iterator<Item = (&'a Path, &'a Path)>) -> Option<(&'a Path, &'a Path)> {
    let mut agreement: BTreeMap<_, usize> = BTreeMap::new();
    for (folders, shared) in pairs.map(|(built, here)| difference(built, here)) {
        *agreement.entry(folders).or_default() += shared;
    }
    let (&folders, &most) = agreement.iter().max_by_key(|(_, shared)| **shared)?;
    (agreement.values().filter(|&&shared| shared == most).count() == 1).then_some(folders)
}
