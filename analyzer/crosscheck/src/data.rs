//! The comparison of variables and named types.

use std::cell::OnceCell;
use std::collections::HashSet;

use airtight_ir::{Bytes, Object, Program, Storage, TypeKind};
use airtight_targets::Target;

use crate::causes::{Builds, Cause};
use crate::comparison::{Comparison, Mismatch, MismatchKind};
use crate::differences::Differences;
use crate::elf::Elf;
use crate::initial_values::{self, BuildStamps};
use crate::pairing::{Pair, Pairing};
use crate::source_types::{SourceTypes, canonical_name};
use crate::units::Units;

pub(crate) fn compare(
    program: &Program,
    target: &Target,
    elf: &Elf,
    units: &Units,
    pairing: &Pairing,
    result: &mut Comparison,
) {
    let (types, builds) = (SourceTypes::new(program), Builds::new(target, elf));
    let mut comparer = Comparer {
        program,
        elf,
        types: &types,
        differences: Differences::new(&types.layouts, &elf.debug.layouts, &builds),
        stores_initial_values: elf.stores_initial_values(),
        stamps: OnceCell::new(),
        initial_values: 0,
        stamped: Vec::new(),
        other_sign: Vec::new(),
    };
    for (&id, pair) in &pairing.pairs {
        comparer.variable(&program.objects[id], pair);
    }
    comparer.named_types(units);

    result.symbols = pairing.pairs.values().filter(|pair| !pair.datum.unsized_symbol).count();
    result.members = comparer.differences.members.len();
    result.initial_values = comparer.initial_values;
    result.limits.extend(comparer.limits(pairing));
    let mut seen = HashSet::new();
    result.mismatches.extend(comparer.differences.mismatches.into_iter().filter(|it| seen.insert(it.clone())));
    let mut seen = HashSet::new();
    result.records.extend(comparer.differences.records.into_iter().filter(|it| seen.insert(it.clone())));
    result.mismatches.sort_by_key(|mismatch| mismatch.kind != MismatchKind::Size);
    if pairing.pairs.is_empty() && result.members == 0 {
        result.mismatches.push(nothing_compared(elf));
    }
}

fn nothing_compared(elf: &Elf) -> Mismatch {
    let cause = if elf.symbols.is_empty() && elf.debug.units.is_empty() {
        "the ELF is stripped; give the file as it was before stripping, or put its debug file beside it"
    } else {
        "the ELF has none of the variables and structs of the sources, so nothing shows that it was built from them"
    };
    Mismatch::new(MismatchKind::NothingCompared, "variables and members", "at least one", "none", cause)
}

struct Comparer<'a> {
    program: &'a Program,
    elf: &'a Elf,
    types: &'a SourceTypes,
    differences: Differences<'a>,
    stores_initial_values: bool,
    stamps: OnceCell<BuildStamps<'a>>,
    initial_values: usize,
    /// Variables that hold the date of the build or the like.
    stamped: Vec<String>,
    other_sign: Vec<String>,
}

