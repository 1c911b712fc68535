//! `report.html`: one file that needs no network. Its script puts data on the page only as text.

use std::collections::BTreeSet;

use serde_json::json;

use crate::statements::GUARANTEE;
use crate::{Binary, Check, Evidence, Justification, Terminal};

/// The page, with the sources that hold a function or a step of a finding.
pub fn render(evidence: &Evidence) -> String {
    let steps = evidence.checks.iter().flat_map(|check| check.trace.iter().chain(check.origin_and_cause()));
    let places = evidence.checks.iter().map(|check| &check.place).chain(steps.map(|step| &step.place));
    let shown: BTreeSet<_> =
        places.map(|place| &place.file).chain(evidence.functions.iter().map(|it| &it.file)).collect();
    let sources = evidence.sources.iter().filter(|(path, _)| shown.contains(path));
    let owners = evidence.functions.iter().zip(evidence.checks_by_function());
    let linked = owners.filter(|(function, _)| !function.requirements.is_empty());
    let traces =
        evidence.traces().into_iter().map(|it| json!([it.requirement.id, it.status().name(), it.requirement.text]));
    let causes = evidence.binary.iter().flat_map(Binary::by_cause);
    let mut rows = crate::terminal::summary_rows(evidence);
    // A terminal is read from its end, and a page from its start.
    rows.sort_by_key(|(name, _)| *name == "Note");
    let data = json!({
        "evidence": evidence,
        "sources": sources.map(|(path, text)| json!([path, **text])).collect::<Vec<_>>(),
        "outcome": [evidence.outcome(), &evidence.outcome_reason()],
        "rows": rows,
        "guarantee": GUARANTEE,
        "reviews": evidence.checks.iter().filter_map(review).collect::<serde_json::Map<_, _>>(),
        "linked": linked.map(|(it, checks)| json!([it.requirements, ids(&checks)])).collect::<Vec<_>>(),
        "mismatches": causes.map(|group| Terminal { colour: false }.mismatches(&group)).collect::<Vec<_>>(),
        "traces": traces.collect::<Vec<_>>(),
    });
    // With no `<` in it, no text can end the element that holds the data.
    let data = data.to_string().replace('<', "\\u003c");
    let (style, script) = (include_str!("report.css"), include_str!("report.js"));
    format!(include_str!("report.html"), style = style, data = data, script = script)
}

fn review(check: &Check) -> Option<(String, serde_json::Value)> {
    Some((check.id.clone(), check.justification.as_ref().map(Justification::statement)?.into()))
}

fn ids<'a>(checks: &[&'a Check]) -> Vec<&'a str> {
    checks.iter().map(|check| check.id.as_str()).collect()
}
