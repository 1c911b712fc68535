//! The chapters on what the result rests on: configuration, assumptions, objectives and sign-off.

use super::layout::{LEFT, Layout, WIDTH};
use super::table::Column;
use super::text::{Colour, Text};
use crate::objectives::{STANDING, Support};
use crate::wording::number;
use crate::{Evidence, Role, Setting};

pub(super) fn configuration(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Tool, options and inputs");
    layout.section("Tool and target");
    let tool = Text::plain(format!("{} {}", evidence.tool.name, evidence.tool.version));
    let facts = evidence.target_facts.iter().map(|fact| (fact.name.as_str(), Text::plain(fact.values.join("; "))));
    layout.facts([("tool", tool), ("target", Text::bold(&evidence.target))].into_iter().chain(facts));

    layout.section("Options");
    layout
        .facts(evidence.options.iter().map(|Setting { name, values }| (name.as_str(), Text::code(values.join("  ")))));

    layout.section("Inputs");
    layout.paragraph(
        "The result holds for exactly these files. `airtight verify PACK --sources DIR` compares them with a folder.",
    );
    for inputs in evidence.inputs.chunk_by(|a, b| a.role == b.role) {
        // A digest stays on one line, so that it can be searched for.
        let columns = [Column::text(title(inputs[0].role), 185.0), Column::text("SHA-256", 310.0)];
        layout.table(columns, inputs.iter().map(|input| [Text::plain(&input.path), Text::code(&input.sha256)]));
    }

    if !evidence.not_analysed.is_empty() {
        layout.section("Files of the build that were not analysed");
        let rows = evidence.not_analysed.iter().map(|file| [Text::code(&file.path), Text::plain(&file.reason)]);
        layout.table([Column::text("File", 3.0), Column::text("Reason", 2.0)], rows);
    }
    if !evidence.notes.is_empty() {
        layout.section("Notes on the inputs");
        layout.table([Column::text("", 1.0)], evidence.notes.iter().map(|note| [Text::prose(note)]));
    }
    plan(layout, evidence);
}

fn title(role: Role) -> &'static str {
    match role {
        Role::Configuration => "Configuration",
        Role::Source => "C files",
        Role::Header => "Headers",
        Role::Binary => "Binary",
        Role::Requirements => "Requirements",
        Role::Justification => "Justifications",
        Role::BuiltIn => "Headers of the tool",
    }
}

fn plan(layout: &mut Layout, evidence: &Evidence) {
    layout.section("Plan of the analysis");
    layout.paragraph(
        "The plan says where the tool spent extra precision. It can change what is proved, but every plan is sound.",
    );
    let rows = evidence.plan.iter().enumerate().flat_map(|(index, pass)| {
        let [label, work, open] = [index + 1, pass.work as usize, pass.open].map(|count| Text::plain(number(count)));
        let limit = |limit: &String| {
            [Text::plain(""), Text::prose(&format!("Limit: {limit}")), Text::plain(""), Text::plain("")]
        };
        [[label, Text::prose(&pass.plan), work, open]].into_iter().chain(pass.limits.iter().map(limit))
    });
    let [work, open] = [Column::number("Steps of work", 1.6), Column::number("Open after", 1.3)];
    layout.table([Column::number("Pass", 0.7), Column::text("Plan", 6.4), work, open], rows);
}

pub(super) fn assumptions(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("Assumptions");
    if evidence.assumptions.is_empty() {
        return layout.paragraph("The analysis took nothing on trust.");
    }
    layout.paragraph("The analysis took these on trust. Where one does not hold, a proved check may fail.");
    let columns = [
        Column::text("Id", 1.05),
        Column::text("Kind", 1.3),
        Column::text("Subject", 2.6),
        Column::text("Assumption", 5.5),
    ];
    let rows = evidence.assumptions.iter().map(|it| {
        let at = |place: &crate::Place| Text::plain(format!(" ({})", place.file_and_line()));
        let text = it.place.iter().map(at).fold(Text::prose(&it.text), Text::then);
        [Text::code(it.id.get(..8).unwrap_or("")), Text::plain(&it.kind), Text::code(&it.subject), text]
    });
    layout.table(columns, rows);
}

pub(super) fn objectives(layout: &mut Layout, evidence: &Evidence) {
    layout.chapter("DO-178C objectives");
    let columns = [
        Column::text("Reference", 1.6),
        Column::text("Objective", 2.2),
        Column::text("Status", 1.3),
        Column::text("Extent", 4.4),
    ];
    let rows = evidence.objectives().into_iter().map(|it| {
        let status = Text::bold(it.support.name()).coloured(if it.support == Support::None {
            Colour::GREY
        } else {
            Colour::NAVY
        });
        [Text::plain(it.reference), Text::plain(it.title), status, Text::plain(it.text)]
    });
    layout.table(columns, rows);
    STANDING.iter().for_each(|paragraph| layout.paragraph(paragraph));
}

pub(super) fn sign_off(layout: &mut Layout, identity: &str) {
    layout.new_page();
    layout.chapter("Sign-off");
    layout.paragraph(
        "This report is one file of an evidence pack. `SHA256SUMS` there lists the SHA-256 of each file, and each file \
         `signatures/*.sig` is an OpenSSH signature of that list. Given a list of the keys that you trust, the first \
         command checks a pack, and the other two do so without Airtight:",
    );
    for command in [
        "airtight verify PACK --signers LIST",
        "sha256sum -c SHA256SUMS",
        "ssh-keygen -Y verify -n airtight-evidence -f LIST -I NAME -s signatures/FILE.sig < SHA256SUMS",
    ] {
        layout.flow(&Text::code(command), 8.0);
        layout.skip(6.0);
    }
    layout.skip(8.0);
    layout.paragraph(&format!("Where signatures on paper are required, those below apply to document `{identity}`."));
    for role in ["Prepared by", "Reviewed by", "Quality assurance"] {
        layout.skip(14.0);
        layout.caption(role);
        layout.skip(34.0);
        for (name, from, share) in [("Name", 0.0, 0.36), ("Date", 0.39, 0.18), ("Signature", 0.6, 0.4)] {
            let (x, y) = (LEFT + from * WIDTH, layout.at.y);
            layout.fill(x, y, share * WIDTH, 0.5, Colour::GREY);
            let label = layout.one_line(&Text::plain(name).coloured(Colour::GREY), 7.5, WIDTH);
            layout.place(x, y + 2.0, label);
        }
        layout.skip(16.0);
    }
}
