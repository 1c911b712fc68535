//! Which symbol and which DWARF variable stand for which object of the sources.
//!
//! External names are unique. A static one is known by its unit and function in DWARF; without DWARF, by the file
//! symbol before it and by the way in which the compiler decorates its name.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use airtight_ir::{Bytes, Linkage, Object, ObjectId, Program, Storage, TypeKind};

use crate::dwarf::{Location, Variable};
use crate::elf::{Elf, Symbol, SymbolClass};
use crate::layout::LayoutId;
use crate::units::{self, Units};

/// A variable of the ELF.
#[derive(Clone, Copy)]
pub(crate) struct Datum {
    pub size: Bytes,
    /// Its symbol has no size, so `size` is that of its type.
    pub unsized_symbol: bool,
    pub address: Option<u64>,
    pub layout: Option<LayoutId>,
    symbol: Option<usize>,
}

pub(crate) struct Pair {
    pub datum: Datum,
    /// False if several variables share the name, and only their sizes told them apart.
    pub certain: bool,
}

pub(crate) struct Pairing {
    pub pairs: BTreeMap<ObjectId, Pair>,
    /// Indices of the symbols that are in a pair.
    pub symbols: BTreeSet<usize>,
}

/// Whether the sources give this object a place in the binary under a name.
pub(crate) fn is_defined_variable(object: &Object) -> bool {
    let defined = matches!(object.storage, Storage::Static(_) | Storage::External { defined: true });
    let named = !object.name.is_empty() && object.name.chars().all(|it| it.is_alphanumeric() || "_$".contains(it));
    defined && named && (object.linkage != Linkage::None || object.function.is_some())
}

impl Pairing {
    pub fn new(program: &Program, elf: &Elf, units: &Units) -> Self {
        let mut pairing = Self { pairs: BTreeMap::new(), symbols: BTreeSet::new() };
        let finder = Finder::new(program, elf, units);
        let (mut statics, mut externals) = (Vec::new(), Vec::new());
        for (id, object) in program.objects.iter() {
            let file = &program.files[object.position.file];
            let declared = matches!(object.storage, Storage::External { .. }) && object.linkage == Linkage::External;
            if object.size.is_some() && (is_defined_variable(object) || declared) && !file.built_in {
                if object.linkage == Linkage::External { externals.push(id) } else { statics.push(id) }
            }
        }
        for id in externals {
            pairing.pair_group(program, &[id], finder.external(&program.objects[id]).into_iter().collect());
        }
        let function = |object: &Object| object.function.map(|id| program.functions[id].name.clone());
        for group in groups(program, &statics, |object| (object.unit, function(object), object.name.clone())) {
            pairing.pair_group(program, &group, finder.static_variables(&program.objects[group[0]]));
        }
        statics.retain(|id| !pairing.pairs.contains_key(id));
        for group in groups(program, &statics, |object| finder.symbol_key(object)) {
            let mut data = finder.static_symbols(&program.objects[group[0]]);
            data.retain(|datum| datum.symbol.is_some_and(|index| !pairing.symbols.contains(&index)));
            pairing.pair_group(program, &group, data);
        }
        pairing
    }

    /// Pairs equal sizes first, since the optimiser may have removed any of the namesakes.
    fn pair_group(&mut self, program: &Program, objects: &[ObjectId], mut data: Vec<Datum>) {
        let certain = objects.len() == 1 && data.len() == 1;
        for exact in [true, false] {
            for &id in objects {
                let suits = |datum: &Datum| !exact || Some(datum.size) == program.objects[id].size;
                if let Some(position) = data.iter().position(suits).filter(|_| !self.pairs.contains_key(&id)) {
                    let datum = data.remove(position);
                    self.symbols.extend(datum.symbol);
                    self.pairs.insert(id, Pair { datum, certain });
                }
            }
        }
    }
}

fn groups<Key: Ord>(program: &Program, ids: &[ObjectId], key: impl Fn(&Object) -> Key) -> Vec<Vec<ObjectId>> {
    let mut groups = BTreeMap::<Key, Vec<ObjectId>>::new();
    for &id in ids {
        groups.entry(key(&program.objects[id])).or_default().push(id);
    }
    groups.into_values().collect()
}

struct Finder<'a> {
    program: &'a Program,
    elf: &'a Elf,
    units: &'a Units,
    clang: bool,
    /// Data symbols by their names without the suffixes of link-time optimisation; `name.12` is under `name.`.
    symbols: HashMap<&'a str, Vec<usize>>,
    at_address: HashMap<u64, Vec<usize>>,
    variables: HashMap<&'a str, Vec<&'a Variable>>,
}

impl<'a> Finder<'a> {
    fn new(program: &'a Program, elf: &'a Elf, units: &'a Units) -> Self {
        let (mut symbols, mut at_address) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (index, symbol) in elf.symbols.iter().enumerate().filter(|(_, it)| it.class == SymbolClass::Data) {
            symbols.entry(stem(&symbol.name)).or_default().push(index);
            if let Some(address) = symbol.address {
                at_address.entry(address).or_default().push(index);
            }
        }
        let mut variables = HashMap::<_, Vec<_>>::new();
        for variable in &elf.debug.variables {
            variables.entry(&*variable.name).or_default().push(variable);
        }
        Self { program, elf, units, clang: elf.tools_mention("clang"), symbols, at_address, variables }
    }

    fn symbols_named(&self, name: &str) -> impl Iterator<Item = (usize, &'a Symbol)> {
        self.symbols.get(name).into_iter().flatten().map(|&index| (index, &self.elf.symbols[index]))
    }

