//! The formats that other programs read.

use std::fs;

use airtight_reports::{Changes, Kind, json, junit, matrix, sarif, xml};

use crate::{sample, shell};

#[test]
fn json_reads_back_as_it_was_written() {
    let mut evidence = sample::awkward();
    evidence.sources.clear();
    assert_eq!(json::parse(&json::render(&evidence)).unwrap(), evidence);
}

#[test]
fn a_later_format_is_refused() {
    let error = json::parse(r#"{"format": 2, "anything": []}"#).unwrap_err();
    assert!(error.to_string().contains("format 2"), "{error}");
}

#[test]
fn xml_is_valid_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("results.xsd"), xml::SCHEMA).unwrap();
    let mut evidence = sample::awkward();
    for (index, kind) in Kind::ALL.into_iter().enumerate() {
        evidence.checks.push(airtight_reports::Check {
            kind,
            id: format!("{index:016x}"),
            ..evidence.checks[1].clone()
        });
    }
    fs::write(folder.path().join("results.xml"), xml::render(&evidence)).unwrap();
    shell(folder.path(), "xmllint --noout --schema results.xsd results.xml");
    let name = shell(folder.path(), "xmllint --xpath 'string(/results/project/@name)' results.xml");
    assert_eq!(name.trim_end(), airtight_reports::wording::visible(sample::AWKWARD));
}

#[test]
fn no_format_lets_text_become_markup_or_a_formula() {
    let mut evidence = sample::awkward();
    let changes = Changes::between(&sample::evidence(), "0".repeat(64), &evidence);
    let markdown = changes.markdown(&evidence);
    assert!(markdown.contains(r"&lt;/script\>") && !markdown.contains('<'), "{markdown}");
    assert!(
        markdown
            .lines()
            .filter(|line| line.starts_with('|'))
            .all(|row| row.replace(r"\|", "").matches('|').count() == 5)
    );
    let table = matrix::render(&evidence);
    assert!(table.contains("\"'=1+1") && !table.contains("\"=") && !table.contains("\n="), "{table}");

    evidence.changes = Some(changes);
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("junit.xml", junit::render(&evidence)), ("results.xml", xml::render(&evidence))] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    fs::write(folder.path().join("results.xsd"), xml::SCHEMA).unwrap();
    shell(folder.path(), "xmllint --noout junit.xml && xmllint --noout --schema results.xsd results.xml");
    assert!(!sarif::render(&evidence).contains("u001b"));
}

#[test]
fn the_schema_refuses_a_wrong_verdict() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("results.xsd"), xml::SCHEMA).unwrap();
    let text = xml::render(&sample::evidence()).replace("verdict=\"error\"", "verdict=\"fine\"");
    fs::write(folder.path().join("results.xml"), text).unwrap();
    shell(folder.path(), "! xmllint --noout --schema results.xsd results.xml");
}