impl Comparer<'_> {
    fn variable(&mut self, object: &Object, Pair { datum, certain }: &Pair) {
        let sides = datum.layout.map(|layout| (self.types.of(object.ty), layout));
        let cause = sides.and_then(|sides| self.differences.cause(sides));
        let size = object.size.unwrap_or_default();
        let agrees = self.size_agrees(object, size, datum.size);
        if !agrees {
            let known = cause.clone().filter(Cause::moves_bytes);
            let cause = known.unwrap_or(if sides.is_some() { Cause::Declarations } else { Cause::Unexplained });
            let kind = if datum.unsized_symbol { MismatchKind::TypeSize } else { MismatchKind::Size };
            self.differences.add(kind, &object.name, (size, datum.size), &cause, sides);
        }
        // Code elsewhere may define as bytes what the sources declare as a struct, so only its size counts.
        let defined = !matches!(object.storage, Storage::External { defined: false });
        if cause == Some(Cause::Signedness) && self.program.scalar(object.ty).is_some() {
            // No ABI decides this, and no byte moves: it is told, but the picture of memory is right.
            self.other_sign.push(format!("`{}`", object.name));
        } else if let Some(sides) = sides.filter(|_| *certain && defined) {
            self.differences.report(sides, &object.name, !agrees);
        }
        if let Some(address) = datum.address.filter(|_| *certain && agrees && !cause.is_some_and(|it| it.moves_bytes()))
        {
            self.initial_value(object, address, size.min(datum.size));
        }
    }

    fn size_agrees(&self, object: &Object, source: Bytes, binary: Bytes) -> bool {
        let ty = &self.program.types[object.ty];
        let last = if let TypeKind::Record(record) = &ty.kind { record.members.last() } else { None };
        let flexible = last.is_some_and(|last| self.program.types[last.ty].size.unwrap_or_default() == Bytes(0));
        match object.storage {
            Storage::External { defined: false } if flexible => source <= binary,
            // Compilers differ on whether the elements of a flexible array start in the record's padding.
            _ if flexible => source.0.abs_diff(binary.0) < ty.align.0,
            // An empty object is given a byte, so that it has an address of its own.
            _ => source == binary || (source, binary) == (Bytes(0), Bytes(1)),
        }
    }

    fn initial_value(&mut self, object: &Object, address: u64, size: Bytes) {
        let stored = self.elf.initial_bytes(address, size.0).filter(|_| self.stores_initial_values);
        let (Storage::Static(parts), Some(stored)) = (&object.storage, stored) else { return };
        if let Some(byte) = initial_values::compare(parts, stored, self.elf) {
            if self.stamps.get_or_init(|| BuildStamps::new(self.program)).initialise(self.program, object) {
                return self.stamped.push(format!("`{}`", object.name));
            }
            let show = |value: u8| format!("{value:#04x} at byte {}", byte.offset);
            let values = (show(byte.source), show(byte.binary));
            self.differences.add(MismatchKind::InitialValue, &object.name, values, &Cause::Values, None);
        }
        self.initial_values += 1;
    }

    /// One name may have several meanings in the sources, so a type of the ELF need only agree with one of them.
    fn named_types(&mut self, units: &Units) {
        for named in self.elf.debug.types.iter().filter(|named| units.source_of(named.unit).is_some()) {
            let Some(meanings) = self.types.named.get(&canonical_name(&named.name)) else { continue };
            let agreeing = meanings.iter().find(|&&meaning| self.differences.cause((meaning, named.layout)).is_none());
            self.differences.report((*agreeing.unwrap_or(&meanings[0]), named.layout), &named.name, false);
        }
    }

    fn limits(&self, pairing: &Pairing) -> Vec<String> {
        let mut limits = Vec::new();
        let untyped = pairing.pairs.values().filter(|pair| pair.datum.layout.is_none()).count();
        if self.elf.debug.units.is_empty() {
            limits.push("The ELF has no DWARF, so no members were compared. Build it with -g.".to_owned());
        } else if untyped > 0 {
            limits
                .push(format!("DWARF does not describe {untyped} of the variables, so their types were not compared."));
        }
        let by_type = pairing.pairs.values().filter(|pair| pair.datum.unsized_symbol).count();
        if by_type > 0 {
            limits.push(format!("{by_type} more variables have a symbol without a size; their types were compared."));
        }
        if !self.other_sign.is_empty() {
            let names = self.other_sign.join(", ");
            limits.push(format!("The ELF may be of another revision, since it has the other sign for: {names}."));
        }
        if !self.stores_initial_values && !pairing.pairs.is_empty() {
            limits.push("Initial values were not compared: the ELF may not hold them as plain bytes.".to_owned());
        }
        if !self.stamped.is_empty() {
            let names = self.stamped.join(", ");
            limits.push(format!("Initial values that depend on a build's date, paths or compiler differ: {names}."));
        }
        limits
    }
}