    fn variables_named(&self, name: &str) -> impl Iterator<Item = &'a Variable> {
        self.variables.get(name).into_iter().flatten().copied()
    }

    fn external(&self, object: &Object) -> Option<Datum> {
        let name = object.symbol.as_ref().unwrap_or(&object.name);
        let definitions = || self.variables_named(&object.name).filter(|variable| variable.external);
        let variable = definitions().max_by_key(|variable| self.units.source_of(variable.unit) == Some(object.unit));
        let global = self.symbols_named(name).find(|(_, symbol)| symbol.global);
        // Link-time optimisation and hidden visibility make a symbol local, but in no file.
        let localised = || self.symbols_named(name).find(|(_, symbol)| symbol.file.is_none());
        match (global, variable.and_then(|variable| self.placed(variable))) {
            (Some((index, _)), _) => self.datum(Some(index), variable),
            (None, Some(datum)) => Some(datum),
            (None, None) => self.datum(Some(localised()?.0), None).filter(|datum| !self.is_shrunk(object, datum)),
        }
    }

    fn static_variables(&self, object: &Object) -> Vec<Datum> {
        let function = object.function.map(|id| &*self.program.functions[id].name);
        let same = |variable: &&Variable| {
            self.units.source_of(variable.unit) == Some(object.unit) && variable.function.as_deref() == function
        };
        let mut data: Vec<_> =
            self.variables_named(&object.name).filter(same).filter_map(|it| self.placed(it)).collect();
        // Each inlined copy of a function may describe its statics again.
        data.sort_by_key(|datum| datum.address);
        data.dedup_by_key(|datum| datum.address);
        data
    }

    /// The stem of a static object's symbol, and its file if symbols tell files apart.
    fn symbol_key(&self, object: &Object) -> (String, Option<String>) {
        let stem = match (&object.symbol, object.function) {
            (Some(label), _) => label.to_string(),
            (None, None) => object.name.to_string(),
            (None, Some(function)) if self.clang => {
                format!("{}.{}", self.program.functions[function].name, object.name)
            }
            (None, Some(_)) => format!("{}.", object.name),
        };
        let file = units::file_name(&self.program.files[object.unit].path.to_string_lossy());
        let in_file =
            self.symbols_named(&stem).any(|(_, it)| it.file.as_deref().map(units::file_name).as_ref() == Some(&file));
        (stem, in_file.then_some(file))
    }

    fn static_symbols(&self, object: &Object) -> Vec<Datum> {
        let (stem, file) = self.symbol_key(object);
        let described = |symbol: &Symbol| {
            self.variables_named(&object.name).any(|variable| {
                symbol.address.map(Location::Address) == Some(variable.location)
                    && variable.function.as_deref() != Some("")
                    && variable.location != Location::Address(0)
            })
        };
        let ours = |symbol: &Symbol| symbol.file.as_deref().map(units::file_name) == file;
        let promoted = |symbol: &Symbol| symbol.name.contains(".lto_priv.") || symbol.name.contains(".llvm.");
        self.symbols_named(&stem)
            .filter(|(_, symbol)| (!symbol.global || promoted(symbol)) && ours(symbol) && !described(symbol))
            .filter_map(|(index, _)| self.datum(Some(index), None))
            .filter(|datum| !self.is_shrunk(object, datum))
            .collect()
    }

    /// Clang keeps a scalar that only ever has two values in one byte.
    fn is_shrunk(&self, object: &Object, datum: &Datum) -> bool {
        let scalar = matches!(self.program.types[object.ty].kind, TypeKind::Int(_) | TypeKind::Enum { .. });
        self.clang && scalar && datum.size == Bytes(1) && object.size != Some(Bytes(1))
    }

    /// None if the linker dropped the variable, which leaves it an address of 0 or -1.
    fn placed(&self, variable: &Variable) -> Option<Datum> {
        let Location::Address(address) = variable.location else { return self.datum(None, Some(variable)) };
        let name = variable.linkage_name.as_ref().unwrap_or(&variable.name);
        let mut there = self.at_address.get(&address).into_iter().flatten().copied();
        let symbol = there.find(|&index| self.elf.symbols[index].name.split('.').any(|part| part == name));
        let dropped = symbol.is_none() && (address == 0 || self.elf.initial_bytes(address, 1).is_none());
        self.datum(symbol, Some(variable)).filter(|_| !dropped)
    }

    fn datum(&self, index: Option<usize>, variable: Option<&Variable>) -> Option<Datum> {
        let symbol = index.map(|index| &self.elf.symbols[index]);
        let layout = variable.map(|variable| variable.layout);
        // Assembly often leaves the size at 0, which then says nothing.
        let size = symbol.map(|symbol| Bytes(symbol.size)).filter(|size| *size != Bytes(0));
        let unsized_symbol = symbol.is_some() && size.is_none();
        let size = size.or_else(|| self.elf.debug.layouts[layout?].size)?;
        let address = match (symbol, variable.map(|variable| variable.location)) {
            (Some(symbol), _) => symbol.address,
            (None, Some(Location::Address(address))) => Some(address),
            (None, Some(Location::ThreadLocal) | None) => None,
        };
        Some(Datum { size, unsized_symbol, address, layout, symbol: index })
    }
}

fn stem(name: &str) -> &str {
    let name =
        [".lto_priv.", ".llvm."].iter().find_map(|suffix| name.split_once(suffix)).map_or(name, |(name, _)| name);
    match name.split_once('.') {
        Some((plain, numbers)) if numbers.bytes().all(|it| it.is_ascii_digit() || it == b'.') => &name[..=plain.len()],
        _ => name,
    }
}
