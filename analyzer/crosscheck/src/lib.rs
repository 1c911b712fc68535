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
mod source_types;
mod units;

use airtight_ir::Program;
use airtight_targets::Target;

pub use comparison::{Comparison, Mismatch, MismatchKind, SymbolKind, Unmatched};
pub use elf::{Elf, ElfError};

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
    comparison.mismatches.extend(misplaced_sections(target, elf));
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

fn misplaced_sections(target: &Target, elf: &Elf) -> Vec<Mismatch> {
    if target.memory.is_empty() || elf.header.is_object_file() {
        return Vec::new();
    }
    let mut regions: Vec<_> = target.memory.iter().chain(&target.registers).collect();
    regions.sort_by_key(|region| region.start);
    // A section may run on from one region into the next.
    let covered_until = |start: u64| {
        regions.iter().fold(start, |end, region| if region.start <= end { end.max(region.end) } else { end })
    };
    let names: Vec<_> = target.memory.iter().map(|region| region.name.as_str()).collect();
    let cause = format!("the ELF was linked for another memory map than that of `{}`", target.name);
    let sections = elf.sections.iter().filter(|section| section.is_loaded() && section.size > 0);
    sections
        .map(|section| (section, section.address.saturating_add(section.size)))
        .filter(|(section, end)| covered_until(section.address) < *end)
        .map(|(section, end)| {
            let (source, binary) =
                (format!("within {}", names.join(", ")), format!("{:#x}..{end:#x}", section.address));
            Mismatch::new(MismatchKind::Placement, &section.name, source, binary, &cause)
        })
        .collect()
}
