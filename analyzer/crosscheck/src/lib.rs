//! Compares the analysis's picture of memory with the binary that ships.
//!
//! A proof holds for the sizes and offsets that it was made with. [`Elf::open`] reads what the real compiler chose, from
//! the symbol table and DWARF, and [`cross_check`] lists every difference with its likely cause.

mod causes;
mod comparison;
mod data;
mod differences;
mod dwarf;
mod elf;
mod initial_values;
mod inventory;
mod layout;
mod pairing;
mod placement;
mod source_types;
mod units;

use airtight_ir::Program;
use airtight_targets::Target;

pub use comparison::{
    Comparison, DifferingRecord, MemberPlace, Mismatch, MismatchKind, RecordPlaces, SymbolKind, Unmatched,
};
pub use elf::{Elf, ElfError, LinkerInput};

/// Compares a program, as laid out for `target`, with an ELF.
pub fn cross_check(program: &Program, target: &Target, elf: &Elf) -> Comparison {
    let mut comparison =
        Comparison { description: elf.description(), limits: elf.limits.clone(), ..Default::default() };
    comparison.mismatches = machine_mismatches(target, elf);
    if !comparison.mismatches.is_empty() {
        comparison.limits.push("The ELF is for another machine, so nothing in it was compared.".into());
        return comparison;
    }
    let units = units::Units::pair(program, &elf.debug.units);
    let pairing = pairing::Pairing::new(program, elf, &units);
    data::compare(program, target, elf, &units, &pairing, &mut comparison);
    placement::compare(target, elf, &mut comparison);
    inventory::list(program, elf, &units, &pairing, &mut comparison);
    comparison
}

fn machine_mismatches(target: &Target, elf: &Elf) -> Vec<Mismatch> {
    let (abi, header) = (&target.abi, &elf.header);
    let advice = elf.likely_target().map(|name| format!("; it suits the target `{name}`")).unwrap_or_default();
    let cause = format!("the ELF was not built for the target `{}`{advice}", target.name);
    let bits = |width| format!("{width} bits");
    [
        (MismatchKind::Machine, "machine", abi.machine.to_string(), header.machine_name()),
        (MismatchKind::ByteOrder, "byte order", abi.byte_order.to_string(), header.byte_order.to_string()),
        (MismatchKind::WordSize, "word size", bits(abi.pointer.size.bits()), bits(header.word)),
    ]
    .into_iter()
    .filter(|(_, _, source, binary)| source != binary)
    .map(|(kind, subject, source, binary)| Mismatch::new(kind, subject, source, binary, &cause))
    .collect()
}
