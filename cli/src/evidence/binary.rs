//! The cross-check as evidence.

use airtight_crosscheck::{Comparison, DifferingRecord, MemberPlace, RecordPlaces, Unmatched};
use airtight_reports::{Binary, BothLayouts, Member, Mismatch, Span, TypeLayout};

use crate::project::paths::spelled;
use crate::project::{Policy, Project};

pub fn of(project: &Project, comparison: Comparison) -> Binary {
    let file = project.settings.elf.as_deref().map(spelled).unwrap_or_default();
    let names = |symbols: Vec<Unmatched>| symbols.into_iter().map(|symbol| symbol.name).collect();
    let mismatches = comparison.mismatches.into_iter().map(|it| Mismatch {
        kind: it.kind.name().into(),
        subject: it.subject,
        source: it.source,
        binary: it.binary,
        cause: it.cause,
        root: it.root,
    });
    let mut notes = comparison.limits;
    if !comparison.allocators.is_empty() && !project.settings.allow.contains(&Policy::Heap) {
        notes.push(format!("The heap is forbidden, yet the ELF links {}.", comparison.allocators.join(", ")));
    }
    Binary {
        file,
        description: comparison.description,
        symbols: comparison.symbols,
        members: comparison.members,
        initial_values: comparison.initial_values,
        mismatches: mismatches.collect(),
        layouts: comparison.records.into_iter().map(both_layouts).collect(),
        only_in_binary: names(comparison.only_in_binary),
        only_in_source: names(comparison.only_in_source),
        notes,
    }
}

fn both_layouts(record: DifferingRecord) -> BothLayouts {
    let member = |it: MemberPlace| Member {
        name: it.name,
        span: Span::of_bits(it.offset.0, it.size.0),
        bit_field: it.bit_field,
        ..Member::default()
    };
    let layout = |it: RecordPlaces| TypeLayout::new(it.size.0, it.members.into_iter().map(member).collect());
    BothLayouts { name: record.name, source: layout(record.source), binary: layout(record.binary) }
}
