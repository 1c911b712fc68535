//! `report.pdf` of a qualification pack.

use super::fonts::{FontError, Fonts};
use super::layout::Layout;
use super::table::Column;
use super::text::{Colour, Text};
use super::{basis, cover, file};
use crate::qualification::{Case, Qualification, State};

const TITLE: &str = "Tool operational verification results";

pub(crate) fn render(results: &Qualification, identity: &str) -> Result<Vec<u8>, FontError> {
    let fonts = Fonts::load()?;
    let mut layout = Layout::new(&fonts);
    let tool = format!("{} {}", results.tool.name, results.tool.version);
    first_page(&mut layout, results, &tool, identity);
    layout.new_page();
    let contents_page = layout.at;
    layout.new_page();
    discrepancies(&mut layout, results);
    layout.chapter("Known limits");
    results.limits.iter().for_each(|limit| layout.paragraph(limit));
    requirements(&mut layout, results);
    cases(&mut layout, results);
    basis::sign_off(&mut layout, identity);
    layout.at = contents_page;
    super::contents(&mut layout);
    super::running_heads(&mut layout, [&tool, TITLE], &format!("Document {identity}  ·  {}", results.created));
    file::write(&layout, &format!("{tool}: {TITLE}"), &tool, identity)
}

fn word(state: State) -> Text {
    Text::bold(state.word()).coloured(match state {
        State::Pass => Colour::GREEN,
        State::NotRun => Colour::AMBER,
        State::Fail => Colour::RED,
    })
}

fn first_page(layout: &mut Layout, results: &Qualification, tool: &str, identity: &str) {
    layout.at.y += 8.0;
    layout.flow(&Text::plain(TITLE).coloured(Colour::GREY), 11.0);
    layout.flow(&Text::bold(tool).coloured(Colour::NAVY), 22.0);
    layout.skip(12.0);
    cover::banner(layout, results.passes(), results.outcome(), &results.statement());
    layout.caption("What was run");
    let document = Text::code(identity).then(Text::plain(", the start of the SHA-256 of qualification.json"));
    let tool = [
        ("Binary, SHA-256", Text::code(&results.binary)),
        ("Date", Text::plain(&results.created)),
        ("Document", document),
    ];
    layout.facts(tool);
    layout.caption("Environment");
    layout.facts(results.environment.iter().map(|fact| (fact.name.as_str(), Text::plain(fact.values.join(", ")))));
    layout.paragraph(
        "Each case ran this binary by its command line, as a user does. A safe twin must be accepted, and a faulty one \
         must be objected to at the place that the case names. The folders `requirements` and `cases` of this pack hold \
         all that was run. These results hold for this binary in this environment. They are evidence for a qualification \
         under DO-330, which only the applicant can carry out.",
    );
}

fn discrepancies(layout: &mut Layout, results: &Qualification) {
    layout.chapter("Discrepancies");
    if results.passes() {
        layout.paragraph("No case failed, every requirement has its cases, and every case has its requirement.");
    }
    results.gaps.iter().for_each(|gap| layout.paragraph(gap));
    results.cases.iter().filter(|case| case.state == State::Fail).for_each(|failed| case(layout, failed));
}

fn requirements(layout: &mut Layout, results: &Qualification) {
    layout.chapter("Requirements, and the cases that test them");
    for topic in results.requirements.chunk_by(|one, next| one.topic == next.topic) {
        layout.section(&topic[0].topic);
        let columns = [
            Column::text("Number", 1.0),
            Column::text("Requirement", 4.6),
            Column::text("Cases", 2.6),
            Column::text("Result", 0.9),
        ];
        layout.table(
            columns,
            topic.iter().map(|it| {
                [Text::bold(&it.id), Text::prose(&it.text), Text::plain(it.cases.join("; ")), word(it.state)]
            }),
        );
    }
}

fn cases(layout: &mut Layout, results: &Qualification) {
    layout.chapter("Cases, with expected and actual results");
    results.cases.iter().for_each(|each| case(layout, each));
}

fn case(layout: &mut Layout, case: &Case) {
    layout.caption(&format!("{}  ·  {}", case.name, case.requirements.join(", ")));
    let columns = [
        Column::text("Command", 2.6),
        Column::text("Expected", 2.8),
        Column::text("Actual", 2.8),
        Column::text("Result", 0.8),
    ];
    let rows = case.runs.iter().map(|run| {
        let state = if run.passed { State::Pass } else { State::Fail };
        [Text::code(&run.command), Text::plain(&run.expected), Text::plain(&run.actual), word(state)]
    });
    layout.table_or(columns, rows, "It was not run, since it needs `--cc`.");
}
