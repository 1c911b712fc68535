//! A qualification for spreadsheets and for build servers.

use super::{Case, Qualification, State};
use crate::markup::Element;
use crate::matrix::cell;

/// One row for each pair of a requirement and a case, so that it can be sorted either way.
pub(super) fn matrix(results: &Qualification) -> String {
    let mut text = "\u{feff}Requirement,Topic,Text,Case,Twins,Result\r\n".to_owned();
    for requirement in &results.requirements {
        for case in results.cases.iter().filter(|case| requirement.cases.contains(&case.name)) {
            let mut twins: Vec<_> = case.runs.iter().map(|run| run.twin.name()).collect();
            twins.sort_unstable_by(|a, b| b.cmp(a));
            twins.dedup();
            let (id, twins) = (&*requirement.id, twins.join(" and "));
            text +=
                &[id, &requirement.topic, &requirement.text, &case.name, &twins, case.state.word()].map(cell).join(",");
            text += "\r\n";
        }
    }
    text
}

pub(super) fn junit(results: &Qualification) -> String {
    let test =
        |class: &str, name: &str| Element::new("testcase").with("classname", class).with("name", name).with("time", 0);
    let failure = |text: &str| Element::new("failure").with("type", "airtight").with("message", text);
    let case = |case: &Case| {
        let failed = case.runs.iter().find(|run| !run.passed);
        let failed =
            failed.map(|run| failure(&format!("{}: expected {}; got {}", run.command, run.expected, run.actual)));
        let skipped = (case.state == State::NotRun).then(|| Element::new("skipped"));
        test(&case.requirements.join(" "), &case.name).children(failed.or(skipped))
    };
    let gaps = results.gaps.iter().map(|gap| test("traceability", gap).child(failure(gap)));
    let failures = results.cases.iter().filter(|case| case.state == State::Fail).count() + results.gaps.len();
    let counts = |element: Element| {
        let element = element.with("name", "qualification").with("tests", results.cases.len() + results.gaps.len());
        element.with("failures", failures).with("errors", 0).with("time", 0)
    };
    let suite = counts(Element::new("testsuite")).children(results.cases.iter().map(case).chain(gaps));
    counts(Element::new("testsuites")).child(suite).document()
}
