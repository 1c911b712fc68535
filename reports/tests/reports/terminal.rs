//! What a user reads.

use airtight_reports::{Check, Kind, Terminal};

use crate::sample;

const PLAIN: Terminal = Terminal { colour: false };

#[test]
fn the_report_is_as_recorded() {
    assert_eq!(PLAIN.report(&sample::evidence()), include_str!("report.txt"));
}

#[test]
fn checks_at_one_place_are_one_finding_that_names_each() {
    let mut evidence = sample::evidence();
    let second = Check { id: "abcdef0123456789".into(), kind: Kind::Null, ..evidence.checks[0].clone() };
    evidence.checks.insert(1, second);
    let text = PLAIN.report(&evidence);
    assert_eq!(text.matches("--> src/telemetry.c:4:2").count(), 1);
    assert!(text.contains("= also unproved[null]") && text.contains("(abcdef01)"), "{text}");
}

#[test]
fn no_text_of_the_user_steers_the_terminal() {
    let evidence = sample::awkward();
    let all: Vec<_> = evidence.checks.iter().collect();
    for text in [PLAIN.report(&evidence), PLAIN.explain_checks(&evidence, &all)] {
        assert!(!text.contains(['\u{1b}', '\0', '\u{202e}']), "{text}");
    }
}

#[test]
fn an_explanation_names_the_calls_the_origin_and_the_checks_of_the_same_cause() {
    let evidence = sample::evidence();
    let text = PLAIN.explain_checks(&evidence, &[&evidence.checks[0]]);
    for part in
        ["main > queue_push", "src/telemetry.c:6: `count` is raised", "| count++;", "55667788", "loops are unrolled"]
    {
        assert!(text.contains(part), "{part} is not in\n{text}");
    }
}
