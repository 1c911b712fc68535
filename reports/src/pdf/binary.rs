//! The chapter on the cross-check.

use super::layout::Layout;
use super::table::Column;
use super::text::{Colour, Text};
use crate::drawing::Row;
use crate::evidence::{CauseGroup, Subject};
use crate::wording::{counted, number};
use crate::{Binary, Evidence};

pub(super) fn cross_check(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Cross-check of the binary");
    let Some(binary) = &evidence.binary else {
        return layout.paragraph(
            "No ELF file was checked. Nothing here shows that the compiler lays out memory as the analysis did.",
        );
    };
    layout.paragraph(
        "The proofs use the sizes and offsets that the sources have on the target. The cross-check compares them with \
         the symbol table and the debug information of the real build. Where they differ, the proofs may not \
         apply to it.",
    );
    let counts = [
        ("Symbols compared", binary.symbols),
        ("Members compared", binary.members),
        ("Initial values compared", binary.initial_values),
        ("Mismatches", binary.mismatches.len()),
    ];
    let counts = counts.map(|(name, count)| (name, Text::plain(number(count))));
    let notes = binary.notes.iter().map(|note| ("Note", Text::prose(note)));
    layout.facts(
        [("File", Text::code(&binary.file)), ("Kind", Text::plain(&binary.description))]
            .into_iter()
            .chain(counts)
            .chain(notes),
    );
    if !binary.mismatches.is_empty() {
        layout.section("Mismatches, by cause");
    }
    binary.by_cause().iter().for_each(|group| mismatches(layout, group));
    unmatched(layout, binary);
}

fn unmatched(layout: &mut Layout, binary: &Binary) {
    let only_binary =
        "Start-up code, libraries and what the compiler adds. These are no mismatch, and were not analysed.";
    let only_source = "The binary has no symbol for these, so they were not compared.";
    for (title, text, names) in [
        ("Only in the binary", only_binary, &binary.only_in_binary),
        ("Only in the sources", only_source, &binary.only_in_source),
    ] {
        if !names.is_empty() {
            layout.section(title);
            layout.paragraph(text);
            layout.flow(&Text::code(names.join(", ")), 7.5);
            layout.skip(6.0);
        }
    }
}

fn mismatches(layout: &mut Layout, group: &CauseGroup) {
    layout.reserve(120.0);
    let heading = Text::bold(format!("{}: ", counted(group.count, "mismatch"))).then(Text::prose(group.headline()));
    layout.flow(&heading.coloured(Colour::RED), 9.0);
    layout.skip(6.0);
    for root in &group.roots {
        if let Some(headline) = root.headline() {
            layout.reserve(100.0);
            layout.flow(&Text::bold("Root: ").then(Text::prose(&headline)).coloured(Colour::NAVY), 9.0);
            layout.skip(4.0);
        }
        for subjects in root.subjects.chunk_by(|a, b| a.layouts.is_empty() && b.layouts.is_empty()) {
            match subjects {
                [subject] if !subject.layouts.is_empty() => side_by_side(layout, subject),
                _ => list(layout, subjects),
            }
        }
    }
}

fn list(layout: &mut Layout, subjects: &[Subject]) {
    let rows = subjects
        .iter()
        .flat_map(|subject| &subject.mismatches)
        .map(|it| [Text::plain(&it.kind), Text::code(&it.subject), Text::plain(&it.source), Text::plain(&it.binary)]);
    let columns = [("What", 1.0), ("Of", 3.0), ("In the sources", 1.5), ("In the binary", 1.5)];
    layout.table(columns.map(|(title, weight)| Column::text(title, weight)), rows);
}

fn side_by_side(layout: &mut Layout, subject: &Subject) {
    let tables: Vec<_> = subject.layouts.iter().map(|both| both.rows()).collect();
    layout.reserve((40.0 + 16.0 * tables[0].len() as f32).min(240.0));
    subject.statements().iter().for_each(|statement| layout.flow(&Text::prose(statement), 8.0));
    layout.skip(3.0);
    let cells = |row: &Row| {
        let (source, binary) = (&row.cells[0], &row.cells[1]);
        let style: fn(String) -> Text = if row.differs { Text::bold } else { Text::plain };
        let [a, b, c, d] = [&source.offset, &source.size, &binary.offset, &binary.size].map(|it| style(it.clone()));
        [Text::code(&row.name), a, b, c, d].map(|it| it.coloured(if row.differs { Colour::RED } else { Colour::GREY }))
    };
    let [a, b, c, d] = ["Sources: offset", "size", "Binary: offset", "size"];
    let columns = [
        Column::text("Member", 3.4),
        Column::number(a, 1.4),
        Column::number(b, 0.8),
        Column::number(c, 1.6),
        Column::number(d, 0.8),
    ];
    tables.iter().for_each(|rows| layout.table(columns, rows.iter().map(cells)));
}
