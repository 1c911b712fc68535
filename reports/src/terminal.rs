//! Findings and the summary, for a terminal.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstyle::{AnsiColor, Style};

use crate::evidence::CauseGroup;
use crate::wording::{some_of, visible};
use crate::{Binary, Change, Check, Evidence, Place, Topic, Verdict};

/// How many names a line of the summary gives. The files give all.
const NAMES_SHOWN: usize = 12;

/// Writes text, with or without colour.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    /// Whether to use ANSI colours.
    pub colour: bool,
}

impl Terminal {
    /// Every open check and mismatch that is neither justified nor in the baseline, then the summary.
    pub fn report(self, evidence: &Evidence) -> String {
        let is_new = |id: &str| evidence.changes.as_ref().is_none_or(|it| it.new.iter().any(|change| change.id == id));
        let mut text = String::new();
        for mut group in evidence.open_groups() {
            group.retain(|check| check.needs_review() && is_new(&check.id));
            let findings: Vec<_> = group.chunk_by(|first, next| next.accompanies(first)).collect();
            for (index, together) in findings.iter().enumerate() {
                let check = together[0];
                let mut notes = notes(check);
                match index {
                    0 if findings.len() > 1 => {
                        notes.push(format!("the next {} the same cause", have(findings.len() - 1)))
                    }
                    0 => {}
                    _ => notes = vec![format!("same cause as {}", group[0].place.file_and_line())],
                }
                notes
                    .extend(evidence.is_reached_behind_error(check).then(|| "reached only behind an error".to_owned()));
                notes.extend(together[1..].iter().map(|also| format!("also {}", also.headline())));
                notes.extend(check.justification.iter().map(|justification| justification.statement()));
                notes.push(format!("airtight explain {}", check.short_id()));
                text += &self.finding(evidence, check, &notes);
            }
        }
        for group in evidence.binary.iter().flat_map(Binary::by_cause) {
            let subjects = group.roots.iter().flat_map(|root| &root.subjects);
            if subjects.flat_map(|subject| &subject.mismatches).any(|mismatch| is_new(&mismatch.subject)) {
                text += &self.mismatches(&group);
            }
        }
        if let Some(changes) = &evidence.changes {
            let others = changes.new.iter().filter(|change| change.topic != Topic::Check);
            text += &self.part("New since the baseline", others.map(Change::line));
        }
        text + &self.summary(evidence)
    }

    /// One check with its source line, and a blank line.
    pub(crate) fn finding(self, evidence: &Evidence, check: &Check, notes: &[String]) -> String {
        let level = match check.verdict {
            Verdict::Error => Level::ERROR,
            Verdict::Unproved => Level::WARNING,
            Verdict::Proved | Verdict::Unreachable => Level::NOTE,
        };
        let title = level.with_name(check.verdict.name()).primary_title(visible(&check.message)).id(check.kind.name());
        let quote =
            Quote { place: &check.place, line: evidence.line_at(&check.place), length: check.length, names_file: true };
        self.render(quote.under(Group::with_title(title), &check.values), notes) + "\n"
    }

    /// A message that stops the job, with its source line if there is one.
    pub fn error(self, message: &str, place: Option<(&Place, Option<&str>)>, notes: &[String]) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(visible(message)));
        if let Some((place, line @ Some(_))) = place {
            group = Quote { place, line, length: 0, names_file: false }.under(group, "");
        }
        self.render(group, notes)
    }

    fn render<'a>(self, group: Group<'a>, notes: &'a [String]) -> String {
        let group = group.elements(notes.iter().map(|note| Level::NOTE.no_name().message(visible(note))));
        let renderer = if self.colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }

    pub(crate) fn mismatches(self, group: &CauseGroup) -> String {
        let title = Level::ERROR.with_name("mismatch").primary_title(visible(group.headline()));
        let mut text = self.render(Group::with_title(title), &[]);
        for root in &group.roots {
            let headline = root.headline();
            text.extend(headline.iter().map(|line| format!("  {}\n", self.paint(Style::new().bold(), &visible(line)))));
            let indent = if headline.is_some() { "    " } else { "  " };
            for subject in &root.subjects {
                text.extend(subject.statements().iter().map(|line| format!("{indent}= {}\n", visible(line))));
                let lines = subject.layouts.iter().flat_map(|both| both.lines());
                text.extend(lines.map(|line| format!("{indent}  {line}\n")));
            }
        }
        text + "\n"
    }

    /// The few lines that end every run.
    pub fn summary(self, evidence: &Evidence) -> String {
        let rows = self.rows(&summary_rows(evidence));
        rows + &match &evidence.changes {
            Some(changes) if !evidence.was_stopped() => {
                self.row("In all", &evidence.outcome_reason()) + &self.regressions(changes)
            }
            _ => self.outcome(evidence.passes(), evidence.outcome(), &evidence.outcome_reason()),
        }
    }

    /// Lines of a summary, each with its name.
    pub fn rows(self, rows: &[(&str, String)]) -> String {
        rows.iter().map(|(name, value)| self.row(name, value)).collect()
    }

    /// One line of a summary.
    pub fn row(self, name: &str, value: &str) -> String {
        self.styled_row(Style::new(), name, value)
    }

    /// The line of a summary that gives the answer.
    pub fn outcome(self, passes: bool, word: &str, reason: &str) -> String {
        self.styled_row(if passes { AnsiColor::Green } else { AnsiColor::Red }.on_default(), word, reason)
    }

    fn styled_row(self, style: Style, name: &str, value: &str) -> String {
        format!("{}  {}\n", self.paint(style.bold(), &format!("{name:>12}")), visible(value))
    }

    pub(crate) fn paint(self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }
}

fn have(count: usize) -> String {
    if count == 1 { "finding has".into() } else { format!("{count} findings have") }
}

