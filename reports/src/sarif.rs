//! `results.sarif`: the open checks and mismatches in OASIS SARIF 2.1.0. Section numbers are of that standard.

use std::fmt::Write as _;

use serde_json::{Value, json};

use crate::digest::fingerprint;
use crate::explanation::advice;
use crate::wording::visible;
use crate::{Check, Evidence, Kind, Mismatch, Place, Standing, Step, Verdict};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const FINGERPRINT: &str = "airtightId/v1";

/// One run. Proved checks are counted in its properties, and are no results.
pub fn render(evidence: &Evidence) -> String {
    let checks = evidence.open_checks().map(|check| (check.id.as_str(), of_check(check)));
    let mismatches =
        evidence.mismatches().iter().map(|mismatch| (mismatch.subject.as_str(), of_mismatch(evidence, mismatch)));
    let results = checks.chain(mismatches).map(|(id, mut result)| {
        if let Some(changes) = &evidence.changes {
            result["baselineState"] = json!(if changes.new.iter().any(|it| it.id == id) { "new" } else { "unchanged" });
        }
        result
    });
    let mut run = json!({
        "tool": { "driver": { "name": evidence.tool.name, "version": evidence.tool.version, "rules": rules() } },
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Vec<_>>(),
        "properties": { "target": visible(&evidence.target), "summary": evidence.summary, "reach": evidence.reach },
    });
    if let Some(behind) = &evidence.behind_errors {
        run["properties"]["behind_errors"] = json!(behind);
    }
    if let Some(cause) = evidence.cut_short {
        run["properties"]["cut_short"] = json!(cause);
    }
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

fn rules() -> Vec<Value> {
    let rule = |id: &str, when: &str, help: &str| {
        let description = format!("Fails when {when}.");
        json!({ "id": id, "shortDescription": { "text": description }, "help": { "text": help } })
    };
    let mismatch =
        rule("mismatch", "the binary differs from the sources", "Give the analysis the target and flags of the build.");
    Kind::ALL.iter().map(|&kind| rule(kind.name(), kind.fails_when(), advice(kind))).chain([mismatch]).collect()
}

fn of_check(check: &Check) -> Value {
    let text =
        if check.values.is_empty() { check.message.clone() } else { format!("{}: {}", check.message, check.values) };
    let mut here = location(&check.place, &check.function);
    here["physicalLocation"]["region"]["endColumn"] = json!(check.place.column.max(1) + check.length.max(1));
    let valid = check.justification.iter().filter(|it| it.standing == Standing::Valid);
    let suppressions =
        valid.map(|it| json!({ "kind": "external", "status": "accepted", "justification": visible(&it.statement()) }));
    let last = Step { place: check.place.clone(), function: check.function.clone(), message: check.message.clone() };
    let mut origin: Vec<&Step> = check.origin_and_cause().collect();
    origin.reverse();
    let flows = [("The calls", check.trace.iter().collect()), ("The value", origin)];
    let flows = flows.into_iter().enumerate().filter(|(index, (_, steps))| *index == 0 || !steps.is_empty());
    let flows = flows.map(|(_, (title, steps))| code_flow(title, steps.into_iter().chain([&last])));
    json!({
        "ruleId": check.kind.name(),
        "ruleIndex": check.kind as usize,
        "level": if check.verdict == Verdict::Error { "error" } else { "warning" },
        "message": message(&text),
        "locations": [here],
        "fingerprints": { FINGERPRINT: check.id },
        "partialFingerprints": { FINGERPRINT: check.id },
        "codeFlows": flows.collect::<Vec<_>>(),
        "suppressions": suppressions.collect::<Vec<_>>(),
        "properties": { "verdict": check.verdict },
    })
}

fn of_mismatch(evidence: &Evidence, mismatch: &Mismatch) -> Value {
    let file = evidence.binary.as_ref().map_or("", |binary| &binary.file);
    let id = fingerprint(["mismatch", &mismatch.kind, &mismatch.subject]);
    json!({
        "ruleId": "mismatch",
        "ruleIndex": Kind::ALL.len(),
        "level": "error",
        "message": message(&format!("{}; {}", mismatch.statement(), mismatch.cause)),
        "locations": [{ "physicalLocation": { "artifactLocation": artifact(file) } }],
        "fingerprints": { FINGERPRINT: id },
        "partialFingerprints": { FINGERPRINT: id },
        "suppressions": [],
    })
}

fn code_flow<'a>(title: &str, steps: impl Iterator<Item = &'a Step>) -> Value {
    let step = |step: &Step| {
        let mut location = location(&step.place, &step.function);
        location["message"] = message(&step.message);
        json!({ "location": location })
    };
    json!({ "message": message(title), "threadFlows": [{ "locations": steps.map(step).collect::<Vec<_>>() }] })
}

fn location(place: &Place, function: &str) -> Value {
    let region = json!({ "startLine": place.line.max(1), "startColumn": place.column.max(1) });
    json!({
        "physicalLocation": { "artifactLocation": artifact(&place.file), "region": region },
        "logicalLocations": [{ "name": visible(function), "kind": "function" }],
    })
}

fn artifact(path: &str) -> Value {
    let mut uri = String::new();
    for byte in path.bytes() {
        match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' | b'/' => uri.push(byte.into()),
            _ => _ = write!(uri, "%{byte:02X}"),
        }
    }
    if path.starts_with('/') {
        json!({ "uri": format!("file://{uri}") })
    } else {
        json!({ "uri": uri, "uriBaseId": "SRCROOT" })
    }
}

/// Braces would be placeholders (3.11.5), and `[text](target)` a link (3.11.6), which `table[i](x)` is not.
fn message(text: &str) -> Value {
    json!({ "text": visible(text).replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}
