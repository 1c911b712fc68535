//! SARIF against the schema of OASIS, which the crate serde-sarif carries.

use std::path::{Path, PathBuf};

use airtight_reports::{Changes, Justification, Standing, sarif};
use serde_json::Value;

use crate::{sample, shell};

fn schema() -> PathBuf {
    let cargo = env!("CARGO");
    let command = format!("'{cargo}' metadata --format-version 1 --locked --filter-platform host-tuple");
    let metadata: Value = serde_json::from_str(&shell(Path::new(env!("CARGO_MANIFEST_DIR")), &command)).unwrap();
    let package = metadata["packages"].as_array().unwrap().iter().find(|it| it["name"] == "serde-sarif").unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("src/schema.json")
}

#[test]
fn results_with_flows_suppressions_and_a_baseline_are_valid() {
    let mut evidence = sample::awkward();
    let (reason, author) = (sample::AWKWARD.into(), sample::AWKWARD.into());
    let justification =
        Justification { reason, author, date: "2026-01-01".into(), standing: Standing::Valid, remark: String::new() };
    evidence.checks[0].justification = Some(justification);
    evidence.changes = Some(Changes::between(&sample::evidence(), "0".repeat(64), &evidence));
    let text = sarif::render(&evidence);
    for part in ["threadFlows", "\"accepted\"", "baselineState", "\"mismatch\""] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    serde_json::from_str::<serde_sarif::sarif::Sarif>(&text).unwrap();

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("right.sarif"), &text).unwrap();
    std::fs::write(folder.path().join("wrong.sarif"), text.replace("\"accepted\"", "\"fine\"")).unwrap();
    let validate = format!("/usr/bin/python3 -m jsonschema '{}' -i", schema().display());
    shell(
        folder.path(),
        &format!("{validate} right.sarif && {validate} wrong.sarif 2>&1 | grep -q \"'fine' is not one of\""),
    );
}
