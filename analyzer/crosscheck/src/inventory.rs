//! What only one side has.

use std::collections::{BTreeSet, HashSet};

use airtight_ir::Program;

use crate::comparison::{Comparison, SymbolKind, Unmatched};
use crate::elf::{Elf, SymbolClass};
use crate::pairing::{Pairing, is_defined_variable};
use crate::units::Units;

const ALLOCATORS: [&str; 9] =
    ["malloc", "calloc", "realloc", "aligned_alloc", "memalign", "_malloc_r", "_calloc_r", "_realloc_r", "_memalign_r"];

pub(crate) fn list(program: &Program, elf: &Elf, units: &Units, pairing: &Pairing, result: &mut Comparison) {
    let entry = |kind, name: &str| Unmatched { kind, name: name.to_owned() };
    let defined = || program.functions.values().iter().filter(|function| function.body.is_some());
    let analysed: HashSet<&str> = defined().map(|function| &*function.name).collect();
    let mut linked = BTreeSet::new();
    let mut only_in_binary = BTreeSet::new();
    for (index, symbol) in elf.symbols.iter().enumerate() {
        match symbol.class {
            SymbolClass::Function => {
                // 64-bit PowerPC may put a dot before the name of a function's code.
                let name = symbol.name.trim_start_matches('.');
                let name = name.split_once(".lto_priv.").map_or(name, |(name, _)| name);
                linked.insert(name.split_once('.').map_or(name, |(original, _)| original));
                only_in_binary.extend((!analysed.contains(name)).then(|| entry(SymbolKind::Function, name)));
            }
            SymbolClass::Data if symbol.size > 0 && !pairing.symbols.contains(&index) => {
                only_in_binary.insert(entry(SymbolKind::Data, &symbol.name));
            }
            SymbolClass::Data => {}
        }
    }
    let unseen = elf.debug.units.iter().enumerate().filter(|(index, _)| units.source_of(*index).is_none());
    let names = unseen.filter_map(|(_, unit)| unit.name.as_deref()?.rsplit('/').next());
    only_in_binary.extend(names.map(|name| entry(SymbolKind::Unit, name)));

    let users = |file| !program.files[file].system;
    let functions = defined().filter(|it| users(it.position.file) && !linked.contains(&*it.name) && !linked.is_empty());
    let objects = program.objects.iter().filter(|(id, object)| {
        is_defined_variable(object) && users(object.position.file) && !pairing.pairs.contains_key(id)
    });
    let only_in_source: BTreeSet<_> = functions
        .map(|function| entry(SymbolKind::Function, &function.name))
        .chain(objects.map(|(_, object)| entry(SymbolKind::Data, &object.name)))
        .collect();

    result.allocators = ALLOCATORS.into_iter().filter(|name| linked.contains(name)).map(str::to_owned).collect();
    result.only_in_binary = only_in_binary.into_iter().collect();
    result.only_in_source = only_in_source.into_iter().collect();
}
