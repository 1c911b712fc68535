//! The chapters that count: checks by kind and by function, and code that was not reached.

use super::colour_of;
use super::layout::Layout;
use super::table::Column;
use super::text::{Colour, Text};
use crate::wording::number;
use crate::{Evidence, Kind, Summary, Verdict};

pub(super) const VERDICTS: [Column; 4] = [
    Column::number("Proved", 1.0),
    Column::number("Unreach.", 1.15),
    Column::number("Unproved", 1.2),
    Column::number("Error", 0.8),
];

pub(super) fn checks(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Checks");
    layout.paragraph(
        "A check is one condition at one place of the sources. All were listed before the analysis began, so none is \
         lost by not being visited. `results.xml` and `results.json` give each one. The last two verdicts are open.",
    );
    let verdict =
        |verdict: Verdict| [Text::bold(verdict.name()).coloured(colour_of(verdict)), Text::plain(verdict.meaning())];
    layout.table([Column::text("Verdict", 1.0), Column::text("Meaning", 5.5)], Verdict::ALL.map(verdict));
    by_kind(layout, evidence);
    by_function(layout, evidence);
}

pub(super) fn counts(summary: Summary) -> [Text; 4] {
    Verdict::ALL.map(|verdict| match summary.count(verdict) {
        0 => Text::plain("0").coloured(Colour::GREY),
        count if verdict.is_open() => Text::bold(number(count)).coloured(colour_of(verdict)),
        count => Text::plain(number(count)),
    })
}

fn by_kind(layout: &mut Layout, evidence: &Evidence) {
    layout.section("By kind");
    let row = |name: Text, meaning: Text, summary: Summary| {
        let [proved, unreachable, unproved, error] = counts(summary);
        [name, meaning, proved, unreachable, unproved, error]
    };
    let rows = Kind::ALL.into_iter().map(|kind| {
        let meaning = match evidence.skipped.iter().any(|skipped| skipped.kind == kind) {
            true => Text::bold("skipped: left out of the verdict").coloured(Colour::RED),
            false => Text::prose(kind.fails_when()),
        };
        row(Text::code(kind.name()), meaning, Summary::of(evidence.checks.iter().filter(|check| check.kind == kind)))
    });
    let total = row(Text::bold("all"), Text::plain(""), evidence.summary);
    let [proved, unreachable, unproved, error] = VERDICTS;
    let columns = [Column::text("Kind", 1.9), Column::text("Fails when", 4.6), proved, unreachable, unproved, error];
    layout.table(columns, rows.chain([total]));
}

fn by_function(layout: &mut Layout, evidence: &Evidence) {
    layout.section("By function");
    layout.paragraph("A function whose name is grey was not reached.");
    let rows = evidence.functions.iter().zip(evidence.checks_by_function()).map(|(function, checks)| {
        let [proved, unreachable, unproved, error] = counts(Summary::of(checks.iter().copied()));
        let name = Text::code(&function.name).coloured(if function.reached { Colour::INK } else { Colour::GREY });
        let name = match checks.iter().find(|check| check.verdict.is_open()) {
            Some(open) => name.linked(&open.id),
            None => name,
        };
        let lines = Text::plain(format!("{} of {}", function.statements_reached, function.statements));
        [name, Text::plain(format!("{}:{}", function.file, function.line)), lines, proved, unreachable, unproved, error]
    });
    let [proved, unreachable, unproved, error] = VERDICTS;
    let (name, place, lines) =
        (Column::text("Function", 2.85), Column::text("Defined at", 2.3), Column::number("Statements reached", 1.45));
    layout.table([name, place, lines, proved, unreachable, unproved, error], rows);
}

pub(super) fn code_not_reached(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Code not reached");
    layout.paragraph(&format!(
        "The analysis reached {}. No run from the declared entry, interrupts and tasks executes the rest. If something \
         else calls that code, this report says nothing of it.",
        evidence.reach_statement()
    ));
    layout.section("Code cut off by an error");
    cut_off(layout, evidence);

    layout.section("Functions not reached");
    let rows = evidence.functions_not_reached().map(|function| {
        let remark = match &function.hint {
            Some(hint) => Text::prose(hint).coloured(Colour::RED),
            None if !function.cut_off => Text::plain("no run calls it"),
            None => Text::plain("cut off by an error").coloured(Colour::RED),
        };
        [Text::code(&function.name), Text::plain(format!("{}:{}", function.file, function.line)), remark]
    });
    let columns = [Column::text("Function", 1.0), Column::text("Defined at", 1.0), Column::text("Remark", 1.2)];
    layout.table_or(columns, rows, "Every function was reached.");

    layout.section("Unreachable checks in reached functions");
    layout.paragraph(
        "These lines have checks, and no run gets to any of them. Dead code without a check is not listed \
         here; it is counted in the table of checks by \
         function.",
    );
    let dead = evidence.unreached.iter().filter(|code| !code.cut_off);
    let rows = dead.map(|code| {
        let place = crate::Place { file: code.file.clone(), line: code.first_line, column: 1 };
        let first: String =
            evidence.line_at(&place).unwrap_or("").trim().replace('\t', " ").chars().take(120).collect();
        [Text::code(&code.function), Text::plain(code.span()), Text::code(first)]
    });
    let columns = [Column::text("Function", 1.0), Column::text("Lines", 1.0), Column::text("First line", 1.5)];
    layout.table_or(columns, rows, "There are none, other than those that an error cuts off.");
}

fn cut_off(layout: &mut Layout, evidence: &Evidence) {
    let errors = evidence.checks.iter().filter(|check| check.cuts_off).map(|error| {
        let id = Text::code(error.short_id()).coloured(Colour::NAVY).linked(&error.id);
        [id, Text::plain(error.place.file_and_line()), Text::prose(&error.message)]
    });
    let columns = [Column::text("Error", 1.0), Column::text("Place", 2.5), Column::text("Finding", 6.0)];
    layout.table_or(columns, errors, "No error cuts off code.");

    let lines = evidence.unreached.iter().filter(|code| code.cut_off).map(|code| (&code.function, code.span()));
    let functions = evidence.functions_not_reached().filter(|function| function.cut_off);
    let code: Vec<_> = lines.chain(functions.map(|it| (&it.name, "the whole function".to_owned()))).collect();
    if !code.is_empty() {
        layout.paragraph(
            "These errors end every path to the code below. It was not analysed, and may hold further faults.",
        );
        let rows = code.into_iter().map(|(function, span)| [Text::code(function), Text::plain(span)]);
        layout.table([Column::text("Function", 1.0), Column::text("Lines", 1.5)], rows);
    }

    let behind = evidence.code_behind_errors();
    if !behind.is_empty() {
        layout.paragraph(
            "The analysis reached the code below only by going on behind these errors, so that they hide no further \
             fault. Its verdicts are no part of a PASS, and may change when the errors are repaired.",
        );
        layout.table([Column::text("Lines or function", 1.0)], behind.into_iter().map(|code| [Text::code(code)]));
    }
}
