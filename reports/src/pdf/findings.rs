//! The chapter on open checks.

use super::colour_of;
use super::layout::{LEADING, LEFT, Layout, WIDTH};
use super::table::Column;
use super::text::{Colour, Text};
use crate::terminal::marked;
use crate::{Check, Evidence, Step};

/// How many lines are quoted on each side of a check.
const CONTEXT: usize = 2;
const CODE_SIZE: f32 = 7.5;
/// How much of a generated line of many kilobytes is quoted.
const LONGEST_QUOTE: usize = 400;

pub(super) fn open_checks(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Open checks");
    let groups = evidence.open_groups();
    if groups.is_empty() {
        return layout.paragraph("No check is open.");
    }
    layout.section("List");
    layout.paragraph("Checks that share the first part of their number follow from one cause.");
    let mut numbered = Vec::new();
    for (first, group) in groups.iter().enumerate() {
        let label = |second: usize| {
            if group.len() == 1 { format!("{}", first + 1) } else { format!("{}.{}", first + 1, second + 1) }
        };
        numbered.extend(group.iter().enumerate().map(|(second, &check)| (label(second), check)));
    }
    list(layout, &numbered);
    layout.reserve(240.0);
    layout.section("Details");
    for together in numbered.chunk_by(|first, next| next.1.accompanies(first.1)) {
        detail(layout, evidence, together);
    }
}

fn list(layout: &mut Layout, numbered: &[(String, &Check)]) {
    let rows = numbered.iter().map(|(label, check)| {
        let verdict = Text::bold(check.verdict.name())
            .then(Text::plain(if check.is_justified() { " justified" } else { "" }))
            .coloured(colour_of(check.verdict));
        let id = Text::code(check.short_id()).coloured(Colour::NAVY).linked(&check.id);
        let place = Text::plain(check.place.file_and_line());
        [Text::plain(label), id, verdict, Text::plain(check.kind.name()), place, Text::code(&check.function)]
    });
    let columns = [("No.", 0.75), ("Id", 1.05), ("Verdict", 1.15), ("Kind", 1.5), ("Place", 2.9), ("Function", 3.0)];
    layout.table(columns.map(|(title, weight)| Column::text(title, weight)), rows);
}

/// One finding: one check, or several at one place that differ only in what may go wrong.
fn detail(layout: &mut Layout, evidence: &Evidence, together: &[(String, &Check)]) {
    let check = together[0].1;
    let rows = details(together);
    layout.skip(6.0);
    layout.reserve((80.0 + 25.0 * together.len() as f32 + 17.0 * rows.len() as f32).min(320.0));
    layout.rule(1.2, colour_of(check.verdict));
    layout.at.y += 5.0;
    for (label, check) in together {
        layout.reserve(30.0);
        layout.anchor(&check.id);
        let heading = format!("{label}   {} [{}]   ", check.verdict.name(), check.kind.name());
        layout.flow(&Text::bold(heading).then(Text::code(&check.id)).coloured(colour_of(check.verdict)), 9.0);
        layout.flow(&Text::prose(&check.message), 9.0);
    }
    layout.skip(4.0);
    quote(layout, evidence, check);
    layout.facts(rows);
}

fn details(together: &[(String, &Check)]) -> Vec<(&'static str, Text)> {
    let check = together[0].1;
    let mut rows = vec![("Place", Text::plain(format!("{}, in ", check.place)).then(Text::code(&check.function)))];
    if !check.macros.is_empty() {
        rows.push(("Expanded from", Text::code(check.macros.join(" > "))));
    }
    let with_values = together.iter().map(|(_, check)| *check).filter(|check| !check.values.is_empty());
    let distinct = crate::evidence::grouped(with_values, |check| &check.values);
    rows.extend(distinct.iter().map(|equal| ("Values", Text::prose(&equal[0].values))));
    let at = |step: &Step| Text::plain(format!(" ({})", step.place.file_and_line()));
    let calls = check.trace.iter().map(|step| Text::code(&step.function).then(at(step)).then(Text::plain(" > ")));
    rows.push(("Call path", calls.fold(Text::plain(""), Text::then).then(Text::code(&check.function))));
    for (index, step) in check.origin_and_cause().enumerate() {
        rows.push((if index == 0 { "Origin" } else { "" }, Text::prose(&step.message).then(at(step))));
    }
    if check.cuts_off {
        rows.push(("Effect", Text::plain(crate::statements::CUTS_OFF).coloured(Colour::RED)));
    }
    rows.extend(check.justification.iter().map(|it| ("Review", Text::plain(it.statement()))));
    rows
}

fn quote(layout: &mut Layout, evidence: &Evidence, check: &Check) {
    let failing = check.place.line as usize;
    let lines = evidence.lines_of(&check.place.file);
    let numbered = (1..).zip(lines).filter(|(number, _)| failing.abs_diff(*number) <= CONTEXT);
    let quoted: Vec<(usize, &str)> = numbered.collect();
    let indent = quoted.iter().filter(|(_, line)| !line.trim().is_empty()).map(|(_, line)| indentation(line)).min();
    for (number, line) in quoted {
        let shown =
            |text: &str| expanded(text).chars().skip(indent.unwrap_or(0)).take(LONGEST_QUOTE).collect::<String>();
        let mark = (number == failing).then(|| marked(line, check.place.column, check.length));
        let mark = mark.map(|mark| [mark.start, mark.end].map(|end| shown(&line[..end])));
        quoted_line(layout, number, &shown(line), mark);
    }
}

/// `mark` holds the line up to the start, and up to the end, of what is to be highlighted.
fn quoted_line(layout: &mut Layout, number: usize, line: &str, mark: Option<[String; 2]>) {
    const GUTTER: f32 = 38.0;
    let height = CODE_SIZE * LEADING;
    let fonts = layout.fonts;
    let broken = |text: &str| Text::code(text).lines(fonts, CODE_SIZE, WIDTH - GUTTER - 4.0);
    let width = |text: &str| Text::code(text).lines(fonts, CODE_SIZE, f32::MAX)[0].width;
    let span = mark.as_ref().map(|[before, through]| (width(before), width(through)));
    let mut passed = 0.0;
    for (index, part) in broken(line).into_iter().enumerate() {
        layout.reserve(height);
        let y = layout.at.y;
        layout.fill(LEFT, y, WIDTH, height + 0.3, Colour::SHADE);
        if let Some((from, to)) = span.map(|(from, to)| ((from - passed).max(0.0), (to - passed).min(part.width))) {
            layout.fill(LEFT + GUTTER + from, y, (to - from).max(0.0), height, Colour::MARKER);
        }
        if index == 0 {
            let label = if mark.is_some() {
                Text::bold(format!("{number} >"))
            } else {
                Text::plain(format!("{number}    ")).coloured(Colour::GREY)
            };
            let label = layout.one_line(&label, CODE_SIZE - 0.5, WIDTH);
            layout.place(LEFT + GUTTER - 4.0 - label.width, y + 0.5, label);
        }
        passed += part.width;
        layout.place(LEFT + GUTTER, y, part);
        layout.at.y += height;
    }
}

fn expanded(line: &str) -> String {
    line.replace('\t', "    ")
}

fn indentation(line: &str) -> usize {
    expanded(line).chars().take_while(|&c| c == ' ').count()
}
