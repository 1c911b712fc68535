//! The qualification kit, and a few seeds of the execution oracle.

mod kit;

use airtight_qualification::oracle::{Campaign, Family, FindingKind, Summary};

const COMMAND: &str = env!("CARGO_BIN_EXE_airtight-oracle");

fn run(family: Family, seeds: std::ops::Range<u64>, efforts: &[u8]) -> Summary {
    let mut campaign = Campaign::new(COMMAND.into(), family, seeds);
    campaign.efforts = efforts.to_vec();
    let summary = campaign.run(|_| {}).unwrap();
    let offences: Vec<_> = summary.offences.iter().map(ToString::to_string).collect();
    assert_eq!((offences, &summary.unusable), (vec![], &vec![]));
    summary
}

#[test]
fn every_real_failure_is_open_and_every_real_value_is_covered() {
    let summary = run(Family::Faulty, 0..32, &[0, 1]);
    assert!(summary.failures.len() >= 5 && summary.values > 1000 && summary.proved > summary.open, "{summary}");
}

#[test]
fn that_holds_too_when_every_budget_runs_out() {
    let mut campaign = Campaign::new(COMMAND.into(), Family::Faulty, 32..44);
    campaign.starved = true;
    let summary = campaign.run(|_| {}).unwrap();
    assert!(summary.offences.is_empty() && summary.values > 1000, "{summary}");
}

/// Callbacks through unknown pointers, torn and unaligned accesses, locals and blocks that threads share, fused products.
#[test]
fn that_holds_too_for_idioms_that_few_programs_have() {
    let (whole, starved) = ([56, 57, 122, 432, 645, 674, 712, 839, 1149, 1493, 1680], [67, 15_819]);
    for seed in whole.into_iter().chain(starved) {
        let mut campaign = Campaign::new(COMMAND.into(), Family::Faulty, seed..seed + 1);
        (campaign.starved, campaign.efforts) = (starved.contains(&seed), vec![0]);
        let summary = campaign.run(|_| {}).unwrap();
        assert!(summary.offences.is_empty() && summary.values > 0, "{seed}: {summary}");
    }
}

#[test]
fn csmiths_values_are_covered() {
    let summary = run(Family::Csmith, 0..6, &[1]);
    assert!(summary.values > 50 && summary.proved > summary.open, "{summary}");
}

/// The oracle is worth nothing unless it can fail, so it is shown an analyser that calls everything unreachable.
#[test]
fn an_unsound_analyser_is_caught_and_its_programs_are_kept() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    for (name, body, kind) in [
        ("silent", r#"echo '{"checks": [], "probes": []}'"#, FindingKind::MissedCode),
        ("crashing", "exit 101", FindingKind::Panic),
    ] {
        let analyser = folder.path().join(name);
        std::fs::write(&analyser, format!("#!/bin/sh\n{body}\n")).unwrap();
        std::fs::set_permissions(&analyser, std::fs::Permissions::from_mode(0o755)).unwrap();
        let mut campaign = Campaign::new(analyser, Family::Faulty, 0..2);
        campaign.keep = Some(folder.path().join("kept"));
        let offences = campaign.run(|_| {}).unwrap().offences;
        assert_eq!(offences.len(), 2);
        for offence in offences {
            assert!(offence.findings.iter().any(|finding| finding.kind == kind), "{offence}");
            assert!(std::fs::read_to_string(offence.file.unwrap()).unwrap().contains("int main(void)"));
        }
    }
}
