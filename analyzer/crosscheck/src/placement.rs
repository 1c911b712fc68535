//! Sections against the target's memory.

use airtight_targets::{Region, Target};

use crate::comparison::{Comparison, Mismatch, MismatchKind};
use crate::elf::Elf;

/// The user's own map is binding. A board's map is binding only if nothing can add to it.
pub(crate) fn compare(target: &Target, elf: &Elf, result: &mut Comparison) {
    let (memory, binding) = target.memory_in_force();
    if memory.is_empty() || elf.header.is_object_file() {
        return;
    }
    let names = memory.iter().map(|region| region.name.as_str()).collect::<Vec<_>>().join(", ");
    let outside = sections_outside(memory.iter().chain(&target.registers).collect(), elf);
    if binding {
        let cause = format!("the ELF was linked for another memory map than that of `{}`", target.name);
        let mismatch =
            |(name, place)| Mismatch::new(MismatchKind::Placement, name, format!("within {names}"), place, &cause);
        result.mismatches.extend(outside.into_iter().map(mismatch));
    } else if let Some((name, place)) = outside.first() {
        let more =
            if outside.len() > 1 { format!(", as do {} more sections", outside.len() - 1) } else { String::new() };
        result.limits.push(format!(
            "`{name}` at {place} lies outside the usual memory of `{}`{more}. A target file can give your board's.",
            target.name
        ));
    }
}

/// Each with its addresses.
fn sections_outside<'a>(mut regions: Vec<&Region>, elf: &'a Elf) -> Vec<(&'a str, String)> {
    regions.sort_by_key(|region| region.start);
    // A section may run on from one region into the next.
    let covered_until = |start: u64| {
        regions.iter().fold(start, |end, region| if region.start <= end { end.max(region.end) } else { end })
    };
    let sections = elf.sections.iter().filter(|section| section.is_loaded() && section.size > 0);
    sections
        .map(|section| (section, section.address.saturating_add(section.size)))
        .filter(|(section, end)| covered_until(section.address) < *end)
        .map(|(section, end)| (section.name.as_str(), format!("{:#x}..{end:#x}", section.address)))
        .collect()
}
