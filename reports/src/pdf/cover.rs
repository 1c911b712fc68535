//! Page one: what was verified, for which target, pass or fail, and how much code that covers.

use super::colour_of;
use super::layout::{LEFT, Layout, WIDTH};
use super::text::{Colour, Text};
use crate::statements::GUARANTEE;
use crate::wording::{counted, number, some_of};
use crate::{Evidence, Role, Verdict};

pub(super) fn write(layout: &mut Layout, evidence: &Evidence, identity: &str) {
    layout.at.y += 8.0;
    layout.flow(&Text::plain(super::TITLE).coloured(Colour::GREY), 11.0);
    layout.flow(&Text::bold(&evidence.project.name).coloured(Colour::NAVY), name_size(&evidence.project.name));
    let method = Text::plain("Sound static analysis of C source code for run-time errors, on the target ");
    layout.flow(&method.then(Text::bold(&evidence.target)), 10.0);
    layout.skip(12.0);
    banner(layout, evidence.passes(), evidence.outcome(), &evidence.outcome_reason());

    let verdicts = Verdict::ALL.map(|verdict| (verdict.name(), evidence.summary.count(verdict), colour_of(verdict)));
    chart(layout, &counted(evidence.summary.total(), "check"), &verdicts);
    let reach = evidence.reach;
    let not_reached = reach.statements.saturating_sub(reach.statements_reached);
    let statements = [("reached", reach.statements_reached, Colour::NAVY), ("not reached", not_reached, Colour::RULE)];
    chart(layout, &counted(reach.statements, "statement"), &statements);

    layout.caption("Scope of the result");
    layout.facts(scope(evidence));
    layout.caption("What was verified");
    layout.facts(identification(evidence, identity));
    layout.paragraph(GUARANTEE);
}

fn name_size(name: &str) -> f32 {
    if name.chars().count() > 64 { 14.0 } else { 22.0 }
}

pub(super) fn banner(layout: &mut Layout, passes: bool, outcome: &str, reason: &str) {
    let reason = Text::plain(reason).coloured(Colour::WHITE).lines(layout.fonts, 10.0, WIDTH - 115.0);
    let (top, text_height) = (layout.at.y, 14.0 * reason.len() as f32);
    let height = (text_height + 16.0).max(46.0);
    layout.fill(LEFT, top, WIDTH, height, if passes { Colour::GREEN } else { Colour::RED });
    let word = layout.one_line(&Text::bold(outcome).coloured(Colour::WHITE), 22.0, WIDTH);
    layout.place(LEFT + 16.0, top + height / 2.0 - 15.0, word);
    for (index, line) in reason.into_iter().enumerate() {
        layout.place(LEFT + 100.0, top + (height - text_height) / 2.0 + 14.0 * index as f32, line);
    }
    layout.skip(height + 14.0);
}

/// One stacked bar with its legend.
fn chart(layout: &mut Layout, title: &str, parts: &[(&str, usize, Colour)]) {
    /// One open check among thousands must still be seen.
    const LEAST: f32 = 2.0;
    layout.caption(title);
    let top = layout.at.y;
    let total: usize = parts.iter().map(|part| part.1).sum();
    let shown: Vec<_> = parts.iter().filter(|part| part.1 > 0).collect();
    layout.fill(LEFT, top, WIDTH, 12.0, Colour::SHADE);
    let mut x = LEFT;
    for &&(_, count, colour) in &shown {
        let width = LEAST + (WIDTH - LEAST * shown.len() as f32) * count as f32 / total as f32;
        layout.fill(x, top, width, 12.0, colour);
        x += width;
    }
    for (index, &(name, count, colour)) in parts.iter().enumerate() {
        let x = LEFT + WIDTH / 4.0 * index as f32;
        layout.fill(x, top + 20.5, 7.0, 7.0, colour);
        let label = layout.one_line(&Text::bold(number(count)).then(Text::plain(format!(" {name}"))), 9.0, WIDTH);
        layout.place(x + 11.0, top + 18.0, label);
    }
    layout.skip(42.0);
}

fn scope(evidence: &Evidence) -> Vec<(&'static str, Text)> {
    let warning = |text: String| Text::plain(text).coloured(Colour::RED);
    let mut rows = vec![("Reached", Text::plain(evidence.reach_statement()))];
    let missed: Vec<_> = evidence.functions_not_reached().map(|function| &function.name).collect();
    if !missed.is_empty() {
        rows.push(("Not reached", Text::code(some_of(&missed, 6))));
    }
    match evidence.functions.iter().filter(|function| function.hint.is_some()).count() {
        0 => {}
        count => rows
            .push(("", warning(format!("{count} of these may run as an interrupt or a task that was not declared")))),
    }
    rows.extend(evidence.dead_code_statement(3).map(|code| ("Dead lines", Text::plain(code))));
    rows.extend(evidence.behind_error_rows(4).into_iter().map(|(name, statement)| (name, warning(statement))));
    rows.extend(evidence.cut_short_statement().map(|statement| ("Cut short", warning(statement))));
    rows.extend(evidence.skipped_statement().map(|skipped| ("Skipped", warning(skipped))));
    if !evidence.not_analysed.is_empty() {
        rows.push((
            "Not analysed",
            Text::plain(format!("{} of the build", counted(evidence.not_analysed.len(), "file"))),
        ));
    }
    rows.push(("Assumptions", Text::plain(evidence.assumptions_statement())));
    rows.push(("Binary", Text::plain(evidence.binary_statement())));
    let notes = evidence.binary.iter().flat_map(|binary| &binary.notes);
    rows.extend(notes.map(|note| ("", Text::prose(note).coloured(Colour::AMBER))));
    rows.extend(evidence.review_statement().map(|statement| ("Justifications", Text::plain(statement))));
    rows.extend(evidence.traceability_statement().map(|statement| ("Traceability", Text::plain(statement))));
    rows.extend(evidence.changes.iter().map(|changes| ("Since the baseline", Text::plain(changes.statement()))));
    rows
}

fn identification(evidence: &Evidence, identity: &str) -> Vec<(&'static str, Text)> {
    let project = &evidence.project;
    let count = |role| evidence.inputs.iter().filter(|input| input.role == role).count();
    let sources = format!("{} and {}", counted(count(Role::Source), "C file"), counted(count(Role::Header), "header"));
    let entry = evidence.options.iter().find(|option| option.name == "entry");
    let rows = [
        ("Part number", project.part_number.as_ref().map(Text::plain)),
        ("Version", project.version.as_ref().map(Text::plain)),
        ("Software level", project.level.as_ref().map(Text::plain)),
        ("Git commit", project.commit.as_ref().map(Text::code)),
        ("Sources", Some(Text::plain(sources))),
        ("Entry", entry.map(|entry| Text::code(entry.values.join(", ")))),
        ("Target", Some(Text::bold(&evidence.target))),
        ("Tool", Some(Text::plain(format!("{} {}", evidence.tool.name, evidence.tool.version)))),
        ("Qualification", evidence.qualification.as_ref().map(|cited| Text::plain(cited.statement()))),
        ("Date", evidence.created.as_ref().map(Text::plain)),
        ("Document", Some(Text::code(identity).then(Text::plain(", the start of the SHA-256 of results.json")))),
    ];
    rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
