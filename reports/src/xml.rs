//! `results.xml`, and its schema.

use crate::evidence::{CauseGroup, RootGroup, Status, Subject, Trace};
use crate::markup::Element;
use crate::objectives::Objective;
use crate::{
    BehindErrors, Binary, BothLayouts, Changes, Check, CutShort, Evidence, Function, Input, Justification, Member,
    Place, Setting, Span, Step, Summary, TypeLayout, Unreached, Verdict,
};

/// `results.xsd`.
pub const SCHEMA: &str = include_str!("results.xsd");

/// The content of `results.json`, and the objectives that it supports.
pub fn render(evidence: &Evidence) -> String {
    Element::new("results")
        .with("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
        .with("xsi:noNamespaceSchemaLocation", "results.xsd")
        .with("format", evidence.format)
        .with("outcome", evidence.outcome().to_lowercase())
        .with_any("created", evidence.created.as_ref())
        .with_any("cut-short", evidence.cut_short.map(CutShort::name))
        .children(subject(evidence))
        .children(findings(evidence))
        .children(basis(evidence))
        .children(campaign(evidence))
        .children(evidence.behind_errors.as_ref().map(behind_errors))
        .document()
}

fn subject(evidence: &Evidence) -> [Element; 4] {
    let project = &evidence.project;
    [
        Element::new("tool")
            .with("name", &evidence.tool.name)
            .with("version", &evidence.tool.version)
            .with_any("sha256", evidence.qualification.as_ref().map(|cited| &cited.binary))
            .with_any("qualification", evidence.qualification.as_ref().map(|cited| &cited.pack)),
        Element::new("project")
            .with("name", &project.name)
            .with_any("part-number", project.part_number.as_ref())
            .with_any("version", project.version.as_ref())
            .with_any("level", project.level.as_ref())
            .with_any("commit", project.commit.as_ref()),
        list("target", &evidence.target_facts, setting).with("name", &evidence.target),
        list("options", &evidence.options, setting),
    ]
}

fn findings(evidence: &Evidence) -> [Element; 6] {
    let reach = evidence.reach;
    [
        counts(Element::new("summary"), evidence.summary),
        Element::new("reach")
            .with("functions", reach.functions)
            .with("functions-reached", reach.functions_reached)
            .with("statements", reach.statements)
            .with("statements-reached", reach.statements_reached),
        list("checks", &evidence.checks, check),
        list("skipped", &evidence.skipped, |it| counts(Element::new("kind").with("name", it.kind.name()), it.summary)),
        list("functions", &evidence.functions, function),
        list("unreached", &evidence.unreached, unreached),
    ]
}

fn basis(evidence: &Evidence) -> Vec<Element> {
    let mut elements = vec![
        list("assumptions", &evidence.assumptions, |it| {
            let element =
                Element::new("assumption").with("id", &it.id).with("kind", &it.kind).with("subject", &it.subject);
            it.place
                .iter()
                .fold(element, placed)
                .child(Element::new("text").text(&it.text))
                .children(it.justification.as_ref().map(justification))
        }),
        list("plan", &evidence.plan, |it| {
            let element = Element::new("pass").with("work", it.work).with("open", it.open);
            element.child(Element::new("plan").text(&it.plan)).children(texts("limit", &it.limits))
        }),
    ];
    elements.extend(evidence.binary.as_ref().map(binary));
    elements.extend([
        list("inputs", &evidence.inputs, input),
        list("not-analysed", &evidence.not_analysed, |it| {
            Element::new("file").with("path", &it.path).with("reason", &it.reason)
        }),
        list("notes", &evidence.notes, |note| Element::new("note").text(note)),
        list("objectives", &evidence.objectives(), objective),
    ]);
    elements
}

fn campaign(evidence: &Evidence) -> Vec<Element> {
    let mut elements = vec![list("obsolete-justifications", &evidence.obsolete_justifications, |it| {
        Element::new("obsolete").with("id", &it.id).with("file", &it.file).child(justification(&it.justification))
    })];
    elements.extend(evidence.traceability.as_ref().map(|traceability| {
        let broken = traceability.broken_links.iter();
        let broken = broken.map(|it| {
            placed(Element::new("broken-link"), &it.place).with("requirement", &it.requirement).text(&it.cause)
        });
        let unlinked = evidence.functions.iter().filter(|function| function.requirements.is_empty());
        let unlinked =
            unlinked.map(|it| Element::new("without-requirement").with("name", &it.name).with("file", &it.file));
        list("traceability", &evidence.traces(), trace).children(unlinked).children(broken)
    }));
    elements.extend(evidence.changes.as_ref().map(changes));
    elements
}

fn behind_errors(behind: &BehindErrors) -> Element {
    Element::new("behind-errors")
        .children(behind.causes.iter().map(|id| Element::new("cut-by").text(id)))
        .children(behind.checks.iter().map(|id| Element::new("reached-check").text(id)))
        .children(behind.functions.iter().map(|name| Element::new("reached-function").text(name)))
}

fn justification(it: &Justification) -> Element {
    let element = Element::new("justification").with("standing", it.standing.name()).with("author", &it.author);
    element
        .with("date", &it.date)
        .with_any("remark", Some(&it.remark).filter(|remark| !remark.is_empty()))
        .text(&it.reason)
}

fn trace(trace: &Trace) -> Element {
    let functions = trace.functions.iter().map(|(function, checks)| {
        let element = list("implemented-by", checks, |it| {
            Element::new("has-check").with("id", &it.id).with("verdict", it.verdict.name())
        });
        element
            .with("name", &function.name)
            .with("file", &function.file)
            .with("status", Status::of(trace.evidence, function, checks).name())
    });
    let element = Element::new("requirement").with("id", &trace.requirement.id).with("status", trace.status().name());
    element.child(Element::new("text").text(&trace.requirement.text)).children(functions)
}

fn changes(changes: &Changes) -> Element {
    let groups = changes.groups().map(|(name, group)| {
        list(name, group, |it| {
            let element = Element::new("change").with("topic", it.topic.name()).with("id", &it.id);
            it.place.iter().fold(element, placed).text(&it.text)
        })
    });
    let baseline = &changes.baseline;
    let element =
        Element::new("changes").with("baseline-sha256", &baseline.sha256).with("baseline-target", &baseline.target);
    element.with_any("baseline-created", baseline.created.as_ref()).children(groups)
}

fn list<T>(name: &'static str, items: &[T], item: impl Fn(&T) -> Element) -> Element {
    Element::new(name).children(items.iter().map(item))
}

fn texts<'a>(name: &'static str, texts: &'a [String]) -> impl Iterator<Item = Element> + 'a {
    texts.iter().map(move |text| Element::new(name).text(text))
}

fn setting(setting: &Setting) -> Element {
    Element::new("setting").with("name", &setting.name).children(texts("value", &setting.values))
}

fn counts(element: Element, summary: Summary) -> Element {
    Verdict::ALL.into_iter().fold(element, |element, verdict| element.with(verdict.name(), summary.count(verdict)))
}

fn placed(element: Element, place: &Place) -> Element {
    element.with("file", &place.file).with("line", place.line).with("column", place.column)
}

fn named_step(name: &'static str, step: &Step) -> Element {
    placed(Element::new(name), &step.place).with("function", &step.function).text(&step.message)
}

fn check(check: &Check) -> Element {
    let step = |step: &Step| named_step("step", step);
    let element = Element::new("check").with("id", &check.id).with("kind", check.kind.name());
    placed(element.with("verdict", check.verdict.name()), &check.place)
        .with("function", &check.function)
        .with("subject", &check.subject)
        .with("pass", check.pass)
        .with_any("cuts-off", check.cuts_off.then_some(true))
        .with_any("cut-off", check.cut_off.then_some(true))
        .child(Element::new("message").text(&check.message))
        .children((!check.values.is_empty()).then(|| Element::new("values").text(&check.values)))
        .children((!check.trace.is_empty()).then(|| list("trace", &check.trace, step)))
        .children((!check.origin.is_empty()).then(|| list("origin", &check.origin, step)))
        .children(check.cause.as_ref().map(|cause| named_step("cause", cause)))
        .children(texts("macro", &check.macros))
        .children(check.justification.as_ref().map(justification))
}

fn function(function: &Function) -> Element {
    Element::new("function")
        .with("name", &function.name)
        .with("reached", function.reached)
        .with("file", &function.file)
        .with("line", function.line)
        .with("statements", function.statements)
        .with("statements-reached", function.statements_reached)
        .with_any("hint", function.hint.as_ref())
        .with("cut-off", function.cut_off)
        .children(texts("requirement", &function.requirements))
}

fn unreached(code: &Unreached) -> Element {
    Element::new("code")
        .with("function", &code.function)
        .with("file", &code.file)
        .with("first-line", code.first_line)
        .with("last-line", code.last_line)
        .with("cut-off", code.cut_off)
}

fn binary(binary: &Binary) -> Element {
    let mismatches = binary.mismatches.iter().map(|it| {
        let element = Element::new("mismatch").with("kind", &it.kind).with("subject", &it.subject);
        element
            .with("source", &it.source)
            .with("binary", &it.binary)
            .with("cause", &it.cause)
            .with_any("root", Some(&it.root).filter(|root| !root.is_empty()))
    });
    Element::new("binary")
        .with("file", &binary.file)
        .with("description", &binary.description)
        .with("symbols", binary.symbols)
        .with("members", binary.members)
        .with("initial-values", binary.initial_values)
        .children(mismatches)
        .children(texts("only-in-binary", &binary.only_in_binary))
        .children(texts("only-in-source", &binary.only_in_source))
        .children(texts("note", &binary.notes))
        .children(binary.by_cause().iter().map(cause))
}

fn cause(group: &CauseGroup) -> Element {
    let subject = |subject: &Subject| {
        let both = |it: &&BothLayouts| {
            Element::new("layouts").children([type_layout("source", &it.source), type_layout("binary", &it.binary)])
        };
        list("subject", &subject.layouts, both).with("name", subject.name).with("mismatches", subject.mismatches.len())
    };
    let root = |it: &RootGroup| {
        list("root", &it.subjects, subject).with_any("name", Some(it.root).filter(|name| !name.is_empty()))
    };
    list("cause", &group.roots, root).with("text", group.cause)
}

fn type_layout(side: &'static str, layout: &TypeLayout) -> Element {
    let spanning =
        |name, span: &Span| Element::new(name).with("bit-offset", span.bit_offset).with("bit-size", span.bit_size);
    let member = |it: &Member| spanning("member", &it.span).with("name", &it.name).with("bit-field", it.bit_field);
    let padding = layout.padding.iter().map(|span| spanning("padding", span));
    list(side, &layout.members, member).with("size", layout.size).children(padding)
}

fn input(input: &Input) -> Element {
    let element = Element::new("input").with("role", input.role.name()).with("path", &input.path);
    element.with("bytes", input.bytes).with("sha256", &input.sha256)
}

fn objective(objective: &Objective) -> Element {
    let element = Element::new("objective").with("reference", objective.reference).with("title", objective.title);
    element.with("support", objective.support.name()).text(objective.text)
}
