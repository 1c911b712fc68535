//! The examples, from their sources and ELF files to packs that other tools accept.

use serde_json::Value;

use crate::certify::make_keys;
use crate::sandbox::{Sandbox, items, open_checks};

fn certified(name: &str, status: i32) -> Value {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example(name);
    make_keys(&sandbox, &["qa"]);
    let report = sandbox.json(status, &format!("timeout 300 airtight certify {name} --out pack --key qa"));
    assert_eq!(report, serde_json::from_str::<Value>(&sandbox.read("pack/results.json")).unwrap());
    sandbox.run(0, &format!("airtight verify pack --signers signers --sources {name}"));
    for check in [
        "sha256sum --strict -c SHA256SUMS",
        "ssh-keygen -Y verify -f ../signers -I qa -n airtight-evidence -s signatures/*.sig < SHA256SUMS",
        "xmllint --noout --schema results.xsd results.xml",
        "xmllint --noout junit.xml",
        "qpdf --check report.pdf",
    ] {
        sandbox.run(0, &format!("cd pack && {check}"));
    }
    assert!(report["binary"]["symbols"].as_u64().unwrap() > 0);
    report
}

fn passes_whole(name: &str) {
    let report = certified(name, 0);
    assert!(report["summary"]["proved"].as_u64().unwrap() > 100);
    assert!(items(&report["functions"]).iter().all(|function| function["reached"] == true));
}

#[test]
fn the_telemetry_link_passes() {
    passes_whole("telemetry-link");
}

#[test]
fn the_flap_actuator_passes() {
    passes_whole("flap-actuator");
}

#[test]
fn the_faulty_recorder_has_an_overrun_and_a_mismatch() {
    let report = certified("faulty-recorder", 1);
    assert!(open_checks(&report).iter().any(|check| check["kind"] == "bounds" || check["kind"] == "subobject"));
    assert!(items(&report["binary"]["mismatches"]).iter().any(|mismatch| mismatch["kind"] == "size"));
}
