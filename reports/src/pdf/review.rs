//! The chapters on the campaign around a run: changes, justifications and traceability.

use super::layout::Layout;
use super::table::Column;
use super::tallies::{VERDICTS, counts};
use super::text::{Colour, Text};
use crate::comparison::capitalised;
use crate::evidence::{Status, Trace};
use crate::{Changes, Evidence, Justification, Standing, Summary, Topic, Traceability};

pub(super) fn changes(layout: &mut Layout, changes: &Changes) {
    layout.chapter("Changes since the baseline");
    layout.paragraph(
        "The baseline is an earlier result, known by the SHA-256 of its `SHA256SUMS`, or of its JSON file if it was no \
         pack. Each new item is a regression.",
    );
    let baseline = &changes.baseline;
    let rows = [("Baseline", Text::code(&baseline.sha256)), ("Its target", Text::plain(&baseline.target))];
    let date = baseline.created.iter().map(|created| ("Its date", Text::plain(created)));
    layout.facts(rows.into_iter().chain(date).chain([("Changes", Text::plain(changes.statement()))]));
    for (name, changes) in changes.groups().into_iter().filter(|(_, changes)| !changes.is_empty()) {
        layout.section(&capitalised(name));
        let rows = changes.iter().map(|change| {
            let id = Text::code(change.short_id());
            let id = if change.topic == Topic::Check { id.linked(&change.id) } else { id };
            [Text::plain(change.topic.name()), id, Text::plain(change.location()), Text::prose(&change.text)]
        });
        let columns = [("What", 1.2), ("Id", 1.6), ("Place", 2.2), ("Finding", 5.0)];
        layout.table(columns.map(|(title, weight)| Column::text(title, weight)), rows);
    }
}

pub(super) fn justifications(layout: &mut Layout, evidence: &Evidence) {
    let of_checks = evidence.checks.iter().filter_map(|check| {
        let subject = format!("{} at {}", check.kind.name(), check.place.file_and_line());
        Some((&check.id, subject, check.justification.as_ref()?))
    });
    let assumptions = evidence.assumptions.iter();
    let of_assumptions = assumptions
        .filter_map(|it| Some((&it.id, format!("assumption on {}", it.subject), it.justification.as_ref()?)));
    let obsolete = evidence.obsolete_justifications.iter().map(|it| (&it.id, it.file.clone(), &it.justification));
    let rows: Vec<_> = of_checks.chain(of_assumptions).chain(obsolete).map(justification_row).collect();
    if rows.is_empty() {
        return;
    }
    layout.chapter("Justifications");
    layout.paragraph(
        "A justification is a person's statement, and no proof: its check keeps its verdict. It applies only while the \
         function and the facts behind the check are those that its author saw.",
    );
    let columns = [("Id", 1.05), ("Of", 2.0), ("Standing", 1.7), ("Author and date", 1.7), ("Reason", 3.8)];
    layout.table(columns.map(|(title, weight)| Column::text(title, weight)), rows);
}

fn justification_row((id, subject, it): (&String, String, &Justification)) -> [Text; 5] {
    let standing = match it.standing {
        Standing::Valid => Text::bold(it.standing.name()),
        _ => Text::bold(it.standing.name()).then(Text::prose(&format!(": {}", it.remark))).coloured(Colour::RED),
    };
    let reason = Text::plain(it.reason.split_whitespace().collect::<Vec<_>>().join(" "));
    let author = Text::plain(format!("{}, {}", it.author, it.date));
    [Text::code(id.get(..8).unwrap_or(id)).linked(id), Text::plain(subject), standing, author, reason]
}

pub(super) fn traceability(layout: &mut Layout, evidence: &Evidence, traceability: &Traceability) {
    layout.chapter("Traceability");
    layout.paragraph(
        "A status speaks of run-time errors in the linked functions, not in those that they call. It does not say that \
         a requirement is met. `results.xml` leads on to each check, and `traceability.csv` holds the matrix.",
    );
    let traces = evidence.traces();
    layout.section("From requirements to code");
    let [proved, unreachable, unproved, error] = VERDICTS;
    let (id, text, state) =
        (Column::text("Requirement", 1.6), Column::text("Text and functions", 3.8), Column::text("Status", 1.35));
    layout.table([id, text, state, proved, unreachable, unproved, error], traces.iter().flat_map(trace_rows));

    layout.section("From code to requirements");
    let functions = || evidence.functions.iter().zip(evidence.checks_by_function());
    let rows = functions().filter(|(function, _)| !function.requirements.is_empty()).map(|(function, checks)| {
        let open = checks.iter().filter(|check| check.verdict.is_open()).map(|check| check.short_id());
        let requirements = Text::plain(function.requirements.join(", "));
        [
            Text::code(&function.name),
            requirements,
            status(Status::of(evidence, function, &checks)),
            Text::code(open.collect::<Vec<_>>().join(" ")),
        ]
    });
    let columns = [("Function", 3.0), ("Requirements", 3.0), ("Status", 1.3), ("Open checks", 2.7)];
    layout.table_or(
        columns.map(|(title, weight)| Column::text(title, weight)),
        rows,
        "No function is linked to a requirement.",
    );

    layout.section("Requirements without code");
    let rows = traces
        .iter()
        .filter(|it| it.functions.is_empty())
        .map(|it| [&it.requirement.id, &it.requirement.text].map(Text::plain));
    layout.table_or([Column::text("Requirement", 1.0), Column::text("Text", 5.0)], rows, "There are none.");

    layout.section("Code without a requirement");
    let unlinked = evidence.functions.iter().filter(|function| function.requirements.is_empty());
    let rows = unlinked.map(|it| [Text::code(&it.name), Text::plain(format!("{}:{}", it.file, it.line))]);
    layout.table_or([Column::text("Function", 1.0), Column::text("Defined at", 1.0)], rows, "There is none.");

    layout.section("Tags that link nothing");
    let rows = traceability
        .broken_links
        .iter()
        .map(|it| [it.requirement.clone(), it.place.file_and_line(), it.cause.clone()].map(Text::plain));
    layout.table_or(
        [Column::text("Tag", 1.0), Column::text("Place", 2.0), Column::text("Cause", 2.5)],
        rows,
        "There are none.",
    );
}

fn trace_rows(trace: &Trace) -> Vec<[Text; 7]> {
    let row = |id: Text, text: Text, state: Status, summary: Summary| {
        let [proved, unreachable, unproved, error] = counts(summary);
        [id, text, status(state), proved, unreachable, unproved, error]
    };
    let first =
        row(Text::bold(&trace.requirement.id), Text::plain(&trace.requirement.text), trace.status(), trace.summary());
    let functions = trace.functions.iter().map(|(function, checks)| {
        row(
            Text::plain(""),
            Text::code(format!("→ {}", function.name)),
            Status::of(trace.evidence, function, checks),
            Summary::of(checks.iter().copied()),
        )
    });
    [first].into_iter().chain(functions).collect()
}

fn status(status: Status) -> Text {
    Text::plain(status.name()).coloured(match status {
        Status::Proved => Colour::GREEN,
        Status::Justified => Colour::AMBER,
        Status::NotReached | Status::Open | Status::NoCode => Colour::RED,
    })
}
