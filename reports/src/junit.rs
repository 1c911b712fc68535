//! `junit.xml`, in the Ant dialect that Jenkins and GitLab read: a suite for each file and a case for each function.

use std::collections::BTreeSet;

use crate::evidence::grouped;
use crate::markup::Element;
use crate::wording::counted;
use crate::{Check, Evidence, Function, Topic};

enum State {
    Passed,
    Skipped(&'static str),
    /// A summary, and the details.
    Failed(String, Vec<String>),
}

struct Case {
    suite: String,
    name: String,
    line: Option<u32>,
    state: State,
}

/// A case fails exactly where the run does: with a baseline, on regressions alone.
pub fn render(evidence: &Evidence) -> String {
    let regressions = evidence.changes.as_ref().map(|it| it.new.iter().map(|change| change.id.as_str()).collect());
    let functions = evidence.functions.iter().zip(evidence.checks_by_function());
    let mut cases: Vec<_> =
        functions.map(|(function, checks)| of_function(evidence, function, &checks, regressions.as_ref())).collect();
    cases.extend(of_the_rest(evidence, regressions.as_ref()));
    let suites = grouped(&cases, |case| &case.suite).into_iter().map(|cases| {
        let suite = counts(Element::new("testsuite").with("name", &cases[0].suite), &cases);
        let target = Element::new("property").with("name", "target").with("value", &evidence.target);
        let skipped = cases.iter().filter(|case| matches!(case.state, State::Skipped(_))).count();
        suite
            .with("skipped", skipped)
            .child(Element::new("properties").child(target))
            .children(cases.into_iter().map(element))
    });
    let all = Element::new("testsuites").with("name", format!("{} on {}", evidence.project.name, evidence.target));
    counts(all, &cases.iter().collect::<Vec<_>>()).children(suites).document()
}

fn fails(id: &str, regressions: Option<&BTreeSet<&str>>) -> bool {
    regressions.is_none_or(|new| new.contains(id))
}

fn failure(checks: &[&Check], regressions: Option<&BTreeSet<&str>>) -> Option<State> {
    let failing = checks.iter().filter(|check| check.needs_review() && fails(&check.id, regressions));
    let line =
        |it: &&Check| format!("{}: {}[{}]: {} ({})", it.place, it.verdict.name(), it.kind.name(), it.message, it.id);
    let lines: Vec<_> = failing.map(line).collect();
    (!lines.is_empty()).then(|| State::Failed(counted(lines.len(), "open check"), lines))
}

fn of_function(
    evidence: &Evidence,
    function: &Function,
    checks: &[&Check],
    regressions: Option<&BTreeSet<&str>>,
) -> Case {
    let otherwise = match checks.iter().filter(|check| check.verdict.is_open()).map(|check| check.needs_review()).max()
    {
        _ if !function.reached => State::Skipped("not reached"),
        _ if evidence.has_code_behind_error(function, checks) => State::Skipped("has code behind an error"),
        Some(true) => State::Skipped("has open checks, as in the baseline"),
        Some(false) => State::Skipped("has open checks, which are justified"),
        None => State::Passed,
    };
    let state = failure(checks, regressions).unwrap_or(otherwise);
    Case { suite: function.file.clone(), name: function.name.clone(), line: Some(function.line), state }
}

/// Whatever else can fail a run.
fn of_the_rest(evidence: &Evidence, regressions: Option<&BTreeSet<&str>>) -> Vec<Case> {
    let case = |name: &str, state| Case { suite: "airtight".into(), name: name.into(), line: None, state };
    let listing = |noun, lines: Vec<String>| {
        if lines.is_empty() { State::Passed } else { State::Failed(counted(lines.len(), noun), lines) }
    };
    let mut cases = Vec::new();
    let names: BTreeSet<_> = evidence.functions.iter().map(|function| &function.name).collect();
    let elsewhere: Vec<_> = evidence.checks.iter().filter(|check| !names.contains(&check.function)).collect();
    cases.extend(failure(&elsewhere, regressions).map(|state| case("functions of system headers", state)));
    if evidence.behind_errors.is_some() && regressions.is_none() {
        let lines = evidence.behind_error_rows(usize::MAX).into_iter().map(|(name, text)| format!("{name}: {text}"));
        cases.push(case("code behind errors", State::Failed("code lies behind an error".into(), lines.collect())));
    }
    if let Some(statement) = evidence.cut_short_statement() {
        let state = match evidence.was_stopped() {
            true => State::Failed("stopped".into(), vec![statement]),
            false => State::Skipped("cut short by the time limit"),
        };
        cases.push(case("refinement", state));
    }
    if evidence.binary.is_some() {
        let failing = evidence.mismatches().iter().filter(|it| fails(&it.subject, regressions));
        cases.push(case("cross-check of the binary", listing("mismatch", failing.map(|it| it.statement()).collect())));
    }
    if let Some(changes) = &evidence.changes {
        let others = changes.new.iter().filter(|change| change.topic != Topic::Check);
        cases.push(case(
            "other changes since the baseline",
            listing("regression", others.map(|it| it.line()).collect()),
        ));
    }
    cases
}

fn counts(element: Element, cases: &[&Case]) -> Element {
    let failures = cases.iter().filter(|case| matches!(case.state, State::Failed(..))).count();
    element.with("tests", cases.len()).with("failures", failures).with("errors", 0).with("time", 0)
}

fn element(case: &Case) -> Element {
    let element = Element::new("testcase").with("classname", &case.suite).with("name", &case.name).with("time", 0);
    let element = element.with_any("file", case.line.map(|_| &case.suite)).with_any("line", case.line);
    match &case.state {
        State::Passed => element,
        State::Skipped(why) => element.child(Element::new("skipped").with("message", why)),
        State::Failed(summary, lines) => element
            .child(Element::new("failure").with("type", "airtight").with("message", summary).text(&lines.join("\n"))),
    }
}
