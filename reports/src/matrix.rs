//! `traceability.csv` (RFC 4180): a row for each link, and for each requirement or function that has none.

use crate::evidence::Status;
use crate::wording::visible;
use crate::{Check, Evidence, Function, Summary, Verdict};

const HEADER: [&str; 12] = [
    "Requirement",
    "Text",
    "Function",
    "File",
    "Line",
    "Status",
    "Proved",
    "Unreachable",
    "Unproved",
    "Error",
    "Justified",
    "Open checks",
];

/// It starts with a byte-order mark, without which Excel would not read it as UTF-8.
pub fn render(evidence: &Evidence) -> String {
    let mut rows = vec![HEADER.map(str::to_owned).to_vec()];
    for trace in evidence.traces() {
        let start = [trace.requirement.id.clone(), trace.requirement.text.clone()];
        rows.extend(
            trace
                .functions
                .iter()
                .map(|(function, checks)| [&start[..], &of_function(evidence, function, checks)].concat()),
        );
        if trace.functions.is_empty() {
            rows.push([&start[..], &["", "", "", Status::NoCode.name()].map(str::to_owned)].concat());
        }
    }
    let unlinked =
        evidence.functions.iter().zip(evidence.checks_by_function()).filter(|(it, _)| it.requirements.is_empty());
    rows.extend(
        unlinked.map(|(function, checks)| [vec![String::new(); 2], of_function(evidence, function, &checks)].concat()),
    );
    let line = |mut row: Vec<String>| {
        row.resize(HEADER.len(), String::new());
        row.iter().map(|text| cell(text)).collect::<Vec<_>>().join(",") + "\r\n"
    };
    "\u{feff}".to_owned() + &rows.into_iter().map(line).collect::<String>()
}

fn of_function(evidence: &Evidence, function: &Function, checks: &[&Check]) -> Vec<String> {
    let summary = Summary::of(checks.iter().copied());
    let status = Status::of(evidence, function, checks).name().to_owned();
    let mut cells = vec![function.name.clone(), function.file.clone(), function.line.to_string(), status];
    cells.extend(Verdict::ALL.map(|verdict| summary.count(verdict).to_string()));
    cells.push(checks.iter().filter(|check| check.is_justified()).count().to_string());
    let open = checks.iter().filter(|check| check.verdict.is_open());
    cells.push(open.map(|check| format!("{} {}", check.kind.name(), check.id)).collect::<Vec<_>>().join(", "));
    cells
}

/// An apostrophe keeps a spreadsheet from running the text as a formula.
pub(crate) fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", visible(text));
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