fn notes(check: &Check) -> Vec<String> {
    let mut notes = Vec::new();
    if !check.macros.is_empty() {
        notes.push(format!("in the expansion of {}", check.macros.join(" > ")));
    }
    notes.extend(check.shared_cause().map(|cause| format!("at {}, {}", cause.place.file_and_line(), cause.message)));
    if check.cuts_off {
        notes.push("some code lies behind this error, and is no part of a PASS until it is repaired".to_owned());
    }
    if !check.trace.is_empty() {
        notes.push(format!("reached through {}", check.call_path().join(" > ")));
    }
    notes
}

pub(crate) fn summary_rows(evidence: &Evidence) -> Vec<(&'static str, String)> {
    let mut rows: Vec<_> = first_rows("Note", &evidence.notes);
    rows.push(("Target", evidence.target.clone()));
    rows.push(("Checks", evidence.verdict_counts()));
    rows.extend(evidence.skipped_statement().map(|skipped| ("Skipped", skipped)));
    rows.push(("Reached", evidence.reach_statement()));
    let missed: Vec<_> = evidence.functions_not_reached().map(|function| &function.name).collect();
    if !missed.is_empty() {
        rows.push(("Not reached", some_of(&missed, NAMES_SHOWN)));
    }
    let hints: Vec<_> = evidence.functions.iter().filter_map(|function| function.hint.clone()).collect();
    rows.extend(first_rows("Hint", &hints));
    rows.extend(evidence.dead_code_statement(6).map(|code| ("Dead lines", code)));
    rows.extend(evidence.behind_error_rows(6));
    rows.extend(evidence.cut_short_statement().map(|statement| ("Cut short", statement)));
    let left_out: Vec<_> =
        evidence.not_analysed.iter().map(|file| format!("{} ({})", file.path, file.reason)).collect();
    if !left_out.is_empty() {
        rows.push(("Not analysed", some_of(&left_out, NAMES_SHOWN)));
    }
    let externals = evidence.assumptions.iter().filter(|assumption| assumption.kind == "external");
    let externals: Vec<_> = externals.map(|assumption| &assumption.subject).collect();
    if !externals.is_empty() {
        rows.push(("No body", some_of(&externals, NAMES_SHOWN)));
    }
    rows.extend(evidence.qualification.iter().map(|cited| ("Tool cases", cited.statement())));
    rows.push(("Assumptions", evidence.assumptions_statement()));
    rows.push(("Binary", evidence.binary_statement()));
    rows.extend(evidence.binary.iter().flat_map(|binary| &binary.notes).map(|note| ("", note.clone())));
    rows.extend(evidence.traceability_statement().map(|statement| ("Traced", statement)));
    rows.extend(evidence.review_statement().map(|statement| ("Justified", statement)));
    let assumptions = evidence.assumptions.iter().filter_map(|it| Some((it, it.justification.as_ref()?)));
    let stale = assumptions.filter(|(_, justification)| justification.standing != crate::Standing::Valid);
    rows.extend(
        stale.map(|(it, justification)| {
            ("Stale", format!("the assumption on {}: {}", it.subject, justification.remark))
        }),
    );
    rows.extend(
        evidence
            .obsolete_justifications
            .iter()
            .map(|it| ("Obsolete", format!("{}: {}", it.file, it.justification.remark))),
    );
    rows.extend(evidence.changes.iter().map(|changes| ("Changes", changes.statement())));
    rows
}

fn first_rows(name: &'static str, texts: &[String]) -> Vec<(&'static str, String)> {
    let rest = texts.len().checked_sub(NAMES_SHOWN).filter(|rest| *rest > 0);
    let rest = rest.map(|rest| format!("--format json has {rest} more"));
    texts.iter().take(NAMES_SHOWN).cloned().chain(rest).map(|text| (name, text)).collect()
}

struct Quote<'a> {
    place: &'a Place,
    line: Option<&'a str>,
    length: u32,
    /// An error has its place in its first line already.
    names_file: bool,
}

impl<'a> Quote<'a> {
    fn under(self, group: Group<'a>, label: &'a str) -> Group<'a> {
        let (path, number) = (visible(&self.place.file), self.place.line as usize);
        let Some(line) = self.line else {
            let group = group.element(Origin::path(path).line(number).char_column(self.place.column as usize));
            return group.elements((!label.is_empty()).then(|| Level::NOTE.no_name().message(visible(label))));
        };
        // One character for one, so that the column stays what it is in the file.
        let shown = |c| if c != '\t' && crate::wording::is_hidden(c) { char::REPLACEMENT_CHARACTER } else { c };
        let line: String = line.chars().map(shown).collect();
        let span = marked(&line, self.place.column, self.length);
        let annotation = AnnotationKind::Primary.span(span).label((!label.is_empty()).then(|| visible(label)));
        group.element(
            Snippet::source(line).line_start(number).path(self.names_file.then_some(path)).annotation(annotation),
        )
    }
}

/// The bytes of `line` that hold `length` characters from `column`, as far as the line has them.
pub(crate) fn marked(line: &str, column: u32, length: u32) -> Range<usize> {
    let offset = |characters: usize| line.char_indices().nth(characters).map_or(line.len(), |(offset, _)| offset);
    let first = column.saturating_sub(1) as usize;
    offset(first)..offset(first + length.max(1) as usize)
}

#[cfg(test)]
mod tests {
    use super::marked;

    #[test]
    fn a_mark_counts_characters_and_stays_in_its_line() {
        assert_eq!(marked("é = b << 2;", 7, 2), 7..9);
        assert_eq!(marked("a[i +", 1, 30), 0..5);
        assert_eq!(marked("short", 80, 1), 5..5);
    }
}
